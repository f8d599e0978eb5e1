#version 460
// Pass 1: light the walls. The scene is that of LearnOpenGL's HDR chapter (Joey de Vries).

// The format is sRGB, so the sampler decodes to linear light before it filters.
layout(set = 0, binding = 0) uniform sampler2D wall;

layout(location = 0) in vec3 position;
layout(location = 1) flat in vec3 normal;
layout(location = 2) in vec2 uv;

layout(location = 0) out vec4 out_color;

// The light at the far end is thousands of times brighter than the three near the entrance.
const vec3 LIGHT_POSITIONS[] = {{0, 0, 49.5}, {-1.4, -1.9, 9}, {0, -1.8, 4}, {0.8, -1.7, 6}};
const vec3 LIGHT_COLORS[] = {{200, 200, 200}, {0.1, 0, 0}, {0, 0, 0.2}, {0, 0.1, 0}};

void main() {
    vec3 light = vec3(0.0);
    for (int i = 0; i < 4; i++) {
        vec3 to_light = LIGHT_POSITIONS[i] - position;
        light += LIGHT_COLORS[i] * max(dot(normal, normalize(to_light)), 0.0) / dot(to_light, to_light);
    }
    // No clamp and no gamma: the float image keeps light as it is. Only past 65504 would it become infinity.
    out_color = vec4(light * texture(wall, uv).rgb, 1.0);
}
