//! Code names: reading them, printing them, and building what they name.

use std::fmt;
use std::num::IntErrorKind;
use std::str::FromStr;

use super::catalog::{FAMILIES, baseline};
use super::family::{Family, Parameter};
use super::member::Member;
use super::plan::{Failure, Values};
use super::remedy::explain;
use crate::formats::Reading;
use crate::limits::{MAX_NESTING, check_size};
use crate::{Error, ErrorKind, Placement, closest};

const DUAL: &str = "dual";

const READINGS: [(&str, Reading); 4] = [
    ("file", Reading::Detect),
    ("blocks", Reading::Blocks),
    ("matrix", Reading::Matrix),
    ("graph", Reading::Graph),
];

/// The name of a placement: a member of one of the [`FAMILIES`], a file, or the dual of either.
///
/// Letter case and spaces matter only inside paths. It prints in one canonical spelling.
///
/// ```
/// let name: fr_core::families::CodeName = "Dual: Regular: d = 3, n = 6".parse()?;
/// assert_eq!(name.to_string(), "dual:regular:n=6,d=3");
/// assert_eq!(name.build()?.n(), 9);
/// # Ok::<(), fr_core::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct CodeName {
    dual: bool,
    source: Source,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Source {
    Member(Member),
    File { prefix: &'static str, reading: Reading, path: String },
}

impl CodeName {
    pub(super) fn from_member(member: Member) -> Self {
        Self { dual: false, source: Source::Member(member) }
    }

    pub(super) fn dual(self) -> Self {
        Self { dual: !self.dual, ..self }
    }

    /// How many nodes rebuild the file, if the name says so: the `k` of `rs`, or 1 for
    /// `replication`. Like every parameter, it is checked when the placement is built.
    ///
    /// ```
    /// # use fr_core::families::{CodeName, build};
    /// let k = |name: &str| name.parse::<CodeName>().unwrap().k();
    /// assert_eq!((k("rs:n=14,k=10"), k("replication:n=3")), (Some(10), Some(1)));
    /// assert_eq!((k("rs:n=14"), k("fano"), k("dual:rs:n=14,k=10")), (None, None, None));
    ///
    /// assert_eq!(build("rs:n=14,k=10"), build("rs:n=14"));
    /// assert_eq!(build("rs:n=14,k=15").unwrap_err().remedy(), "try `rs:n=14,k=14`");
    /// ```
    pub fn k(&self) -> Option<usize> {
        match &self.source {
            Source::Member(member) if !self.dual => baseline::k(member),
            Source::Member(_) | Source::File { .. } => None,
        }
    }

    /// Builds the placement.
    ///
    /// # Errors
    /// As [`build_with`](Self::build_with), and if the name is that of a file.
    pub fn build(&self) -> Result<Placement, Error> {
        self.build_with(|_, _| {
            Err(Error::invalid(
                format!("`{self}` names a file, and no file can be opened here"),
                "name a family such as `fano`, or read the file through `CodeName::build_with`",
            ))
        })
    }

    /// Builds the placement. If the name is that of a file, `read_file` gets the reading that its
    /// prefix states and the path as written, since this crate opens no files.
    ///
    /// # Errors
    /// If no such placement exists or is known, if it is past the [`limits`](crate::limits), or if
    /// `read_file` fails.
    pub fn build_with<E: From<Error>>(
        &self,
        read_file: impl FnOnce(Reading, &str) -> Result<Placement, E>,
    ) -> Result<Placement, E> {
        let placement = match &self.source {
            Source::File { reading, path, .. } => read_file(*reading, path)?,
            Source::Member(member) => {
                let plan = member.plan().map_err(|refusal| explain(member, refusal))?;
                if let Some(shape) = plan.shape().filter(|_| self.dual) {
                    check_size(shape.theta() as u128, 0)?;
                }
                plan.run().map_err(|failure| match failure {
                    Failure::Refused(refusal) => explain(member, refusal),
                    // No input can cause this, so it is no error for a caller to handle.
                    Failure::Flawed(flaw) => {
                        panic!("bug: the construction of `{member}` is wrong: {flaw}")
                    }
                })?
            }
        };
        Ok(if self.dual { placement.dual()? } else { placement })
    }
}

impl FromStr for CodeName {
    type Err = Error;

    fn from_str(mut text: &str) -> Result<Self, Error> {
        for duals in 0..=MAX_NESTING {
            let (head, rest) = text.split_once(':').unwrap_or((text, ""));
            let word = normalize(head);
            if word != DUAL {
                return Ok(Self { dual: duals % 2 == 1, source: source(&word, text, rest)? });
            }
            text = rest;
        }
        Err(Error::new(
            ErrorKind::TooLarge,
            format!("the name has more than {MAX_NESTING} `dual:` prefixes"),
            "write one or none, since two cancel",
        ))
    }
}

fn normalize(word: &str) -> String {
    word.split_whitespace().collect::<String>().to_lowercase()
}

/// The user's text for a message, cut short if it would drown the message.
fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let text = text.trim();
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}

fn source(word: &str, text: &str, rest: &str) -> Result<Source, Error> {
    if let Some(&(prefix, reading)) = READINGS.iter().find(|&&(prefix, _)| prefix == word) {
        let path = rest.trim().to_owned();
        if path.is_empty() {
            let remedy = format!("write one after the colon, as in `{prefix}:design.txt`");
            return Err(Error::invalid(format!("`{prefix}:` needs a path"), remedy));
        }
        return Ok(Source::File { prefix, reading, path });
    }
    match FAMILIES.iter().find(|family| family.name == word) {
        Some(family) => Ok(Source::Member(Member { family, values: values(family, rest)? })),
        None => Err(unknown_family(word, text)),
    }
}

fn unknown_family(word: &str, text: &str) -> Error {
    let names = || FAMILIES.iter().map(Family::name);
    let list = || {
        format!(
            "name one of {}, or `file:PATH`; `dress families` lists all codes",
            names().collect::<Vec<_>>().join(", ")
        )
    };
    if word.is_empty() {
        return Error::invalid("the code name is missing", list());
    }
    let prefixes = READINGS.iter().map(|&(prefix, _)| prefix).chain([DUAL]);
    let without_colon = FAMILIES.iter().find(|family| word.starts_with(family.name));
    let remedy = if word.contains(['.', '/', '\\']) {
        format!("to read a file, write {}", quoted(&format!("file:{}", text.trim())))
    } else if let Some(family) = without_colon.filter(|_| word.contains('=')) {
        format!("write it like `{}`", family.example)
    } else if let Some(name) = closest(word, names().chain(prefixes)) {
        format!("did you mean `{name}`?")
    } else {
        list()
    };
    let head = text.split(':').next().unwrap_or(text);
    Error::invalid(format!("no family of codes is called {}", quoted(head)), remedy)
}

fn values(family: &Family, text: &str) -> Result<Values, Error> {
    let malformed = |cause| Error::invalid(cause, format!("write it like `{}`", family.example));
    let mut values = vec![None; family.parameters.len()];
    for item in text.split(',').filter(|item| !item.trim().is_empty()) {
        let Some((key, digits)) = item.split_once('=') else {
            return Err(malformed(format!("{} is not of the form name=number", quoted(item))));
        };
        let position = position_of(family, key)?;
        let name = family.parameters[position].name();
        let value = digits.trim().parse::<u64>().map_err(|error| match error.kind() {
            IntErrorKind::PosOverflow => Error::new(
                ErrorKind::TooLarge,
                format!("{name} is {}, which does not fit in 64 bits", quoted(digits)),
                format!("choose a smaller number, as in `{}`", family.example),
            ),
            IntErrorKind::Empty => malformed(format!("{name} has no value")),
            _ => malformed(format!("{name} must be a whole number, not {}", quoted(digits))),
        })?;
        if values[position].replace(value).is_some() {
            return Err(malformed(format!("{name} is given twice")));
        }
    }
    for (parameter, value) in family.parameters.iter().zip(&values) {
        if value.is_none() && parameter.default().is_none() {
            let (name, meaning) = (parameter.name(), parameter.meaning());
            return Err(malformed(format!("`{}` needs {name} ({meaning})", family.name)));
        }
    }
    Ok(Values(values))
}

fn position_of(family: &Family, key: &str) -> Result<usize, Error> {
    let names = || family.parameters.iter().map(Parameter::name);
    let word = normalize(key);
    names().position(|name| name == word).ok_or_else(|| {
        let remedy = match (closest(&word, names()), names().collect::<Vec<_>>().join(", ")) {
            (Some(name), _) => format!("did you mean `{name}`?"),
            (None, all) if all.is_empty() => format!("write just `{}`", family.example),
            (None, all) => format!("it takes {all}, as in `{}`", family.example),
        };
        Error::invalid(format!("`{}` has no parameter {}", family.name, quoted(key)), remedy)
    })
}

impl fmt::Display for CodeName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.dual {
            write!(f, "{DUAL}:")?;
        }
        match &self.source {
            Source::Member(member) => member.fmt(f),
            Source::File { prefix, path, .. } => write!(f, "{prefix}:{path}"),
        }
    }
}

impl fmt::Debug for CodeName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "CodeName({self})")
    }
}
