//! What `shaders/operators/aces2.glsl` needs to know of one display: some constants, and two tables by hue.
//! The method is OpenColorIO's. A colour here is its lightness J, its colourfulness M and its hue in degrees.

use glam::{DMat3, DVec3, dvec3};

use crate::color::Primaries;

const Z: f64 = 1.137056021;
const WHITE: f64 = 0.032368026;
/// In order of rising hue.
const CORNERS: [[f64; 3]; 6] = [[1., 0., 0.], [1., 1., 0.], [0., 1., 0.], [0., 1., 1.], [0., 0., 1.], [1., 0., 1.]];

/// The shader's buffer has the same names, and says what they are.
pub struct Display {
    pub cones_to_display: DMat3,
    pub peak: f64,
    pub most_input: f64,
    pub knee: f64,
    pub gain: f64,
    pub most_j: f64,
    pub grey_j: f64,
    pub chroma_scale: f64,
    pub grow: f64,
    pub shrink: f64,
    pub focus_distance: f64,
    pub lower_power: f64,
}

impl Display {
    pub fn new(nits: f64, gamut: Primaries) -> Self {
        let (peak, decades) = (nits / 100.0, (nits / 100.0).log10());
        let lift = |y: f64| 0.5 * (y + (y * (y + 0.16)).sqrt());
        let (reaches_peak, grey) = (128.0 + 384.0 * decades, 0.10013 * (1.0 + 0.14 * peak.log2()));
        let share = (lift(grey) / lift(peak)).powf(1.0 / 1.15) * reaches_peak / (reaches_peak + lift(peak));
        let knee = 0.18 * (1.0 - share) / share;
        let lightness = |y| 100.0 * (respond(y) / WHITE).powf(Z);
        Self {
            cones_to_display: to_cones(gamut).inverse(),
            peak,
            most_input: 8.0 * reaches_peak,
            knee,
            gain: lift(peak) * (1.0 + knee / reaches_peak).powf(1.15),
            most_j: lightness(peak),
            grey_j: lightness(grey),
            chroma_scale: (0.03379 * nits).powf(0.30596) - 0.45135,
            grow: (1.3 - 0.897 * decades).max(0.2),
            shrink: 2.4 + 7.92 * decades,
            focus_distance: 1.35 + 2.3625 * decades,
            lower_power: 1.0 / (1.14 + 0.07 * decades),
        }
    }

    /// At each degree, the M at which the brightest colour leaves AP1.
    pub fn reach(&self) -> [f64; 361] {
        let to_ap1 = to_cones(Primaries::AP1).inverse();
        let is_outside = |m, hue| (to_ap1 * cones_of(dvec3(self.most_j, m, hue))).min_element() < 0.0;
        std::array::from_fn(|degree| first(50.0, 26, 0.01, |m| is_outside(m, degree as f64)))
    }

    /// For each of the uneven hues: that hue, the cusp's J and M, and the power of the hull above it.
    pub fn cusps(&self) -> [[f64; 4]; 361] {
        let from_display = self.cones_to_display.inverse() * self.peak;
        let corner = |index: usize| DVec3::from(CORNERS[index % 6]);
        let corner_hues = [0, 1, 2, 3, 4, 5].map(|index| colour_of(from_display * corner(index)).z);
        self.hues(corner_hues).map(|hue| {
            // The cusp is on the edge of the RGB cube between two corners.
            let past = |from: f64, hue: f64| (hue - from).rem_euclid(360.0);
            let edge =
                (0..6).min_by(|&a, &b| past(corner_hues[a], hue).total_cmp(&past(corner_hues[b], hue))).unwrap_or(0);
            let along = |share| colour_of(from_display * corner(edge).lerp(corner(edge + 1), share));
            let cusp = along(first(1.0, 1, 1e-7, |share| {
                past(corner_hues[edge], along(share).z) >= past(corner_hues[edge], hue)
            }));
            let cusp = dvec3(cusp.x, 1.0324 * cusp.y, hue);
            let encloses = |gamma: f64| {
                [0.01, 0.1, 0.5, 0.8, 0.99].into_iter().all(|share| {
                    let edge = self.edge(cusp.x + share * (self.most_j - cusp.x), cusp, gamma.recip());
                    (self.cones_to_display * cones_of(edge)).max_element() > self.peak
                })
            };
            [hue, cusp.x, cusp.y, first(0.4, 13, 1e-5, encloses).recip()]
        })
    }

    /// About one a degree, with the corners of the display's gamut and of AP1 among them.
    fn hues(&self, display_corners: [f64; 6]) -> [f64; 361] {
        let from_ap1 = to_cones(Primaries::AP1);
        let ap1_corners = CORNERS.map(|corner| {
            let scaled = |scale| colour_of(from_ap1 * DVec3::from(corner) * scale);
            scaled(first(self.most_input, 1, 1e-3, |scale| scaled(scale).x >= self.most_j)).z
        });
        let mut corners = [display_corners, ap1_corners].concat();
        corners.sort_by(f64::total_cmp);

        let mut fixed = vec![(0, 0.0)];
        for hue in corners {
            let last = fixed.len() - 1;
            let mut entry = (hue.round() as usize).clamp(fixed[last].0.max(1), 359);
            // Of two that want one entry, the earlier moves down if it can.
            if entry == fixed[last].0 && last > 1 && fixed[last - 1].0 != entry - 1 {
                fixed[last].0 -= 1;
            } else if entry == fixed[last].0 {
                entry += 1;
            }
            fixed.push((entry, hue));
        }
        fixed.push((360, 360.0));
        let mut hues = [360.0; 361];
        for &[(from, low), (to, high)] in fixed.array_windows() {
            (from..to).for_each(|i| hues[i] = low + (high - low) * (i - from) as f64 / (to - from) as f64);
        }
        hues
    }

    /// Where the line of compression through (`j`, the cusp's M) leaves the hull: `aces2_compress_gamut`'s first half.
    fn edge(&self, j: f64, DVec3 { x: cusp_j, y: m, z: hue }: DVec3, upper_power: f64) -> DVec3 {
        let top = self.most_j;
        let (focus, knee) =
            (cusp_j + (self.grey_j - cusp_j) * (1.3 - cusp_j / top).min(1.0), cusp_j + 0.3 * (top - cusp_j));
        let steepening = if j > knee { ((top - knee) / (top - j).max(0.0001)).log10() } else { 0.0 };
        let gain = top * self.focus_distance * (1.0 + steepening * steepening);
        let [axis, cusp_axis] = [j, cusp_j].map(|j| {
            let (q, a) = (m / gain, m / gain / focus);
            let (b, d, sign) = if j < focus { (1.0 - q, j, 1.0) } else { (1.0 + q + top * a, j + top * q, -1.0) };
            2.0 * d / (b + (b * b + sign * 4.0 * a * d).sqrt())
        });
        let slope = (axis - focus) / (focus * gain) * if axis < focus { axis } else { top - axis };
        let lower = cusp_axis * (axis / cusp_axis).powf(self.lower_power) * m / (cusp_j - slope * m);
        let upper = (top - cusp_axis) * ((top - axis).max(0.0) / (top - cusp_axis)).powf(upper_power) * m
            / (top - cusp_j + slope * m);
        let edge = lower.min(upper) - 0.02 * m * (1.0 - (lower - upper).abs() / (0.12 * m)).max(0.0).powi(3);
        dvec3(axis + slope * edge, edge, hue)
    }
}

/// The least value that `passes`: found in up to `count` steps, and then by halving the last of them.
fn first(step: f64, count: u32, precision: f64, passes: impl Fn(f64) -> bool) -> f64 {
    let mut high = step * f64::from((1..count).find(|&i| passes(step * f64::from(i))).unwrap_or(count));
    let mut low = high - step;
    while high - low > precision {
        let middle = 0.5 * (low + high);
        *(if passes(middle) { &mut high } else { &mut low }) = middle;
    }
    high
}

/// White gives 1 in each cone, and that is all the adaptation there is.
fn to_cones(gamut: Primaries) -> DMat3 {
    let cones = Primaries::new([0.8336, 0.1735, 2.3854, -1.4659, 0.087, -0.125, 0.333, 0.333]);
    let matrix = cones.to_xyz().inverse() * gamut.to_xyz();
    DMat3::from_diagonal((matrix * DVec3::ONE).recip()) * matrix
}

fn respond(light: f64) -> f64 {
    let q = (0.793700528 * light.abs()).powf(0.42);
    (q / (27.13 + q)).copysign(light)
}

fn opponents() -> DMat3 {
    let rows = [
        dvec3(2.0, 1.0, 0.05) / (3.05 * WHITE),
        dvec3(11.0, -12.0, 1.0) * 15480.0 / 11.0,
        dvec3(1.0, 1.0, -2.0) * 15480.0 / 9.0,
    ];
    DMat3::from_cols(rows[0], rows[1], rows[2]).transpose()
}

fn colour_of(cones: DVec3) -> DVec3 {
    let DVec3 { x: achromatic, y: a, z: b } = opponents() * cones.map(respond);
    dvec3(100.0 * achromatic.powf(Z), a.hypot(b), b.atan2(a).to_degrees().rem_euclid(360.0))
}

fn cones_of(DVec3 { x: j, y: m, z: hue }: DVec3) -> DVec3 {
    let (sin, cos) = hue.to_radians().sin_cos();
    (opponents().inverse() * dvec3((j / 100.0).powf(Z.recip()), m * cos, m * sin)).map(|response| {
        let q = response.abs().min(0.99);
        ((27.13 * q / (1.0 - q)).powf(1.0 / 0.42) / 0.793700528).copysign(response)
    })
}

#[test]
fn the_tables_have_opencolorios_entries() {
    for (nits, gamut, reach, cusp) in [
        (100.0, Primaries::REC_709, 91.48, [119.845, 86.903, 57.209, 1.0892]),
        (1000.0, Primaries::DISPLAY_P3, 224.82, [120.046, 244.152, 176.132, 1.1139]),
    ] {
        let display = Display::new(nits, gamut);
        assert!((display.reach()[120] - reach).abs() < 0.02);
        let ours = display.cusps()[120];
        assert!(ours.iter().zip(cusp).all(|(ours, theirs)| (ours / theirs - 1.0).abs() < 1e-4), "{ours:?}");
    }
}
