//! The values of `--format`.

use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};

/// The forms of output. Each command takes those that fit it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Text,
    Json,
    Csv,
    Junit,
    Latex,
    #[value(alias = "graphviz")]
    Dot,
}

impl Format {
    /// A parser that accepts only these formats, and lists only them in the help.
    pub(crate) fn among(formats: &[Self]) -> impl TypedValueParser<Value = Self> + use<> {
        PossibleValuesParser::new(formats.iter().filter_map(Self::to_possible_value))
            .try_map(|name| Self::from_str(&name, true))
    }
}
