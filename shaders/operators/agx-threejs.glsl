// AgX as three.js (MIT) shows it: a polynomial in place of the sigmoid, and the outset before the power.
// The matrices are written by rows, so they multiply from the right.

vec3 tonemap_agx_threejs(vec3 c) {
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

    vec3 stops = log2(max(max(c * TO_2020, 0.0) * INSET, 1e-10) / 0.18);
    vec3 t = clamp((stops + 10.0) / 16.5, 0.0, 1.0);
    vec3 signal = (((((15.5 * t - 40.14) * t + 31.96) * t - 6.868) * t + 0.4298) * t + 0.1191) * t - 0.00232;
    return clamp(pow(max(signal * OUTSET, 0.0), vec3(2.2)) * TO_709, 0.0, 1.0);
}
