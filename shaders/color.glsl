// Colour maths. Colours are linear Rec.709 unless their name says otherwise.
#ifndef COLOR_GLSL
#define COLOR_GLSL

const float HALF_MAX = 65504.0;
const float MID_GREY = 0.18;

float luminance(vec3 c) {
    return dot(c, vec3(0.2126, 0.7152, 0.0722));
}

// Into 0 to `ceiling`. Floats are in the order of their bits, and by those even a NaN ends at one limit or the other.
vec3 clean(vec3 c, float ceiling) {
    return intBitsToFloat(clamp(floatBitsToInt(c), 0, floatBitsToInt(ceiling)));
}

// NaN becomes 0, by its bits, as a driver may assume that no float is NaN. A negative channel stays: it is how a
// colour beyond Rec.709 is written.
vec3 finite(vec3 c, float ceiling) {
    return mix(vec3(0.0), clamp(c, -ceiling, ceiling), lessThanEqual(floatBitsToUint(c) << 1, uvec3(0xff000000u)));
}

// Safe to take the logarithm of, once it is known not to be 0.
float brightness(vec3 c, float ceiling) {
    return max(luminance(finite(c, ceiling)), 0.0);
}

float largest(vec3 c) {
    return max(c.r, max(c.g, c.b));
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

vec3 from_rec_2020(vec3 c) {
    return c * mat3(
         1.660491002, -0.587641139, -0.072849863,
        -0.124550475,  1.132899897, -0.008349423,
        -0.018150763, -0.100578898,  1.118729661);
}

vec3 to_p3(vec3 c) {
    return c * mat3(
        0.822461969, 0.177538031, 0.0,
        0.033194199, 0.966805801, 0.0,
        0.017082631, 0.072397441, 0.910519929);
}

// SMPTE ST 2084.
vec3 pq_encode(vec3 nits) {
    vec3 y = pow(nits / 10000.0, vec3(2610.0 / 16384.0));
    return pow((107.0 + 2413.0 * y) / (128.0 + 2392.0 * y), vec3(2523.0 / 32.0));
}

#endif
