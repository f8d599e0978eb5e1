// The last step: from display light to what the target stores.
#include "include/color.glsl"

// The twin of `Encoding` in src/render/encoding.rs.
const uint LINEAR = 0;      // a float file
const uint SRGB_TARGET = 1; // an sRGB format, which encodes as it stores
const uint SRGB_CODES = 2;  // a UNORM format, which stores what it is given
const uint PQ_10 = 3;       // an HDR10 swapchain
const uint PQ_16 = 4;       // an HDR10 file
const uint SCRGB = 5;       // a linear swapchain, in which 1 is 80 nits
const uint SCRGB_RELATIVE = 6; // the same, where 1 is the desktop's white, which stands for 203 nits

layout(constant_id = 8) const uint ENCODING = SRGB_TARGET;
layout(constant_id = 9) const bool GAMMA_2_2 = false;
layout(constant_id = 10) const bool DITHER = true;

// Interleaved gradient noise (Jorge Jimenez, 2014), in [0, 1). It has little low frequency to see.
float noise(vec2 pixel) {
    return fract(52.9829189 * fract(dot(pixel, vec2(0.06711056, 0.00583715))));
}

// The code that the target will hold. Bands are steps between codes, so dither belongs here, after the
// curve. It rounds up or down with odds that keep the average, and so black and white do not move.
vec3 code_values(vec3 c, vec2 pixel, float white_nits) {
    float rounding = DITHER ? noise(pixel) : 0.5;
    switch (ENCODING) {
    case LINEAR: return c;
    case SCRGB: return c * white_nits / 80.0;
    case SCRGB_RELATIVE: return c * white_nits / 203.0;
    case PQ_10: return min(floor(1023.0 * pq_encode(to_rec_2020(c) * white_nits) + rounding), 1023.0);
    case PQ_16: return min(floor(65535.0 * pq_encode(to_rec_2020(c) * white_nits) + 0.5), 65535.0);
    default: return min(floor(255.0 * (GAMMA_2_2 ? pow(c, vec3(1.0 / 2.2)) : srgb_encode(c)) + rounding), 255.0);
    }
}

vec3 encode(vec3 c, vec2 pixel, float white_nits) {
    vec3 codes = code_values(c, pixel, white_nits);
    switch (ENCODING) {
    // The target is about to encode. Undo that in advance, and it stores these very codes.
    case SRGB_TARGET: return GAMMA_2_2 || DITHER ? srgb_decode(codes / 255.0) : c;
    case SRGB_CODES: return codes / 255.0;
    case PQ_10: return codes / 1023.0;
    case PQ_16: return codes / 65535.0;
    default: return codes;
    }
}

// Blends egui's premultiplied codes over display light. Its white is 1, which is paper white on any
// display, and in SDR an opaque pixel ends as the code that it began as.
vec3 lay_over(vec3 c, vec4 ui) {
    if (ui.a == 0.0) {
        return c;
    }
    vec3 codes = min(ui.rgb / ui.a, 1.0);
    return mix(c, GAMMA_2_2 ? pow(codes, vec3(2.2)) : srgb_decode(codes), ui.a);
}
