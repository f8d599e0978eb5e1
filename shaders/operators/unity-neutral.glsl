// Neutral, as Unity's URP and HDRP have it (Color.hlsl): John Hable's curve with other constants, on each channel.

vec3 unity_neutral_curve(vec3 x) {
    const float A = 0.2, B = 0.29, C = 0.24, D = 0.272, E = 0.02, F = 0.3;
    return (x * (A * x + C * B) + D * E) / (x * (A * x + B) + D * F) - E / F;
}

vec3 tonemap_unity_neutral(vec3 c) {
    vec3 scale = 1.0 / unity_neutral_curve(vec3(5.3));
    return clamp(scale * unity_neutral_curve(scale * c), 0.0, 1.0);
}
