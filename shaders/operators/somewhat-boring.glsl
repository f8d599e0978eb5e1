// Tomasz Stachowiak's "somewhat boring display transform", as Bevy has it (tonemapping_shared.wgsl, MIT or
// Apache-2.0). A pale colour keeps its ratios, and a vivid one goes through the curve by channel and whitens.

vec3 tonemap_somewhat_boring(vec3 c) {
    float y = dot(c, vec3(0.2126, 0.7152, 0.0722));
    vec2 chroma = vec2(dot(c, vec3(-0.1146, -0.3854, 0.5)), dot(c, vec3(0.5, -0.4542, -0.0458)));
    float vivid = 1.0 - exp(-2.4 * length(chroma));
    float whitening = max(0.8 * (vivid - 0.7), 0.0);

    vec3 by_luminance = c * (1.0 - exp(-y)) / max(y, 1e-5);
    vec3 by_channel = 1.0 - exp(-mix(c, vec3(y), whitening * whitening));
    return clamp(0.97 * mix(by_luminance, by_channel, vivid * vivid), 0.0, 1.0);
}
