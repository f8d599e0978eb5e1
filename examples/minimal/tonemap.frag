#version 460
// Pass 2: scale the light by the exposure, and bend it into the display's range of 0 to 1.
#include "operators/aces.glsl"
#include "operators/clamp.glsl"
#include "operators/exposure.glsl"
#include "operators/reinhard.glsl"

layout(set = 0, binding = 0) uniform sampler2D hdr;

// `Tone` in main.rs.
layout(push_constant) uniform Push {
    float exposure;
    uint curve;
} push;

layout(location = 0) out vec4 out_color;

vec3 tonemap(vec3 c) {
    switch (push.curve) {
    case 1: return tonemap_reinhard(c);
    case 2: return tonemap_exposure(c);
    case 3: return tonemap_aces(c);
    default: return tonemap_clamp(c, 1.0);
    }
}

void main() {
    // The two images are the same size, so there is nothing to filter.
    vec3 light = texelFetch(hdr, ivec2(gl_FragCoord.xy), 0).rgb * push.exposure;

    // This is still linear. The sRGB swapchain encodes as it stores, so pow(c, 1 / 2.2) here would encode twice.
    out_color = vec4(tonemap(light), 1.0);
}
