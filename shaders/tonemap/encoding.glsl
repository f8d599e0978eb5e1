// The last step: from display light to what the target stores.
// `Encoding`, in src/render/tonemap/encoding.rs, says what each kind of target is.

// Interleaved gradient noise (Jorge Jimenez, 2014), in [0, 1). It has little low frequency to see.
float noise(vec2 pixel) {
    return fract(52.9829189 * fract(dot(pixel, vec2(0.06711056, 0.00583715))));
}

vec3 hdr10_signal(vec3 c) {
    c = to_rec_2020(c);
    // In a wide colour, a channel of 0 is a difference of rounded numbers. PQ is so steep there that they would show.
    c = WIDE ? mix(vec3(0.0), c, greaterThan(c, vec3(parameters.rounding * max(largest(c), 0.0)))) : c;
    return pq_encode(c * push.white_nits);
}

// The code that the target will hold. Bands are steps between codes, so dither belongs here, after the
// curve. It rounds up or down with odds that keep the average, and so black and white do not move.
vec3 code_values(vec3 c, vec2 pixel) {
    float rounding = DITHER ? noise(pixel) : 0.5;
    switch (ENCODING) {
    case LINEAR: return c;
    case SCRGB: return c * push.white_nits / 80.0;
    case SCRGB_RELATIVE: return c * push.white_nits / 203.0;
    case PQ_10: return min(floor(1023.0 * hdr10_signal(c) + rounding), 1023.0);
    case PQ_16: return min(floor(65535.0 * hdr10_signal(c) + 0.5), 65535.0);
    default: return min(floor(255.0 * (GAMMA_2_2 ? pow(c, vec3(1.0 / 2.2)) : srgb_encode(c)) + rounding), 255.0);
    }
}

// The same dither for a target that encodes as it stores: the light is moved to the code that it is to get.
// That is less than a code away, so the curve's slope there will do in place of its inverse.
vec3 dithered_light(vec3 c, float rounding) {
    // As integers, or a compiler merges this with the operator's clamp, and then needs that clamp twice.
    vec3 power = pow(intBitsToFloat(max(floatBitsToInt(c), floatBitsToInt(0.0031308))), vec3(1.0 / 2.4));
    vec3 code = min(255.0 * 12.92 * c + rounding, 255.0 * 1.055 * power + (rounding - 255.0 * 0.055));
    vec3 light_per_code = 0.00803 * power - 0.00043; // within a fifth
    return c + (rounding - fract(code)) * light_per_code;
}

vec3 encode(vec3 c, vec2 pixel) {
    if (ENCODING == SRGB_TARGET && !GAMMA_2_2) {
        return DITHER ? dithered_light(c, noise(pixel)) : c;
    }
    vec3 codes = code_values(c, pixel);
    switch (ENCODING) {
    // The target is about to encode. Undo that in advance, and it stores these very codes.
    case SRGB_TARGET: return srgb_decode(codes / 255.0);
    case SRGB_CODES: return codes / 255.0;
    case PQ_10: return codes / 1023.0;
    case PQ_16: return codes / 65535.0;
    default: return codes;
    }
}
