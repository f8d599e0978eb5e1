#version 460
// Pass 1: light the walls, and store that light as it is.
#include "scene/lighting.glsl"

layout(constant_id = 0) const bool BLINN_PHONG = false;
layout(constant_id = 1) const bool LAMPS = false;

layout(location = 0) out vec4 out_color;

void main() {
    out_color = vec4(tunnel_light(BLINN_PHONG, LAMPS), 1.0);
}
