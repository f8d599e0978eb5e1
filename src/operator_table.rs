//! The table of tone-mapping operators. `build.rs` reads it too, to compile each into the shaders.
//!
//! A new operator is `shaders/operators/NAME.glsl` and a row here.

/// The headings of the panel's list, in order.
pub const FAMILIES: [&str; 7] =
    ["Simple", "Film curves", "ACES", "AgX", "Other engines", "True to hue", "Self-exposing"];
const SIMPLE: usize = 0;
const FILM: usize = 1;
const ACES: usize = 2;
const AGX: usize = 3;
const ENGINES: usize = 4;
const TRUE_HUE: usize = 5;
const AUTOMATIC: usize = 6;

pub struct Row {
    pub family: usize,
    /// For `--operator`, and the name of the GLSL file.
    pub name: &'static str,
    /// GLSL, in terms of the colour `c` and the `inputs` of `shaders/tonemap/transform.glsl`.
    pub call: &'static str,
    /// What it is, and what it is good and bad at.
    pub summary: &'static str,
    /// Whether it uses `inputs.log_average` or `inputs.brightest`, which take a pass over the picture.
    pub needs_statistics: bool,
    /// Whether it uses `inputs.peak`. On an HDR display, the others stop at paper white.
    pub reaches_peak: bool,
    /// GLSL for what it is given. A colour beyond Rec.709 has a negative channel, which most curves cannot take.
    pub input: &'static str,
    /// Whether it gives colours beyond Rec.709 on an HDR display, whatever it is given.
    pub gives_wide: bool,
}

const fn row(family: usize, name: &'static str, call: &'static str, summary: &'static str) -> Row {
    Row {
        family,
        gives_wide: false,
        name,
        call,
        summary,
        needs_statistics: false,
        reaches_peak: false,
        input: "clipped(c)",
    }
}

impl Row {
    const fn with_peak(self) -> Self {
        Self { reaches_peak: true, ..self }
    }

    /// It limits a negative channel itself, in wider primaries.
    const fn wide(self) -> Self {
        Self { input: "c", ..self }
    }

    /// It only scales the colour, so a negative channel can pass through.
    const fn scaling(self) -> Self {
        Self { input: "if_lit(c)", ..self }
    }

    const fn giving_p3(self) -> Self {
        Self { gives_wide: true, ..self }
    }

    const fn with_statistics(self) -> Self {
        Self { needs_statistics: true, ..self }
    }

    #[allow(dead_code, reason = "build.rs calls it")]
    pub fn glsl(&self) -> String {
        let peak = if self.reaches_peak { "inputs.peak" } else { "1.0" };
        let call = format!("    c = {};\n    return limit({}, {peak});", self.input, self.call);
        glsl(&format!("#include \"operators/{}.glsl\"\n", self.name), &call, self.needs_statistics)
    }
}

/// The shaders that run an operator. They get a module for each: with all the operators in one, a driver takes
/// five times as long to build a pipeline, only to drop the others.
pub const STAGES: [&str; 5] = [
    "shaders/tonemap/tonemap.frag",
    "shaders/tonemap/bake.comp",
    "shaders/scene/one_pass.frag",
    "shaders/effects/fusion_bracket.frag",
    "shaders/panel/probe.comp",
];

#[allow(dead_code, reason = "build.rs calls it")]
pub fn module_count(shader: &str) -> usize {
    if STAGES.contains(&shader) { ROWS.len() } else { 1 }
}

/// The text of `generated/operator.glsl`, which joins one operator to `shaders/tonemap/transform.glsl`.
pub fn glsl(include: &str, call: &str, needs_statistics: bool) -> String {
    format!(
        "// Written by src/operator_table.rs.\n{include}\n\
         vec3 call_operator(vec3 c, OperatorInputs inputs) {{\n{call}\n}}\n\n\
         const bool NEEDS_STATISTICS = {needs_statistics};\n"
    )
}

/// A curve that leaves black with a slope of 1 and nears 1 can be stretched to any peak, as `peak * f(c / peak)`.
pub const ROWS: &[Row] = &[
    row(
        SIMPLE,
        "clamp",
        "tonemap_clamp(c, shows_wide_colour() ? HALF_MAX : inputs.peak)",
        "No tone mapping. Exact up to 1; all detail above that is lost.",
    )
    .scaling()
    .with_peak(),
    row(
        SIMPLE,
        "reinhard",
        "inputs.peak * tonemap_reinhard(c / inputs.peak)",
        "x / (1 + x). Never clips and keeps shadows; flat, and never reaches white.",
    )
    .with_peak(),
    row(
        SIMPLE,
        "reinhard-extended",
        "inputs.peak * tonemap_reinhard_extended(c / inputs.peak, inputs.white)",
        "Reinhard with a white point. Reaches white where you say; clips beyond it.",
    )
    .with_peak(),
    row(
        SIMPLE,
        "exposure",
        "inputs.peak * tonemap_exposure(c / inputs.peak)",
        "1 - exp(-x), the tutorial's. Bright and simple; highlights run out near 6.",
    )
    .with_peak(),
    row(FILM, "filmic", "tonemap_filmic(c)", "Hable's curve, GDC constants. A soft toe and shoulder; muted colour."),
    row(ACES, "aces", "tonemap_aces(c)", "Narkowicz's ACES fit. Punchy and cheap; crushes shadows, oversaturates."),
    row(
        ACES,
        "aces-rational",
        "tonemap_aces_rational(c)",
        "Another ACES fit. Long highlights; dark unless the exposure is raised.",
    ),
    row(
        SIMPLE,
        "reinhard-luminance",
        "inputs.peak * tonemap_reinhard_luminance(c / inputs.peak)",
        "Reinhard on luminance. Keeps hue and saturation; vivid lights clip.",
    )
    .scaling()
    .with_peak(),
    row(FILM, "hable", "tonemap_hable(c)", "Hable's Uncharted 2 curve. Gentle and even; low in contrast."),
    row(
        FILM,
        "hejl",
        "tonemap_hejl(c)",
        "Hejl and Burgess-Dawson's film fit. Crisp and cheap; cuts the deepest shadows.",
    ),
    row(
        ACES,
        "aces-hill",
        "tonemap_aces_hill(c)",
        "Hill's ACES 1 fit. Cinematic, with bright colours going to white; dark, and shifts hues.",
    )
    .wide(),
    row(AGX, "agx", "tonemap_agx(c)", "Blender's AgX. Graceful with intense colours; pale without a grade.").wide(),
    row(
        AGX,
        "agx-threejs",
        "tonemap_agx_threejs(c)",
        "AgX as three.js has it. A little brighter; lifts and greys the colours.",
    )
    .wide(),
    row(
        TRUE_HUE,
        "pbr-neutral",
        "tonemap_pbr_neutral(c)",
        "Khronos PBR Neutral. True to base colours; little room for highlights.",
    ),
    row(
        FILM,
        "uchimura",
        "tonemap_uchimura(c, inputs.peak)",
        "Gran Turismo Sport's. Straight mid-tones; a short shoulder.",
    )
    .with_peak(),
    row(
        FILM,
        "lottes",
        "tonemap_lottes(c)",
        "Lottes's curve. Strong contrast and bright mid-tones; deep shadows vanish.",
    ),
    row(
        TRUE_HUE,
        "gt7",
        "tonemap_gt7(c, inputs.white_nits, inputs.peak)",
        "Gran Turismo 7's. Holds hue as colours go to white; costly.",
    )
    .wide()
    .with_peak(),
    row(
        TRUE_HUE,
        "bt2390",
        "tonemap_bt2390(c, inputs.white_nits, inputs.peak)",
        "The broadcast roll-off. Leaves all but highlights alone; they never whiten.",
    )
    .scaling()
    .with_peak(),
    row(
        AUTOMATIC,
        "photographic",
        "tonemap_photographic(c, inputs.log_average, inputs.brightest)",
        "Reinhard 2002, from the picture's own range. Exposes itself; night turns to day.",
    )
    .scaling()
    .with_statistics(),
    row(
        AUTOMATIC,
        "drago",
        "tonemap_drago(c, inputs.log_average, inputs.brightest)",
        "Drago's adaptive logarithm. Fits any range; flat, with loud colours.",
    )
    .scaling()
    .with_statistics(),
    row(
        ACES,
        "aces1",
        "tonemap_aces1(c)",
        "The real ACES 1.3, for SDR. The film standard; strong contrast, skewed hues.",
    )
    .wide(),
    row(ACES, "aces2", "tonemap_aces2(c)", "The real ACES 2.0. Holds every hue, on SDR and HDR; softer, and costly.")
        .wide()
        .with_peak()
        .giving_p3(),
    row(
        ENGINES,
        "unreal",
        "tonemap_unreal(c)",
        "Close to Unreal's Filmic, not exact. ACES-like; keeps mid grey in place.",
    )
    .wide(),
    row(ENGINES, "unity-aces", "tonemap_unity_aces(c)", "Unity's ACES. Near to the real ACES 1; as dark as that is.")
        .wide(),
    row(
        ENGINES,
        "unity-neutral",
        "tonemap_unity_neutral(c)",
        "Unity's Neutral. A plain base for grading; white comes at 4.",
    ),
    row(
        AGX,
        "godot-agx",
        "tonemap_godot_agx(c, inputs.peak)",
        "Godot's AgX. Cheap, and reaches an HDR peak; deeper shadows.",
    )
    .with_peak(),
    row(AGX, "blender-agx", "tonemap_blender_agx(c)", "Blender's AgX view, table and all. Exact; four times the work.")
        .wide(),
    row(
        ENGINES,
        "blender-filmic",
        "tonemap_blender_filmic(c)",
        "Blender's Filmic view. A long, soft range; bright hues collapse.",
    ),
    row(
        ENGINES,
        "filament-aces",
        "tonemap_filament_aces(c)",
        "Filament's default. ACES 1, brightened; skews hues as that does.",
    )
    .wide(),
    row(
        ENGINES,
        "somewhat-boring",
        "tonemap_somewhat_boring(c)",
        "Bevy's plain transform. Little contrast or hue shift; flat.",
    ),
];
