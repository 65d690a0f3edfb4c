//! Traces in JSON: an array of objects or of arrays, or one of either on each line.

use std::borrow::Cow;
use std::ops::Range;

use fr_core::formats::text::is_remark;
use serde_json::value::RawValue;

use super::Table;
use super::fields::{FieldColumns, Fields};
use crate::Error;
use crate::trace::columns::Wanted;
use crate::trace::source::Source;

pub(super) fn read<'a>(source: Source<'a>, wanted: &Wanted) -> Result<Table<'a>, Error> {
    let data = without_comments(source.text);
    let rows = locate_rows(&data, source)?;
    let line = rows.first().map_or(1, |row| row.0);

    // An object may leave out a field, so the header has the fields of all of them.
    let mut columns = FieldColumns::default();
    for (line, range) in &rows {
        let keys = Fields::of(&data[range.clone()]).map(|fields| fields.keys).unwrap_or_default();
        keys.into_iter()
            .try_for_each(|key| columns.add(key))
            .map_err(|e| source.blame(*line, e))?;
    }
    let mut header = columns.names.clone();
    let mut records = (rows.into_iter())
        .map(move |(line, range)| {
            columns.record(line, &data[range]).map_err(|error| source.blame(line, error))
        })
        .peekable();
    if let Some(Ok(first)) = records.peek().filter(|_| header.is_empty()) {
        let names = first.to_header();
        if wanted.needs_header() || wanted.names_in(&names) >= 2 {
            header = names;
            records.next();
        }
    }
    Ok(Table { source, header, line, delimiter: None, records: Box::new(records) })
}

/// The text with its comments blanked, so that lines keep their numbers.
fn without_comments(text: &str) -> Cow<'_, str> {
    if !text.lines().any(is_remark) {
        return text.into();
    }
    text.split_inclusive('\n').map(|line| if is_remark(line) { "\n" } else { line }).collect()
}

/// Each row's line, and its place in `data`.
fn locate_rows(data: &str, source: Source) -> Result<Vec<(usize, Range<usize>)>, Error> {
    let (mut line, mut counted) = (1, 0);
    let locate = |row: &RawValue| {
        let start = row.get().as_ptr().addr() - data.as_ptr().addr();
        line += data[counted..start].matches('\n').count();
        counted = start;
        (line, start..start + row.get().len())
    };
    Ok(rows(data, source)?.into_iter().map(locate).collect())
}

/// Raw values are skipped over without recursion, and keep both their place and a number's digits.
fn rows<'d>(data: &'d str, source: Source) -> Result<Vec<&'d RawValue>, Error> {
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
    let fields = Fields::of(only.get()).filter(|fields| fields.is_object);
    let mut tables =
        fields.iter().flat_map(|fields| &fields.values).filter_map(|value| table(value));
    Ok(match (tables.next(), tables.next()) {
        (Some(records), None) if !records.is_empty() => records,
        _ => values,
    })
}

/// The items of an array that is empty or starts with a row.
fn table(value: &RawValue) -> Option<Vec<&RawValue>> {
    let items: Vec<&RawValue> = serde_json::from_str(value.get()).ok()?;
    items.first().is_none_or(|item| item.get().starts_with(['[', '{'])).then_some(items)
}
