//! The members of JSON objects and arrays, as the cells of a record.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;

use serde::de::{MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::Record;
use crate::Error;
use crate::trace::words::{fold_header, quote};

/// Each row gets a cell for each field of any row, so their number needs a limit.
const MAX_FIELDS: usize = 1000;

/// The column of each field that the objects have.
#[derive(Default)]
pub(super) struct FieldColumns {
    pub(super) names: Vec<String>,
    /// The column of each name, both as it was written and as it is folded.
    index: HashMap<String, usize>,
}

impl FieldColumns {
    pub(super) fn add(&mut self, key: String) -> Result<(), Error> {
        if self.index.contains_key(&key) {
            return Ok(());
        }
        let column = *self.index.entry(fold_header(&key)).or_insert(self.names.len());
        if column == MAX_FIELDS {
            let cause = format!("the rows have more than {MAX_FIELDS} different fields");
            return Err(Error::input(cause, "give each row the same few fields"));
        } else if column == self.names.len() {
            self.names.push(key.clone());
        }
        self.index.insert(key, column);
        Ok(())
    }

    pub(super) fn record(&self, line: usize, json: &str) -> Result<Record<'static>, Error> {
        let Fields { is_object, mut keys, values } = Fields::of(json).ok_or_else(|| {
            Error::input(
                "the row is neither an object nor an array",
                "write it like the other rows",
            )
        })?;
        if !is_object && !self.names.is_empty() {
            keys = ["time", "node", "event"].map(String::from).into();
        }
        let mut record = Record { line, ..Record::default() };
        for (position, value) in values.into_iter().enumerate() {
            let named = || keys.get(position).and_then(|key| self.index.get(key)).copied();
            let Some(column) = (if keys.is_empty() { Some(position) } else { named() }) else {
                continue;
            };
            let text = match value.get() {
                "null" => String::new(),
                raw if raw.starts_with(['[', '{']) => {
                    record.nested.push(column);
                    raw.to_owned()
                }
                raw => serde_json::from_str(raw).unwrap_or_else(|_| raw.to_owned()),
            };
            record.cells.resize(record.cells.len().max(column + 1), Cow::Borrowed(""));
            if !record.cells[column].is_empty() {
                let cause = format!("two fields are named {}", quote(&self.names[column]));
                return Err(Error::input(
                    cause,
                    "rename one; letter case does not tell them apart",
                ));
            }
            record.cells[column] = text.trim().to_owned().into();
        }
        while record.cells.pop_if(|cell| cell.is_empty()).is_some() {}
        Ok(record)
    }
}

/// An object's or an array's members, in order.
pub(super) struct Fields<'d> {
    pub(super) is_object: bool,
    pub(super) keys: Vec<String>,
    pub(super) values: Vec<&'d RawValue>,
}

impl<'d> Fields<'d> {
    pub(super) fn of(json: &'d str) -> Option<Self> {
        serde_json::from_str(json).ok()
    }
}

impl<'d> Deserialize<'d> for Fields<'d> {
    fn deserialize<D: Deserializer<'d>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Fields {
            is_object: false,
            keys: Vec::new(),
            values: Vec::new(),
        })
    }
}

impl<'d> Visitor<'d> for Fields<'d> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object or an array")
    }

    fn visit_map<A: MapAccess<'d>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some((key, value)) = map.next_entry()? {
            self.keys.push(key);
            self.values.push(value);
        }
        Ok(Self { is_object: true, ..self })
    }

    fn visit_seq<A: SeqAccess<'d>>(mut self, mut items: A) -> Result<Self, A::Error> {
        while let Some(value) = items.next_element()? {
            self.values.push(value);
        }
        Ok(self)
    }
}
