//! Fitting a user's GLSL into our shaders: what its function takes, and keeping its names apart from ours.

use std::collections::BTreeSet;
use std::path::Path;

/// Added to each of the file's global names that is also ours.
const SUFFIX: &str = "_own";

/// What `tonemap` may take after the colour, by name, and the member of `OperatorInputs` that it then gets.
const INPUTS: [(&str, &str); 6] = [
    ("white", "white"),
    ("peak", "peak"),
    ("headroom", "peak"),
    ("white_nits", "white_nits"),
    ("log_average", "log_average"),
    ("brightest", "brightest"),
];

pub struct Source {
    /// As the compiler is to have it, line for line.
    pub text: String,
    inputs: Vec<&'static str>,
    globals: BTreeSet<String>,
    macros: Vec<String>,
    /// Of `tonemap`.
    line: usize,
}

impl Source {
    /// An error is a line and what is wrong there.
    pub fn new(file: &str) -> Result<Self, (usize, String)> {
        // glslang garbles other characters in the source that it embeds. Only a comment could hold one anyway.
        let ascii = |c: char| {
            if c == '\n' || (' '..='~').contains(&c) {
                c
            } else if c.is_whitespace() {
                ' '
            } else {
                '?'
            }
        };
        let text: String =
            file.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n").chars().map(ascii).collect();
        let text = text.lines().map(|line| if line.trim_start().starts_with("#version") { "" } else { line });
        let text = text.collect::<Vec<_>>().join("\n") + "\n";

        let (tokens, macros) = tokens(&text);
        // A pipeline that lacks what its shader declares may crash a driver.
        if let Some((line, word)) =
            tokens.iter().find(|(_, word)| ["uniform", "buffer", "layout", "discard"].contains(word))
        {
            return Err((
                *line,
                format!("an operator is a function of its arguments alone, so it cannot have \"{word}\""),
            ));
        }
        // A name that is ours as well is changed. The members of a block with no name are global too.
        let ours = super::SOURCES.iter().flat_map(|(_, text)| declared(&self::tokens(text).0));
        let ours: BTreeSet<_> = ours.chain(["meter", "colors", "call_operator", "NEEDS_STATISTICS"]).collect();
        let globals = declared(&tokens).into_iter().filter(|name| ours.contains(name)).map(str::to_owned).collect();

        // Of several overloads, the first that gives a colour counts.
        let at = |kind| tokens.array_windows().position(|[a, b, c]| [a.1, b.1, c.1] == [kind, "tonemap", "("]);
        let start = at("vec3").or(at("float")).ok_or((1, "the file must define vec3 tonemap(vec3 c)".into()))?;
        let (line, rest) = (tokens[start].0, &tokens[start + 3..]);
        let parameters =
            rest.split(|(_, word)| *word == ")").next().unwrap_or_default().split(|(_, word)| *word == ",");
        let input = |parameter: &[(usize, &str)]| {
            let name = parameter.last().map_or("", |(_, name)| name);
            let known = INPUTS.map(|(name, _)| name).join(", ");
            let found = INPUTS.iter().find(|(known, _)| *known == name);
            found
                .map(|(_, input)| *input)
                .ok_or((line, format!("after the colour, tonemap can take {known}, but not \"{name}\"")))
        };
        let inputs = parameters.skip(1).map(input).collect::<Result<_, _>>()?;
        Ok(Self { inputs, globals, macros, line, text })
    }

    pub fn needs_statistics(&self) -> bool {
        self.inputs.iter().any(|input| ["log_average", "brightest"].contains(input))
    }

    pub fn reaches_peak(&self) -> bool {
        self.inputs.contains(&"peak")
    }

    /// Includes the file by this name, with its globals renamed, and its macros gone afterwards.
    pub fn include(&self, name: &str) -> String {
        let renames: String = self.globals.iter().map(|name| format!("#define {name} {name}{SUFFIX}\n")).collect();
        let undone: String = self.globals.iter().chain(&self.macros).map(|name| format!("#undef {name}\n")).collect();
        format!("{renames}#include \"{name}\"\n{undone}")
    }

    /// The body of `call_operator`.
    pub fn call(&self) -> String {
        let inputs: String = self.inputs.iter().map(|input| format!(", inputs.{input}")).collect();
        let top = if self.reaches_peak() { "inputs.peak" } else { "1.0" };
        format!("    return limit(finite(tonemap(clipped(c){inputs}), HALF_MAX), {top});")
    }

    /// The compiler's words for the first faults, in terms of the user's own file.
    pub fn explain(&self, said: &str, name: &str, path: &Path) -> String {
        let mut lines = Vec::new();
        for line in said.replace(SUFFIX, "").lines() {
            let Some((place, words)) = line.split_once(" error: ") else { continue };
            let own = place
                .replace('\\', "/")
                .split_once(&format!("{}:", name.replace(SUFFIX, "")))
                .map(|(_, number)| number.to_owned());
            // A fault that shows in our code comes of a wrong signature, or of a bracket left open.
            let line = format!("{}:{} {words}", path.display(), own.clone().unwrap_or(format!("{}:", self.line)));
            if !lines.contains(&line)
                && (lines.is_empty() || own.is_some())
                && !words.contains("compilation terminated")
            {
                lines.push(line);
            }
        }
        if lines.is_empty() {
            format!("glslc failed on {}: {said}", path.display())
        } else {
            lines[..lines.len().min(5)].join("\n  ")
        }
    }
}

/// The names that are declared outside any function.
fn declared<'a>(tokens: &[(usize, &'a str)]) -> Vec<&'a str> {
    let mut depth = 0;
    let name = |&[(_, before), (_, word), (_, after)]: &[(usize, &'a str); 3]| {
        depth += i32::from("({".contains(before)) - i32::from(")}".contains(before));
        let follows_a_type = (is_word(before) || ",]}".contains(before)) && before != "const";
        (depth == 0 && follows_a_type && is_word(word) && word != "layout" && "(=;[{,".contains(after)).then_some(word)
    };
    tokens.array_windows().filter_map(name).collect()
}

fn is_word(token: &str) -> bool {
    token.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
}

/// Each word and sign outside comments and directives, with its line; and the names of the macros.
fn tokens(mut text: &str) -> (Vec<(usize, &str)>, Vec<String>) {
    let (mut tokens, mut macros, mut line) = (Vec::new(), Vec::new(), 1);
    let word_length = |text: &str| text.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(text.len());
    while !text.is_empty() {
        let line_length =
            || text.match_indices('\n').find(|(at, _)| !text[..*at].ends_with('\\')).map_or(text.len(), |(at, _)| at);
        let length = match text.as_bytes() {
            [b'/', b'*', ..] => text[2..].find("*/").map_or(text.len(), |at| at + 4),
            [b'/', b'/', ..] => line_length(),
            [b'#', ..] => {
                let name = text[1..].trim_start().strip_prefix("define").map(str::trim_start);
                macros.extend(name.map(|name| name[..word_length(name)].to_owned()));
                text[..line_length()].find("/*").unwrap_or(line_length())
            }
            [b' ' | b'\n', ..] => 1,
            _ => tokens.push_mut((line, &text[..word_length(text).max(1)])).1.len(),
        };
        line += text[..length].matches('\n').count();
        text = &text[length..];
    }
    (tokens, macros)
}

#[test]
fn only_a_global_name_that_is_also_ours_is_renamed() {
    let file = "#version 450\n#define LINEAR(x) { \\\n x\nconst float peak = log2(3.0), b = 1.0, K[2] = {1, 2}; /* uniform { */\n\
        struct Meter { float gain; }; // buffer\nvec3 tonemap(in vec3 c, const float headroom) { float local = 1.0; }";
    let source = Source::new(file).unwrap();
    assert_eq!(Vec::from_iter(&source.globals), ["Meter", "peak"]);
    assert_eq!((&source.macros[..], &source.inputs[..], source.line), (&["LINEAR".to_owned()][..], &["peak"][..], 6));

    let mut rng = fastrand::Rng::with_seed(12);
    for _ in 0..200 {
        let damaged: String = file
            .chars()
            .map(|c| {
                if rng.u8(..20) == 0 { rng.choice("é(){}/*#,\\\r\0".chars().collect::<Vec<_>>()).unwrap() } else { c }
            })
            .collect();
        assert!(
            Source::new(&damaged[..damaged.floor_char_boundary(rng.usize(..300))])
                .map_or(true, |source| source.text.is_ascii())
        );
    }
}
