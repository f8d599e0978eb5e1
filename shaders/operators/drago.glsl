// Drago, Myszkowski, Annen and Chiba, "Adaptive Logarithmic Mapping" (2003), by way of pfstmo:
// a logarithm whose base goes from 2 in the shadows to 10 at the brightest pixel.

// ln(1 + x) / x. For a small x, 1 + x would round it away.
float drago_log_ratio(float x) {
    return x < 1e-2 ? 1.0 - 0.5 * x : log(1.0 + x) / x;
}

vec3 tonemap_drago(vec3 c, float log_average, float brightest) {
    const float BIAS = 0.85;
    float l = dot(c, vec3(0.2126, 0.7152, 0.0722)) / log_average;
    float top = max(brightest / log_average, 1e-6);
    float base = 2.0 + 8.0 * pow(l / top, log(BIAS) / log(0.5));

    // c * Ld / Y, with Y cancelled so that black is no special case.
    return c * (drago_log_ratio(l) * log(10.0) / (log_average * top * drago_log_ratio(top) * log(base)));
}
