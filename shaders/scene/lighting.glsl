// The light that comes from a point on the walls. Both models are those of LearnOpenGL (Joey de Vries).
#include "scene/scene.glsl"

// The format is sRGB, so the sampler decodes to linear before it filters.
layout(set = 0, binding = 0) uniform sampler2D wall;

layout(location = 0) in vec3 position;
layout(location = 1) flat in vec3 normal;
layout(location = 2) in vec2 uv;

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

vec3 lambert(Light source, vec3 albedo) {
    vec3 to_light = source.position - position;
    float nearness = inversesqrt(max(dot(to_light, to_light), 1e-12)); // 1 / distance
    float cosine = max(dot(normal, to_light), 0.0) * nearness;
    return source.color * albedo * (cosine * nearness * nearness);
}

vec3 blinn_phong(Light source, vec3 albedo) {
    float d = distance(source.position, position);
    vec3 to_light = (source.position - position) / d;
    vec3 halfway = normalize(to_light + normalize(scene.eye - position));
    float diffuse = max(dot(normal, to_light), 0.0);
    float specular = pow(max(dot(normal, halfway), 0.0), 32.0);
    return source.color * ((0.05 + diffuse) * albedo + specular) / (1.0 + 0.7 * d + 1.8 * d * d);
}

// A soft ball that gives off just its light's power. Far away it is kept a pixel wide, and dimmed to
// match, so that it does not twinkle.
vec3 lamp(Light source) {
    const float RADIUS = 0.07, PI = 3.14159265;
    vec3 ray = normalize(position - scene.eye);
    vec3 to_lamp = source.position - scene.eye;
    float along = dot(to_lamp, ray);
    vec3 miss = to_lamp - along * ray;

    float blur = 1.5 * along * scene.pixel_angle;
    float radius_squared = RADIUS * RADIUS + blur * blur;
    float inside = along > 0.0 ? max(1.0 - dot(miss, miss) / radius_squared, 0.0) : 0.0;
    return source.color * (3.0 * inside * inside / (PI * radius_squared));
}

// Linear, and far above 1.
vec3 tunnel_light(bool use_blinn_phong, bool show_lamps) {
    vec3 albedo = texture(wall, uv).rgb;
    vec3 sum = vec3(0.0);
    for (int i = 0; i < LIGHT_COUNT; i++) {
        sum += use_blinn_phong ? blinn_phong(light(i), albedo) : lambert(light(i), albedo);
        if (show_lamps) {
            sum += lamp(light(i));
        }
    }
    // Past its largest value, a half float becomes infinity.
    return min(sum, scene.ceiling);
}
