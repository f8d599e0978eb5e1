#version 460
#extension GL_EXT_samplerless_texture_functions : require
// Pass 2: expose, tone-map and encode each pixel of the HDR image.
#include "include/operator.glsl"
#include "include/encoding.glsl"

layout(constant_id = 4) const bool OVERLAY = false;

layout(set = 0, binding = 0) uniform texture2D hdr;
layout(set = 0, binding = 1) uniform texture2D overlay;

layout(push_constant) uniform Push {
    float exposure;
    float white;
} push;

layout(location = 0) out vec4 out_color;

void main() {
    vec3 c = texelFetch(hdr, ivec2(gl_FragCoord.xy), 0).rgb;
    c = apply_operator(c * push.exposure, OperatorInputs(push.white));
    if (OVERLAY) {
        c = lay_over(c, texelFetch(overlay, ivec2(gl_FragCoord.xy), 0));
    }
    out_color = vec4(encode(c, gl_FragCoord.xy), 1.0);
}
