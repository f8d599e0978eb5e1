// Jim Hejl and Richard Burgess-Dawson's fit of a film curve, by way of three.js.

vec3 tonemap_hejl(vec3 c) {
    vec3 u = max(c - 0.004, 0.0);
    vec3 v = u * (6.2 * u + 0.5) / (u * (6.2 * u + 1.7) + 0.06);

    // The fit has the display's encoding built in. Undo it, or an sRGB target would encode twice.
    return mix(pow((v + 0.055) / 1.055, vec3(2.4)), v / 12.92, lessThanEqual(v, vec3(0.04045)));
}
