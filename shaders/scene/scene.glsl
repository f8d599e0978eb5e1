// What the tunnel's shaders know about a frame.

// Its twin is in src/render/scene/tunnel.rs.
layout(set = 0, binding = 1) uniform Scene {
    mat4 view_projection;
    vec3 eye;
    float tiling;
    float far_intensity;
    float ceiling; // the largest value that the offscreen format holds
    float pixel_angle; // in radians
} scene;
