// Close to the default Filmic tone mapper of Unreal 4 and 5, and not exact. Epic's source was not used. The
// curve is by way of ezEngine (MIT), and the first two steps by way of Filoppi/PumboAutoHDR (MIT). Their
// order and amounts rest on a fit to a capture, which this misses by 1.6 codes on average and 21 at worst.
// The matrices are written by rows, so they multiply from the right.

float unreal_luminance(vec3 ap1) {
    return dot(ap1, vec3(0.27222872, 0.67408177, 0.05368952));
}

float unreal_saturation(vec3 a) {
    float most = max(a.r, max(a.g, a.b)), least = min(a.r, min(a.g, a.b));
    return (max(most, 1e-10) - max(least, 1e-10)) / max(most, 0.01);
}

// As ACES 1 begins, from AP0 to AP1: a glow lifts dark saturated colours, and reds are held back.
vec3 unreal_front(vec3 a) {
    const mat3 AP0_TO_AP1 = mat3(
         1.451439316, -0.236510747, -0.214928569,
        -0.076553773,  1.176229700, -0.099675926,
         0.008316148, -0.006032450,  0.997716301);

    float saturation = unreal_saturation(a);
    float chroma = length(a - a.gbr) * sqrt(0.5);
    float lightness = (a.r + a.g + a.b + 1.75 * chroma) / 3.0;
    float u = clamp(2.5 * saturation - 1.0, -1.0, 1.0);
    a *= 1.0 + 0.05 * (0.5 + u - 0.5 * u * abs(u)) * clamp(0.08 / max(lightness, 1e-10) - 0.5, 0.0, 1.0);

    float hue = chroma > 0.0 ? abs(degrees(atan(sqrt(3.0) * (a.g - a.b), 2.0 * a.r - a.g - a.b))) : 0.0;
    float window = smoothstep(0.0, 1.0, 1.0 - hue / 67.5);
    a.r += 0.18 * window * window * saturation * (0.03 - a.r);
    vec3 v = max(a * AP0_TO_AP1, 0.0);
    return mix(vec3(unreal_luminance(v)), v, 0.96);
}

// A toe and a shoulder on a straight line in log10 light. It keeps 0.18 at 0.18.
vec3 unreal_curve(vec3 v) {
    const float SLOPE = 0.88, TOE = 0.55, SHOULDER = 0.26, BLACK_CLIP = 0.0, WHITE_CLIP = 0.04;
    const float A = 1.0 + BLACK_CLIP - TOE, B = 1.0 + WHITE_CLIP - SHOULDER;
    float toe_at = log2(0.18) / log2(10.0) - A / SLOPE * atanh((0.18 + BLACK_CLIP) / A - 1.0);
    float shoulder_at = toe_at + (TOE + SHOULDER - 1.0) / SLOPE;

    vec3 x = log2(max(v, 1e-10)) / log2(10.0);
    vec3 line = 1.0 - TOE + SLOPE * (x - toe_at);
    vec3 low = mix(line, 1.0 - TOE + A * tanh(SLOPE * (x - toe_at) / A), lessThan(x, vec3(toe_at)));
    vec3 high = mix(line, SHOULDER + B * tanh(SLOPE * (x - shoulder_at) / B), greaterThan(x, vec3(shoulder_at)));
    return mix(low, high, smoothstep(min(toe_at, shoulder_at), max(toe_at, shoulder_at), x));
}

vec3 tonemap_unreal(vec3 c) {
    const float BLUE_CORRECTION = 0.6, EXPAND_GAMUT = 1.0;
    const mat3 TO_AP1 = mat3(
        0.613097402, 0.339523146, 0.047379451,
        0.070193722, 0.916353879, 0.013452398,
        0.020615593, 0.109569773, 0.869814634);
    const mat3 EXPAND = mat3(
         1.370412372, -0.329292188, -0.063683119,
        -0.083433492,  1.097092748, -0.010861380,
        -0.025793321, -0.098625799,  1.203694953);
    const mat3 BLUE = mat3(
        0.938639378, 0.000000000, 0.061360622,
        0.000000000, 0.830794133, 0.169205867,
        0.000000000, 0.000000000, 1.000000000);
    const mat3 AP1_TO_AP0 = mat3(
         0.695452241,  0.140678696,  0.163869062,
         0.044794563,  0.859671118,  0.095534318,
        -0.005525883,  0.004025210,  1.001500672);
    const mat3 AP1_TO_709 = mat3(
         1.705050993, -0.621792121, -0.083258872,
        -0.130256418,  1.140804737, -0.010548319,
        -0.024003357, -0.128968976,  1.152972333);

    // Bright, saturated colours are pushed outwards.
    vec3 v = c * TO_AP1;
    float y = max(unreal_luminance(v), 1e-10);
    vec3 off_grey = v / y - 1.0;
    v = mix(v, v * EXPAND, (1.0 - exp2(-4.0 * dot(off_grey, off_grey))) * (1.0 - exp2(-4.0 * EXPAND_GAMUT * y * y)));

    v = unreal_curve(unreal_front(mix(v, v * BLUE, BLUE_CORRECTION) * AP1_TO_AP0));
    v = max(mix(vec3(unreal_luminance(v)), v, 0.93), 0.0);
    return clamp(mix(v, v * inverse(BLUE), BLUE_CORRECTION) * AP1_TO_709, 0.0, 1.0);
}
