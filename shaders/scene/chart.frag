#version 460
// Pass 1 for --scene chart. Light doubles twenty times from bottom to top, with mid grey in the middle,
// so the divider between two operators follows one colour all the way to white.
// From the left: a sweep of every hue, six pure colours, then grey, smooth and in steps.
#include "color.glsl"

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 out_color;

vec3 hue(float turns) {
    return clamp(abs(6.0 * fract(turns - vec3(0.0, 1.0, 2.0) / 3.0) - 3.0) - 1.0, 0.0, 1.0);
}

void main() {
    float stops = 10.0 - 20.0 * uv.y;
    float column = 16.0 * uv.x;
    vec3 color = column < 8.0 ? hue(column / 8.0) : column < 14.0 ? hue(floor(column - 8.0) / 6.0) : vec3(1.0);
    out_color = vec4(color * MID_GREY * exp2(column < 15.0 ? stops : round(stops)), 1.0);
}
