// Krzysztof Narkowicz's fit of the ACES curve (2016), on each channel. It is pre-exposed: 1 gives 0.80.

vec3 tonemap_aces(vec3 c) {
    return min(c * (2.51 * c + 0.03) / (c * (2.43 * c + 0.59) + 0.14), 1.0);
}
