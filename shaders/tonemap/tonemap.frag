#version 460
// Pass 2: expose, tone-map and encode each pixel of the HDR image.
#include "tonemap/interface.glsl"
#include "tonemap/transform.glsl"
#include "tonemap/light.glsl"
#include "tonemap/encoding.glsl"
#include "tonemap/views.glsl"

layout(location = 0) out vec4 out_color;

void main() {
    vec2 pixel = gl_FragCoord.xy;
    vec3 light = scene_light(pixel) * (push.exposure * automatic_gain());
    light = with_local_exposure(light, pixel);
    vec3 shown = display_transform(light); // the operator
    out_color = vec4(encode(annotate(shown, light, pixel), pixel), 1.0);
}
