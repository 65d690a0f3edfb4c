//! Cells as they are compared, and as they stand in messages.

use std::borrow::Cow;

use fr_core::formats::text::{excerpt, is_missing_value};
use itertools::Itertools;

/// Whether the cell is empty, or holds what Slurm, pandas, R or a database writes for no value.
/// A spreadsheet's error, such as `#REF!`, hides a value, so it does not count.
pub(super) fn is_blank(cell: &str) -> bool {
    let marks = ["", "unknown", "nat", "<na>", "\\n", "(null)", "#n/a"];
    marks.iter().any(|mark| mark.eq_ignore_ascii_case(cell))
        || (is_missing_value(cell) && !cell.starts_with('#'))
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The one spelling of a column's name, in which a line break is a space.
pub(super) fn fold_header(name: &str) -> String {
    fold(name).split_whitespace().join(" ")
}

/// Folds a name into the one spelling by which it is compared: in lower case, and `3` for the `03`,
/// `3.0`, `3,0` and `3E+00` that spreadsheets make of it.
pub(super) fn fold(name: &str) -> Cow<'_, str> {
    let name = name.trim();
    let (whole, fraction) = name.split_once(['.', ',']).unwrap_or((name, "0"));
    // `1.000` could be a thousand.
    if is_digits(whole) && fraction.len() != 3 && fraction.bytes().all(|byte| byte == b'0') {
        let zeros = whole.bytes().take_while(|&byte| byte == b'0').count();
        return whole[zeros.min(whole.len() - 1)..].into();
    }
    if name.contains('+')
        && let Ok(value) = name.parse::<f64>()
        && value.fract() == 0.0
        && value.abs() < 1e15
    {
        return value.to_string().into();
    }
    if name.chars().any(char::is_uppercase) { name.to_lowercase().into() } else { name.into() }
}

/// A cell in backquotes, cut short and fit to print.
pub(super) fn quote(cell: &str) -> String {
    format!("`{}`", excerpt(cell))
}

/// The first few of `items`, joined.
pub(super) fn first_few(items: impl ExactSizeIterator<Item = String>) -> String {
    const SHOWN: usize = 10;
    let more = (items.len() > SHOWN).then(|| "…".to_owned());
    items.take(SHOWN).chain(more).collect::<Vec<_>>().join(", ")
}

/// Such as `1 row` or `2 rows`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A cell as a string in a scenario.
pub(super) fn toml_text(cell: &str) -> String {
    const LONGEST: usize = 80;
    let text: String = cell.split_whitespace().join(" ").chars().take(LONGEST).collect();
    // JSON's strings are TOML's too, and always have double quotes.
    serde_json::Value::from(text).to_string()
}

/// A column's name as a key in a scenario.
pub(super) fn toml_key(name: &str) -> String {
    let is_bare = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte));
    if is_bare && !name.is_empty() { name.to_owned() } else { toml_text(name) }
}
