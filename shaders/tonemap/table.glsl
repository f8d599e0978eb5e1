// A .cube table: a curve for each channel, a cube, or both. It is in a buffer and not a texture, as
// a curve may be longer than any image and the hardware cannot filter by tetrahedra.

// The entry below `v` along each axis, and how far `v` is towards the next.
uvec3 locate(Domain domain, vec3 v, out vec3 fraction) {
    vec3 position = clean((v - domain.low) / (domain.high - domain.low), 1.0) * (domain.size - 1);
    uvec3 below = min(uvec3(position), domain.size - 2);
    fraction = position - below;
    return below;
}

vec3 through_curves(vec3 v) {
    vec3 f;
    uvec3 i = table.curves.first + locate(table.curves, v, f);
    return mix(vec3(table.entries[i.r].r, table.entries[i.g].g, table.entries[i.b].b),
               vec3(table.entries[i.r + 1].r, table.entries[i.g + 1].g, table.entries[i.b + 1].b), f);
}

// Walks from a cell's black corner to its white one, along the axis with the largest fraction first.
// The four corners on that path are the tetrahedron round `v`. Greys use only the grey corners.
vec3 through_cube(vec3 v) {
    vec3 f;
    uvec3 cell = locate(table.cube, v, f);
    uvec3 stride = uvec3(1, table.cube.size, table.cube.size * table.cube.size);
    uint black = table.cube.first + cell.r * stride.r + cell.g * stride.g + cell.b * stride.b;
    uint white = black + stride.r + stride.g + stride.b;

    float most = max(f.r, max(f.g, f.b)), least = min(f.r, min(f.g, f.b));
    float middle = f.r + f.g + f.b - most - least;
    uint first_step = f.r == most ? stride.r : f.g == most ? stride.g : stride.b;
    uint last_step = f.b == least ? stride.b : f.g == least ? stride.g : stride.r;
    return (1.0 - most) * table.entries[black].rgb + (most - middle) * table.entries[black + first_step].rgb
         + (middle - least) * table.entries[white - last_step].rgb + least * table.entries[white].rgb;
}

vec3 look_up(vec3 v) {
    if (table.curves.size > 0) {
        v = through_curves(v);
    }
    return table.cube.size > 0 ? through_cube(v) : v;
}
