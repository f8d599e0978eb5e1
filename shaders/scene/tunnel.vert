#version 460
#include "scene/scene.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;

layout(location = 0) out vec3 out_position;
layout(location = 1) flat out vec3 out_normal;
layout(location = 2) out vec2 out_uv;

void main() {
    bool long_face = normal.z == 0.0;
    out_position = position;
    out_normal = normal;
    out_uv = vec2(uv.x, long_face ? uv.y * scene.tiling : uv.y);
    gl_Position = scene.view_projection * vec4(position, 1.0);
}
