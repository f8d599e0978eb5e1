// John Hable's curve for Uncharted 2, with the constants of his GDC 2010 talk.

vec3 filmic_curve(vec3 x) {
    const float A = 0.22; // shoulder strength
    const float B = 0.30; // linear strength
    const float C = 0.10; // linear angle
    const float D = 0.20; // toe strength
    const float E = 0.01; // toe numerator
    const float F = 0.30; // toe denominator
    return (x * (A * x + C * B) + D * E) / (x * (A * x + B) + D * F) - E / F;
}

vec3 tonemap_filmic(vec3 c) {
    const float WHITE = 11.2;
    return clamp(filmic_curve(c) / filmic_curve(vec3(WHITE)), 0.0, 1.0);
}
