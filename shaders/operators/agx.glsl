// Troy Sobotka's AgX, with Blender's curve (EaryChow/AgX_LUT_Gen) and without its hue mix.
// The matrices are written by rows, so they multiply from the right.

// A sigmoid through mid grey, whose toe ends at (0, 0) and whose shoulder ends at (1, 1).
vec3 agx_curve(vec3 t) {
    const float X0 = 10.0 / 16.5, Y0 = pow(0.18, 1.0 / 2.4), SLOPE = 2.4, POWER = 1.5;
    const float TOE = pow(Y0, -POWER) - pow(SLOPE * X0, -POWER);
    const float SHOULDER = pow(1.0 - Y0, -POWER) - pow(SLOPE * (1.0 - X0), -POWER);

    vec3 u = SLOPE * (t - X0);
    vec3 bend = mix(vec3(SHOULDER), vec3(TOE), lessThan(t, vec3(X0)));
    return Y0 + u * pow(1.0 + bend * abs(u) * sqrt(abs(u)), vec3(-1.0 / POWER)); // |u|^POWER
}

vec3 tonemap_agx(vec3 c) {
    const mat3 TO_2020 = mat3(
        0.627403896, 0.329283038, 0.043313066,
        0.069097289, 0.919540395, 0.011362316,
        0.016391439, 0.088013308, 0.895595253);
    const mat3 TO_709 = mat3(
         1.660491002, -0.587641139, -0.072849863,
        -0.124550475,  1.132899897, -0.008349423,
        -0.018150763, -0.100578898,  1.118729661);
    const mat3 INSET = mat3(
        0.856627153, 0.095121241, 0.048251606,
        0.137318973, 0.761241991, 0.101439036,
        0.111898213, 0.076799419, 0.811302368);
    const mat3 OUTSET = mat3(
         1.127100582, -0.110606643, -0.016493939,
        -0.141329763,  1.157823702, -0.016493939,
        -0.141329763, -0.110606643,  1.251936407);

    // The inset mixes some of each channel into the others, so every bright colour ends at white.
    vec3 stops = log2(max(max(c * TO_2020, 0.0) * INSET, 1e-10) / 0.18);
    vec3 signal = agx_curve(clamp((stops + 10.0) / 16.5, 0.0, 1.0));
    return clamp(pow(max(signal, 0.0), vec3(2.4)) * (OUTSET * TO_709), 0.0, 1.0);
}
