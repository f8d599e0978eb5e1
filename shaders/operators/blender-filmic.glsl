// Troy Sobotka's Filmic, as Blender 5.0 shows it with no look. It is derived from Blender's tables
// filmic_desat_33.cube and filmic_to_0-70_1-03.spi1d.

// Very bright colours whiten. The result is in stops, from ten below mid grey.
vec3 blender_filmic_node(vec3 v) {
    float most = max(v.r, max(v.g, v.b));
    return log2(mix(v, vec3(most), pow(max(most - 11.52, 0.0) / 5886.72, 1.1)) / 0.18) + 10.0;
}

// Blender's view is a table, and its interpolation is part of the picture. This needs no texture: it works
// out the four nodes that the table would have read, round a tetrahedron.
vec3 blender_filmic_lattice(vec3 v) {
    const float CELLS = 32.0;
    vec3 position = CELLS * clamp((log2(max(v, 1e-10) / 0.18) + 10.0) / 25.0, 0.0, 1.0);
    vec3 corner = min(floor(position), CELLS - 1.0), f = position - corner;
    float most = max(f.r, max(f.g, f.b)), least = min(f.r, min(f.g, f.b)), middle = f.r + f.g + f.b - most - least;
    vec3 first = f.r == most ? vec3(1, 0, 0) : f.g == most ? vec3(0, 1, 0) : vec3(0, 0, 1);
    vec3 last = f.b == least ? vec3(0, 0, 1) : f.g == least ? vec3(0, 1, 0) : vec3(1, 0, 0);

    vec3 steps[] = {vec3(0.0), first, 1.0 - last, vec3(1.0)}, sum = vec3(0.0);
    vec4 weights = vec4(1.0 - most, most - middle, middle - least, least);
    for (int i = 0; i < 4; i++) {
        sum += weights[i] * blender_filmic_node(0.18 * exp2(25.0 * (corner + steps[i]) / CELLS - 10.0));
    }
    return sum;
}

// The sRGB signal at every half stop.
const float BLENDER_FILMIC_CURVE[] = {
    0.0, 0.0019, 0.0043, 0.0074, 0.0112, 0.0162, 0.0223, 0.0302, 0.0400, 0.0522, 0.0675, 0.0863,
    0.1095, 0.1376, 0.1714, 0.2113, 0.2577, 0.3105, 0.3694, 0.4331, 0.5002, 0.5677, 0.6344, 0.6982,
    0.7571, 0.8098, 0.8556, 0.8941, 0.9256, 0.9505, 0.9697, 0.9838, 0.9936, 1.0,
};

vec3 tonemap_blender_filmic(vec3 c) {
    vec3 position = clamp(2.0 * blender_filmic_lattice(c), 0.0, 33.0), v;
    for (int i = 0; i < 3; i++) {
        int below = min(int(position[i]), 32);
        v[i] = mix(BLENDER_FILMIC_CURVE[below], BLENDER_FILMIC_CURVE[below + 1], position[i] - below);
    }
    return mix(pow((v + 0.055) / 1.055, vec3(2.4)), v / 12.92, lessThanEqual(v, vec3(0.04045)));
}
