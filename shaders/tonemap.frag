#version 460
// Pass 2: expose, tone-map and encode each pixel of the HDR image.
#include "include/light.glsl"
#include "include/encoding.glsl"
#include "include/views.glsl"

layout(constant_id = 11) const bool OVERLAY = false;
layout(constant_id = 12) const uint VIEW = FINAL;
layout(constant_id = 13) const bool BORDER = false;

layout(set = 0, binding = 5) uniform texture2D overlay;

layout(location = 0) out vec4 out_color;

void main() {
    vec2 pixel = gl_FragCoord.xy;
    vec3 light = light_at(pixel);
    vec3 c = display_transform(light);

    if (VIEW == FALSE_COLOUR || VIEW == CLIPPING) {
        c = VIEW == FALSE_COLOUR ? false_colour(light) : clipping(c);
    }
    if (BORDER) {
        c = with_border(c, pixel);
    }
    if (OVERLAY) {
        c = lay_over(c, texelFetch(overlay, ivec2(pixel), 0));
    }
    out_color = vec4(encode(c, pixel, push.white_nits), 1.0);
}
