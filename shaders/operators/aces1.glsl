// The ACES 1.3 rendering transform and its output transform for 100 nits in a dim room, from the Academy's
// reference (ampas/aces-dev: RRT.ctl and ODT.Academy.sRGB_100nits_dim.ctl).
// The matrices are written by rows, so they multiply from the right.

float aces1_luminance(vec3 ap1) {
    return dot(ap1, vec3(0.27222872, 0.67408177, 0.05368952));
}

float aces1_saturation(vec3 a) {
    float most = max(a.r, max(a.g, a.b)), least = min(a.r, min(a.g, a.b));
    return (max(most, 1e-10) - max(least, 1e-10)) / max(most, 0.01);
}

// From AP0 to AP1: a glow lifts dark saturated colours, and reds are held back.
vec3 aces1_front(vec3 a) {
    const mat3 AP0_TO_AP1 = mat3(
         1.451439316, -0.236510747, -0.214928569,
        -0.076553773,  1.176229700, -0.099675926,
         0.008316148, -0.006032450,  0.997716301);

    float saturation = aces1_saturation(a);
    float chroma = length(a - a.gbr) * sqrt(0.5);
    float lightness = (a.r + a.g + a.b + 1.75 * chroma) / 3.0;
    float u = clamp(2.5 * saturation - 1.0, -1.0, 1.0);
    a *= 1.0 + 0.05 * (0.5 + u - 0.5 * u * abs(u)) * clamp(0.08 / max(lightness, 1e-10) - 0.5, 0.0, 1.0);

    float hue = chroma > 0.0 ? abs(degrees(atan(sqrt(3.0) * (a.g - a.b), 2.0 * a.r - a.g - a.b))) : 0.0;
    vec2 spline = max(vec2(2.0, 1.0) - hue / 33.75, 0.0);
    a.r += 0.18 * dot(spline * spline * spline, vec2(0.25, -1.0)) * saturation * (0.03 - a.r);
    vec3 v = clamp(max(a, 0.0) * AP0_TO_AP1, 0.0, 65504.0);
    return mix(vec3(aces1_luminance(v)), v, 0.96);
}

// The halves of two quadratic B-splines in log10 units. They begin at 0, 5, 10 and 19.
const float ACES1_KNOTS[] = {
    -4.0, -4.0, -3.1573765773, -0.4852499958, 1.8477324706,
    -0.7185482425, 2.0810307172, 3.6681241237, 4.0, 4.0,
    -1.6989700043, -1.6989700043, -1.4779, -1.2291, -0.8648, -0.448, 0.00518, 0.4511080334, 0.9113744414,
    0.5154386965, 0.8470437783, 1.1358, 1.3802, 1.5197, 1.5985, 1.6467, 1.6746091357, 1.6878733390,
};

// `ends` are where the lower half begins, where the halves meet, and where the upper one ends.
float aces1_spline(float x, vec3 ends, int first, int spans) {
    bool upper = x >= ends.y;
    vec2 range = upper ? ends.yz : ends.xy;
    float position = spans * clamp((x - range.x) / (range.y - range.x), 0.0, 1.0);
    int span = min(int(position), spans - 1), i = first + span + (upper ? spans + 2 : 0);
    float t = position - span;
    vec3 weights = 0.5 * vec3((1.0 - t) * (1.0 - t), 1.0 + 2.0 * t * (1.0 - t), t * t);
    return dot(weights, vec3(ACES1_KNOTS[i], ACES1_KNOTS[i + 1], ACES1_KNOTS[i + 2]));
}

// To the nits of a cinema screen.
float aces1_curve(float light) {
    const vec3 RENDERING = vec3(-5.2601774, -0.7447275, 4.6738124), OUTPUT = vec3(-2.5406236, 0.6812412, 3.0024768);
    float x = aces1_spline(log2(max(light, 1e-10)) / log2(10.0), RENDERING, 0, 3);
    return pow(10.0, aces1_spline(x, OUTPUT, 10, 7) + 0.04 * max(x - OUTPUT.z, 0.0));
}

vec3 tonemap_aces1(vec3 c) {
    const mat3 TO_AP0 = mat3(
        0.439632982, 0.382988698, 0.177378320,
        0.089776443, 0.813439429, 0.096784128,
        0.017541170, 0.111546553, 0.870912276);
    const mat3 AP1_TO_709 = mat3(
         1.705050993, -0.621792121, -0.083258872,
        -0.130256418,  1.140804737, -0.010548319,
        -0.024003357, -0.128968976,  1.152972333);

    vec3 v = aces1_front(c * TO_AP0);
    v = (vec3(aces1_curve(v.r), aces1_curve(v.g), aces1_curve(v.b)) - 0.02) / 47.98;

    // For a dim room.
    v *= pow(max(aces1_luminance(v), 1e-10), 0.9811 - 1.0);
    return clamp(mix(vec3(aces1_luminance(v)), v, 0.93) * AP1_TO_709, 0.0, 1.0);
}
