// What the tunnel's shaders know about a frame.

// Its twin is in src/render/tunnel.rs.
layout(push_constant) uniform Scene {
    mat4 view_projection;
    vec3 eye;
    float tiling;
    float far_intensity;
    float ceiling; // the largest value that the offscreen format holds
    float pixel_angle; // in radians
} scene;

struct Light {
    vec3 position;
    vec3 color;
};

const int LIGHT_COUNT = 4;

// One white light at the far end, thousands of times brighter than the three near the entrance.
// They never move, and as constants they fold into the arithmetic.
Light light(int index) {
    switch (index) {
    case 0: return Light(vec3(0.0, 0.0, 49.5), vec3(scene.far_intensity));
    case 1: return Light(vec3(-1.4, -1.9, 9.0), vec3(0.1, 0.0, 0.0));
    case 2: return Light(vec3(0.0, -1.8, 4.0), vec3(0.0, 0.0, 0.2));
    default: return Light(vec3(0.8, -1.7, 6.0), vec3(0.0, 0.1, 0.0));
    }
}
