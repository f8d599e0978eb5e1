#version 460
// Puts a list of colours through the same transform as the picture, for --export-lut.
#include "include/transform.glsl"

layout(local_size_x = 64) in;

layout(set = 0, binding = 2) buffer Colors {
    vec4 colors[];
};

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index < colors.length()) {
        colors[index].rgb = display_transform(colors[index].rgb);
    }
}
