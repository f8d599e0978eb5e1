// Reinhard, Stark, Shirley and Ferwerda (2002), the simple curve, on luminance. The ratios between
// channels are kept, so a saturated colour can still pass 1 in one of them, and must be clamped.

vec3 tonemap_reinhard_luminance(vec3 c) {
    return c / (1.0 + dot(c, vec3(0.2126, 0.7152, 0.0722)));
}
