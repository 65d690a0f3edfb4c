//! Traces in JSON: an array of objects or of arrays, or one of either on each line.

use std::fmt;

use serde::de::{MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::TraceSpec;
use super::columns::Wanted;
use super::rows::{KEYS, LineCounter, Rows, Source};
use crate::Error;

/// `data` is the source's text without its comments.
pub(super) fn read<'a>(
    data: &str,
    source: Source<'a>,
    spec: &TraceSpec,
) -> Result<Rows<'a>, Error> {
    let wanted = Wanted::new(spec)?;
    let (mut rows, mut lines) = (Rows::new(source), LineCounter::new(data));
    let mut array_columns = None;
    for record in records(data, source)? {
        let line = lines.line_at(record.get().as_ptr().addr() - data.as_ptr().addr());
        let cells = cells(record, &wanted, &mut array_columns)
            .map_err(|error| source.blame(line, error))?;
        if let Some([time, node, event]) = cells {
            rows.push(line, [&time, &node, &event])?;
        }
    }
    Ok(rows)
}

/// Raw values are skipped over without recursion, and keep both their place and a number's digits.
fn records<'d>(data: &'d str, source: Source) -> Result<Vec<&'d RawValue>, Error> {
    let values =
        serde_json::Deserializer::from_str(data).into_iter().collect::<Result<Vec<&RawValue>, _>>();
    let values = values.map_err(|error| {
        let line = error.line().min(data.lines().count());
        let message = error.to_string();
        let what = message.split(" at line ").next().unwrap_or("");
        let cause = format!("the JSON is malformed at column {}: {what}", error.column());
        source.blame(line, Error::input(cause, "correct it; was the file cut short?"))
    })?;
    let [only] = values[..] else { return Ok(values) };
    if let Some(records) = table(only) {
        return Ok(records);
    }
    // An object that wraps one table, as in {"events": […]}.
    let fields = Fields::of(only).filter(|fields| fields.is_object);
    let mut tables =
        fields.iter().flat_map(|fields| &fields.values).filter_map(|value| table(value));
    Ok(match (tables.next(), tables.next()) {
        (Some(records), None) if !records.is_empty() => records,
        _ => values,
    })
}

/// The items of an array that is empty or starts with a record.
fn table(value: &RawValue) -> Option<Vec<&RawValue>> {
    let items: Vec<&RawValue> = serde_json::from_str(value.get()).ok()?;
    items.first().is_none_or(|item| item.get().starts_with(['[', '{'])).then_some(items)
}

/// A record's time, node and event; or nothing for a header. Arrays all share `array_columns`.
fn cells(
    record: &RawValue,
    wanted: &Wanted,
    array_columns: &mut Option<[usize; 3]>,
) -> Result<Option<[String; 3]>, Error> {
    let fields = Fields::of(record).ok_or_else(|| {
        Error::input("the row is neither an object nor an array", "write it like the other rows")
    })?;
    let columns = if fields.is_object {
        wanted.under(&fields.keys.iter().map(String::as_str).collect::<Vec<_>>())?
    } else if let Some(columns) = *array_columns {
        columns
    } else {
        let texts: Vec<_> =
            fields.values.iter().map(|value| scalar(value).unwrap_or_default()).collect();
        let header: Vec<_> = texts.iter().map(String::as_str).collect();
        match wanted.without_header().filter(|_| wanted.names_in(&header) < 2) {
            Some(columns) => *array_columns.insert(columns?),
            None => {
                *array_columns = Some(wanted.under(&header)?);
                return Ok(None);
            }
        }
    };
    let cell = |at: usize| match fields.values.get(columns[at]) {
        None => Ok(String::new()),
        Some(value) => scalar(value).ok_or_else(|| {
            Error::input(
                format!("the row's {} is not text or a number", KEYS[at]),
                "pick a field that is",
            )
        }),
    };
    Ok(Some([cell(0)?, cell(1)?, cell(2)?]))
}

fn scalar(value: &RawValue) -> Option<String> {
    match value.get() {
        "null" => Some(String::new()),
        raw if raw.starts_with(['"', '[', '{']) => serde_json::from_str(raw).ok(),
        raw => Some(raw.to_owned()),
    }
}

/// An object's or an array's members, in order.
struct Fields<'d> {
    is_object: bool,
    keys: Vec<String>,
    values: Vec<&'d RawValue>,
}

impl<'d> Fields<'d> {
    fn of(record: &'d RawValue) -> Option<Self> {
        serde_json::from_str(record.get()).ok()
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
