// Polyphony Digital's operator for Gran Turismo 7, from their 2025 sample (MIT). It blends a curve on
// each channel, which shifts hues, with the same brightness at the original hue in ICtCp.
// It works in Rec.2020, in units of 100 cd/m^2. The matrices are written by rows.

const float GT7_M1 = 0.1593017578125, GT7_M2 = 78.84375; // SMPTE ST 2084
const float GT7_C1 = 0.8359375, GT7_C2 = 18.8515625, GT7_C3 = 18.6875;
const mat3 GT7_LMS = mat3(1688, 2146, 262, 683, 2951, 462, 99, 309, 3688) / 4096.0;
const mat3 GT7_ITP = mat3(2048, 2048, 0, 6610, -13613, 7003, 17933, -17390, -543) / 4096.0;

vec3 gt7_pq(vec3 light) {
    vec3 y = pow(light / 100.0, vec3(GT7_M1));
    return pow((GT7_C1 + GT7_C2 * y) / (1.0 + GT7_C3 * y), vec3(GT7_M2));
}

vec3 gt7_pq_inverse(vec3 signal) {
    vec3 p = pow(clamp(signal, 0.0, 1.0), vec3(1.0 / GT7_M2));
    return 100.0 * pow(max(p - GT7_C1, 0.0) / (GT7_C2 - GT7_C3 * p), vec3(1.0 / GT7_M1));
}

vec3 gt7_ictcp(vec3 v) {
    return gt7_pq(v * GT7_LMS) * GT7_ITP;
}

vec3 gt7_curve(vec3 v, float peak) {
    const float MID = 0.538, KNEE = 0.444, TOE_POWER = 1.28, K = (1.0 - KNEE) / (1.0 - 0.25);
    vec3 lower = mix(MID * pow(v / MID, vec3(TOE_POWER)), v, smoothstep(0.0, MID, v));
    vec3 shoulder = peak * (KNEE + K * (1.0 - exp((KNEE - v / peak) / K)));
    return mix(shoulder, lower, lessThan(v, vec3(KNEE * peak)));
}

// Scene 1.0 and output 1.0 are `white_nits`, and the largest output is `headroom`. For SDR, give 0 and 1.
vec3 tonemap_gt7(vec3 c, float white_nits, float headroom) {
    const mat3 TO_2020 = mat3(
        0.627403896, 0.329283038, 0.043313066,
        0.069097289, 0.919540395, 0.011362316,
        0.016391439, 0.088013308, 0.895595253);
    const mat3 TO_709 = mat3(
         1.660491002, -0.587641139, -0.072849863,
        -0.124550475,  1.132899897, -0.008349423,
        -0.018150763, -0.100578898,  1.118729661);
    float unit = (white_nits > 0.0 ? white_nits : 250.0) / 100.0, peak = unit * headroom;

    vec3 v = max(unit * c * TO_2020, 0.0);
    vec3 skewed = gt7_curve(v, peak);
    vec3 original = gt7_ictcp(v);
    float chroma = 1.0 - smoothstep(0.98, 1.16, original.x / gt7_pq(vec3(peak)).x);
    vec3 ictcp = vec3(gt7_ictcp(skewed).x, chroma * original.yz);
    vec3 hue_kept = max(gt7_pq_inverse(ictcp * inverse(GT7_ITP)) * inverse(GT7_LMS), 0.0);
    return min(mix(skewed, hue_kept, 0.6), peak) * TO_709 / unit; // to be clamped in the display's primaries
}
