// Ways to see what the operator is given and what it does. The legends are in src/labels.rs.

// The fourth view, the bloom alone, needs no code: it gives the scene a weight of 0.
const uint FINAL = 0, FALSE_COLOUR = 1, CLIPPING = 2;

// sRGB codes at -8, -6 ... +8 stops from mid grey.
const vec3 PALETTE[] = {
    {40, 10, 70}, {50, 50, 190}, {20, 130, 220}, {30, 180, 150}, {130, 130, 130},
    {190, 220, 60}, {250, 170, 30}, {230, 50, 40}, {255, 220, 240},
};

// One band for each stop.
vec3 false_colour(vec3 light) {
    float band = 0.5 * clamp(round(log2(max(luminance(clean(light, HALF_MAX)), 1e-9) / MID_GREY)), -8.0, 8.0) + 4.0;
    return srgb_decode(floor(0.5 * (PALETTE[int(floor(band))] + PALETTE[int(ceil(band))])) / 255.0);
}

// Within half an 8-bit code of the top in any channel, or of the bottom in all.
bool clips_high(vec3 shown) {
    return max(shown.r, max(shown.g, shown.b)) >= 0.99554 * peak();
}

bool clips_low(vec3 shown) {
    return max(shown.r, max(shown.g, shown.b)) < 0.5 / 255.0 / 12.92;
}

vec3 clipping(vec3 shown) {
    return clips_high(shown) ? vec3(1.0, 0.0, 0.0) : clips_low(shown) ? vec3(0.0, 0.0, 1.0) : vec3(luminance(shown));
}
