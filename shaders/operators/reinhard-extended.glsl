// Reinhard, Stark, Shirley and Ferwerda (2002), the curve with a white point, on each channel.
// An input of `white` gives 1.

vec3 tonemap_reinhard_extended(vec3 c, float white) {
    return min(c * (1.0 + c / (white * white)) / (1.0 + c), 1.0);
}
