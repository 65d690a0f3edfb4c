//! Numbers with a decimal point or a decimal comma, and with or without groups of thousands.

use std::borrow::Cow;

use crate::Error;
use crate::trace::words::quote;

/// Whether it stands between groups of digits, and is never a decimal mark.
fn is_grouping(c: char) -> bool {
    c.is_whitespace() || "'’_".contains(c)
}

/// The digits and marks that a cell starts with, and the rest.
pub(super) fn split(cell: &str) -> (&str, &str) {
    let is_numeric = |c: char| c.is_ascii_digit() || c == '.' || c == ',' || is_grouping(c);
    let number = cell[..cell.find(|c| !is_numeric(c)).unwrap_or(cell.len())].trim_end();
    (number, &cell[number.len()..])
}

/// Whether these are the groups of a number such as 1,234,567.
fn are_thousands<'a>(mut groups: impl Iterator<Item = &'a str>) -> bool {
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let first = groups.next().unwrap_or("");
    let leads = (1..=3).contains(&first.len()) && !first.starts_with('0') && is_digits(first);
    leads && groups.all(|group| group.len() == 3 && is_digits(group))
}

/// The decimal mark that `number` proves to be in use: `1,5` and `1.000.000` do, `1,500` does not.
fn proven_mark(number: &str) -> Option<char> {
    let last = number.chars().rfind(|&c| c == '.' || c == ',')?;
    match (number.matches(last).count(), last) {
        (1, _) => (!are_thousands(number.split(last))).then_some(last),
        (_, '.') => Some(','),
        _ => Some('.'),
    }
}

/// The decimal mark of a whole trace: the one that the numbers in its `cells` prove, if they agree.
pub(super) fn decimal_mark<'a>(
    cells: impl Iterator<Item = &'a str> + Clone,
    has_semicolons: bool,
) -> Option<char> {
    let mut numbers = cells.filter(|cell| !cell.contains(':')).map(|cell| split(cell).0);
    let mut marks = numbers.clone().filter_map(proven_mark);
    match marks.next() {
        Some(mark) => marks.all(|other| other == mark).then_some(mark),
        None => (has_semicolons && !numbers.any(|number| number.contains('.'))).then_some(','),
    }
}

/// `number` with a decimal point and no grouping.
pub(super) fn with_point(number: &str, file_mark: Option<char>) -> Result<Cow<'_, str>, Error> {
    let remedy = "write a decimal point and no thousands separator, as in 1.5 or 1500";
    let mark = match proven_mark(number).or(file_mark) {
        None if number.contains(',') => {
            let cause = format!("the comma in {} could mark decimals or thousands", quote(number));
            return Err(Error::input(cause, remedy));
        }
        mark => mark.unwrap_or('.'),
    };
    let (whole, fraction) = number.split_once(mark).unwrap_or((number, ""));
    let is_plain = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    if !is_plain(fraction)
        || !(is_plain(whole) || are_thousands(whole.split(|c: char| !c.is_ascii_digit())))
    {
        return Err(Error::input(format!("cannot read {} as a number", quote(number)), remedy));
    }
    Ok(if mark == '.' && is_plain(whole) {
        number.into()
    } else {
        format!("{}.{fraction}", whole.replace(|c: char| !c.is_ascii_digit(), "")).into()
    })
}
