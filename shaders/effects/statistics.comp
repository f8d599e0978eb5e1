#version 460
// The log-average and the largest luminance of every pixel. Many groups each reduce a share of the
// rows; then one group reduces their results.
#include "effects/metering.glsl"

layout(constant_id = 0) const bool SECOND_STEP = false;

layout(local_size_x = GROUP) in;

// A struct of its own: some versions of glslang give a plain vec2 array the layout of the one in the buffer.
shared struct { vec2 value; } results[GROUP];

// x is a sum of logarithms, and y is a maximum.
vec2 combine(vec2 a, vec2 b) {
    return vec2(a.x + b.x, max(a.y, b.y));
}

void main() {
    uint mine = gl_LocalInvocationIndex;
    vec2 result = vec2(0.0);
    if (SECOND_STEP) {
        result = state.partial[mine];
    } else {
        for (uint y = gl_WorkGroupID.x; y < push.size.y; y += STATISTICS_GROUPS) {
            for (uint x = mine; x < push.size.x; x += GROUP) {
                float l = min(luminance_at(uvec2(x, y)), HALF_MAX);
                result = combine(result, vec2(log(1e-6 + l), l));
            }
        }
    }

    results[mine].value = result;
    for (uint stride = GROUP / 2; stride > 0; stride /= 2) {
        barrier();
        if (mine < stride) {
            results[mine].value = combine(results[mine].value, results[mine + stride].value);
        }
    }

    if (mine == 0 && SECOND_STEP) {
        state.meter.log_average = exp(results[0].value.x / (float(push.size.x) * push.size.y));
        state.meter.brightest = results[0].value.y;
    } else if (mine == 0) {
        state.partial[gl_WorkGroupID.x] = results[0].value;
    }
}
