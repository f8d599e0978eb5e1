#version 460
#extension GL_EXT_samplerless_texture_functions : require
// One direction of the Gaussian blur in LearnOpenGL's bloom chapter, with its weights.

layout(constant_id = 0) const bool VERTICAL = false;

layout(set = 0, binding = 0) uniform texture2D source;

layout(location = 0) out vec4 out_color;

const float WEIGHTS[] = {0.227027, 0.1945946, 0.1216216, 0.054054, 0.016216};

void main() {
    ivec2 direction = ivec2(VERTICAL ? 0 : 1, VERTICAL ? 1 : 0);
    ivec2 last = textureSize(source, 0) - 1;
    vec3 sum = vec3(0.0);
    for (int i = -4; i <= 4; i++) {
        sum += WEIGHTS[abs(i)] * texelFetch(source, clamp(ivec2(gl_FragCoord.xy) + i * direction, ivec2(0), last), 0).rgb;
    }
    out_color = vec4(sum, 1.0);
}
