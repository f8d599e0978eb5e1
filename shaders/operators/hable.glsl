// John Hable's curve for Uncharted 2, with the constants of his blog, by way of dmnsgn/glsl-tone-map.

vec3 hable_curve(vec3 x) {
    const float A = 0.15, B = 0.50, C = 0.10, D = 0.20, E = 0.02, F = 0.30;
    return (x * (A * x + C * B) + D * E) / (x * (A * x + B) + D * F) - E / F;
}

vec3 tonemap_hable(vec3 c) {
    const float EXPOSURE_BIAS = 2.0, WHITE = 11.2;
    return clamp(hable_curve(EXPOSURE_BIAS * c) / hable_curve(vec3(WHITE)), 0.0, 1.0);
}
