//! The time column: bare numbers, spans with units, or calendar times.

use std::borrow::Cow;

use super::rows::{Rows, quote};
use super::{TraceSpec, calendar};
use crate::Error;
use crate::units::Time;

/// Each row's time, counted from the start of the step.
pub(super) fn read(
    rows: &Rows,
    spec: &TraceSpec,
    notices: &mut Vec<String>,
) -> Result<Vec<Time>, Error> {
    let Some(first) = rows.iter().next() else { return Ok(Vec::new()) };
    let is_calendar = calendar::could_be_date(first.time);
    let is_other_sort = |time| could_be_time(time) && calendar::could_be_date(time) != is_calendar;
    if let Some(row) = rows.iter().find(|row| is_other_sort(row.time)) {
        let error = Error::input(
            format!(
                "of {} here and {} on line {}, only one is a date",
                quote(row.time),
                quote(first.time),
                first.line
            ),
            "write every time as a date, or every time as a span since the start",
        );
        return Err(rows.source.blame(row.line, error));
    }
    if is_calendar {
        return calendar::read(rows, spec.dates, notices);
    }
    let (unit, mark) = (spec.unit.unwrap_or(Time::SECOND), decimal_mark(rows));
    let times = rows.read(|row| span(row.time, unit, mark))?;
    notices.extend(late_start(&times, unit));
    Ok(times)
}

/// Whether the cell is meant as a time, though it may be a malformed one.
pub(super) fn could_be_time(cell: &str) -> bool {
    let number = split_number(cell.trim_start_matches(['-', '+'])).0;
    let is_span =
        !number.is_empty() && (number == cell || span(cell, Time::SECOND, Some(',')).is_ok());
    is_span || cell.parse::<f64>().is_ok_and(f64::is_finite) || calendar::could_be_date(cell)
}

fn span(cell: &str, unit: Time, mark: Option<char>) -> Result<Time, Error> {
    let (number, rest) = split_number(cell);
    if number.is_empty() {
        return Err(Error::input(
            format!("cannot read {} as a time", quote(cell)),
            "write a number that is zero or more, a span such as 90min, or a date such as 2024-03-01 10:30",
        ));
    }
    if rest.starts_with(':') {
        return stopwatch(cell);
    }
    let number = with_point(number, mark)?;
    if rest.is_empty() {
        return unit.times(&number);
    }
    let whole = format!("{number}{rest}");
    if whole.parse::<f64>().is_ok() { unit.times(&whole) } else { whole.parse() }
}

/// `26:30:00`, as a spreadsheet shows a span.
fn stopwatch(cell: &str) -> Result<Time, Error> {
    let is_under_60 = |part: &str| part.parse::<f64>().is_ok_and(|value| value < 60.0);
    match cell.replace(',', ".").split(':').collect::<Vec<_>>()[..] {
        [hours, minutes, seconds] if is_under_60(minutes) && is_under_60(seconds) => {
            format!("{hours}h {minutes}min {seconds}s").parse()
        }
        _ => Err(Error::input(
            format!("{} is not hours, minutes and seconds", quote(cell)),
            "write all three, as in 1:30:00, or a span such as 90min",
        )),
    }
}

/// Whether it stands between groups of digits, and is never a decimal mark.
fn is_grouping(c: char) -> bool {
    c.is_whitespace() || "'’_".contains(c)
}

/// The digits and marks that a cell starts with, and the rest.
fn split_number(cell: &str) -> (&str, &str) {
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

/// The mark of a whole trace: the one that its numbers prove, if they agree.
fn decimal_mark(rows: &Rows) -> Option<char> {
    let numbers = rows.iter().map(|row| split_number(row.time).0);
    let mut marks = numbers.clone().filter_map(proven_mark);
    match marks.next() {
        Some(mark) => marks.all(|other| other == mark).then_some(mark),
        None => (rows.has_semicolons && !numbers.clone().any(|number| number.contains('.')))
            .then_some(','),
    }
}

/// `number` with a decimal point and no grouping.
fn with_point(number: &str, file_mark: Option<char>) -> Result<Cow<'_, str>, Error> {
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

/// Unix times and spreadsheets' day numbers are bare numbers too, but do not count from the step.
fn late_start(times: &[Time], unit: Time) -> Option<String> {
    const SPREADSHEET_DAY_OF_1982: u128 = 30_000;
    let (first, last) = (*times.iter().min()?, *times.iter().max()?);
    let is_late = last > first && first.nanos() / 20 > (last - first).nanos();
    (is_late && first.nanos() / SPREADSHEET_DAY_OF_1982 > unit.nanos()).then(|| {
        format!(
            "the rows start {first} into the step and span {}; if the times are Unix times or a \
             spreadsheet's day numbers, write them as dates",
            last - first
        )
    })
}
