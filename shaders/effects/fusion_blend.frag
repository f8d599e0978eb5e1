#version 460
#extension GL_EXT_samplerless_texture_functions : require
// Fusion, step 3: from the smallest level up, add the weighted detail that each level has over the last.
// Broad shapes so blend over broad distances and fine ones over short, which is what hides the seams.
#include "effects/tent.glsl"

layout(constant_id = 0) const bool SMALLEST = false;

layout(set = 0, binding = 0) uniform texture2D lightness;
layout(set = 0, binding = 1) uniform texture2D weights;
layout(set = 0, binding = 2) uniform sampler2D smaller_lightness;
layout(set = 0, binding = 3) uniform sampler2D smaller_fused;

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 out_color;

void main() {
    vec4 y = texelFetch(lightness, ivec2(gl_FragCoord.xy), 0);
    vec4 w = texelFetch(weights, ivec2(gl_FragCoord.xy), 0);
    out_color = vec4(SMALLEST ? dot(w, y) : tent(smaller_fused, uv).x + dot(w, y - tent(smaller_lightness, uv)));
}
