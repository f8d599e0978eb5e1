//! The layouts in which pixels go to and come from the GPU.

use bytemuck::pod_read_unaligned;
use half::f16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Texel {
    Rgba8,
    Rgba16f,
    Rgba32f,
    R11g11b10,
}

impl Texel {
    pub fn bytes(self) -> usize {
        match self {
            Self::Rgba8 | Self::R11g11b10 => 4,
            Self::Rgba16f => 8,
            Self::Rgba32f => 16,
        }
    }

    /// The red, green and blue that one texel stores.
    pub fn rgb(self, texel: &[u8]) -> [f32; 3] {
        match self {
            Self::Rgba8 => [0, 1, 2].map(|i| f32::from(texel[i]) / 255.0),
            Self::Rgba16f => pod_read_unaligned::<[f16; 3]>(&texel[..6]).map(f16::to_f32),
            Self::Rgba32f => pod_read_unaligned(&texel[..12]),
            // Each field is a half float with no sign and a shorter mantissa.
            Self::R11g11b10 => {
                let bits: u32 = pod_read_unaligned(texel);
                [(bits & 0x7ff) << 4, (bits >> 11 & 0x7ff) << 4, bits >> 22 << 5]
                    .map(|half| f16::from_bits(half as u16).to_f32())
            }
        }
    }
}
