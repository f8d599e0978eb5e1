// The light that comes from one pixel: the HDR image, and what the effects do to it.

// A pixel's centre is at +0.5.
vec3 scene_light(vec2 pixel) {
    vec3 c = texelFetch(hdr, ivec2(pixel), 0).rgb;
    if (BLOOM) {
        vec3 glow = textureLod(bloom, pixel * parameters.pixel_size, 0.0).rgb;
        c = parameters.bloom_weights.x * c + parameters.bloom_weights.y * glow;
    }
    return c;
}

// As main() in tonemap.frag has it.
vec3 exposed_light(vec2 pixel) {
    return scene_light(pixel) * (push.exposure * automatic_gain());
}

// What local exposure follows, so that it stops at edges.
float guide(vec3 c) {
    return log2(brightness(c, HALF_MAX) + 1e-4);
}

vec3 with_local_exposure(vec3 c, vec2 pixel) {
    if (LOCAL) {
        vec4 fit = textureLod(local_fit, (pixel - parameters.corner) / parameters.size, 0.0);
        c *= exp2(parameters.local_amount * clamp(fit.x * guide(c) + fit.y, fit.z, fit.w));
    }
    return c;
}
