#version 460
// Fusion, step 1: how light each exposure looks through the operator.
#extension GL_EXT_control_flow_attributes : require
#include "tonemap/interface.glsl"
#include "tonemap/transform.glsl"
#include "tonemap/light.glsl"
#include "effects/fusion.glsl"

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 out_color;

vec4 lightnesses(vec3 c) {
    vec4 result;
    // Four copies of a long operator, side by side, would spill registers.
    [[dont_unroll]] for (int i = 0; i < 4; i++) {
        result[i] = sqrt(clamp(luminance(display_transform(c * exp2(BRACKET_STOPS[i]))), 0.0, 1.0));
    }
    // Even where the operator is flat, more exposure must be a little lighter, or step 4 could not invert it.
    return result + 0.004 * BRACKET_STOPS;
}

void main() {
    // Given no picture, this is of mid grey. An operator that exposes for itself finds that at the log-average.
    vec3 grey = vec3(NEEDS_STATISTICS ? automatic_gain() * meter.log_average : MID_GREY);
    vec4 sum = vec4(0.0);
    for (int i = 0; i < 4; i++) {
        vec3 c = exposed_light(quarter(i, uv, parameters.corner, parameters.size));
        sum += lightnesses(parameters.size.x > 0.0 ? c : grey);
    }
    out_color = 0.25 * sum;
}
