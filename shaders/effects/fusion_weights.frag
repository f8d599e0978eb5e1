#version 460
#extension GL_EXT_samplerless_texture_functions : require
// Fusion, step 2: each exposure counts most where it is nearest to half lightness.

layout(set = 0, binding = 0) uniform texture2D lightness;

layout(location = 0) out vec4 out_color;

void main() {
    vec4 error = texelFetch(lightness, ivec2(gl_FragCoord.xy), 0) - 0.5;
    vec4 weights = exp(-12.5 * error * error);
    out_color = weights / dot(weights, vec4(1.0));
}
