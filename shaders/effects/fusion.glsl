// Exposure fusion (Mertens, Kautz and Van Reeth, 2007), after Bart Wronski's real-time form of it (2022).
// Four exposures of the picture ride in the four channels of an image.

const vec4 BRACKET_STOPS = vec4(-7.0, -3.5, 0.0, 4.5);

// The picture's pixel under one quarter of the texel at `uv`.
vec2 quarter(int index, vec2 uv, vec2 corner, vec2 size) {
    vec2 at = uv + vec2(dFdx(uv.x), dFdy(uv.y)) * (0.5 * vec2(index & 1, index >> 1) - 0.25);
    return corner + floor(at * size) + 0.5;
}

vec4 weights_of(vec4 lightness) {
    vec4 weights = exp(-12.5 * (lightness - 0.5) * (lightness - 0.5));
    return weights / dot(weights, vec4(1.0));
}
