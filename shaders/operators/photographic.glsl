// The global operator of Reinhard, Stark, Shirley and Ferwerda (2002), by way of pfstmo. It sends the
// picture's log-average luminance near to mid grey, and its brightest pixel to white.

vec3 tonemap_photographic(vec3 c, float log_average, float brightest) {
    const float KEY = 0.18;
    float scale = KEY / log_average;
    float l = scale * dot(c, vec3(0.2126, 0.7152, 0.0722));
    float white = max(scale * brightest, 1e-6);

    // c * Ld / Y, with Y cancelled so that black is no special case.
    return c * (scale * (1.0 + l / (white * white)) / (1.0 + l));
}
