//! OpenEXR, through the `exr` crate's blocks, which are decompressed on all cores.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};
use std::thread;

use anyhow::{Result, anyhow, ensure};
use exr::block::UncompressedBlock;
use exr::block::chunk::{Chunk, CompressedBlock};
use exr::compression::Compression;
use exr::meta::attribute::{AttributeValue, IntegerBounds, SampleType};
use exr::meta::{MetaData, header::Header};
use glam::{I64Vec2, U64Vec2, UVec2};
use half::f16;
use half::slice::HalfFloatSliceExt;

use super::canvas::{Canvas, MOST_STREAMED, check_size};
use super::exr_layers::{self, Channels, Layer};
use super::space::Tags;
use super::{ReadOptions, Source, guard};
use crate::color::Primaries;
use crate::files::converter::Foreign;
use crate::files::parallel::in_parallel;
use crate::files::picture::{About, Picture};

/// Bounds the memory that the workers' blocks take together.
const MOST_WORKERS: usize = 8;

pub fn read(Source { input, length }: Source<'_>, options: &ReadOptions) -> Result<Picture> {
    let meta = MetaData::read_from_buffered(&mut *input, false).map_err(|error| match error {
        exr::error::Error::Invalid(what) if what.contains("compression attribute") => anyhow!(newer_compression()),
        other => other.into(),
    })?;
    meta.headers.iter().try_for_each(|header| check_part(&meta, header, length, options))?;

    let layers = exr_layers::layers(&meta.headers);
    ensure!(!layers.is_empty(), "it has no channels");
    let mut names: Vec<_> = layers.iter().map(|layer| layer.name.clone()).collect();
    let chosen = exr_layers::find(&names, options.layer.as_deref())?;
    names[..=chosen].rotate_right(1);
    let (layer, header) = (&layers[chosen], &meta.headers[layers[chosen].part]);

    let shared = &header.shared_attributes;
    let mut about = About { pixel_aspect: shared.pixel_aspect, layers: names, ..About::new("OpenEXR") };
    if options.layer.is_none() && layers.len() > 1 && !layer.is_beauty {
        about.notes.push(format!("it has no beauty layer, so {} is shown; --layer chooses another", layer.name));
    }
    let tags = Tags { grey: matches!(layer.channels, Channels::Grey(_)), ..color_tags(header, &meta.headers[0]) };
    let size = check_size(window_size(shared.display_window), MOST_STREAMED, options)?;
    let canvas = Canvas::new(size, Default::default(), about, &tags, options)?;
    let primaries = tags.chromaticities.unwrap_or(Primaries::REC_709);
    let painter = Painter { canvas: &canvas, size, layer, header, primaries };

    // A block is held compressed, decompressed and reordered.
    let workers = thread::available_parallelism().map_or(1, usize::from).min(MOST_WORKERS).min(header.chunk_count);
    guard::reserve(header.max_block_byte_size().saturating_mul(3 * workers))?;

    input.rewind()?;
    let top_level = |_: &_, _, block: exr::block::BlockIndex| block.layer == layer.part && block.level == (0, 0).into();
    let chunks = Mutex::new(Some(exr::block::read(input, false)?.filter_chunks(false, top_level)?));
    let queue = || chunks.lock().unwrap_or_else(PoisonError::into_inner);
    let work = |_| {
        let next = || queue().as_mut()?.next();
        let paint_all = || std::iter::from_fn(next).try_for_each(|chunk| painter.paint(chunk?, &meta));
        // One worker's failure stops the others.
        guard::contained(paint_all).inspect_err(|_| *queue() = None)
    };
    in_parallel(workers, workers, work)?.into_iter().collect::<Result<()>>()?;
    Ok(canvas.finish())
}

const AS_ZIP: &str = "-a in.exr --compression zip -o out.exr";

fn newer_compression() -> Foreign {
    Foreign::for_oiiotool("an OpenEXR file with a newer compression (HTJ2K, ZSTD or LJ2K)", AS_ZIP)
}

/// A later part has the first one's colour, unless it says otherwise.
fn color_tags(part: &Header, first: &Header) -> Tags {
    let attribute = |name: &str| {
        let mut all =
            [part, first].into_iter().flat_map(|it| it.own_attributes.other.iter().chain(&it.shared_attributes.other));
        all.find(|(key, _)| *key == name).map(|(_, value)| value)
    };
    let xy = (part.shared_attributes.chromaticities.or(first.shared_attributes.chromaticities))
        .map(|c| [c.red.0, c.red.1, c.green.0, c.green.1, c.blue.0, c.blue.1, c.white.0, c.white.1]);
    Tags {
        interop_id: attribute("colorInteropID").and_then(|value| Some(value.to_text().ok()?.to_string())),
        aces_flag: matches!(attribute("acesImageContainerFlag"), Some(AttributeValue::I32(1))),
        chromaticities: xy.map(Primaries::new),
        ..Tags::default()
    }
}

fn window_size(window: IntegerBounds) -> U64Vec2 {
    U64Vec2::new(window.size.0 as u64, window.size.1 as u64)
}

fn check_part(meta: &MetaData, header: &Header, length: u64, options: &ReadOptions) -> Result<()> {
    ensure!(
        !header.deep && !meta.requirements.has_deep_data,
        Foreign::for_oiiotool("a deep OpenEXR file", "-a in.exr --flatten --compression zip -o out.exr")
    );
    ensure!(!matches!(header.compression, Compression::HTJ2K32 | Compression::HTJ2K256), newer_compression());
    ensure!(
        header.channels.list.iter().all(|channel| channel.sampling == (1, 1).into()),
        Foreign {
            advice: "Convert it to RGB, with pfstools: pfsin in.exr | pfsout out.exr".into(),
            ..Foreign::for_oiiotool("a luminance/chroma OpenEXR file, with subsampled channels", AS_ZIP)
        }
    );
    // Overscan may take the data past the device's limit; only the display window has to fit that.
    check_size(
        window_size(header.data_window()),
        MOST_STREAMED,
        &ReadOptions { largest_side: u32::MAX, ..options.clone() },
    )?;
    // Each block has an entry in the offset table, and a heading.
    guard::at_least(16 * header.chunk_count as u64, length)
}

fn floats((kind, bytes): (SampleType, &[u8])) -> Vec<f32> {
    match kind {
        SampleType::F16 => {
            let mut floats = vec![0.0; bytes.len() / 2];
            bytemuck::pod_collect_to_vec::<u8, f16>(bytes).convert_to_f32_slice(&mut floats);
            floats
        }
        SampleType::F32 => bytemuck::pod_collect_to_vec(bytes),
        SampleType::U32 => bytes.as_chunks().0.iter().map(|&bytes| u32::from_ne_bytes(bytes) as f32).collect(),
    }
}

struct Painter<'a> {
    canvas: &'a Canvas,
    /// Of the display window.
    size: UVec2,
    layer: &'a Layer,
    header: &'a Header,
    primaries: Primaries,
}

impl Painter<'_> {
    /// Puts the part of a block that lies in the display window on the canvas.
    fn paint(&self, chunk: Chunk, meta: &MetaData) -> Result<()> {
        ensure!(chunk.layer_index == self.layer.part, "a block belongs to another part");
        self.check_dwa_counts(&chunk)?;
        let block = UncompressedBlock::decompress_chunk(chunk, meta, false)?;

        let corner = |window: IntegerBounds| I64Vec2::new(window.position.0.into(), window.position.1.into());
        let (position, width) = (block.index.pixel_position, block.index.pixel_size.0);
        let start = corner(self.header.data_window()) - corner(self.header.shared_attributes.display_window)
            + I64Vec2::new(position.0 as i64, position.1 as i64);
        let (left, right) = (start.x.max(0), (start.x + width as i64).min(self.size.x.into()));

        for (y, row) in (start.y..).zip(block.data.chunks_exact(width * self.header.channels.bytes_per_pixel)) {
            if left >= right || !(0..self.size.y.into()).contains(&y) {
                continue;
            }
            let (at, columns) =
                (UVec2::new(left as u32, y as u32), (left - start.x) as usize..(right - start.x) as usize);
            let stored = |index| self.stored(row, width, index, columns.clone());
            if let Channels::Rgb([Some(r), Some(g), Some(b)]) = self.layer.channels
                && let [(SampleType::F16, r), (SampleType::F16, g), (SampleType::F16, b)] = [r, g, b].map(stored)
                && self.canvas.put_halves(at, [r, g, b])
            {
                continue;
            }
            let channel = |index| floats(stored(index));
            let [r, g, b] = match self.layer.channels {
                Channels::Rgb(indices) => indices.map(|index| index.map_or_else(|| vec![0.0; width], channel)),
                Channels::Grey(index) => [index; 3].map(channel),
                Channels::LuminanceChroma(indices) => self.luminance_chroma_to_rgb(indices.map(channel)),
            };
            let light = self.canvas.decoder.light(r.iter().zip(&g).zip(&b).map(|((&r, &g), &b)| [r, g, b]));
            self.canvas.put(at, &light);
        }
        Ok(())
    }

    /// A row holds all of one channel, then all of the next.
    fn stored<'r>(&self, row: &'r [u8], width: usize, index: usize, columns: Range<usize>) -> (SampleType, &'r [u8]) {
        let channels = &self.header.channels.list;
        let before: usize =
            channels[..index].iter().map(|channel| channel.sample_type.bytes_per_sample() * width).sum();
        let kind = channels[index].sample_type;
        (kind, &row[before..][columns.start * kind.bytes_per_sample()..columns.end * kind.bytes_per_sample()])
    }

    /// RY is (R − Y) / Y, and BY is the same for blue.
    fn luminance_chroma_to_rgb(&self, [mut g, mut r, mut b]: [Vec<f32>; 3]) -> [Vec<f32>; 3] {
        let weights = self.primaries.to_xyz().row(1).as_vec3();
        for ((y, r), b) in g.iter_mut().zip(&mut r).zip(&mut b) {
            (*r, *b) = ((*r + 1.0) * *y, (*b + 1.0) * *y);
            *y = (*y - *r * weights.x - *b * weights.z) / weights.y;
        }
        [r, g, b]
    }

    /// A DWA block begins with a version and nine counts, for which the crate allocates on trust.
    fn check_dwa_counts(&self, chunk: &Chunk) -> Result<()> {
        let bytes = match &chunk.compressed_block {
            CompressedBlock::ScanLine(block) => &block.compressed_pixels_le[..],
            CompressedBlock::Tile(block) => &block.compressed_pixels_le[..],
            _ => &[],
        };
        let tile = self.header.get_block_data_indices(&chunk.compressed_block)?;
        let size = self.header.get_absolute_block_pixel_coordinates(tile)?.size;
        let pixel_bytes = self.header.channels.bytes_per_pixel;
        // A block that would not shrink is stored as it is.
        if matches!(self.header.compression, Compression::DWAA(_) | Compression::DWAB(_))
            && bytes.len() != size.area() * pixel_bytes
        {
            let most = (2 * (size.0 + 8) * (size.1 + 8) * pixel_bytes + bytes.len()) as u64;
            let mut counts = bytes.as_chunks().0.iter().skip(1).take(9);
            ensure!(counts.all(|&count| u64::from_le_bytes(count) <= most), "a DWA block is damaged");
        }
        Ok(())
    }
}
