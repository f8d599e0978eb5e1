// Measuring a picture by one pixel from each cell of a grid. Its twin is in src/render/effects/meter.rs.

const uvec2 SAMPLE_GRID = uvec2(160, 128);

// False if a small picture has no such cell. The pixel's place in its cell is scattered, by the
// R2 sequence (Martin Roberts, 2018), so that the grid does not beat against a pattern.
bool grid_sample(uvec2 cell, uvec2 size, out uvec2 pixel) {
    uvec2 cells = min(SAMPLE_GRID, size);
    uvec2 scatter = (cell.x + 1021u * cell.y) * uvec2(3242174889u, 2447445414u) >> 20;
    pixel = (cell * size + (scatter * size >> 12)) / cells;
    return all(lessThan(cell, cells));
}
