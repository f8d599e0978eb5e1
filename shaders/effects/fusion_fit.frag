#version 460
#extension GL_EXT_samplerless_texture_functions : require
// Fusion, step 4: find the exposure that gives the fused lightness, and fit it round each texel as a
// line in the guide (He, Sun and Tang's guided filter). The tone-map pass evaluates that line at full
// size. Fitting stops, and not lightness, keeps the detail where the middle exposure has clipped.
#include "effects/fusion.glsl"

layout(set = 0, binding = 0) uniform texture2D lightness;
layout(set = 0, binding = 1) uniform texture2D fused;
layout(set = 0, binding = 2) uniform texture2D guide;
layout(set = 0, binding = 3) uniform texture2D grey_lightness;

// The line's slope and intercept, then the least and the most that it may give.
layout(location = 0) out vec4 out_fit;

const int RADIUS = 2;

// A guide that varies by less than this, in stops squared, is texture and not an edge: it keeps its contrast.
const float TEXTURE_VARIANCE = 0.5;

// Adding up the levels overshoots white in a bright window. This eases it back under.
float shoulder(float y) {
    const float KNEE = 0.7, ROOM = 0.28;
    return y < KNEE ? y : KNEE + ROOM * (y - KNEE) / (y - KNEE + ROOM);
}

float stops_for(float target, vec4 y) {
    vec3 passed = clamp((target - y.xyz) / max(y.yzw - y.xyz, 1e-3), 0.0, 1.0);
    return BRACKET_STOPS.x + dot(passed, BRACKET_STOPS.yzw - BRACKET_STOPS.xyz);
}

void main() {
    ivec2 last = textureSize(guide, 0) - 1;
    // What all this would do to a flat mid grey is taken off the mid-tones, so that it stays where it is.
    vec4 grey = texelFetch(grey_lightness, ivec2(0), 0);
    float bias = stops_for(shoulder(dot(weights_of(grey), grey)), grey);

    vec2 range = BRACKET_STOPS.wx;
    vec4 moments = vec4(0.0);
    float total = 0.0;
    for (int dy = -RADIUS; dy <= RADIUS; dy++) {
        for (int dx = -RADIUS; dx <= RADIUS; dx++) {
            ivec2 at = clamp(ivec2(gl_FragCoord.xy) + ivec2(dx, dy), ivec2(0), last);
            float g = texelFetch(guide, at, 0).x;
            vec4 y = texelFetch(lightness, at, 0);
            float stops = stops_for(shoulder(texelFetch(fused, at, 0).x), y);
            stops -= bias * smoothstep(0.0, 0.3, 0.3 - abs(y.z - grey.z));
            float weight = (RADIUS + 1 - abs(dx)) * (RADIUS + 1 - abs(dy));
            moments += weight * vec4(g, stops, g * g, g * stops);
            total += weight;
            range = vec2(min(range.x, stops), max(range.y, stops));
        }
    }
    vec4 mean = moments / total;
    // Below -1, brighter would come out darker.
    float slope = clamp((mean.w - mean.x * mean.y) / (mean.z - mean.x * mean.x + TEXTURE_VARIANCE), -1.0, 0.0);
    out_fit = vec4(slope, mean.y - slope * mean.x, range);
}
