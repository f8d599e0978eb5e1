// The ACES 2.0 output transform, as OpenColorIO computes it (BSD-3-Clause). It works in lightness J,
// colourfulness M and hue, and the hue never changes. src/aces2.rs fills the buffer for one display.
// The matrices are written by rows, so they multiply from the right.

layout(set = 0, binding = 7) readonly buffer Aces2 {
    mat3 cones_to_display; // these two multiply from the left
    mat3 display_to_709;   // and to paper whites
    vec4 cusps[361];       // the hue, J and M of the display's most colourful colours, and the curve above them
    float reach[361];      // at each degree, the M at the edge of AP1
    float peak;            // in hundreds of nits
    float most_input;
    float knee;
    float gain;
    float most_j;
    float grey_j;
    float chroma_scale;
    float grow;
    float shrink;
    float focus_distance;
    float lower_power;
} aces2;

const float ACES2_Z = 1.137056021, ACES2_WHITE = 0.032368026;

// A cone's response to light, and the way back.
vec3 aces2_respond(vec3 x) {
    vec3 q = pow(0.793700528 * abs(x), vec3(0.42));
    return sign(x) * q / (27.13 + q);
}

vec3 aces2_light(vec3 y) {
    vec3 q = min(abs(y), 0.99);
    return sign(y) * pow(27.13 * q / (1.0 - q), vec3(1.0 / 0.42)) / 0.793700528;
}

float aces2_toe(float x, float limit, float a, float b) {
    float k2 = max(b, 0.001), k1 = length(vec2(a, k2)), k3 = (limit + k1) / (limit + k2), w = k3 * x - k1;
    return x > limit ? x : 0.5 * (w + sqrt(max(w * w + 4.0 * k2 * k3 * x, 0.0)));
}

// Shadows gain colour and highlights lose it. `j` is the lightness after the tone scale.
float aces2_compress_chroma(float m, float j, float hue, float reach) {
    vec3 angles = hue * vec3(1.0, 2.0, 3.0);
    float unit = aces2.chroma_scale * (77.12896 + dot(cos(angles), vec3(11.34072, 16.46899, 7.88380))
                                                + dot(sin(angles), vec3(14.66441, -6.37224, 9.19364)));
    float lightness = j / aces2.most_j, darkness = max(1.0 - lightness, 0.0);
    float limit = pow(lightness, 1.0 / ACES2_Z) * reach / unit;
    float softness = sqrt(lightness * lightness + 0.005 / aces2.peak);
    float grown = limit - aces2_toe(limit - m / unit, limit - 0.001, darkness * aces2.grow, softness);
    return unit * aces2_toe(grown, limit, lightness * aces2.shrink, darkness);
}

// Where the line of compression through a point meets the grey axis.
float aces2_axis(vec2 jm, float focus, float gain) {
    float q = jm.y / gain, a = q / focus;
    if (jm.x < focus) {
        return 2.0 * jm.x / (1.0 - q + sqrt((1.0 - q) * (1.0 - q) + 4.0 * a * jm.x));
    }
    float b = 1.0 + q + aces2.most_j * a, d = jm.x + aces2.most_j * q;
    return 2.0 * d / (b + sqrt(max(b * b - 4.0 * a * d, 0.0)));
}

// Slides a colour along that line, so that the edge of AP1 lands on the edge of the display's gamut.
vec2 aces2_compress_gamut(vec2 jm, vec4 cusp, float reach) {
    float top = aces2.most_j, cusp_j = cusp.y, cusp_m = cusp.z;
    float focus = mix(cusp_j, aces2.grey_j, min(1.0, 1.3 - cusp_j / top)), knee = mix(cusp_j, top, 0.3);
    float steepening = jm.x > knee ? log2((top - knee) / max(top - jm.x, 0.0001)) / log2(10.0) : 0.0;
    float gain = top * aces2.focus_distance * (1.0 + steepening * steepening);
    float axis = aces2_axis(jm, focus, gain), cusp_axis = aces2_axis(cusp.yz, focus, gain);
    float slope = (axis - focus) / (focus * gain) * (axis < focus ? axis : top - axis);

    float lower = cusp_axis * pow(axis / cusp_axis, aces2.lower_power) * cusp_m / (cusp_j - slope * cusp_m);
    float upper = (top - cusp_axis) * pow(max(top - axis, 0.0) / (top - cusp_axis), cusp.w) * cusp_m
                / (top - cusp_j + slope * cusp_m);
    float overlap = max(1.0 - abs(lower - upper) / (0.12 * cusp_m), 0.0);
    float edge = min(lower, upper) - 0.02 * cusp_m * overlap * overlap * overlap;
    if (edge <= 0.0) {
        return vec2(jm.x, 0.0);
    }

    float outer = top * pow(axis / top, 1.0 / ACES2_Z) * reach / (top - slope * reach);
    float start = edge * max(edge / outer, 0.75), m = jm.y;
    if (m > start && edge < outer) {
        m = start + 1.0 / (1.0 / (m - start) + 1.0 / (edge - start) - 1.0 / (outer - start));
    }
    return vec2(axis + slope * m, m);
}

// The cusps' hues are uneven, so that the gamut's corners are among them. Each is within two of its number.
vec4 aces2_cusp(float degrees) {
    int i = max(int(degrees) - 2, 0);
    for (int step = 0; step < 4; step++) {
        i += int(i < 359 && aces2.cusps[i + 1].x <= degrees);
    }
    vec4 below = aces2.cusps[i], above = aces2.cusps[i + 1];
    return mix(below, above, (degrees - below.x) / (above.x - below.x));
}

// On an HDR display the result is within P3, so it may have a negative channel.
vec3 tonemap_aces2(vec3 c) {
    const mat3 TO_AP1 = mat3(
        0.613097402, 0.339523146, 0.047379451,
        0.070193722, 0.916353879, 0.013452398,
        0.020615593, 0.109569773, 0.869814634);
    const mat3 TO_CONES = mat3(
        0.409815475, 0.457611265, 0.132573261,
        0.142658122, 0.686865057, 0.170476821,
        0.006586978, 0.036290587, 0.957122435);
    // To an achromatic response, red-green and yellow-blue, and back.
    const mat3 OPPOSE = mat3(2.0, 1.0, 0.05, 1.0, -12.0 / 11.0, 1.0 / 11.0, 1.0 / 9.0, 1.0 / 9.0, -2.0 / 9.0);
    const mat3 UNOPPOSE = mat3(460, 451, 288, 460, -891, -261, 460, -220, -6300) / 1403.0;
    const vec3 SCALE = vec3(1.0 / (3.05 * ACES2_WHITE), 15480.0, 15480.0);

    vec3 opposed = aces2_respond(clamp(c * TO_AP1, 0.0, aces2.most_input) * TO_CONES) * OPPOSE * SCALE;
    float m = length(opposed.yz);
    float turn = m > 0.0 ? fract(atan(opposed.z, opposed.y) / radians(360.0)) : 0.0;
    int degree = min(int(360.0 * turn), 359);
    float reach = mix(aces2.reach[degree], aces2.reach[degree + 1], 360.0 * turn - degree);

    // The tone scale acts on the grey of the same lightness.
    float y = aces2_light(vec3(ACES2_WHITE * opposed.x)).x;
    float f = aces2.gain * pow(max(y, 0.0) / (y + aces2.knee), 1.15);
    float response = aces2_respond(vec3(f * f / (f + 0.04))).x / ACES2_WHITE;
    if (response < 1e-6) {
        return vec3(0.0);
    }
    vec2 jm = vec2(100.0 * pow(response, ACES2_Z), m * response / opposed.x);

    jm.y = m > 0.0 ? aces2_compress_chroma(jm.y, jm.x, radians(360.0) * turn, reach) : 0.0;
    jm = jm.y > 0.0 && jm.x <= aces2.most_j ? aces2_compress_gamut(jm, aces2_cusp(360.0 * turn), reach) : vec2(jm.x, 0.0);

    opposed = vec3(pow(max(jm.x, 0.0) / 100.0, 1.0 / ACES2_Z), opposed.yz * (jm.y / max(m, 1e-20)));
    vec3 shown = aces2.cones_to_display * aces2_light(opposed / SCALE * UNOPPOSE);
    return aces2.display_to_709 * clamp(shown, 0.0, aces2.peak);
}
