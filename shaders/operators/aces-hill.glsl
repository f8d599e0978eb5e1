// Stephen Hill's fit of the ACES 1.x rendering and output transforms, from TheRealMJP/BakingLab (MIT).
// The matrices are written by rows, so they multiply from the right.

vec3 tonemap_aces_hill(vec3 c) {
    const mat3 INPUT = mat3(
        0.59719, 0.35458, 0.04823,
        0.07600, 0.90834, 0.01566,
        0.02840, 0.13383, 0.83777);
    const mat3 OUTPUT = mat3(
         1.60475, -0.53108, -0.07367,
        -0.10208,  1.10813, -0.00605,
        -0.00327, -0.07276,  1.07602);

    vec3 v = max(c * INPUT, 0.0);
    v = (v * (v + 0.0245786) - 0.000090537) / (v * (0.983729 * v + 0.432951) + 0.238081);
    return clamp(v * OUTPUT, 0.0, 1.0);
}
