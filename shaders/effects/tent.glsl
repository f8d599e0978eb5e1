// A 3x3 tent filter, as the mean of four bilinear taps half a texel out. It enlarges an image with no
// trace of its grid.

vec4 tent(sampler2D source, vec2 uv) {
    vec2 d = 0.5 / textureSize(source, 0);
    return 0.25 * (textureLod(source, uv - d, 0.0) + textureLod(source, uv + vec2(d.x, -d.y), 0.0)
                 + textureLod(source, uv + d, 0.0) + textureLod(source, uv - vec2(d.x, -d.y), 0.0));
}
