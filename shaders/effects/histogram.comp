#version 460
// Counts samples of the scene into bins of log luminance: first in a group's shared memory, where
// atomics are cheap, and then into the buffer, once for each bin.
#include "effects/metering.glsl"
#include "effects/sample_grid.glsl"

layout(local_size_x = 16, local_size_y = GROUP / 16) in;

shared uint counts[BINS];
shared uint offsets[BINS];
shared uint tops[BINS];

void main() {
    uint mine = gl_LocalInvocationIndex;
    counts[mine] = 0;
    offsets[mine] = 0;
    tops[mine] = 0;
    barrier();

    uvec2 pixel;
    float y = grid_sample(gl_GlobalInvocationID.xy, push.size, pixel) ? luminance_at(pixel) : 0.0;
    // Black has no logarithm, and a black border says nothing about the light. All that is merely dark counts.
    if (y > 0.0) {
        float position = clamp((log2(y) - LOWEST_STOP) * BINS_PER_STOP, 0.0, BINS - 0.001);
        atomicAdd(counts[uint(position)], 1);
        atomicAdd(offsets[uint(position)], uint(fract(position) * STEPS_PER_BIN));
        atomicMax(tops[uint(position)], uint(fract(position) * STEPS_PER_BIN));
    }
    barrier();

    if (counts[mine] > 0) {
        atomicAdd(state.counts[mine], counts[mine]);
        atomicAdd(state.offsets[mine], offsets[mine]);
        atomicMax(state.tops[mine], tops[mine]);
    }
}
