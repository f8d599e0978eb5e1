// The last step: from display light to what the target stores.
#include "include/color.glsl"

// The twin of `Encoding` in src/render/encoding.rs.
const uint LINEAR = 0;      // a float file
const uint SRGB_TARGET = 1; // an sRGB format, which encodes as it stores
const uint SRGB_CODES = 2;  // a UNORM format, which stores what it is given

layout(constant_id = 8) const uint ENCODING = SRGB_TARGET;
layout(constant_id = 9) const bool GAMMA_2_2 = false;
layout(constant_id = 10) const bool DITHER = true;

// Interleaved gradient noise (Jorge Jimenez, 2014), in [0, 1). It has little low frequency to see.
float noise(vec2 pixel) {
    return fract(52.9829189 * fract(dot(pixel, vec2(0.06711056, 0.00583715))));
}

// Rounds up or down to a code, with odds that keep the average. Black and white do not move.
vec3 quantize(vec3 signal, float top_code, vec2 pixel) {
    return min(floor(signal * top_code + (DITHER ? noise(pixel) : 0.5)), top_code) / top_code;
}

// Blends egui's premultiplied codes over display light, so that an opaque pixel ends as the same code.
vec3 lay_over(vec3 c, vec4 ui) {
    vec3 codes = ui.rgb / max(ui.a, 1e-6);
    return mix(c, GAMMA_2_2 ? pow(codes, vec3(2.2)) : srgb_decode(codes), ui.a);
}

vec3 encode(vec3 c, vec2 pixel) {
    if (ENCODING == LINEAR || (ENCODING == SRGB_TARGET && !GAMMA_2_2 && !DITHER)) {
        return c;
    }
    // Bands are steps between codes, so dither belongs after the curve, where each step is 1/255.
    vec3 codes = quantize(GAMMA_2_2 ? pow(c, vec3(1.0 / 2.2)) : srgb_encode(c), 255.0, pixel);

    // An sRGB target is about to encode. Undo that in advance, and it stores these very codes.
    return ENCODING == SRGB_TARGET ? srgb_decode(codes) : codes;
}
