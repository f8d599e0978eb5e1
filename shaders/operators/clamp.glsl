// No tone mapping: whatever the display cannot show is cut off.

vec3 tonemap_clamp(vec3 c, float peak) {
    return min(c, peak);
}
