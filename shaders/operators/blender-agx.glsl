// AgX as Blender 5.0 shows it with no look, by the formulas of EaryChow/AgX_LUT_Gen.
// The matrices are written by rows, so they multiply from the right.

float blender_agx_least(vec3 v) {
    return min(v.r, min(v.g, v.b));
}

// Two measures of brightness that allow for a negative channel.
float blender_agx_in_2020(vec3 v) {
    return 2.0 * dot(v, vec3(0.265818037, 0.598469861, 0.135712103)) - blender_agx_least(v);
}

float blender_agx_in_709(vec3 v) {
    float y = dot(v, vec3(0.210352434, 0.649791054, 0.139856512));
    return y + (y - blender_agx_least(v)) * (1.0 - pow(clamp(y, 0.0, 1.0), 0.08));
}

// In turns, as HSV has it.
float blender_agx_hue(vec3 v) {
    float most = max(v.r, max(v.g, v.b)), spread = max(most - blender_agx_least(v), 1e-30);
    vec3 sixths = vec3(0.0, 2.0, 4.0) + (v.gbr - v.brg) / spread;
    return (v.r == most ? sixths.r : v.g == most ? sixths.g : sixths.b) / 6.0;
}

// A sigmoid through mid grey, from scene light to display light.
vec3 blender_agx_curve(vec3 v) {
    const float X0 = 10.0 / 16.5, Y0 = pow(0.18, 1.0 / 2.4), SLOPE = 2.4, POWER = 1.5;
    const float TOE = pow(Y0, -POWER) - pow(SLOPE * X0, -POWER);
    const float SHOULDER = pow(1.0 - Y0, -POWER) - pow(SLOPE * (1.0 - X0), -POWER);

    vec3 u = SLOPE * (max((log2(v / 0.18) + 10.0) / 16.5, 0.0) - X0);
    vec3 bend = mix(vec3(SHOULDER), vec3(TOE), lessThan(u, vec3(0.0)));
    return pow(max(Y0 + u * pow(1.0 + bend * abs(u) * sqrt(abs(u)), vec3(-1.0 / POWER)), 0.0), vec3(2.4));
}

// From FilmLight's E-Gamut to a Rec.709 signal.
vec3 blender_agx_node(vec3 v) {
    const mat3 EGAMUT_TO_2020 = mat3(
         1.137580724,  0.008350417, -0.145931150,
        -0.019087433,  1.215335229, -0.196247796,
        -0.097311093, -0.100873175,  1.198184333);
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

    // A guard rail removes negative channels without adding brightness. There is one at each end.
    v = v * EGAMUT_TO_2020;
    vec3 lifted = v - min(blender_agx_least(v), 0.0);
    v = max(lifted * clamp(blender_agx_in_2020(v) / max(blender_agx_in_2020(lifted), 1e-30), 0.0, 1.0) * INSET, 1e-10);

    // The curve shifts the hue, and 40% of that is kept.
    vec3 w = blender_agx_curve(v);
    float before = blender_agx_hue(v), hue = before + 0.4 * (fract(blender_agx_hue(w) - before + 0.5) - 0.5);
    vec3 pure = clamp(abs(6.0 * fract(hue - vec3(0.0, 1.0, 2.0) / 3.0) - 3.0) - 1.0, 0.0, 1.0);
    w = mix(vec3(blender_agx_least(w)), vec3(max(w.r, max(w.g, w.b))), pure) * (OUTSET * TO_709);

    lifted = w - min(blender_agx_least(w), 0.0);
    w = lifted * clamp(blender_agx_in_709(w) / max(blender_agx_in_709(lifted), 1e-30), 0.0, 1.0);
    return pow(clamp(w, 0.0, 1.0), vec3(1.0 / 2.4));
}

// Blender's view is a table, and its interpolation is part of the picture. This needs no texture: it works
// out the four nodes that the table would have read, round a tetrahedron.
vec3 blender_agx_lattice(vec3 v) {
    const float CELLS = 56.0;
    vec3 position = CELLS * clamp((log2(max(v, 1e-10) / 0.18) + 10.0) / 25.0, 0.0, 1.0);
    vec3 corner = min(floor(position), CELLS - 1.0), f = position - corner;
    float most = max(f.r, max(f.g, f.b)), least = min(f.r, min(f.g, f.b)), middle = f.r + f.g + f.b - most - least;
    vec3 first = f.r == most ? vec3(1, 0, 0) : f.g == most ? vec3(0, 1, 0) : vec3(0, 0, 1);
    vec3 last = f.b == least ? vec3(0, 0, 1) : f.g == least ? vec3(0, 1, 0) : vec3(1, 0, 0);

    vec3 steps[] = {vec3(0.0), first, 1.0 - last, vec3(1.0)}, sum = vec3(0.0);
    vec4 weights = vec4(1.0 - most, most - middle, middle - least, least);
    for (int i = 0; i < 4; i++) {
        sum += weights[i] * blender_agx_node(0.18 * exp2(25.0 * (corner + steps[i]) / CELLS - 10.0));
    }
    return sum;
}

vec3 tonemap_blender_agx(vec3 c) {
    const mat3 TO_EGAMUT = mat3(
        0.559371125, 0.304783329, 0.135845547,
        0.076220716, 0.787971778, 0.135807498,
        0.065526712, 0.164546737, 0.769926496);
    return pow(max(blender_agx_lattice(c * TO_EGAMUT), 0.0), vec3(2.4));
}
