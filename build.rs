//! Compiles each stage in `shaders/` to SPIR-V, and writes the Rust constants that embed it.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use shaderc::{CompileOptions, Compiler, EnvVersion, ResolvedInclude, ShaderKind, TargetEnv};

#[allow(dead_code, reason = "the shaders need only some of each row")]
#[path = "src/settings/operator_table.rs"]
mod operator_table;

fn main() {
    // Cargo watches a folder's whole tree, so this covers includes and new files too.
    println!("cargo::rerun-if-changed=shaders");
    if let Err(error) = compile_all() {
        error.to_string().lines().for_each(|line| println!("cargo::error={line}"));
    }
}

fn compile_all() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    let compiler = Compiler::new()?;
    let mut options = CompileOptions::new()?;
    options.set_target_env(TargetEnv::Vulkan, EnvVersion::Vulkan1_2 as u32);
    options.set_warnings_as_errors();
    options.set_include_callback(|name, _, _, _| include(name));
    // RenderDoc shows the GLSL that this keeps. Optimising is left to the driver, which does it anyway.
    options.set_generate_debug_info();

    let mut names =
        fs::read_dir("shaders")?.map(|entry| Ok(entry?.file_name())).collect::<std::io::Result<Vec<_>>>()?;
    names.sort();

    let (mut constants, mut all) = (String::new(), Vec::new());
    for name in names.iter().filter_map(|name| name.to_str()) {
        let kind = match Path::new(name).extension().and_then(|extension| extension.to_str()) {
            Some("vert") => ShaderKind::Vertex,
            Some("frag") => ShaderKind::Fragment,
            Some("comp") => ShaderKind::Compute,
            _ => continue,
        };
        let path = format!("shaders/{name}");
        let spirv = compiler.compile_into_spirv(&read_source(&path)?, kind, &path, "main", Some(&options))?;
        fs::write(out.join(format!("{name}.spv")), spirv.as_binary_u8())?;

        let constant = name.to_uppercase().replace('.', "_");
        writeln!(
            constants,
            r#"pub const {constant}: Shader = Shader {{ name: "{name}", spirv: include_bytes!("{name}.spv") }};"#
        )?;
        all.push(name);
    }
    writeln!(constants, "#[cfg(test)] pub const NAMES: &[&str] = &{all:?};")?;
    Ok(fs::write(out.join("shaders.rs"), constants)?)
}

/// An `#include` names a path from `shaders/`, or the one generated file.
fn include(name: &str) -> Result<ResolvedInclude, String> {
    if name == "generated/operators.glsl" {
        return Ok(ResolvedInclude { resolved_name: name.into(), content: operator_switch() });
    }
    let path = format!("shaders/{name}");
    Ok(ResolvedInclude { content: read_source(&path)?, resolved_name: path })
}

/// glslang garbles other characters in the source that it embeds, which makes the SPIR-V invalid.
fn read_source(path: &str) -> Result<String, String> {
    let source = fs::read_to_string(path).map_err(|error| format!("{path}: {error}"))?;
    match source.lines().position(|line| !line.is_ascii()) {
        Some(index) => Err(format!("{path}:{}: error: shaders must be ASCII, comments too", index + 1)),
        None => Ok(source),
    }
}

/// Includes every operator in the table, and calls one of them by its row number, clamped to its range.
fn operator_switch() -> String {
    let (mut includes, mut cases) = (String::new(), String::new());
    for (index, row) in operator_table::ROWS.iter().enumerate() {
        includes += &format!("#include \"operators/{}.glsl\"\n", row.name);
        let peak = if row.reaches_peak { "inputs.peak" } else { "1.0" };
        cases += &format!("    case {index}: return clamp({}, 0.0, {peak});\n", row.call);
    }
    let signature = "vec3 call_operator(uint index, vec3 c, OperatorInputs inputs)";
    format!(
        "// Written by build.rs from src/settings/operator_table.rs.\n{includes}\n\
         {signature} {{\n    switch (index) {{\n{cases}    }}\n    return c;\n}}\n"
    )
}
