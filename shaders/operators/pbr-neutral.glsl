// Khronos PBR Neutral (KhronosGroup/ToneMapping): a material under white light keeps its own base colour.

vec3 tonemap_pbr_neutral(vec3 c) {
    const float FRESNEL = 0.04, KNEE = 0.76, DESATURATION = 0.15;

    // Take off the light that every dielectric reflects, easing into black.
    float lowest = min(c.r, min(c.g, c.b));
    c -= lowest <= 2.0 * FRESNEL ? lowest - lowest * lowest / (4.0 * FRESNEL) : FRESNEL;

    float highest = max(c.r, max(c.g, c.b));
    if (highest <= KNEE) {
        return c;
    }
    float compressed = 1.0 - (1.0 - KNEE) * (1.0 - KNEE) / (highest + 1.0 - 2.0 * KNEE);
    float color_kept = 1.0 / (1.0 + DESATURATION * (highest - compressed));
    return compressed * mix(vec3(1.0), c / highest, color_kept);
}
