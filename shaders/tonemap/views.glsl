// What is drawn on the picture: the views, a file's border and the panel. The legends are in src/labels.rs.
// The view of the bloom alone needs no code: it gives the scene a weight of 0.

// sRGB codes at -8, -6 ... +8 stops from mid grey.
const vec3 PALETTE[] = {
    {40, 10, 70}, {50, 50, 190}, {20, 130, 220}, {30, 180, 150}, {130, 130, 130},
    {190, 220, 60}, {250, 170, 30}, {230, 50, 40}, {255, 220, 240},
};

// One band for each stop.
vec3 false_colour(vec3 light) {
    float band = 0.5 * clamp(round(log2(max(brightness(light, HALF_MAX), 1e-9) / MID_GREY)), -8.0, 8.0) + 4.0;
    return srgb_decode(floor(0.5 * (PALETTE[int(floor(band))] + PALETTE[int(ceil(band))])) / 255.0);
}

// Within half an 8-bit code of the top in any channel, or of the bottom in all.
bool clips_high(vec3 shown) {
    return largest(shows_wide_colour() ? to_rec_2020(shown) : shown) >= 0.99554 * peak();
}

bool clips_low(vec3 shown) {
    return largest(shown) < 0.5 / 255.0 / 12.92;
}

vec3 clipping(vec3 shown) {
    return clips_high(shown) ? vec3(1.0, 0.0, 0.0) : clips_low(shown) ? vec3(0.0, 0.0, 1.0) : vec3(luminance(shown));
}

// Grey within Rec.709, green beyond it and magenta beyond P3. The margin is for rounding.
vec3 gamut(vec3 shown, vec3 light) {
    float margin = 2e-3 * max(largest(light), 0.0), grey = clamp(luminance(shown), 0.0, 1.0);
    vec3 mark = largest(-to_p3(light)) > margin ? vec3(1.0, 0.0, 1.0) : vec3(0.0, 1.0, 0.0);
    return largest(-light) > margin ? mark * mix(0.1, 1.0, grey) : vec3(grey);
}

// The border round a file stays black, whatever bloom or a table would make of it.
vec3 with_border(vec3 shown, vec2 pixel) {
    vec2 corner = parameters.corner;
    return all(greaterThan(pixel, corner)) && all(lessThan(pixel, corner + parameters.size)) ? shown : vec3(0.0);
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

// `light` is what the operator was given, and `shown` is what it gave.
vec3 annotate(vec3 shown, vec3 light, vec2 pixel) {
    switch (VIEW) {
    case FALSE_COLOUR: shown = false_colour(light); break;
    case CLIPPING: shown = clipping(shown); break;
    case GAMUT: shown = gamut(shown, light); break;
    }
    if (BORDER) {
        shown = with_border(shown, pixel);
    }
    return OVERLAY ? lay_over(shown, texelFetch(overlay, ivec2(pixel), 0)) : shown;
}
