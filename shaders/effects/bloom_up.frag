#version 460
#extension GL_EXT_samplerless_texture_functions : require
// One step back up the bloom chain: this level, mixed with the mean of all the smaller ones.
#include "effects/tent.glsl"

layout(set = 0, binding = 0) uniform texture2D level;
layout(set = 0, binding = 1) uniform sampler2D smaller;

layout(push_constant) uniform Up {
    float share; // of this level
} push;

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 out_color;

void main() {
    out_color = mix(tent(smaller, uv), texelFetch(level, ivec2(gl_FragCoord.xy), 0), push.share);
}
