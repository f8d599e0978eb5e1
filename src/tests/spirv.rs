//! What a compiled shader says of its own interface.

use rspirv::dr::Operand::{self, Decoration, LiteralBit32, LiteralString};
use rspirv::spirv::Decoration::{Binding, Offset, SpecId};

use crate::gpu::Shader;

/// The name and number of each thing that has this decoration, in order. `owner` keeps to one struct's members.
fn decorated(spirv: &[u8], decoration: rspirv::spirv::Decoration, owner: Option<&str>) -> Vec<(String, usize)> {
    let module = rspirv::dr::load_bytes(spirv).unwrap();
    let name_of = |target: &[Operand]| {
        module.debug_names.iter().find_map(|instruction| match instruction.operands.split_last()? {
            (LiteralString(name), named) if named == target => Some(name.clone()),
            _ => None,
        })
    };
    let mut found: Vec<_> = (module.annotations.iter())
        .filter_map(|instruction| match &instruction.operands[..] {
            [target @ .., Decoration(kind), LiteralBit32(number)]
                if *kind == decoration && (owner.is_none() || name_of(&target[..1]).as_deref() == owner) =>
            {
                Some((name_of(target)?, *number as usize))
            }
            _ => None,
        })
        .collect();
    found.sort_by_key(|(_, number)| *number);
    found.dedup();
    found
}

/// The name and offset of each member, in the first module that has the block.
pub fn block(shader: &Shader, name: &str) -> Vec<(String, usize)> {
    shader.modules.iter().map(|spirv| decorated(spirv, Offset, Some(name))).find(|found| !found.is_empty()).unwrap()
}

/// The same for the specialization constants, as if they were a struct.
pub fn constants(shader: &Shader, _: &str) -> Vec<(String, usize)> {
    decorated(&shader.modules[0], SpecId, None).into_iter().map(|(name, id)| (name.to_lowercase(), 4 * id)).collect()
}

/// The names of bindings 0, 1, 2…
pub fn bindings(spirv: &[u8]) -> Vec<String> {
    let all = decorated(spirv, Binding, None);
    assert!(all.iter().enumerate().all(|(index, (_, binding))| index == *binding));
    all.into_iter().map(|(name, _)| name).collect()
}

/// Plain constants are folded away, so this looks for each in the source that the SPIR-V carries.
macro_rules! has_values {
    ($spirv:expr, $prefix:literal: $($value:expr),*) => {
        let plain = |text: &str| text.to_lowercase().replace('_', "");
        let source = plain(&String::from_utf8_lossy($spirv));
        $(
            let declaration = plain(&format!(" {}{:?} = {}", $prefix, $value, $value as u32));
            assert!([",", ";"].iter().any(|end| source.contains(&format!("{declaration}{end}"))), "{declaration}");
        )*
    };
}
pub(crate) use has_values;
