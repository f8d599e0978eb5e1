// A second fit that tutorials also call ACES, on each channel. Its constants are close to those of
// Stephen Hill's curve, and it has none of his colour matrices.

vec3 tonemap_aces_rational(vec3 c) {
    return clamp((c * (c + 0.065) - 0.0001) / (c * (0.985 * c + 0.433) + 0.238), 0.0, 1.0);
}
