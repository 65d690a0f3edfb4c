//! A TOML document whose every key and value knows where it came from.
//!
//! Overrides and sweep points are grafted onto this tree before it is read, so one reader checks
//! them all and each error points at the line or the argument to blame.

use std::fmt;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use itertools::Itertools;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::{Error, Place};

/// A scenario's text, or an argument.
#[derive(Debug)]
pub(super) struct Source {
    pub(super) name: String,
    /// `None` for an argument, which has no lines to quote.
    pub(super) text: Option<String>,
    /// What its paths are relative to.
    pub(super) folder: PathBuf,
}

#[derive(Clone, Debug)]
pub(crate) struct Item {
    /// The key that the value stands under, in lower case.
    pub(super) key: String,
    pub(super) value: Value,
    pub(super) origin: Origin,
}

/// A position in a source. Its line is counted only when an error needs it.
#[derive(Clone, Debug)]
pub(super) struct Origin {
    source: Arc<Source>,
    offset: usize,
}

impl Origin {
    fn at(&self, offset: usize) -> Self {
        Self { source: Arc::clone(&self.source), offset }
    }

    pub(super) fn line(&self) -> Place {
        let Some(text) = &self.source.text else { return Place::new(&self.source.name) };
        let before = &text.as_bytes()[..self.offset.min(text.len().saturating_sub(1))];
        Place::in_text(
            &self.source.name,
            text,
            1 + before.iter().filter(|&&byte| byte == b'\n').count(),
        )
    }
}

#[derive(Clone, Debug)]
pub(super) enum Value {
    Text(String),
    Integer(i128),
    Float(f64),
    Boolean(bool),
    List(Vec<Item>),
    Table(Vec<Item>),
}

pub(super) const BACKSLASH_HINT: &str = "in double quotes a backslash starts an escape; write a Windows path in single quotes, as in 'C:\\data\\a.bin'";

impl Item {
    /// Parses a whole document.
    pub(super) fn document(source: Source) -> Result<Self, Error> {
        let source = Arc::new(source);
        let text = source.text.as_deref().unwrap_or_default();
        let root = Self {
            key: String::new(),
            value: Value::Table(Vec::new()),
            origin: Origin { source: Arc::clone(&source), offset: 0 },
        };
        match DeTable::parse(text) {
            Ok(table) => root.child("", 0, DeValue::Table(table.into_inner())),
            Err(error) => {
                let offset = error.span().map_or(0, |span| span.start);
                Err(syntax_error(text, offset, error.message()).at(root.origin.at(offset).line()))
            }
        }
    }

    /// Parses an argument's value: as TOML if it is that, else as a string.
    pub(super) fn argument(name: String, value: &str) -> Result<Self, Error> {
        let as_text = Self::literal(name, Value::Text(value.to_owned()));
        match DeValue::parse(value.trim()).map(Spanned::into_inner) {
            Ok(DeValue::Datetime(_)) | Err(_) => Ok(as_text),
            Ok(parsed) => as_text.child("", 0, parsed),
        }
    }

    pub(super) fn literal(name: String, value: Value) -> Self {
        let source = Arc::new(Source { name, text: None, folder: PathBuf::new() });
        Self { key: String::new(), value, origin: Origin { source, offset: 0 } }
    }

    /// Another value from the same place.
    pub(super) fn beside(&self, key: &str, value: Value) -> Self {
        Self { key: key.to_owned(), value, origin: self.origin.clone() }
    }

    /// Puts the value, and the elements of a list, under another key.
    pub(super) fn rename(&mut self, key: &str) {
        key.clone_into(&mut self.key);
        if let Value::List(elements) = &mut self.value {
            elements.iter_mut().for_each(|element| element.rename(key));
        }
    }

    /// The TOML parser limits the depth of this recursion.
    fn child(&self, key: &str, offset: usize, parsed: DeValue<'_>) -> Result<Self, Error> {
        let mut item = Self {
            key: key.trim().to_lowercase(),
            value: Value::Boolean(false),
            origin: self.origin.at(offset),
        };
        let too_large = |number: &dyn fmt::Display| {
            item.error(format!("`{number}` is out of range"), "use a smaller number")
        };
        item.value = match parsed {
            DeValue::String(text) => Value::Text(text.into_owned()),
            DeValue::Datetime(date) => Value::Text(date.to_string()),
            DeValue::Boolean(flag) => Value::Boolean(flag),
            DeValue::Integer(number) => Value::Integer(
                i128::from_str_radix(number.as_str(), number.radix())
                    .map_err(|_| too_large(&number))?,
            ),
            DeValue::Float(number) => Value::Float(
                number
                    .as_str()
                    .parse()
                    .ok()
                    .filter(|float: &f64| float.is_finite())
                    .ok_or_else(|| too_large(&number))?,
            ),
            DeValue::Array(list) => {
                let elements = list
                    .into_iter()
                    .map(|element| self.child(key, element.span().start, element.into_inner()));
                Value::List(elements.try_collect()?)
            }
            DeValue::Table(table) => {
                let entries = table.into_iter().map(|(key, value)| {
                    self.child(key.get_ref(), key.span().start, value.into_inner())
                });
                let entries: Vec<Self> = entries.try_collect()?;
                if let Some(repeated) = entries.iter().duplicates_by(|entry| &entry.key).next() {
                    let cause = format!("`{}` is given twice", repeated.key);
                    return Err(
                        repeated.error(cause, "letter case does not tell keys apart; keep one")
                    );
                }
                Value::Table(entries)
            }
        };
        Ok(item)
    }

    /// The item's line, or its file for the document as a whole.
    pub(crate) fn place(&self) -> Place {
        if self.key.is_empty() { Place::new(&self.origin.source.name) } else { self.origin.line() }
    }

    pub(crate) fn error(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Error {
        Error::input(cause, remedy).at(self.place())
    }

    /// Gives this place to an error that has none.
    pub(crate) fn blame<T>(&self, result: Result<T, impl Into<Error>>) -> Result<T, Error> {
        result.map_err(|error| error.into().at(self.place()))
    }

    pub(super) fn wrong_type(&self, wanted: &str) -> Error {
        let found = match &self.value {
            Value::List(_) => "a list".to_owned(),
            Value::Table(_) => "a table".to_owned(),
            _ => self.to_string(),
        };
        self.error(format!("`{}` cannot be {found}", self.key), format!("write {wanted}"))
    }

    pub(super) fn folder(&self) -> &Path {
        &self.origin.source.folder
    }

    pub(super) fn text(&self) -> Result<&str, Error> {
        match &self.value {
            Value::Text(text) => Ok(text),
            _ => Err(self.wrong_type("a string in quotes")),
        }
    }

    /// A string that may hold a path, where `\t` and `\n` were surely not meant as escapes.
    pub(super) fn text_with_path(&self) -> Result<&str, Error> {
        let text = self.text()?.trim_matches(' ');
        if text.contains(char::is_control) {
            return Err(
                self.error(format!("`{}` holds a control character", self.key), BACKSLASH_HINT)
            );
        }
        Ok(text)
    }

    pub(super) fn path(&self) -> Result<PathBuf, Error> {
        Ok(self.folder().join(self.text_with_path()?))
    }

    pub(super) fn flag(&self) -> Result<bool, Error> {
        match self.value {
            Value::Boolean(flag) => Ok(flag),
            _ => Err(self.wrong_type("true or false")),
        }
    }

    pub(super) fn number(&self) -> Result<f64, Error> {
        match self.value {
            Value::Integer(number) => Ok(number as f64),
            Value::Float(number) => Ok(number),
            _ => Err(self.wrong_type("a number")),
        }
    }

    /// A whole number in `range`. `1e6` is one too.
    pub(super) fn whole<T>(&self, range: RangeInclusive<T>) -> Result<T, Error>
    where
        T: TryFrom<i128> + PartialOrd + fmt::Display,
    {
        let number = match self.value {
            Value::Integer(number) => Some(number),
            Value::Float(number) if number.fract() == 0.0 => Some(number as i128),
            _ => None,
        };
        let wanted = || format!("a whole number from {} to {}", range.start(), range.end());
        let number = number.and_then(|number| T::try_from(number).ok());
        number.filter(|number| range.contains(number)).ok_or_else(|| self.wrong_type(&wanted()))
    }

    /// A string such as `"1 MiB"`. A bare number goes the same way, to be told if it needs a unit.
    pub(super) fn parse<T: FromStr<Err: Into<Error>>>(&self) -> Result<T, Error> {
        match &self.value {
            Value::Integer(_) | Value::Float(_) => self.blame(self.to_string().parse()),
            _ => self.blame(self.text()?.parse()),
        }
    }

    pub(super) fn is_word(&self, word: &str) -> bool {
        matches!(&self.value, Value::Text(text) if text.trim().eq_ignore_ascii_case(word))
    }

    /// The choice that this string names, in any letter case.
    pub(super) fn choice<T: Clone>(&self, choices: &[(&str, T)]) -> Result<T, Error> {
        let names = choices.iter().map(|(name, _)| *name).collect_vec();
        let Value::Text(text) = &self.value else {
            return Err(
                self.wrong_type(&names.iter().map(|name| format!("\"{name}\"")).join(" or "))
            );
        };
        let word = text.trim().to_lowercase();
        let chosen =
            choices.iter().find(|(name, _)| *name == word).map(|(_, choice)| choice.clone());
        self.blame(
            chosen.ok_or_else(|| Error::unknown(&format!("`{}` value", self.key), &word, &names)),
        )
    }

    pub(super) fn list(&self, wanted: &str) -> Result<&[Item], Error> {
        match &self.value {
            Value::List(elements) => Ok(elements),
            _ => Err(self.wrong_type(wanted)),
        }
    }

    /// A list, or one value that stands for the list of itself.
    pub(super) fn one_or_more(&self) -> &[Item] {
        if let Value::List(elements) = &self.value { elements } else { std::slice::from_ref(self) }
    }

    /// The entries of a table, which may have no other keys than `keys`.
    pub(super) fn table(&self, keys: &'static [&'static str]) -> Result<Table<'_>, Error> {
        let Value::Table(entries) = &self.value else {
            return Err(self.wrong_type(&format!("a table with the keys {}", keys.join(", "))));
        };
        match entries.iter().find(|entry| !keys.contains(&entry.key.as_str())) {
            Some(entry) => {
                let what = if self.key.is_empty() {
                    "key".to_owned()
                } else {
                    format!("`{}` key", self.key)
                };
                entry.blame(Err(Error::unknown(&what, &entry.key, keys)))
            }
            None => Ok(Table { owner: self, entries, keys }),
        }
    }
}

fn syntax_error(text: &str, offset: usize, message: &str) -> Error {
    let line_start =
        text.as_bytes()[..offset.min(text.len())].iter().rposition(|&byte| byte == b'\n');
    let line =
        text[line_start.map_or(0, |newline| newline + 1)..].lines().next().unwrap_or_default();
    let remedy = if line.contains('\\') && line.contains('"') {
        BACKSLASH_HINT
    } else if line.contains(['“', '”', '‘', '’']) {
        "use straight quotes (\"), not the curly ones of a word processor"
    } else if message.contains("recurs") {
        "no scenario needs brackets nested this deep"
    } else if message.contains("duplicate") {
        "give each key and section once; each step starts with `[[step]]`, in double brackets"
    } else {
        "a scenario is TOML: `key = value` on each line, with text and quantities in quotes, as in size = \"1 MiB\""
    };
    Error::input(format!("not valid TOML: {}", message.trim()), remedy)
}

/// A table whose keys have been checked.
#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    owner: &'a Item,
    entries: &'a [Item],
    keys: &'static [&'static str],
}

impl<'a> Table<'a> {
    pub(super) fn entries(self) -> &'a [Item] {
        self.entries
    }

    pub(super) fn get(self, key: &str) -> Option<&'a Item> {
        debug_assert!(self.keys.contains(&key), "`{key}` is not a declared key");
        self.entries.iter().find(|entry| entry.key == key)
    }

    /// The entry read by `read`, if it is there.
    pub(super) fn read<T>(
        self,
        key: &str,
        read: impl FnOnce(&'a Item) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        self.get(key).map(read).transpose()
    }

    pub(super) fn require(self, key: &str, example: &str) -> Result<&'a Item, Error> {
        let owner = if self.owner.key.is_empty() {
            "the scenario".to_owned()
        } else {
            format!("`{}`", self.owner.key)
        };
        self.get(key).ok_or_else(|| {
            self.owner.error(format!("{owner} has no `{key}`"), format!("add {example}"))
        })
    }

    /// A table within this one, taken as empty if it is not there.
    pub(super) fn section(self, key: &str, keys: &'static [&'static str]) -> Result<Self, Error> {
        Ok(self.read(key, |item| item.table(keys))?.unwrap_or(Self { entries: &[], keys, ..self }))
    }
}

/// As an inline TOML value.
impl fmt::Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.value {
            Value::Text(text) => toml::Value::from(text.as_str()).fmt(f),
            Value::Integer(number) => number.fmt(f),
            Value::Float(number) => write!(f, "{number:?}"),
            Value::Boolean(flag) => flag.fmt(f),
            Value::List(elements) => write!(f, "[{}]", elements.iter().format(", ")),
            Value::Table(entries) => {
                let pairs = entries
                    .iter()
                    .format_with(", ", |entry, f| f(&format_args!("{} = {entry}", entry.key)));
                write!(f, "{{ {pairs} }}")
            }
        }
    }
}
