#version 460
#extension GL_EXT_samplerless_texture_functions : require
// Fusion, step 2: each exposure counts most where it is nearest to half lightness.
#include "effects/fusion.glsl"

layout(set = 0, binding = 0) uniform texture2D lightness;

layout(location = 0) out vec4 out_color;

void main() {
    out_color = weights_of(texelFetch(lightness, ivec2(gl_FragCoord.xy), 0));
}
