// What the metering shaders share. The twins of these blocks are in src/render/effects/meter.rs.
#extension GL_EXT_samplerless_texture_functions : require
#include "color.glsl"
#include "effects/meter.glsl"

// The most invocations that every device allows in a group.
const uint GROUP = 128;

// Three bins a stop, from 2^-18 to beyond 2^24.
const uint BINS = GROUP;
const float BINS_PER_STOP = 3.0;
const float LOWEST_STOP = -18.0;
const float STEPS_PER_BIN = 1024.0;

const uint STATISTICS_GROUPS = 128;

layout(set = 0, binding = 0) uniform texture2D hdr;

layout(set = 0, binding = 1) buffer State {
    Meter meter;
    uint counts[BINS];
    uint offsets[BINS]; // the sum of where in its bin each sample fell, in steps
    uint tops[BINS];    // and the highest of those
    vec2 partial[STATISTICS_GROUPS];
} state;

layout(push_constant) uniform Push {
    uvec2 corner; // of the part of the image that the picture covers
    uvec2 size;
    float seconds; // since the last frame, times --adaptation-speed
} push;

float luminance_at(uvec2 pixel) {
    return brightness(texelFetch(hdr, ivec2(push.corner + pixel), 0).rgb, 1e30);
}
