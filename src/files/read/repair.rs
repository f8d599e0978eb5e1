//! From a file's light to what the buffer can hold: Rec.709's primaries, and no NaN, infinity or negative light.

use glam::{Mat3, Vec3, Vec4};

use crate::color::Primaries;
use crate::files::picture::Repairs;

/// A channel that was 0 before it was stored in other primaries, or compressed, comes back a little either side
/// of it. This share of the largest channel is taken for such rounding. Its twin is in `shaders/tonemap/views.glsl`.
const ROUNDING: f32 = 2e-3;

#[derive(Default)]
pub struct Findings {
    pub repairs: Repairs,
    pub any_negative: bool,
    /// Some colour lies beyond Rec.709 by more than rounding.
    pub wide: bool,
}

impl Findings {
    pub fn add(&mut self, other: &Self) {
        self.repairs.nan += other.repairs.nan;
        self.repairs.negative += other.repairs.negative;
        self.repairs.too_large += other.repairs.too_large;
        self.any_negative |= other.any_negative;
        self.wide |= other.wide;
    }
}

pub struct Repairer {
    to_rec_709: Option<Mat3>,
    from_ap1: Mat3,
    to_ap1: Mat3,
    ceiling: f32,
}

impl Repairer {
    pub fn new(primaries: Primaries, ceiling: f32) -> anyhow::Result<Self> {
        let from_ap1 = Primaries::AP1.matrix();
        Ok(Self { to_rec_709: primaries.to_rec_709()?, from_ap1, to_ap1: from_ap1.inverse(), ceiling })
    }

    #[inline]
    pub fn repair(&self, c: Vec3, findings: &mut Findings) -> Vec4 {
        let converted = self.to_rec_709.map_or(c, |matrix| matrix * c).extend(1.0);
        let is_plain = (converted.cmpge(Vec4::ZERO) & converted.cmple(Vec4::splat(self.ceiling))).all();
        if is_plain { converted } else { self.repair_slowly(c, findings).extend(1.0) }
    }

    fn repair_slowly(&self, mut c: Vec3, Findings { repairs, any_negative, wide }: &mut Findings) -> Vec3 {
        let count = |lanes: glam::BVec3| u64::from(lanes.bitmask().count_ones());
        let below_zero = |c: Vec3| c.cmplt(Vec3::splat(-ROUNDING * c.max_element().max(0.0)));
        // Infinity minus infinity would be NaN.
        let through = |matrix: Mat3, c: Vec3| matrix * c.clamp(Vec3::splat(-1e30), Vec3::splat(1e30));

        repairs.nan += count(c.is_nan_mask());
        repairs.negative += count(c.cmpeq(Vec3::NEG_INFINITY));
        c = Vec3::select(c.is_nan_mask() | c.cmpeq(Vec3::NEG_INFINITY), Vec3::ZERO, c);
        c = self.to_rec_709.map_or(c, |matrix| through(matrix, c));
        // A negative channel is a real colour, as far as the edge of AP1.
        let ap1 = through(self.to_ap1, c);
        if c.min_element() < 0.0 && ap1.min_element() < 0.0 {
            repairs.negative += count(below_zero(ap1));
            c = self.from_ap1 * ap1.max(Vec3::ZERO);
        }
        repairs.too_large += count(c.cmpgt(Vec3::splat(self.ceiling)));
        *any_negative |= c.min_element() < 0.0;
        *wide |= below_zero(c).any();
        c.clamp(Vec3::splat(-self.ceiling), Vec3::splat(self.ceiling))
    }
}
