// The light that reaches the operator from one pixel: the scene, bloom, exposure and local exposure.
// The twins of these constants and bindings are in src/render/transform.rs.
#extension GL_EXT_samplerless_texture_functions : require
#include "include/transform.glsl"

layout(constant_id = 6) const bool BLOOM = false;
layout(constant_id = 7) const bool LOCAL = false;

layout(set = 0, binding = 2) uniform texture2D hdr;
layout(set = 0, binding = 3) uniform sampler2D bloom;
layout(set = 0, binding = 4) uniform sampler2D local_fit;

// The border round a file stays black, whatever bloom or a table would make of it.
vec3 with_border(vec3 shown, vec2 pixel) {
    bool inside = all(greaterThan(pixel, push.corner)) && all(lessThan(pixel, push.corner + push.size));
    return inside ? shown : vec3(0.0);
}

// A pixel's centre is at +0.5.
vec3 exposed_light(vec2 pixel) {
    vec3 c = texelFetch(hdr, ivec2(pixel), 0).rgb;
    if (BLOOM) {
        c = push.bloom_weights.x * c + push.bloom_weights.y * textureLod(bloom, pixel * push.pixel_size, 0.0).rgb;
    }
    return c * (automatic_gain() * push.exposure);
}

// What local exposure follows, so that it stops at edges.
float guide(vec3 c) {
    return log2(luminance(clean(c, HALF_MAX)) + 1e-4);
}

vec3 light_at(vec2 pixel) {
    vec3 c = exposed_light(pixel);
    if (LOCAL) {
        vec4 fit = textureLod(local_fit, (pixel - push.corner) / push.size, 0.0);
        c *= exp2(push.local_amount * clamp(fit.x * guide(c) + fit.y, fit.z, fit.w));
    }
    return c;
}
