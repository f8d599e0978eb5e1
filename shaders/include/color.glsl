// Colour maths. Colours are linear Rec.709 unless their name says otherwise.
#ifndef COLOR_GLSL
#define COLOR_GLSL

const float HALF_MAX = 65504.0;
const float MID_GREY = 0.18;

float luminance(vec3 c) {
    return dot(c, vec3(0.2126, 0.7152, 0.0722));
}

// NaN and negatives become 0, and large values stop. NaN fails every comparison, so it takes the 0.
vec3 clean(vec3 c, float ceiling) {
    return mix(vec3(0.0), min(c, ceiling), greaterThan(c, vec3(0.0)));
}

// IEC 61966-2-1.
vec3 srgb_encode(vec3 c) {
    return mix(1.055 * pow(c, vec3(1.0 / 2.4)) - 0.055, 12.92 * c, lessThanEqual(c, vec3(0.0031308)));
}

vec3 srgb_decode(vec3 v) {
    return mix(pow((v + 0.055) / 1.055, vec3(2.4)), v / 12.92, lessThanEqual(v, vec3(0.04045)));
}

#endif
