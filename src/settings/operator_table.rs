//! The table of tone-mapping operators. `build.rs` reads it too, to write the shader's switch.
//!
//! A new operator is `shaders/operators/NAME.glsl` and a row here.

pub struct Row {
    /// For `--operator`, and the name of the GLSL file.
    pub name: &'static str,
    /// GLSL, in terms of the colour `c` and the `inputs` of `shaders/include/operator.glsl`.
    #[allow(dead_code, reason = "build.rs reads it")]
    pub call: &'static str,
    /// What it is, and what it is good and bad at.
    pub summary: &'static str,
}

pub const ROWS: &[Row] = &[
    Row {
        name: "clamp",
        call: "tonemap_clamp(c, 1.0)",
        summary: "No tone mapping. Exact up to 1; all detail above that is lost.",
    },
    Row {
        name: "reinhard",
        call: "tonemap_reinhard(c)",
        summary: "x / (1 + x). Never clips and keeps shadows; flat, and never reaches white.",
    },
    Row {
        name: "reinhard-extended",
        call: "tonemap_reinhard_extended(c, inputs.white)",
        summary: "Reinhard with a white point. Reaches white where you say; clips beyond it.",
    },
    Row {
        name: "exposure",
        call: "tonemap_exposure(c)",
        summary: "1 - exp(-x), the tutorial's. Bright and simple; highlights run out near 6.",
    },
    Row {
        name: "filmic",
        call: "tonemap_filmic(c)",
        summary: "Hable's curve, GDC constants. A soft toe and shoulder; muted colour.",
    },
    Row {
        name: "aces",
        call: "tonemap_aces(c)",
        summary: "Narkowicz's ACES fit. Punchy and cheap; crushes shadows, oversaturates.",
    },
    Row {
        name: "aces-rational",
        call: "tonemap_aces_rational(c)",
        summary: "Another ACES fit. Long highlights; dark unless the exposure is raised.",
    },
];
