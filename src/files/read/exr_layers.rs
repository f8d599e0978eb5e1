//! The layers of an OpenEXR file: which channels make each, and which to show.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use exr::meta::header::Header;

/// Renderers' names for the finished picture.
const BEAUTY: [&str; 9] = ["", "combined", "beauty", "rgba", "rgb", "c", "ci", "color", "composite"];

/// Parts of the names of passes that hold data. The short ones count only as whole words.
const DATA: &str = "ao z n p uv id mask mist pos nor alpha index depth normal occlusion crypto matte position vector \
    velocity motion albedo denoising shadow variance sample";

pub struct Layer {
    pub name: String,
    pub is_beauty: bool,
    pub part: usize,
    pub channels: Channels,
}

/// Indices into the part's channel list.
#[derive(Clone, Copy)]
pub enum Channels {
    /// A missing one is 0.
    Rgb([Option<usize>; 3]),
    Grey(usize),
    /// Y, RY and BY.
    LuminanceChroma([usize; 3]),
}

/// Every layer of every part, the best to show first.
pub fn layers(headers: &[Header]) -> Vec<Layer> {
    let mut ranked = Vec::new();
    for (part, header) in headers.iter().enumerate() {
        let part_name = header.own_attributes.layer_name.as_ref().map_or(String::new(), text);
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (index, channel) in header.channels.list.iter().enumerate() {
            let name = text(&channel.name);
            let (prefix, letter) = (name.rsplit_once('.'))
                .or(name.rsplit_once('_').filter(|(_, letter)| ["R", "G", "B", "A"].contains(letter)))
                .unwrap_or(("", &name));
            groups.entry(prefix.to_owned()).or_default().push((letter.to_lowercase(), index));
        }

        for (prefix, group) in groups {
            let name = match (part_name.as_str(), prefix.as_str()) {
                (name, "") => name.to_owned(),
                (part, name) if name.starts_with(part) => name.to_owned(),
                (part, name) => format!("{part}.{name}"),
            };
            let (channels, is_color) = assign(&group);
            let last = name.rsplit('.').next().unwrap_or_default().to_lowercase();
            let is_beauty = BEAUTY.contains(&last.as_str()) && is_color;
            // Of the rest, a finished picture is the likeliest to have an alpha.
            let has_alpha = group.iter().any(|(letter, _)| letter == "a");
            let name = if name.is_empty() { crate::files::picture::About::ONLY_LAYER.into() } else { name };
            ranked.push((
                (is_data(&last) || !is_color, !is_color, !prefix.is_empty(), !is_beauty, !has_alpha),
                Layer { name, is_beauty, part, channels },
            ));
        }
    }
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.into_iter().map(|(_, layer)| layer).collect()
}

fn is_data(name: &str) -> bool {
    let has_word = |wanted| name.split(|c: char| !c.is_alphabetic()).any(|word| word == wanted);
    DATA.split_whitespace().any(|part| if part.len() < 5 { has_word(part) } else { name.contains(part) })
}

/// The index of the name that is `wanted`, in any case, or that ends in it after a dot. By default, the first.
pub fn find(names: &[String], wanted: Option<&str>) -> Result<usize> {
    let Some(wanted) = wanted else { return Ok(0) };
    let ending = format!(".{}", wanted.to_lowercase());
    (names.iter().position(|name| name == wanted))
        .or_else(|| names.iter().position(|name| name.to_lowercase() == ending[1..]))
        .or_else(|| names.iter().position(|name| name.to_lowercase().ends_with(&ending)))
        .with_context(|| format!("it has no layer \"{wanted}\"\n  Choose from: {}", names.join(", ")))
}

/// The exr crate reads names as Latin-1, where programs write UTF-8.
fn text(name: &exr::meta::attribute::Text) -> String {
    String::from_utf8_lossy(name.bytes()).into_owned()
}

/// How to show a group of channels, and whether they are a picture rather than data such as depth.
fn assign(group: &[(String, usize)]) -> (Channels, bool) {
    let find = |names: &[&str]| group.iter().find(|(name, _)| names.contains(&name.as_str())).map(|&(_, index)| index);
    let rgb = [find(&["r", "red"]), find(&["g", "green"]), find(&["b", "blue"])];
    let others: Vec<_> =
        group.iter().filter(|(name, _)| !["a", "alpha"].contains(&name.as_str())).map(|&(_, index)| index).collect();
    match (rgb.iter().flatten().count(), find(&["y"]), find(&["ry"]), find(&["by"])) {
        (2.., ..) => (Channels::Rgb(rgb), true),
        (_, Some(y), Some(ry), Some(by)) => (Channels::LuminanceChroma([y, ry, by]), true),
        (_, Some(y), ..) if find(&["x"]).is_none() => (Channels::Grey(y), true),
        _ if others.len() > 1 => (Channels::Rgb([0, 1, 2].map(|i| others.get(i).copied())), false),
        _ => (Channels::Grey(*others.first().unwrap_or(&group[0].1)), false),
    }
}
