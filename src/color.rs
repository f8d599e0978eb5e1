//! Colour maths for the host: the sRGB and PQ curves, and matrices between colour spaces and whites.

use std::fmt;

use anyhow::{Result, ensure};
use glam::{DMat3, DVec3, Mat3, Vec3};

pub const MID_GREY: f32 = 0.18;
pub const NEUTRAL_KELVIN: f32 = 6500.0;

/// Of SMPTE ST 2084: m1, m2, c1, c2 and c3.
const PQ: [f64; 5] = [2610.0 / 16384.0, 2523.0 / 32.0, 107.0 / 128.0, 2413.0 / 128.0, 299.0 / 16.0];

pub fn luminance(c: Vec3) -> f32 {
    c.dot(Vec3::new(0.2126, 0.7152, 0.0722))
}

pub fn pq_encode(nits: f64) -> f64 {
    let [m1, m2, c1, c2, c3] = PQ;
    let y = (nits / 10000.0).powf(m1);
    ((c1 + c2 * y) / (1.0 + c3 * y)).powf(m2)
}

pub fn pq_decode(signal: f64) -> f64 {
    let [m1, m2, c1, c2, c3] = PQ;
    let p = signal.powf(m2.recip());
    10000.0 * ((p - c1).max(0.0) / (c2 - c3 * p)).powf(m1.recip())
}

pub fn srgb_encode(light: f64) -> f64 {
    if light <= 0.0031308 { 12.92 * light } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 }
}

pub fn srgb_decode(signal: f64) -> f64 {
    if signal <= 0.04045 { signal / 12.92 } else { ((signal + 0.055) / 1.055).powf(2.4) }
}

/// The Rec.709 matrix that makes the light of a black body at `kelvin` look like that at `NEUTRAL_KELVIN`.
pub fn white_balance(kelvin: f32) -> Mat3 {
    let to_xyz = Primaries::REC_709.to_xyz();
    (to_xyz.inverse() * bradford(black_body(kelvin.into()), black_body(NEUTRAL_KELVIN.into())) * to_xyz).as_mat3()
}

/// XYZ on the Planckian locus, by Michael Krystek's rational fit (1985) of CIE 1960 u and v.
fn black_body(t: f64) -> DVec3 {
    let u =
        (0.860117757 + 1.54118254e-4 * t + 1.28641212e-7 * t * t) / (1.0 + 8.42420235e-4 * t + 7.08145163e-7 * t * t);
    let v =
        (0.317398726 + 4.22806245e-5 * t + 4.20481691e-8 * t * t) / (1.0 - 2.89741816e-5 * t + 1.61456053e-7 * t * t);
    DVec3::new(3.0 * u, 2.0 * v, 4.0 - u - 10.0 * v) / (2.0 * v)
}

/// The Bradford adaptation of XYZ from one white to another.
fn bradford(from: DVec3, to: DVec3) -> DMat3 {
    let cones = DMat3::from_cols_array(&[0.8951, -0.7502, 0.0389, 0.2664, 1.7135, -0.0685, -0.1614, 0.0367, 1.0296]);
    cones.inverse() * DMat3::from_diagonal(cones * to / (cones * from)) * cones
}

/// The CIE x and y of red, green, blue and white.
#[derive(Clone, Copy, Debug)]
pub struct Primaries([f32; 8]);

impl Primaries {
    pub const REC_709: Self = Self([0.64, 0.33, 0.30, 0.60, 0.15, 0.06, 0.3127, 0.3290]);
    pub const REC_2020: Self = Self([0.708, 0.292, 0.170, 0.797, 0.131, 0.046, 0.3127, 0.3290]);
    pub const DISPLAY_P3: Self = Self([0.680, 0.320, 0.265, 0.690, 0.150, 0.060, 0.3127, 0.3290]);
    pub const XYZ: Self = Self([1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0 / 3.0, 1.0 / 3.0]);

    pub const AP0: Self = Self([0.7347, 0.2653, 0.0, 1.0, 0.0001, -0.077, 0.32168, 0.33767]);
    pub const AP1: Self = Self([0.713, 0.293, 0.165, 0.830, 0.128, 0.044, 0.32168, 0.33767]);
    pub const ADOBE_RGB: Self = Self([0.64, 0.33, 0.21, 0.71, 0.15, 0.06, 0.3127, 0.3290]);
    pub const PROPHOTO: Self = Self([0.734699, 0.265301, 0.159597, 0.840403, 0.036598, 0.000105, 0.3457, 0.3585]);

    const NAMED: [(Self, &str); 8] = [
        (Self::REC_709, "Rec.709"),
        (Self::REC_2020, "Rec.2020"),
        (Self::DISPLAY_P3, "Display P3"),
        (Self::XYZ, "CIE XYZ"),
        (Self::AP0, "ACES AP0"),
        (Self::AP1, "ACES AP1"),
        (Self::ADOBE_RGB, "Adobe RGB"),
        (Self::PROPHOTO, "ProPhoto"),
    ];

    /// From the XYZ of red, green and blue, as a profile has them: adapted to D50, and rounded. So they are
    /// taken for a known space if they convert as it does.
    pub fn from_colorants(to_xyz: DMat3) -> Self {
        let xy = [DVec3::X, DVec3::Y, DVec3::Z, DVec3::ONE].map(|rgb| {
            let xyz = to_xyz * rgb;
            (xyz.truncate() / xyz.element_sum()).as_vec2().to_array()
        });
        let found = Self(bytemuck::cast(xy));
        let converts_alike = |known: &Self| known.matrix().abs_diff_eq(found.matrix(), 1e-3);
        Self::NAMED.map(|(known, _)| known).into_iter().find(converts_alike).unwrap_or(found)
    }

    /// Some programs write eight zeros for "not known".
    pub fn new(xy: [f32; 8]) -> Self {
        if xy == [0.0; 8] { Self::REC_709 } else { Self(xy) }
    }

    pub fn xy(self) -> [f32; 8] {
        self.0
    }

    /// `None` if they are Rec.709 already. Their white becomes D65, by the Bradford transform.
    pub fn to_rec_709(self) -> Result<Option<Mat3>> {
        let is_sound = self.matrix().to_cols_array().iter().all(|x| x.abs() < 1e3);
        ensure!(is_sound, "its primaries ({self}) are not a colour space");
        Ok((!self.is(Self::REC_709)).then(|| self.matrix()))
    }

    /// To Rec.709, unchecked.
    pub fn matrix(self) -> Mat3 {
        // XYZ values are colours as measured. Their "white" only says that the channels are equally scaled.
        let white = if self.is(Self::XYZ) { Self::REC_709.white() } else { self.white() };
        (Self::REC_709.to_xyz().inverse() * bradford(white, Self::REC_709.white()) * self.to_xyz()).as_mat3()
    }

    /// Files round these numbers, some to three places.
    fn is(self, other: Self) -> bool {
        self.0.iter().zip(other.0).all(|(a, b)| (a - b).abs() < 5e-4)
    }

    fn xyz(self, index: usize) -> DVec3 {
        let (x, y) = (f64::from(self.0[2 * index]), f64::from(self.0[2 * index + 1]));
        DVec3::new(x, y, 1.0 - x - y)
    }

    fn white(self) -> DVec3 {
        self.xyz(3) / self.xyz(3).y
    }

    pub fn to_xyz(self) -> DMat3 {
        let directions = DMat3::from_cols(self.xyz(0), self.xyz(1), self.xyz(2));
        directions * DMat3::from_diagonal(directions.inverse() * self.white())
    }
}

impl fmt::Display for Primaries {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [rx, ry, gx, gy, bx, by, wx, wy] = self.0;
        match Self::NAMED.iter().find(|(known, _)| self.is(*known)) {
            Some((_, name)) => f.write_str(name),
            None => write!(f, "red {rx} {ry}, green {gx} {gy}, blue {bx} {by}, white {wx} {wy}"),
        }
    }
}

#[test]
fn the_matrices_are_the_published_ones() {
    let first_row = |primaries: Primaries| primaries.to_rec_709().unwrap().unwrap().row(0);
    assert!(first_row(Primaries::REC_2020).abs_diff_eq([1.660491, -0.587641, -0.072850].into(), 1e-5));
    assert!(first_row(Primaries::XYZ).abs_diff_eq([3.24097, -1.537383, -0.498611].into(), 1e-4));
    // ACES2065-1 to linear Rec.709, as OpenColorIO has it.
    assert!(first_row(Primaries::AP0).abs_diff_eq([2.521686, -1.134131, -0.387555].into(), 1e-4));
    assert!(Primaries::new([0.3; 8]).to_rec_709().is_err());
}
