#version 460
// --buffer none: tunnel.frag and tonemap.frag as one, with no image between them.
#define ONE_PASS
#include "tonemap/interface.glsl"
#include "tonemap/transform.glsl"
#include "tonemap/encoding.glsl"
#include "tonemap/views.glsl"
#include "scene/lighting.glsl"

layout(location = 0) out vec4 out_color;

void main() {
    vec2 pixel = gl_FragCoord.xy;
    vec3 light = tunnel_light(BLINN_PHONG, LAMPS) * push.exposure;
    vec3 shown = display_transform(light);
    out_color = vec4(encode(annotate(shown, light, pixel), pixel), 1.0);
}
