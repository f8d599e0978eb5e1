// Colour maths. Colours are linear Rec.709 unless their name says otherwise.
#ifndef COLOR_GLSL
#define COLOR_GLSL

const float HALF_MAX = 65504.0;
const float MID_GREY = 0.18;

float luminance(vec3 c) {
    return dot(c, vec3(0.2126, 0.7152, 0.0722));
}

// NaN and negatives become 0, and large values stop. It goes by the bits, in which both lie above
// infinity, as a driver may assume that no float is NaN.
vec3 clean(vec3 c, float ceiling) {
    return mix(vec3(0.0), min(c, ceiling), lessThanEqual(floatBitsToUint(c), uvec3(0x7f800000u)));
}

// IEC 61966-2-1.
vec3 srgb_encode(vec3 c) {
    return mix(1.055 * pow(c, vec3(1.0 / 2.4)) - 0.055, 12.92 * c, lessThanEqual(c, vec3(0.0031308)));
}

vec3 srgb_decode(vec3 v) {
    return mix(pow((v + 0.055) / 1.055, vec3(2.4)), v / 12.92, lessThanEqual(v, vec3(0.04045)));
}

vec3 to_rec_2020(vec3 c) {
    return c * mat3( // by rows
        0.627403896, 0.329283038, 0.043313066,
        0.069097289, 0.919540395, 0.011362316,
        0.016391439, 0.088013308, 0.895595253);
}

// SMPTE ST 2084.
vec3 pq_encode(vec3 nits) {
    vec3 y = pow(nits / 10000.0, vec3(2610.0 / 16384.0));
    return pow((107.0 + 2413.0 * y) / (128.0 + 2392.0 * y), vec3(2523.0 / 32.0));
}

#endif
