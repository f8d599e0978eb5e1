#version 460
#extension GL_EXT_samplerless_texture_functions : require
// Pass 1 for a picture file, and the maker of its mip levels: draws `source` into a rectangle of the
// target, through a tent filter as wide as the larger of their pixels. At 1:1 that is an exact copy.
// It fetches texels itself, as filtering a 32-bit float image is optional in Vulkan.

layout(set = 0, binding = 0) uniform texture2D source;

layout(push_constant) uniform Push {
    vec2 corner; // of the rectangle, in the target's pixels
    vec2 scale;  // texels to a pixel; a GPU's own division might not give exactly 1
    float ceiling;
} push;

layout(location = 0) out vec4 out_color;

void main() {
    vec2 pixel = gl_FragCoord.xy - push.corner;
    ivec2 source_size = textureSize(source, 0);
    vec2 center = pixel * push.scale - 0.5;
    vec2 radius = max(push.scale, 1.0);
    ivec2 first = max(ivec2(floor(center - radius)) + 1, 0);
    ivec2 last = min(ivec2(ceil(center + radius)) - 1, source_size - 1);

    vec3 sum = vec3(0.0);
    float total = 0.0;
    for (int y = first.y; y <= last.y; y++) {
        for (int x = first.x; x <= last.x; x++) {
            vec2 tent = (1.0 - abs(vec2(x, y) - center) / radius) / radius;
            sum += texelFetch(source, ivec2(x, y), 0).rgb * (tent.x * tent.y);
            total += tent.x * tent.y;
        }
    }
    out_color = vec4(clamp(sum / total, -push.ceiling, push.ceiling), 1.0);
}
