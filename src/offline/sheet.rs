//! `--operator all`: a contact sheet with one labelled tile for each operator.

use anyhow::Result;
use glam::UVec2;

use crate::scene;
use crate::settings::Operator;

/// Without `--size`, a tile is the picture fitted to this.
const TILE: UVec2 = UVec2::splat(512);
const GAP: u32 = 4;

pub fn default_tile(picture: UVec2) -> UVec2 {
    scene::fit(picture, TILE).round().as_uvec2().max(UVec2::ONE)
}

/// The sheet's size and its bands. `draw` gives one operator's tile, as rows of `texel_bytes` texels.
pub fn compose(
    tile: UVec2,
    texel_bytes: usize,
    mut draw: impl FnMut(&Operator) -> Result<Vec<u8>>,
) -> (UVec2, impl Iterator<Item = Result<Vec<u8>>>) {
    let operators: Vec<_> = Operator::all().collect();
    let columns = (operators.len() as f32).sqrt().ceil() as usize;
    let size = UVec2::new(columns as u32, operators.len().div_ceil(columns) as u32) * (tile + GAP) - GAP;
    let bytes = move |pixels: u32| pixels as usize * texel_bytes;

    let band = move |(row, operators): (usize, Vec<Operator>)| {
        let gap_above = if row == 0 { 0 } else { GAP as usize };
        let mut band = vec![0; (gap_above + tile.y as usize) * bytes(size.x)];
        for (column, operator) in operators.iter().enumerate() {
            for (line, texels) in
                band.chunks_mut(bytes(size.x)).skip(gap_above).zip(draw(operator)?.chunks(bytes(tile.x)))
            {
                line[column * bytes(tile.x + GAP)..][..texels.len()].copy_from_slice(texels);
            }
        }
        Ok(band)
    };
    let rows: Vec<_> = operators.chunks(columns).map(Vec::from).collect();
    (size, rows.into_iter().enumerate().map(band))
}
