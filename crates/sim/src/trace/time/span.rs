//! Spans of time since the start, as programs print them.

use itertools::Itertools;
use jiff::{Span, SpanRelativeTo};

use super::number;
use crate::Error;
use crate::trace::words::{is_digits, quote};
use crate::units::Time;

/// Reads a span. A bare number counts `unit`s, and `mark` is the file's decimal mark if known.
pub(super) fn read(cell: &str, unit: Time, mark: Option<char>) -> Result<Time, Error> {
    let (number, rest) = number::split(cell);
    if number.is_empty() {
        return iso_duration(cell).ok_or_else(|| unreadable(cell));
    }
    if rest.contains(':') {
        return with_colons(cell).ok_or_else(|| {
            Error::input(
                format!("{} is not hours, minutes and seconds", quote(cell)),
                "write all three, as in 1:30:00 or 2-01:30:00 with days, or a span such as 90min",
            )
        });
    }
    if rest.starts_with(['-', '/']) {
        return Err(unreadable(cell));
    }
    let number = number::with_point(number, mark)?;
    if rest.is_empty() {
        return unit.times(&number);
    }
    let whole = format!("{number}{rest}");
    if whole.parse::<f64>().is_ok() {
        return unit.times(&whole);
    }
    // Julia writes `1 day, 6 hours`.
    with_minutes(whole.replace(", ", " ")).parse()
}

fn unreadable(cell: &str) -> Error {
    Error::input(
        format!("cannot read {} as a time", quote(cell)),
        "write a number that is zero or more, a span such as 90min, or a date such as 2024-03-01 10:30",
    )
}

/// Whether it is a span of a day or more as Slurm prints it, such as `1-02:30:00`.
pub(super) fn is_from_slurm(cell: &str) -> bool {
    let is_clock = |clock: &str| clock.matches(':').count() == 2;
    cell.split_once('-').is_some_and(|(days, clock)| is_digits(days) && is_clock(clock))
        && with_colons(cell).is_some()
}

/// Whether it has two parts, such as `5:30`. They could be hours and minutes, or minutes and seconds.
pub(super) fn has_two_parts(cell: &str) -> bool {
    cell.split_once(':').is_some_and(|(first, second)| is_digits(first) && !second.contains(':'))
}

/// Whether the cell is a number with no unit.
pub(super) fn is_bare(cell: &str) -> bool {
    let (number, rest) = number::split(cell);
    !number.is_empty() && (rest.is_empty() || format!("1{rest}").parse::<f64>().is_ok())
}

/// ISO 8601's `P1DT6H`. Months and years have no fixed length, so they are not read.
fn iso_duration(cell: &str) -> Option<Time> {
    let span: Span = Some(cell).filter(|cell| cell.starts_with('P'))?.parse().ok()?;
    let nanos = span.to_duration(SpanRelativeTo::days_are_24_hours()).ok()?.as_nanos();
    nanos.try_into().ok().map(Time::from_nanos)
}

/// Beside hours or seconds, as in Go's `1h30m0s`, an `m` cannot mean months.
fn with_minutes(span: String) -> String {
    let runs = span.chars().chunk_by(|c| c.is_alphabetic());
    let runs: Vec<String> = runs.into_iter().map(|(_, run)| run.collect()).collect();
    if !runs.iter().any(|run| ["h", "s", "H", "S"].contains(&run.as_str())) {
        return span;
    }
    runs.iter().map(|run| if run.eq_ignore_ascii_case("m") { "min" } else { run }).collect()
}

/// Hours, minutes and seconds, perhaps after days: `26:30:00` from a spreadsheet, `1.02:30:00` and
/// `1:02:30:00` from .NET, `1-02:30:00` from Slurm, `1+02:30:00` from HTCondor, `1 02:30:00` from
/// Django, and `1 days 02:30:00` from pandas or Python.
fn with_colons(cell: &str) -> Option<Time> {
    let before = cell.split(':').next()?.trim_end_matches(|c: char| c.is_ascii_digit());
    let clock = cell[before.len()..].replace(',', ".");
    let parts: Vec<&str> = clock.split(':').collect();
    let in_words = before.trim_end_matches([' ', ',']);
    let in_words = ["days", "day", "d"].iter().find_map(|unit| in_words.strip_suffix(unit));
    let days = in_words.map(str::trim_end).or(before.strip_suffix(['.', '-', '+', ' ']));
    let (days, hours, minutes, seconds) = match (days, &parts[..]) {
        (None, &[hours, minutes, seconds]) if before.is_empty() => (None, hours, minutes, seconds),
        (None, &[days, hours, minutes, seconds]) if before.is_empty() => {
            (Some(days), hours, minutes, seconds)
        }
        (Some(_), &[hours, minutes, seconds]) => (days, hours, minutes, seconds),
        // Without days, `1:30` could be minutes and seconds.
        (Some(_), &[hours, minutes]) if !before.ends_with('.') => (days, hours, minutes, "0"),
        _ => return None,
    };
    let is_below =
        |part: &str, limit| part.parse::<f64>().is_ok_and(|it| (0.0..limit).contains(&it));
    let is_valid = days.is_none_or(|days| is_digits(days) && is_below(hours, 24.0))
        && is_digits(minutes)
        && is_below(minutes, 60.0)
        && is_below(seconds, 60.0);
    let days = days.unwrap_or("0");
    format!("{days}d {hours}h {minutes}min {seconds}s").parse().ok().filter(|_| is_valid)
}
