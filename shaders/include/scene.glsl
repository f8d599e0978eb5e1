// What the tunnel's shaders are told about a frame. Its twin is in src/render/tunnel.rs.

const int LIGHT_COUNT = 4;

struct Light {
    vec3 position;
    vec3 color;
};

layout(set = 0, binding = 0) uniform Scene {
    mat4 view_projection;
    vec3 eye;
    float tiling;
    Light lights[LIGHT_COUNT];
    float ceiling; // the largest value that the offscreen format holds
} scene;
