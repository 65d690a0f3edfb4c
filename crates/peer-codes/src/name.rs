//! The names of codes: reading them, printing them, and finding the nearest that work.

use std::{fmt, num::IntErrorKind};

use mds_outer::field::ORDER;

use crate::family::{Family, Parameter, Refusal, Values};
use crate::{Error, FAMILIES};

/// A family with values for its parameters.
#[derive(Clone, Copy)]
pub(crate) struct Name {
    pub(crate) family: &'static Family,
    pub(crate) values: Values,
}

impl Name {
    /// Reads and checks a name. `None` if it is of none of the families.
    pub(crate) fn parse(text: &str) -> Option<Result<Self, Error>> {
        let (head, items) = text.split_once(':').unwrap_or((text, ""));
        let family = FAMILIES.iter().find(|family| is_word(head, family.name))?;
        let malformed = |cause| Error::new(cause, format!("write it like `{}`", family.example));
        Some(read_values(family, items).map_err(malformed).and_then(|values| {
            let name = Self { family, values };
            (family.check)(values).map(|()| name).map_err(|refusal| name.explain(&refusal))
        }))
    }

    fn explain(self, refusal: &Refusal) -> Error {
        let nearest = refusal.alternative.into_iter().chain(self.nearest(refusal.blamed));
        let mut names: Vec<_> = nearest.map(|values| Self { values, ..self }.to_string()).collect();
        if names.is_empty() {
            names.push(self.family.example.to_owned());
        }
        Error::new(
            format!("`{self}` names no code: {}", refusal.reason),
            format!("try `{}`", names.join("` or `")),
        )
    }

    /// The nearest values that work and differ in one parameter, the blamed one if that helps.
    fn nearest(self, blamed: &str) -> Vec<Values> {
        let mut positions = [0, 1, 2];
        positions.sort_by_key(|&position| self.family.parameters[position].name != blamed);
        let mut found = positions.into_iter().map(|position| self.neighbours(position));
        found.find(|neighbours| !neighbours.is_empty()).unwrap_or_default()
    }

    /// The nearest values that work below and above one parameter's. No parameter of any code
    /// exceeds the field's order, so all are tried.
    fn neighbours(self, position: usize) -> Vec<Values> {
        let working = |value| {
            let mut values = self.values;
            values[position] = Some(value);
            (self.family.check)(values).ok().map(|()| values)
        };
        let given = self.values[position].unwrap_or(usize::MAX).min(ORDER + 1);
        let (below, above) =
            ((0..given).rev().find_map(working), (given..=ORDER).find_map(working));
        below.into_iter().chain(above).collect()
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let given = self.family.parameters.iter().zip(self.values);
        let items: Vec<_> =
            given.filter_map(|(key, value)| Some(format!("{}={}", key.name, value?))).collect();
        write!(f, "{}:{}", self.family.name, items.join(","))
    }
}

/// Whether the text is this word, letter case and spaces aside.
fn is_word(text: &str, word: &str) -> bool {
    text.chars().filter(|c| !c.is_whitespace()).flat_map(char::to_lowercase).eq(word.chars())
}

/// Reads a list such as `n=14,k=10`, or says what is wrong with it.
fn read_values(family: &Family, items: &str) -> Result<Values, String> {
    let mut values = Values::default();
    for item in items.split(',').filter(|item| !item.trim().is_empty()) {
        let (key, digits) = item
            .split_once('=')
            .ok_or_else(|| format!("{} is not of the form name=number", excerpt(item)))?;
        let position = (family.parameters.iter().position(|known| is_word(key, known.name)))
            .ok_or_else(|| format!("`{}` has no parameter {}", family.name, excerpt(key)))?;
        let key = family.parameters[position].name;
        let value = digits.trim().parse::<usize>().map_err(|error| match error.kind() {
            IntErrorKind::Empty => format!("{key} has no value"),
            IntErrorKind::PosOverflow => format!("{key} is {}, far too large", excerpt(digits)),
            _ => format!("{key} must be a whole number, not {}", excerpt(digits)),
        })?;
        if values[position].replace(value).is_some() {
            return Err(format!("{key} is given twice"));
        }
    }
    for (Parameter { name, meaning, default }, value) in family.parameters.iter().zip(values) {
        if value.is_none() && default.is_none() {
            return Err(format!("`{}` needs {name} ({meaning})", family.name));
        }
    }
    Ok(values)
}

/// The start of the user's text, quoted for a message.
fn excerpt(text: &str) -> String {
    let mut rest = text.trim().chars();
    let start: String = rest.by_ref().take(60).collect();
    format!("`{start}{}`", if rest.next().is_some() { "…" } else { "" })
}
