// Reinhard, Stark, Shirley and Ferwerda, "Photographic Tone Reproduction for Digital Images" (2002),
// the simple curve, on each channel.

vec3 tonemap_reinhard(vec3 c) {
    return c / (1.0 + c);
}
