#version 460
// Measures for the panel, with the picture's own code: the operator's curve, the share that clips and
// the pixel under the cursor. The groups that cover the sample grid are followed by one more row.
#include "tonemap/interface.glsl"
#include "tonemap/transform.glsl"
#include "tonemap/light.glsl"
#include "tonemap/encoding.glsl"
#include "tonemap/views.glsl"
#include "effects/sample_grid.glsl"

layout(local_size_x = 16, local_size_y = 8) in;

// Greys from -10 to +10 stops.
const uint CURVE_POINTS = 121;

// Its twin is in src/render/panel/mod.rs.
layout(set = 0, binding = 8) buffer Probe {
    vec3 scene;
    uint clipped_high;
    vec3 exposed;
    uint clipped_low;
    vec3 code;
    float samples;
    float curve[CURVE_POINTS];
} probe;

void main() {
    uvec2 id = gl_GlobalInvocationID.xy;
    uvec2 sampled;
    bool is_sample = grid_sample(id, uvec2(parameters.size), sampled);
    bool is_curve = id.y == SAMPLE_GRID.y && id.x < CURVE_POINTS;
    bool is_cursor = id == uvec2(CURVE_POINTS, SAMPLE_GRID.y);
    if (!is_sample && !is_curve && !is_cursor) {
        return;
    }

    vec2 pixel = (is_sample ? parameters.corner + sampled : parameters.cursor) + 0.5;
    vec3 grey = vec3(MID_GREY * exp2(20.0 * id.x / (CURVE_POINTS - 1) - 10.0));
    vec3 light = is_curve ? grey : with_local_exposure(exposed_light(pixel), pixel);
    vec3 shown = display_transform(light);

    if (is_curve) {
        probe.curve[id.x] = luminance(shown);
    } else if (is_cursor) {
        probe.scene = texelFetch(hdr, ivec2(pixel), 0).rgb;
        probe.exposed = light;
        probe.code = code_values(with_border(shown, pixel), pixel);
        probe.samples = min(parameters.size.x, SAMPLE_GRID.x) * min(parameters.size.y, SAMPLE_GRID.y);
    } else if (clips_high(shown)) {
        atomicAdd(probe.clipped_high, 1);
    } else if (clips_low(shown)) {
        atomicAdd(probe.clipped_low, 1);
    }
}
