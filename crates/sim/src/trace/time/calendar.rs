//! Calendar times: a date, and perhaps a time of day and a zone.

use std::borrow::Cow;

use jiff::civil;

use super::date::WrittenDate;
use super::time_of_day;
use crate::Error;
use crate::trace::spec::{DateOrder, Dates};
use crate::trace::words::{is_digits, quote};

/// What all the calendar times of one file have in common.
pub(super) struct Calendar {
    order: Option<DateOrder>,
    dates: Option<Dates>,
    is_zoned: bool,
    /// Says which date proved the order, if the scenario did not state it.
    pub(super) notice: Option<String>,
}

impl Calendar {
    /// `cells` are the file's times with their lines, and all must have the form of `reference`.
    pub(super) fn of<'a>(
        mut cells: impl Iterator<Item = (usize, &'a str)>,
        reference: &str,
        dates: Option<Dates>,
    ) -> Self {
        let has_zone = time_of_day::read(split(&normalized(reference, dates)).1)
            .is_some_and(|it| it.1.is_some());
        let is_zoned = has_zone || dates == Some(Dates::Unix);
        let mut calendar = Self { order: None, dates, is_zoned, notice: None };
        let proof =
            |(line, cell)| Some((WrittenDate::parse(split(cell).0)?.proven_order()?, line, cell));
        if let Some(Dates::Ordered(order)) = dates {
            calendar.order = Some(order);
        } else if let Some((order, line, cell)) = cells.find_map(proof) {
            let (first, cell) =
                (if order == DateOrder::DayFirst { "day" } else { "month" }, quote(cell));
            calendar.order = Some(order);
            calendar.notice =
                Some(format!("dates are read {first} first, as {cell} on line {line} must be"));
        }
        calendar
    }

    /// The nanoseconds since 1970.
    pub(super) fn read(&self, cell: &str) -> Result<i128, Error> {
        let malformed = || {
            let remedy = match self.dates {
                Some(Dates::Compact) => "write it as in 20240301 or 20240301103000",
                _ => {
                    "write it as in 2024-03-01 10:30:00, with Z or an offset such as +02:00 for a time zone"
                }
            };
            Error::input(format!("cannot read {} as a calendar time", quote(cell)), remedy)
        };
        let text = normalized(cell, self.dates);
        let (date, time) = split(&text);
        let is_stated = matches!(self.dates, Some(Dates::Ordered(_)));
        let day =
            WrittenDate::parse(date).ok_or_else(malformed)?.resolve(self.order, is_stated, cell)?;
        let (clock, offset) = time_of_day::read(time).ok_or_else(malformed)?;
        if offset.is_some() != self.is_zoned {
            return Err(Error::input(
                "some times have a time zone and some have none",
                "give every time its offset, as in 10:30Z or 10:30+02:00, or none of them",
            ));
        }
        let local = day.to_datetime(clock).duration_since(civil::date(1970, 1, 1).into());
        Ok((local - offset.unwrap_or_default()).as_nanos())
    }
}

pub(in crate::trace) fn could_be_date(cell: &str) -> bool {
    WrittenDate::parse(split(&normalized(cell, None)).0).is_some()
}

/// Whether a bare number could be a recent date, such as 20240301.
pub(super) fn could_be_compact(cell: &str) -> bool {
    let calendar =
        Calendar { order: None, dates: Some(Dates::Compact), is_zoned: false, notice: None };
    (cell.starts_with("19") || cell.starts_with("20"))
        && !could_be_date(cell)
        && calendar.read(cell).is_ok()
}

/// The date, and the time of day with its zone.
fn split(cell: &str) -> (&str, &str) {
    let Some(colon) = cell.find(':') else { return (cell, "") };
    let date = cell[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    (date.strip_suffix(['T', 't', '_']).unwrap_or(date), &cell[date.len()..])
}

/// The cell in the form that [`split`] takes: a date, and then a time of day with colons.
fn normalized(cell: &str, dates: Option<Dates>) -> Cow<'_, str> {
    from_log_form(cell).map_or_else(|| from_basic_form(cell, dates), Cow::Owned)
}

/// Rewrites C's `Fri Mar  1 10:30:00 2024`, which has the year last, and a web server's
/// `01/Mar/2024:10:30:00`, which has a colon after it.
fn from_log_form(cell: &str) -> Option<String> {
    let is_year = |text: &str| text.len() == 4 && is_digits(text);
    let (before, after) = cell.split_once(':')?;
    if before.rsplit_once('/').is_some_and(|(_, year)| is_year(year)) {
        return Some(format!("{before} {after}"));
    }
    let (rest, year) = cell.rsplit_once(' ').filter(|&(_, year)| is_year(year))?;
    let (date, time) = split(rest);
    Some(format!("{date} {year} {time}"))
}

/// Rewrites ISO 8601's basic form, `20240301T103000Z`, in its extended form, with `-` and `:`.
/// A run of digits alone is a date only if the scenario says so.
fn from_basic_form(cell: &str, dates: Option<Dates>) -> Cow<'_, str> {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let is_compact = dates == Some(Dates::Compact);
    let basic_date = || format!("{}-{}-{}", &cell[..4], &cell[4..6], &cell[6..8]);
    let (date, time) = match (digits(cell), cell.as_bytes()) {
        (8, [_, _, _, _, _, _, _, _, b'T' | b't' | b' ' | b'_' | b'-', ..]) => {
            (basic_date(), &cell[9..])
        }
        // A column of numbers with a gap in it comes back from pandas as `20240301.0`.
        (8, _) if is_compact && ["", ".0", ",0"].contains(&&cell[8..]) => {
            return basic_date().into();
        }
        (10 | 12 | 14, _) if is_compact => (basic_date(), &cell[8..]),
        (4, [_, _, _, _, b'-', _, _, b'-', _, _, b'T' | b't', ..])
            if cell.get(11..15).is_some_and(is_digits) =>
        {
            (cell[..10].to_owned(), &cell[11..])
        }
        _ => return cell.into(),
    };
    let (clock, rest) = time.split_at(digits(time));
    match clock.len() {
        1 | 2 if rest.starts_with(':') => format!("{date}T{time}").into(),
        2 if is_compact || cell.contains(['T', 't']) => format!("{date}T{clock}:00{rest}").into(),
        4 => format!("{date}T{}:{}{rest}", &clock[..2], &clock[2..]).into(),
        6 => format!("{date}T{}:{}:{}{rest}", &clock[..2], &clock[2..4], &clock[4..]).into(),
        _ => cell.into(),
    }
}
