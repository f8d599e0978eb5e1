#version 460
// Fusion, beside step 1: the guide that step 4 fits to, at the working size.
#include "tonemap/interface.glsl"
#include "tonemap/transform.glsl"
#include "tonemap/light.glsl"
#include "effects/fusion.glsl"

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 out_color;

void main() {
    float sum = 0.0;
    for (int i = 0; i < 4; i++) {
        sum += guide(exposed_light(quarter(i, uv, parameters.corner, parameters.size)));
    }
    out_color = vec4(0.25 * sum);
}
