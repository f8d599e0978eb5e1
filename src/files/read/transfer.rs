//! From the integer codes of PNG, JPEG and TIFF to linear light.

#[derive(Clone, Copy)]
pub enum Transfer {
    Srgb,
    /// Light is the signal to this power.
    Power(f64),
    Pq {
        paper_white: f64,
    },
}

impl Transfer {
    /// `signal` is from 0 to 1.
    pub fn decode(self, signal: f64) -> f32 {
        let light = match self {
            Self::Srgb => crate::color::srgb_decode(signal),
            Self::Pq { paper_white } => crate::color::pq_decode(signal) / paper_white,
            Self::Power(power) => signal.powf(power),
        };
        light as f32
    }

    /// The light for each code of this many bits.
    pub fn table(self, bits: u8) -> Vec<f32> {
        let top = (1u32 << bits) - 1;
        (0..=top).map(|code| self.decode(f64::from(code) / f64::from(top))).collect()
    }
}

/// The colour of each pixel in a row of grey or RGB samples. Whatever follows them, such as alpha, is ignored.
pub fn colors(samples: &[f32], channels: usize) -> impl Iterator<Item = [f32; 3]> {
    samples.chunks_exact(channels).map(|pixel| match *pixel {
        [r, g, b, ..] => [r, g, b],
        _ => [pixel[0]; 3],
    })
}
