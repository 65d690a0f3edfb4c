//! Calendar times, as logs and spreadsheets write them.

use jiff::SignedDuration;
use jiff::civil::{self, Date, DateTime};

use super::DateOrder;
use super::rows::{Rows, quote};
use crate::Error;
use crate::units::Time;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// Each row's time, counted from the earliest.
pub(super) fn read(
    rows: &Rows,
    stated: Option<DateOrder>,
    notices: &mut Vec<String>,
) -> Result<Vec<Time>, Error> {
    let order = stated.or_else(|| proven_order(rows, notices));
    let mut is_zoned = None;
    let moments = rows.read(|row| {
        let (date, time) = split(row.time);
        let day = Written::parse(date).ok_or_else(|| malformed(row.time))?.resolve(
            order,
            stated.is_some(),
            row.time,
        )?;
        let (clock, offset) = time_of_day(time).ok_or_else(|| malformed(row.time))?;
        if *is_zoned.get_or_insert(offset.is_some()) != offset.is_some() {
            return Err(Error::input(
                "some times have a time zone and some have none",
                "give every time its offset, as in 10:30Z or 10:30+02:00, or none of them",
            ));
        }
        Ok((day.to_datetime(clock).duration_since(DateTime::ZERO) - offset.unwrap_or_default())
            .as_nanos())
    })?;
    let earliest = moments.iter().copied().min().unwrap_or(0);
    Ok(moments.into_iter().map(|moment| Time::from_nanos(moment.abs_diff(earliest))).collect())
}

pub(super) fn could_be_date(cell: &str) -> bool {
    Written::parse(split(cell).0).is_some()
}

fn malformed(cell: &str) -> Error {
    Error::input(
        format!("cannot read {} as a calendar time", quote(cell)),
        "write it as in 2024-03-01 10:30:00, with Z or an offset such as +02:00 for a time zone",
    )
}

/// A day past the 12th shows the order of every date in the file.
fn proven_order(rows: &Rows, notices: &mut Vec<String>) -> Option<DateOrder> {
    rows.iter().find_map(|row| {
        let (order, name) = match Written::parse(split(row.time).0)? {
            Written::YearLast { first: 13..=31, second: ..=12, year: 100.. } => {
                (DateOrder::DayFirst, "day")
            }
            Written::YearLast { first: ..=12, second: 13..=31, year: 100.. } => {
                (DateOrder::MonthFirst, "month")
            }
            _ => return None,
        };
        notices.push(format!(
            "dates are read {name} first, as {} on line {} must be",
            quote(row.time),
            row.line
        ));
        Some(order)
    })
}

/// The date, and the time of day with its zone.
fn split(cell: &str) -> (&str, &str) {
    let Some(colon) = cell.find(':') else { return (cell, "") };
    let date = cell[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    (date.strip_suffix(['T', 't', '_']).unwrap_or(date), &cell[date.len()..])
}

enum Written {
    Clear { year: i16, month: i16, day: i16 },
    YearLast { first: i16, second: i16, year: i16 },
}

impl Written {
    fn parse(text: &str) -> Option<Self> {
        let abbreviates = |part: &str, name: &str| {
            part.len() >= 3
                && name.get(..part.len()).is_some_and(|start| start.eq_ignore_ascii_case(part))
        };
        let parts = text.split(|c: char| c.is_whitespace() || "-/.,".contains(c));
        let mut parts = parts
            .filter(|part| !part.is_empty() && !WEEKDAYS.iter().any(|day| abbreviates(part, day)));
        let (Some(a), Some(b), Some(c), None) =
            (parts.next(), parts.next(), parts.next(), parts.next())
        else {
            return None;
        };
        let number = |part: &str, digits: &[usize]| {
            part.parse::<u16>().ok().filter(|_| digits.contains(&part.len())).map(|n| n as i16)
        };
        let (small, year) = (|part| number(part, &[1, 2]), |part| number(part, &[2, 4]));
        let month = |part| {
            (1..).zip(MONTHS).find(|(_, name)| abbreviates(part, name)).map(|(month, _)| month)
        };
        Some(if let Some(year) = number(a, &[4]) {
            Self::Clear { year, month: small(b).or_else(|| month(b))?, day: small(c)? }
        } else if let Some(month) = month(a) {
            Self::Clear { year: full_year(year(c)?), month, day: small(b)? }
        } else if let Some(month) = month(b) {
            Self::Clear { year: full_year(year(c)?), month, day: small(a)? }
        } else {
            Self::YearLast { first: small(a)?, second: small(b)?, year: year(c)? }
        })
    }

    /// A year of two digits could be the day, so it needs the order stated, not just proven.
    fn resolve(self, order: Option<DateOrder>, is_stated: bool, cell: &str) -> Result<Date, Error> {
        let (year, month, day) = match self {
            Self::Clear { year, month, day } => (year, month, day),
            Self::YearLast { first, second, year } => match order
                .filter(|_| is_stated || year >= 100)
            {
                Some(DateOrder::DayFirst) => (full_year(year), second, first),
                Some(DateOrder::MonthFirst) => (full_year(year), first, second),
                None if first == second && year >= 100 => (year, first, first),
                None => {
                    return Err(Error::input(
                        format!("the date {} can be read day first or month first", quote(cell)),
                        "add `dates = \"day-first\"` or `dates = \"month-first\"` to the trace's table",
                    ));
                }
            },
        };
        Date::new(year, month as i8, day as i8).map_err(|_| {
            Error::input(
                format!(
                    "{} is read as day {day} of month {month}, which {year} does not have",
                    quote(cell)
                ),
                "correct the date, or the trace's `dates`",
            )
        })
    }
}

/// As POSIX reads a year of two digits.
fn full_year(year: i16) -> i16 {
    match year {
        ..69 => 2000 + year,
        69..100 => 1900 + year,
        _ => year,
    }
}

/// Such as `10:30`, `2:05:09.5 PM` or `10:30:00+02:00`, with its offset from UTC if it has one.
fn time_of_day(text: &str) -> Option<(civil::Time, Option<SignedDuration>)> {
    if text.is_empty() {
        return Some((civil::Time::midnight(), None));
    }
    let text = text.to_ascii_lowercase();
    let end = text.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c)).unwrap_or(text.len());
    let (digits, rest) = (&text[..end], text[end..].trim_start());
    let padding = if digits.find(':') == Some(1) { "0" } else { "" };
    let clock: civil::Time = format!("{padding}{digits}").parse().ok()?;

    let half = [("am", 0), ("pm", 12)]
        .into_iter()
        .find_map(|(name, hours)| Some((rest.strip_prefix(name)?, hours)));
    let (clock, zone) = match half {
        Some(_) if !(1..=12).contains(&clock.hour()) => return None,
        Some((zone, hours)) => {
            (clock.with().hour(clock.hour() % 12 + hours).build().ok()?, zone.trim_start())
        }
        None => (clock, rest),
    };
    Some((clock, if zone.is_empty() { None } else { Some(offset(zone)?) }))
}

/// Names such as `CST` stand for several offsets, so only UTC's are known.
fn offset(zone: &str) -> Option<SignedDuration> {
    let zone = ["utc", "gmt", "z"].iter().find_map(|name| zone.strip_prefix(name)).unwrap_or(zone);
    if zone.is_empty() {
        return Some(SignedDuration::ZERO);
    }
    let (sign, digits) = [('+', 1), ('-', -1)]
        .into_iter()
        .find_map(|(c, sign)| Some((sign, zone.strip_prefix(c)?)))?;
    let unmarked =
        || if digits.len() == 4 { digits.split_at_checked(2) } else { Some((digits, "0")) };
    let (hours, minutes) = digits.split_once(':').or_else(unmarked)?;
    let (hours, minutes) = (hours.parse::<u8>().ok()?, minutes.parse::<u8>().ok()?);
    (hours < 24 && minutes < 60)
        .then(|| SignedDuration::from_mins(sign * (60 * i64::from(hours) + i64::from(minutes))))
}
