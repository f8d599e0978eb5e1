// Timothy Lottes's curve (GDC 2016), by way of tizian/tonemapper, on each channel.
// B and C are solved so that 0.18 gives 0.267, and 8 gives 1.

vec3 tonemap_lottes(vec3 c) {
    const float CONTRAST = 1.6, SHOULDER = 0.977, B = 1.073039712, C = 0.167419938;
    return min(pow(c, vec3(CONTRAST)) / (B * pow(c, vec3(CONTRAST * SHOULDER)) + C), 1.0);
}
