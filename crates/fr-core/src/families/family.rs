//! A row of the table of families.

use super::plan::{Plan, Values};
use super::refusal::Refusal;
use super::shape::Shape;

/// A family of placements, as [`FAMILIES`](super::FAMILIES) lists it.
///
/// ```
/// for family in fr_core::families::FAMILIES {
///     assert!(fr_core::families::build(family.example()).is_ok());
/// }
/// ```
#[derive(Debug)]
pub struct Family {
    pub(super) name: &'static str,
    pub(super) summary: &'static str,
    pub(super) good_for: &'static str,
    pub(super) example: &'static str,
    pub(super) parameters: &'static [Parameter],
    /// Decides by arithmetic alone whether a member exists, and how to build it.
    pub(super) plan: fn(&Values) -> Result<Plan, Refusal>,
    /// Lists values of the leading parameters that might give this shape, so that the design search
    /// can try the family. A wrong guess is harmless, since `plan` checks each one.
    pub(super) guesses: fn(Shape) -> Vec<Vec<usize>>,
}

impl Family {
    /// The word before the colon in a code name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What its nodes and packets are.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// When to choose it.
    pub fn good_for(&self) -> &'static str {
        self.good_for
    }

    /// The name of a small member.
    pub fn example(&self) -> &'static str {
        self.example
    }

    /// Its parameters, in the order in which names print them.
    pub fn parameters(&self) -> &'static [Parameter] {
        self.parameters
    }
}

/// A whole-number parameter of a [`Family`].
#[derive(Debug)]
pub struct Parameter {
    name: &'static str,
    meaning: &'static str,
    default: Option<&'static str>,
    /// The least value allowed. It is `None` for a seed, which may be any number.
    pub(super) least: Option<u64>,
}

impl Parameter {
    pub(super) const fn size(name: &'static str, least: u64, meaning: &'static str) -> Self {
        Self { name, meaning, default: None, least: Some(least) }
    }

    pub(super) const fn seed(meaning: &'static str) -> Self {
        Self { name: "seed", meaning, default: None, least: None }
    }

    /// Makes it optional. `default` tells the user what holds when it is left out.
    pub(super) const fn or(self, default: &'static str) -> Self {
        Self { default: Some(default), ..self }
    }

    /// The word before the `=`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it counts or chooses.
    pub fn meaning(&self) -> &'static str {
        self.meaning
    }

    /// What holds when it is left out, in words, or `None` if it must be given.
    pub fn default(&self) -> Option<&'static str> {
        self.default
    }
}
