#version 460
// Puts a list of colours through the same transform as the picture, for --export-lut.
#include "tonemap/interface.glsl"
#include "tonemap/transform.glsl"

layout(local_size_x = 64) in;

// It is filled up to whole groups. `colors.length()` could not end it: MoltenVK gives 0 for a pushed descriptor.
layout(set = 0, binding = 8) buffer Colors {
    vec4 colors[];
};

void main() {
    uint index = gl_GlobalInvocationID.x;
    colors[index].rgb = display_transform(colors[index].rgb);
}
