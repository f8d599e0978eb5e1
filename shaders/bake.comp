#version 460
// Puts a list of colours through the same transform as the picture, for --export-lut.
#include "include/transform.glsl"

layout(local_size_x = 64) in;

// `colors.length()` would do, but MoltenVK gives 0 for a buffer whose descriptor was pushed.
layout(constant_id = 6) const uint COUNT = 0;

layout(set = 0, binding = 2) buffer Colors {
    vec4 colors[];
};

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index < COUNT) {
        colors[index].rgb = display_transform(colors[index].rgb);
    }
}
