// ACES as Unity's URP and HDRP have it: the front of ACES 1, and Stephen Hill's fit of its two curves.
// The steps are those of Filament's ToneMapper.cpp (Apache-2.0). Unity's rounding moves it by up to 1.2 codes.
// The matrices are written by rows, so they multiply from the right.

float unity_aces_luminance(vec3 ap1) {
    return dot(ap1, vec3(0.27222872, 0.67408177, 0.05368952));
}

float unity_aces_saturation(vec3 a) {
    float most = max(a.r, max(a.g, a.b)), least = min(a.r, min(a.g, a.b));
    return (max(most, 1e-10) - max(least, 1e-10)) / max(most, 0.01);
}

// As ACES 1 begins, from AP0 to AP1: a glow lifts dark saturated colours, and reds are held back.
vec3 unity_aces_front(vec3 a) {
    const mat3 AP0_TO_AP1 = mat3(
         1.451439316, -0.236510747, -0.214928569,
        -0.076553773,  1.176229700, -0.099675926,
         0.008316148, -0.006032450,  0.997716301);

    float saturation = unity_aces_saturation(a);
    float chroma = length(a - a.gbr) * sqrt(0.5);
    float lightness = (a.r + a.g + a.b + 1.75 * chroma) / 3.0;
    float u = clamp(2.5 * saturation - 1.0, -1.0, 1.0);
    a *= 1.0 + 0.05 * (0.5 + u - 0.5 * u * abs(u)) * clamp(0.08 / max(lightness, 1e-10) - 0.5, 0.0, 1.0);

    float hue = chroma > 0.0 ? abs(degrees(atan(sqrt(3.0) * (a.g - a.b), 2.0 * a.r - a.g - a.b))) : 0.0;
    float window = smoothstep(0.0, 1.0, 1.0 - hue / 67.5);
    a.r += 0.18 * window * window * saturation * (0.03 - a.r);
    vec3 v = max(a * AP0_TO_AP1, 0.0);
    return mix(vec3(unity_aces_luminance(v)), v, 0.96);
}

vec3 tonemap_unity_aces(vec3 c) {
    const mat3 TO_AP0 = mat3(
        0.439632982, 0.382988698, 0.177378320,
        0.089776443, 0.813439429, 0.096784128,
        0.017541170, 0.111546553, 0.870912276);
    const mat3 AP1_TO_709 = mat3(
         1.705050993, -0.621792121, -0.083258872,
        -0.130256418,  1.140804737, -0.010548319,
        -0.024003357, -0.128968976,  1.152972333);

    vec3 v = unity_aces_front(c * TO_AP0);
    v = (v * (v + 0.0245786) - 0.000090537) / (v * (0.983729 * v + 0.432951) + 0.238081);
    if (unity_aces_luminance(v) <= 0.0) {
        return vec3(0.0);
    }

    // For a dim room.
    v *= pow(max(unity_aces_luminance(v), 1e-10), 0.9811 - 1.0);
    return clamp(mix(vec3(unity_aces_luminance(v)), v, 0.93) * AP1_TO_709, 0.0, 1.0);
}
