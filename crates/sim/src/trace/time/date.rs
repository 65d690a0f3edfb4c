//! Dates, as logs and spreadsheets write them.

use jiff::civil::Date;

use crate::Error;
use crate::trace::spec::DateOrder;
use crate::trace::words::quote;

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

/// A date whose numbers are known, though perhaps not which is the day.
pub(super) enum WrittenDate {
    Unambiguous { year: i16, month: i16, day: i16 },
    YearLast { first: i16, second: i16, year: i16 },
}

impl WrittenDate {
    pub(super) fn parse(text: &str) -> Option<Self> {
        let abbreviates = |part: &str, name: &str| {
            part.len() >= 3
                && name.get(..part.len()).is_some_and(|start| start.eq_ignore_ascii_case(part))
        };
        let parts = text.split(|c: char| c.is_whitespace() || "-/.,".contains(c));
        let is_filler = |part: &str| {
            ["", "at", "@"].contains(&part) || WEEKDAYS.iter().any(|day| abbreviates(part, day))
        };
        let mut parts = parts.filter(|part| !is_filler(part));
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
            Self::Unambiguous { year, month: small(b).or_else(|| month(b))?, day: small(c)? }
        } else if let Some(month) = month(a) {
            Self::Unambiguous { year: full_year(year(c)?), month, day: small(b)? }
        } else if let Some(month) = month(b) {
            Self::Unambiguous { year: full_year(year(c)?), month, day: small(a)? }
        } else {
            Self::YearLast { first: small(a)?, second: small(b)?, year: year(c)? }
        })
    }

    /// The order that the date must have, as one with a day past the 12th does.
    pub(super) fn proven_order(&self) -> Option<DateOrder> {
        match self {
            Self::YearLast { first: 13..=31, second: ..=12, year: 100.. } => {
                Some(DateOrder::DayFirst)
            }
            Self::YearLast { first: ..=12, second: 13..=31, year: 100.. } => {
                Some(DateOrder::MonthFirst)
            }
            _ => None,
        }
    }

    /// The date under this `order`. A year of two digits could be the day too, so it needs an order
    /// that the scenario states, and not one that another row proves.
    pub(super) fn resolve(
        self,
        order: Option<DateOrder>,
        is_stated: bool,
        cell: &str,
    ) -> Result<Date, Error> {
        let (year, month, day) = match self {
            Self::Unambiguous { year, month, day } => (year, month, day),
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
