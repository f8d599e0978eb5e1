#version 460
// Halves an image with Jorge Jimenez's 13 bilinear taps (2014), weighted as in Bevy.

layout(set = 0, binding = 0) uniform sampler2D source;

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 out_color;

vec2 texel;

vec4 tap(float x, float y) {
    return textureLod(source, uv + vec2(x, y) * texel, 0.0);
}

vec4 corners(float r) {
    return tap(-r, -r) + tap(r, -r) + tap(-r, r) + tap(r, r);
}

void main() {
    texel = 1.0 / textureSize(source, 0);
    vec4 sides = tap(-2, 0) + tap(2, 0) + tap(0, -2) + tap(0, 2);
    out_color = (tap(0, 0) + corners(1)) / 8.0 + sides / 16.0 + corners(2) / 32.0;
}
