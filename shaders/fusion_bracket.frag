#version 460
// Fusion, step 1: how light each exposure looks through the operator, or else the guide for step 4.
#include "include/light.glsl"
#include "include/fusion.glsl"

layout(constant_id = 8) const bool GUIDE = false;

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 out_color;

vec4 lightnesses(vec3 c) {
    vec4 result;
    for (int i = 0; i < 4; i++) {
        result[i] = sqrt(min(luminance(display_transform(c * exp2(BRACKET_STOPS[i]))), 1.0));
    }
    // Even where the operator is flat, more exposure must be a little lighter, or step 4 could not invert it.
    return result + 0.004 * BRACKET_STOPS;
}

void main() {
    vec2 texel = vec2(dFdx(uv.x), dFdy(uv.y));
    vec4 sum = vec4(0.0);
    for (int i = 0; i < 4; i++) {
        vec2 at = uv + texel * (0.5 * vec2(i & 1, i >> 1) - 0.25);
        vec3 c = exposed_light(push.corner + floor(at * push.size) + 0.5);
        sum += GUIDE ? vec4(guide(c)) : lightnesses(c);
    }
    out_color = 0.25 * sum;
}
