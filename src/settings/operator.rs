//! A choice from the table of operators.

use std::sync::LazyLock;

use clap::ValueEnum;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::operator_table::{ROWS, Row};

/// Dereferences to its row of the table.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Operator(usize);

impl Operator {
    pub const CLAMP: Self = Self(0);

    pub fn all() -> &'static [Self] {
        static ALL: LazyLock<Vec<Operator>> = LazyLock::new(|| (0..ROWS.len()).map(Operator).collect());
        &ALL
    }

    /// A parser that also lets "all" through. A contact sheet sets each tile's operator itself.
    pub(super) fn or_all() -> impl TypedValueParser<Value = Self> {
        let names = PossibleValuesParser::new(ROWS.iter().map(|row| row.name).chain(["all"]));
        names.map(|name| Self::from_str(&name, true).unwrap_or(Self::CLAMP))
    }

    /// The value of the shader's `OPERATOR` constant.
    pub fn index(self) -> u32 {
        self.0 as u32
    }
}

impl std::ops::Deref for Operator {
    type Target = Row;

    fn deref(&self) -> &Row {
        &ROWS[self.0]
    }
}

impl ValueEnum for Operator {
    fn value_variants<'a>() -> &'a [Self] {
        Self::all()
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name))
    }
}
