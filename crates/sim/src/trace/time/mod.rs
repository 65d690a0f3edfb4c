//! The columns of times: bare numbers, spans with units, or calendar times.

mod calendar;
mod date;
mod number;
mod span;
mod time_of_day;

use std::borrow::Cow;
use std::ops::Range;

use calendar::Calendar;
pub(super) use calendar::could_be_date;

use super::rows::{Row, Rows};
use super::spec::{Dates, TraceSpec};
use super::words::quote;
use crate::Error;
use crate::units::Time;

/// The seconds since 1970 at which a log may have been written: from 1990 to 2100.
const PLAUSIBLE_UNIX_SECONDS: Range<f64> = 6.3e8..4.1e9;

/// The units that Unix times are counted in, with how many make a second.
const UNIX_UNITS: [(&str, f64); 4] = [("s", 1.0), ("ms", 1e3), ("us", 1e6), ("ns", 1e9)];

/// A row's time and its end, if it has one, counted from the start of the step.
pub(super) struct Period {
    pub(super) start: Time,
    pub(super) end: Option<Time>,
}

/// How all the times of one file are read.
pub(super) struct Clock<'a> {
    spec: &'a TraceSpec,
    decimal_mark: Option<char>,
    /// Whether some span is in Slurm's form. Below an hour, Slurm prints minutes and seconds.
    is_from_slurm: bool,
    /// It is `None` if the times are spans since the start.
    calendar: Option<Calendar>,
    /// The line and the time of the first row. All other times must have the same form.
    reference: (usize, String),
}

impl<'a> Clock<'a> {
    pub(super) fn of(rows: &Rows, spec: &'a TraceSpec) -> Self {
        let first = rows.iter().find(|row| !row.is_commented).or(rows.iter().next());
        let (line, reference) = first.map_or((0, ""), |row| (row.line, row.time));
        let cells = rows.iter().flat_map(|row| [(row.line, row.time), (row.line, row.end)]);
        let is_calendar =
            matches!(spec.dates, Some(Dates::Unix | Dates::Compact)) || could_be_date(reference);
        Self {
            spec,
            decimal_mark: number::decimal_mark(cells.clone().map(|it| it.1), rows.has_semicolons),
            is_from_slurm: !is_calendar && cells.clone().any(|it| span::is_from_slurm(it.1)),
            calendar: is_calendar.then(|| Calendar::of(cells, reference, spec.dates)),
            reference: (line, reference.into()),
        }
    }

    pub(super) fn can_read(&self, row: Row) -> bool {
        self.read_row(row).is_ok()
    }

    /// Each row's period. Calendar times count from the earliest.
    pub(super) fn read(
        &self,
        rows: &Rows,
        notices: &mut Vec<String>,
    ) -> Result<Vec<Period>, Error> {
        let instants = rows.read(|row| self.read_row(row))?;
        let earliest = instants.iter().map(|&(start, _)| start).min().unwrap_or(0);
        let origin = if self.calendar.is_some() { earliest } else { 0 };
        let since_origin = |instant: i128| Time::from_nanos(instant.abs_diff(origin));
        let periods = instants
            .into_iter()
            .map(|(start, end)| Period { start: since_origin(start), end: end.map(since_origin) });
        let periods: Vec<_> = periods.collect();
        notices.extend(self.calendar.as_ref().and_then(|calendar| calendar.notice.clone()));
        notices.extend(self.minutes_notice(rows));
        notices.extend(self.origin_notice(rows, &periods));
        Ok(periods)
    }

    fn read_row(&self, row: Row) -> Result<(i128, Option<i128>), Error> {
        let start = self.read_cell(row.time)?;
        let end = (!row.end.is_empty()).then(|| self.read_cell(row.end)).transpose()?;
        if end.is_some_and(|end| end < start) {
            return Err(Error::input(
                format!(
                    "the outage ends at {}, before its start at {}",
                    quote(row.end),
                    quote(row.time)
                ),
                "correct the row; `end` names a column of times, and not of durations",
            ));
        }
        Ok((start, end))
    }

    /// The nanoseconds since 1970 for a calendar time, and otherwise since the start of the step.
    fn read_cell(&self, cell: &str) -> Result<i128, Error> {
        const YEARS_UNTIL_10000: u128 = 8030;
        let lacks_hours = self.is_from_slurm && span::has_two_parts(cell);
        let whole: Cow<str> = if lacks_hours { format!("0:{cell}").into() } else { cell.into() };
        let span = || span::read(&whole, self.spec.unit.unwrap_or(Time::SECOND), self.decimal_mark);
        let read = match &self.calendar {
            None => span().map(|time| time.nanos() as i128),
            Some(_) if self.spec.dates == Some(Dates::Unix) && span::is_bare(cell) => {
                match span()?.nanos() {
                    nanos if nanos < YEARS_UNTIL_10000 * Time::YEAR.nanos() => Ok(nanos as i128),
                    _ => Err(Error::input(
                        format!("the Unix time {} lies after the year 9999", quote(cell)),
                        format!(
                            "say what it counts, as in `unit = \"{}\"`",
                            unix_unit(cell).unwrap_or("ms")
                        ),
                    )),
                }
            }
            Some(calendar) => calendar.read(cell),
        };
        read.map_err(|error| {
            let (line, reference) = &self.reference;
            if !could_be_time(cell) || could_be_date(cell) == could_be_date(reference) {
                return error;
            }
            Error::input(
                format!(
                    "of {} here and {} on line {line}, only one is a date",
                    quote(cell),
                    quote(reference)
                ),
                "write every time as a date, or every time as a span since the start",
            )
        })
    }

    /// A notice if some times were read as minutes and seconds.
    fn minutes_notice(&self, rows: &Rows) -> Option<String> {
        let mut cells = rows.iter().flat_map(|row| [row.time, row.end]);
        let cell = self.is_from_slurm.then(|| cells.find(|cell| span::has_two_parts(cell)))??;
        Some(format!("the spans are Slurm's, so {} is read as minutes and seconds", quote(cell)))
    }

    /// A notice if the times seem to count from another moment, or in another unit.
    fn origin_notice(&self, rows: &Rows, periods: &[Period]) -> Option<String> {
        const SPREADSHEET_DAY_OF_1982: u128 = 30_000;
        let unit = self.spec.unit.unwrap_or(Time::SECOND);
        if self.calendar.is_some() {
            let likely =
                unix_unit(&self.reference.1).filter(|_| self.spec.dates == Some(Dates::Unix))?;
            return (Time::unit(likely) != Ok(unit))
                .then(|| format!("the Unix times look as if they need `unit = \"{likely}\"`"));
        }
        let starts = periods.iter().map(|period| period.start);
        let (first, last) = (starts.clone().min()?, starts.max()?);
        // Rows that start long after 0, and then end soon, seem to count from some earlier epoch.
        let is_late = last > first
            && first.nanos() / 20 > (last - first).nanos()
            && first.nanos() / SPREADSHEET_DAY_OF_1982 > unit.nanos();
        let keys = keys_for_dates(rows.iter().map(|row| row.time), self.spec.unit)
            .or(is_late.then(|| "dates = \"unix\"".into()))?;
        Some(format!(
            "the rows start {first} into the step and span {}; if the times are dates, Unix times \
             or a spreadsheet's day numbers, add `{keys}` to count from the earliest",
            last - first
        ))
    }
}

/// Whether the cell is meant as a time, though it may be a malformed one.
pub(super) fn could_be_time(cell: &str) -> bool {
    span::is_bare(cell.trim_start_matches(['-', '+']))
        || span::read(cell, Time::SECOND, Some(',')).is_ok()
        || could_be_date(cell)
}

/// Whether the cell is a time of day with no date, such as `08:30` or `2:05:09 PM`.
pub(super) fn could_be_time_of_day(cell: &str) -> bool {
    cell.contains(':') && time_of_day::read(cell).is_some()
}

/// The scenario's keys for these bare numbers, if they all look like calendar times in `unit`.
pub(super) fn keys_for_dates<'c>(
    mut cells: impl Iterator<Item = &'c str> + Clone,
    unit: Option<Time>,
) -> Option<String> {
    let first = cells.clone().next()?;
    if cells.clone().all(calendar::could_be_compact) {
        return Some("dates = \"yyyymmdd\"".into());
    }
    let likely =
        unix_unit(first).filter(|&likely| unit.is_none_or(|it| Time::unit(likely) == Ok(it)))?;
    let are_alike = cells.all(|cell| unix_unit(cell) == Some(likely));
    are_alike.then(|| format!("dates = \"unix\", unit = \"{likely}\""))
}

/// The unit in which the number is a plausible Unix time.
fn unix_unit(cell: &str) -> Option<&'static str> {
    let value: f64 = cell.parse().ok()?;
    let is_plausible =
        |(_, per_second): &(_, f64)| PLAUSIBLE_UNIX_SECONDS.contains(&(value / per_second));
    UNIX_UNITS.into_iter().find(is_plausible).map(|(name, _)| name)
}
