// AgX as Godot has it since it gained settings for white and contrast (tonemap.glsl, MIT), at their defaults.
// The matrices are written by rows, so they multiply from the right.

// The largest output is `peak`, which is 1 for SDR.
vec3 tonemap_godot_agx(vec3 c, float peak) {
    const float WHITE = 16.29, CONTRAST = 1.25, GREY = 0.18, SLOPE = CONTRAST * (1.0 - GREY);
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

    vec3 x = max(c, 0.0) * (TO_2020 * INSET);
    vec3 power = GREY * pow(x / GREY, vec3(CONTRAST));
    vec3 toe = power / (power + 1.0 - GREY);

    vec3 above = max(x - GREY, 0.0);
    float room = peak - GREY, reach = WHITE * peak - GREY;
    vec3 shoulder = GREY + above * (SLOPE + above * room / (reach * reach)) / (1.0 + SLOPE * above / room);
    return min(mix(shoulder, toe, lessThan(x, vec3(GREY))), peak) * (OUTSET * TO_709);
}
