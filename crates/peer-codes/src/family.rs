//! A row of the table of families.

use mds_outer::Backend;

use crate::construction::Construction;

/// The values of a family's three parameters, in its order. Those without a default are present.
pub(crate) type Values = [Option<usize>; 3];

/// A family of codes, as [`FAMILIES`](crate::FAMILIES) lists it.
///
/// ```
/// for family in peer_codes::FAMILIES {
///     assert!(peer_codes::Code::from_name(family.example()).unwrap().is_ok());
/// }
/// ```
#[derive(Debug)]
pub struct Family {
    pub(crate) name: &'static str,
    pub(crate) summary: &'static str,
    pub(crate) good_for: &'static str,
    pub(crate) example: &'static str,
    pub(crate) parameters: &'static [Parameter; 3],
    /// Decides by arithmetic alone whether the values name a code, however large they are.
    pub(crate) check: fn(Values) -> Result<(), Refusal>,
    /// Builds the code for values that have passed `check`, on a back end that this CPU can run.
    pub(crate) build: fn(Values, Backend) -> Box<dyn Construction>,
}

impl Family {
    /// The word before the colon in a code's name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What kind of code it is.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// When to choose it.
    pub fn good_for(&self) -> &'static str {
        self.good_for
    }

    /// The name of a typical member.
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
    pub(crate) name: &'static str,
    pub(crate) meaning: &'static str,
    pub(crate) default: Option<&'static str>,
}

impl Parameter {
    /// The word before the `=`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it counts.
    pub fn meaning(&self) -> &'static str {
        self.meaning
    }

    /// What holds when it is left out, in words, or `None` if it must be given.
    pub fn default(&self) -> Option<&'static str> {
        self.default
    }
}

/// Why values name no code. The remedy is found later, by trying their neighbours.
pub(crate) struct Refusal {
    /// The parameter to vary first.
    pub(crate) blamed: &'static str,
    pub(crate) reason: String,
    /// Values that work, and that varying one parameter would not find.
    pub(crate) alternative: Option<Values>,
}

/// Refuses unless `holds`.
pub(crate) fn require(
    holds: bool,
    blamed: &'static str,
    reason: impl ToString,
) -> Result<(), Refusal> {
    if holds {
        return Ok(());
    }
    Err(Refusal { blamed, reason: reason.to_string(), alternative: None })
}
