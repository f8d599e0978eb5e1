#version 460
// Pass 1: light the walls. The result is linear light, and goes far above 1.
// Both lighting models are those of LearnOpenGL (Joey de Vries).
#include "include/scene.glsl"

layout(constant_id = 0) const bool BLINN_PHONG = false;
layout(constant_id = 1) const bool LAMPS = false;

// The format is sRGB, so the sampler decodes to linear before it filters.
layout(set = 0, binding = 0) uniform sampler2D wall;

layout(location = 0) in vec3 position;
layout(location = 1) flat in vec3 normal;
layout(location = 2) in vec2 uv;

layout(location = 0) out vec4 out_color;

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

void main() {
    vec3 albedo = texture(wall, uv).rgb;
    vec3 sum = vec3(0.0);
    for (int i = 0; i < LIGHT_COUNT; i++) {
        sum += BLINN_PHONG ? blinn_phong(light(i), albedo) : lambert(light(i), albedo);
        if (LAMPS) {
            sum += lamp(light(i));
        }
    }
    // Past its largest value, a half float becomes infinity.
    out_color = vec4(min(sum, scene.ceiling), 1.0);
}
