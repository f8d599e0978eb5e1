//! A choice from the table of operators, or a user's own file.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::Loaded;
use crate::operator_table::{FAMILIES, ROWS, Row};
use crate::own_shader::{self, Compiled};

#[derive(Clone, Debug, PartialEq)]
pub enum Operator {
    /// A row of the table.
    BuiltIn(usize),
    /// Until it has compiled, it is `clamp`.
    File(PathBuf, Option<Loaded<Compiled>>),
}

impl Operator {
    pub const CLAMP: Self = Self::BuiltIn(0);

    /// The built-in ones.
    pub fn all() -> impl ExactSizeIterator<Item = Self> + Clone {
        (0..ROWS.len()).map(Self::BuiltIn)
    }

    /// Compiles a file afresh. If that fails, it stays as it was.
    pub fn load(&mut self) -> anyhow::Result<()> {
        if let Self::File(path, compiled) = self {
            *compiled = Some(Loaded::new(own_shader::compile(path, &own_shader::read(path)?)?));
        }
        Ok(())
    }

    pub fn path(&self) -> Option<&Path> {
        if let Self::File(path, _) = self { Some(path) } else { None }
    }

    pub fn compiled(&self) -> Option<&Loaded<Compiled>> {
        if let Self::File(_, compiled) = self { compiled.as_ref() } else { None }
    }

    pub fn name(&self) -> Cow<'_, str> {
        self.path().map_or(self.row().name.into(), |path| path.file_name().unwrap_or_default().to_string_lossy())
    }

    pub fn summary(&self) -> &'static str {
        self.path().map_or(self.row().summary, |_| "Your own. Save the file, and the picture follows.")
    }

    /// Its heading in the panel's list, and that heading's place.
    pub fn family(&self) -> (usize, &'static str) {
        self.path().map_or((1 + self.row().family, FAMILIES[self.row().family]), |_| (0, "Your own"))
    }

    pub fn needs_statistics(&self) -> bool {
        self.compiled().map_or(self.row().needs_statistics, |compiled| compiled.needs_statistics)
    }

    pub fn refuses_export(&self) -> Option<String> {
        self.needs_statistics()
            .then(|| format!("{} depends on the whole picture, so it cannot be exported as a table", self.name()))
    }

    pub fn reaches_peak(&self) -> bool {
        self.compiled().map_or(self.row().reaches_peak, |compiled| compiled.reaches_peak)
    }

    pub fn gives_wide(&self) -> bool {
        self.row().gives_wide
    }

    /// Its row, which picks the SPIR-V module.
    pub fn index(&self) -> u32 {
        if let Self::BuiltIn(index) = self { *index as u32 } else { 0 }
    }

    fn row(&self) -> &'static Row {
        &ROWS[self.index() as usize]
    }
}

/// Takes a name or a `.glsl` file. With `or_all` it lets "all" through: a contact sheet sets each tile's operator.
#[derive(Clone)]
pub(super) struct Parser {
    pub or_all: bool,
}

impl Parser {
    fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        ROWS.iter().map(|row| row.name).chain(self.or_all.then_some("all"))
    }
}

impl TypedValueParser for Parser {
    type Value = Operator;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        word: &OsStr,
    ) -> Result<Operator, clap::Error> {
        if own_shader::is_glsl(Path::new(word)) {
            return Ok(Operator::File(word.into(), None));
        }
        let name = PossibleValuesParser::new(self.names()).parse_ref(command, arg, word)?;
        Ok(Operator::all().find(|operator| operator.name().eq_ignore_ascii_case(&name)).unwrap_or(Operator::CLAMP))
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.names().map(PossibleValue::new)))
    }
}
