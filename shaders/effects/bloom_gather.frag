#version 460
#extension GL_EXT_samplerless_texture_functions : require
// The first step of either bloom: the mean of the scene under each texel of the target.
// Each pixel counts by the area that it covers, so no light is lost or gained at any ratio of sizes.
#include "color.glsl"

// The tutorial keeps a bright pixel whole. Keeping only its excess does not pop as it passes the threshold.
const uint EVERYTHING = 0, BRIGHT_PIXELS = 1, EXCESS = 2;
layout(constant_id = 0) const uint KEEP = EVERYTHING;

layout(set = 0, binding = 0) uniform texture2D hdr;

layout(push_constant) uniform Gather {
    vec2 scale; // pixels of the scene to a texel of the target
    float threshold;
    float unit; // the light that is stored as 1
    float ceiling;
} push;

layout(location = 0) out vec4 out_color;

// No real light comes near this. Only a file's infinity does, in a 32-bit buffer, however it was filtered.
const float INFINITE = 1e20;

vec3 source(ivec2 pixel) {
    // One NaN would otherwise be blurred into a black block, and one infinity into a white frame.
    vec3 c = finite(texelFetch(hdr, pixel, 0).rgb, INFINITE);
    c = mix(c, sign(c) * HALF_MAX, equal(abs(c), vec3(INFINITE)));
    float y = luminance(c);
    switch (KEEP) {
    case BRIGHT_PIXELS: return y > push.threshold ? c : vec3(0.0);
    case EXCESS: return y > push.threshold ? c * (1.0 - push.threshold / y) : vec3(0.0);
    default: return c;
    }
}

void main() {
    vec2 low = (gl_FragCoord.xy - 0.5) * push.scale;
    vec2 high = min(low + push.scale, textureSize(hdr, 0));

    vec3 sum = vec3(0.0);
    for (float y = floor(low.y); y < high.y; y++) {
        for (float x = floor(low.x); x < high.x; x++) {
            vec2 covered = min(vec2(x, y) + 1.0, high) - max(vec2(x, y), low);
            sum += source(ivec2(x, y)) * (covered.x * covered.y);
        }
    }
    out_color = vec4(clamp(sum / (push.scale.x * push.scale.y * push.unit), -push.ceiling, push.ceiling), 1.0);
}
