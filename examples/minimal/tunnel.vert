#version 460
// The tunnel is a long box, seen from inside. Its 36 vertices are worked out here, so it needs no buffer.

layout(push_constant) uniform Push {
    mat4 view_projection;
} push;

layout(location = 0) out vec3 position;
layout(location = 1) flat out vec3 normal;
layout(location = 2) out vec2 uv;

const vec3 CENTER = vec3(0.0, 0.0, 25.0), HALF_SIZE = vec3(2.5, 2.5, 27.5);
const vec3 NORMALS[] = {{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}};
const vec2 QUAD[] = {{-1, -1}, {1, -1}, {1, 1}, {1, 1}, {-1, 1}, {-1, -1}};

void main() {
    normal = NORMALS[gl_VertexIndex / 6];
    vec2 on_face = QUAD[gl_VertexIndex % 6];
    vec3 across = normal.zxy;
    vec3 corner = on_face.x * across + on_face.y * cross(normal, across) - normal;

    // The long faces are eleven times as long as they are wide, and the texture repeats along them.
    vec2 long_face = vec2(normal.x != 0.0 ? corner.y : corner.x, -corner.z);
    uv = normal.z != 0.0 ? 0.5 * corner.xy + 0.5 : (0.5 * long_face + 0.5) * vec2(1.0, 11.0);
    position = CENTER + corner * HALF_SIZE;
    gl_Position = push.view_projection * vec4(position, 1.0);
}
