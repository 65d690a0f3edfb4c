//! Sizes, rates and times, with the units that users write.
//!
//! ```
//! use sim::units::{Rate, Size, Time};
//!
//! assert_eq!("16 KiB".parse::<Size>()?.bytes(), 16_384);
//! assert_eq!("1 Gbit/s".parse::<Rate>()?.bytes_per_second(), 125e6);
//! assert_eq!("1h 30min".parse::<Time>()?.seconds(), 5400.0);
//! # Ok::<(), sim::Error>(())
//! ```

use std::fmt;
use std::ops::{Add, AddAssign, Sub};
use std::str::FromStr;

use serde::{Serialize, Serializer};

use crate::Error;

/// A number of bytes. It serializes as that number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct Size(u64);

/// Bytes moved. Many transfers of a large file add up to more than a [`Size`] holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Traffic(u128);

/// The speed of a link or a disk.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Rate(f64);

/// Simulated time, in whole nanoseconds: a span, or a moment counted from the start of the run.
/// It serializes as seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(u128);

const DECIMAL_PREFIXES: [&str; 7] = ["", "k", "M", "G", "T", "P", "E"];
const BINARY_PREFIXES: [&str; 7] = ["", "Ki", "Mi", "Gi", "Ti", "Pi", "Ei"];

impl Size {
    /// This many bytes.
    pub const fn from_bytes(bytes: u64) -> Self {
        Self(bytes)
    }

    /// The number of bytes.
    pub const fn bytes(self) -> u64 {
        self.0
    }
}

impl Traffic {
    /// The number of bytes.
    pub const fn bytes(self) -> u128 {
        self.0
    }
}

impl AddAssign<Size> for Traffic {
    fn add_assign(&mut self, size: Size) {
        self.0 += u128::from(size.0);
    }
}

/// As a whole number, or past 2⁶⁴, where JSON readers give up on those, as a float.
impl Serialize for Traffic {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match u64::try_from(self.0) {
            Ok(bytes) => serializer.serialize_u64(bytes),
            Err(_) => serializer.serialize_f64(self.0 as f64),
        }
    }
}

impl Rate {
    /// The bytes that pass in a second.
    pub const fn bytes_per_second(self) -> f64 {
        self.0
    }

    pub(crate) const fn from_bytes_per_second(rate: f64) -> Self {
        Self(rate)
    }
}

const SECOND: u128 = 1_000_000_000;
const YEAR: u128 = 31_557_600 * SECOND;

/// Each unit's length in nanoseconds and its spellings, longest unit first.
const TIME_UNITS: [(u128, &[&str]); 9] = [
    (YEAR, &["y", "yr", "yrs", "year", "years"]),
    (604_800 * SECOND, &["w", "week", "weeks"]),
    (86_400 * SECOND, &["d", "day", "days"]),
    (3600 * SECOND, &["h", "hr", "hrs", "hour", "hours"]),
    (60 * SECOND, &["min", "mins", "minute", "minutes"]),
    (SECOND, &["s", "sec", "secs", "second", "seconds"]),
    (1_000_000, &["ms", "millisecond", "milliseconds"]),
    (1000, &["us", "µs", "μs", "microsecond", "microseconds"]),
    (1, &["ns", "nanosecond", "nanoseconds"]),
];

impl Time {
    /// No time, or the start of the run.
    pub const ZERO: Self = Self(0);
    /// One second.
    pub const SECOND: Self = Self(SECOND);
    /// A year of 365.25 days.
    pub const YEAR: Self = Self(YEAR);
    /// The longest time that input may name: 10¹⁵ years. Sums of such times cannot overflow.
    pub const MAX: Self = Self(1_000_000_000_000_000 * YEAR);

    /// This many seconds, to the nearest nanosecond, within zero and [`Time::MAX`].
    pub fn from_seconds(seconds: f64) -> Self {
        Self(((seconds * 1e9).round() as u128).min(Self::MAX.0))
    }

    /// The time in seconds.
    pub fn seconds(self) -> f64 {
        (self.0 / SECOND) as f64 + (self.0 % SECOND) as f64 / 1e9
    }

    pub(crate) const fn from_nanos(nanos: u128) -> Self {
        Self(nanos)
    }

    pub(crate) const fn nanos(self) -> u128 {
        self.0
    }

    /// The length of the unit with this name, such as `min`.
    pub(crate) fn unit(name: &str) -> Result<Self, Error> {
        let name = name.trim().to_lowercase();
        match TIME_UNITS.iter().find(|(_, names)| names.contains(&name.as_str())) {
            Some(&(nanos, _)) => Ok(Self(nanos)),
            None if name == "m" => Err(Error::input(
                "`m` could mean minutes or months",
                "write `min` for minutes, or `30d` for a month",
            )),
            None => {
                Err(Error::unknown("unit of time", &name, &TIME_UNITS.map(|(_, names)| names[0])))
            }
        }
    }

    /// `number` of this unit, where `number` is a decimal such as `3.8955` or `1e6`.
    pub(crate) fn times(self, number: &str) -> Result<Self, Error> {
        scale(number, self.0)?.filter(|&nanos| nanos <= Self::MAX.0).map(Self).ok_or_else(|| {
            Error::input(
                format!("the time `{number}` is past the limit of 1e15 years"),
                "use a shorter time",
            )
        })
    }

    /// The time with every digit, so that it parses back to the same value.
    pub(crate) fn to_exact_string(self) -> String {
        let whole_units =
            TIME_UNITS.iter().find(|(nanos, _)| self.0 >= *nanos && self.0.is_multiple_of(*nanos));
        match whole_units {
            Some((nanos, names)) if *nanos >= SECOND => format!("{}{}", self.0 / nanos, names[0]),
            _ => {
                let digits = format!("{}.{:09}", self.0 / SECOND, self.0 % SECOND);
                format!("{}s", digits.trim_end_matches('0').trim_end_matches('.'))
            }
        }
    }
}

impl Add for Time {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl AddAssign for Time {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

/// Stops at zero.
impl Sub for Time {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_f64(self.seconds())
    }
}

/// Splits `1.5e3 MB` into `1.5e3` and `MB`. The `E` of `2EB` is no exponent.
fn split_number(text: &str) -> (&str, &str) {
    let digits = |from: usize| {
        let is_numeric = |c: char| c.is_ascii_digit() || "._,".contains(c);
        from + text[from..].find(|c| !is_numeric(c)).unwrap_or(text.len() - from)
    };
    let mut end = digits(usize::from(text.starts_with(['-', '+'])));
    if let Some(exponent) = text[end..].strip_prefix(['e', 'E']) {
        let unsigned = exponent.strip_prefix(['-', '+']).unwrap_or(exponent);
        if unsigned.starts_with(|c: char| c.is_ascii_digit()) {
            end = digits(text.len() - unsigned.len());
        }
    }
    (&text[..end], text[end..].trim_start())
}

/// `number` times `unit`, rounded, or `None` on overflow. Plain decimals never pass through a
/// float, so that saved times come back to the nanosecond.
fn scale(number: &str, unit: u128) -> Result<Option<u128>, Error> {
    let plain = number.replace('_', "");
    let value = plain.parse::<f64>().ok().filter(|value| *value >= 0.0).ok_or_else(|| {
        let remedy = if number.contains(',') {
            "write a decimal point and no thousands separator, as in 1.5 or 1500"
        } else {
            "write a number that is zero or more"
        };
        Error::input(format!("cannot read `{number}` as an amount"), remedy)
    })?;
    let (whole, fraction) = plain.split_once('.').unwrap_or((&plain, ""));
    let exact = || {
        let digits: u128 = format!("{whole}{fraction}").parse().ok()?;
        let divisor = 10_u128.checked_pow(fraction.len().try_into().ok()?)?;
        Some(digits.checked_mul(unit)?.checked_add(divisor / 2)? / divisor)
    };
    let rounded = (value * unit as f64).round();
    Ok(exact().or((rounded < u128::MAX as f64).then_some(rounded as u128)))
}

/// The multiplier of a prefix such as `k` or `Mi`, in any letter case.
fn prefix_factor(prefix: &str) -> Option<u128> {
    let power =
        |prefixes: &[&str]| prefixes.iter().position(|known| known.eq_ignore_ascii_case(prefix));
    let decimal = power(&DECIMAL_PREFIXES).map(|power| 1000_u128.pow(power as u32));
    decimal.or(power(&BINARY_PREFIXES).map(|power| 1024_u128.pow(power as u32)))
}

/// The bits in a unit of data such as `MB`, `KiB` or `Gbit`.
fn bits_in(unit: &str) -> Result<u128, Error> {
    let lower = unit.to_lowercase();
    let spelled = [("bits", 1), ("bit", 1), ("bytes", 8), ("byte", 8), ("b", 8)];
    let (prefix, bits) = spelled
        .iter()
        .find_map(|&(name, bits)| Some((lower.strip_suffix(name)?, bits)))
        .filter(|(prefix, _)| prefix_factor(prefix).is_some())
        .ok_or_else(|| {
            Error::unknown(
                "unit",
                unit,
                &["B", "kB", "MB", "GB", "TB", "PB", "KiB", "MiB", "GiB", "TiB"],
            )
        })?;
    // By convention `Mb` is a megabit, but it is often typed for a megabyte.
    if let Some(typed) =
        unit.strip_suffix('b').filter(|_| !prefix.is_empty() && !prefix.ends_with('i'))
    {
        let typed = typed.to_uppercase();
        return Err(Error::input(
            format!("`{unit}` could mean bits or bytes"),
            format!("write `{typed}B` for bytes or `{typed}bit` for bits"),
        ));
    }
    Ok(bits * prefix_factor(prefix).unwrap_or(1))
}

/// Splits a quantity, refusing one that lacks its number or its unit.
fn number_and_unit<'a>(text: &'a str, example: &str) -> Result<(&'a str, &'a str), Error> {
    let remedy = || format!("write a number and a unit, as in \"{example}\"");
    match split_number(text.trim()) {
        ("", _) => Err(Error::input(format!("`{text}` does not start with a number"), remedy())),
        (_, "") => Err(Error::input(format!("`{text}` has no unit"), remedy())),
        parts => Ok(parts),
    }
}

impl FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        if let Ok(bytes) = text.trim().parse() {
            return Ok(Self(bytes));
        }
        let (number, unit) = number_and_unit(text, "16 KiB")?;
        let bytes =
            scale(number, bits_in(unit)?)?.and_then(|bits| u64::try_from(bits.div_ceil(8)).ok());
        bytes.map(Self).ok_or_else(|| {
            Error::input(
                format!("the size `{text}` is past the limit of 16 EiB"),
                "use a smaller size",
            )
        })
    }
}

impl FromStr for Rate {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (number, unit) = number_and_unit(text, "1 Gbit/s")?;
        let bits = if let Some((data, time)) = unit.split_once('/') {
            bits_in(data.trim())? as f64 / Time::unit(time)?.seconds()
        } else if let Some(factor) = unit.strip_suffix("bps").and_then(prefix_factor) {
            factor as f64
        } else {
            return Err(Error::input(
                format!("`{text}` is not a rate"),
                "write it as in \"1 Gbit/s\" or \"200 MB/s\"",
            ));
        };
        let billionths = scale(number, SECOND)?.unwrap_or(u128::MAX);
        let rate = billionths as f64 / 1e9 * bits / 8.0;
        if !(1e-3..=1e18).contains(&rate) {
            return Err(Error::input(
                format!("the rate `{text}` is out of range"),
                "use a rate from 0.001 B/s to 1 EB/s",
            ));
        }
        Ok(Self(rate))
    }
}

impl FromStr for Time {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        if text.trim() == "0" {
            return Ok(Self::ZERO);
        }
        let (mut total, mut rest) = (Self::ZERO, text);
        loop {
            let (number, tail) = number_and_unit(rest, "15min")?;
            let (unit, tail) =
                tail.split_at(tail.find(|c: char| c.is_ascii_digit()).unwrap_or(tail.len()));
            total += Self::unit(unit)?.times(number)?;
            if tail.is_empty() {
                return Ok(total.min(Self::MAX));
            }
            rest = tail;
        }
    }
}

/// Three significant digits, or all the whole ones.
fn rounded(value: f64) -> String {
    let decimals = [100.0, 10.0, 0.0].iter().position(|&floor| value >= floor).unwrap_or(2);
    let digits = format!("{value:.decimals$}");
    if decimals == 0 {
        digits
    } else {
        digits.trim_end_matches('0').trim_end_matches('.').to_owned()
    }
}

fn with_prefix(value: f64, base: f64, prefixes: &[&str; 7]) -> String {
    let power = (0..prefixes.len()).rfind(|&power| value >= base.powi(power as i32)).unwrap_or(0);
    format!("{} {}", rounded(value / base.powi(power as i32)), prefixes[power])
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Traffic(self.0.into()).fmt(f)
    }
}

impl fmt::Display for Traffic {
    /// Binary units where the amount is a round number of them, else decimal ones.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_binary = self.0.is_multiple_of(1024) && !self.0.is_multiple_of(1000);
        let (base, prefixes) =
            if is_binary { (1024.0, &BINARY_PREFIXES) } else { (1000.0, &DECIMAL_PREFIXES) };
        f.pad(&format!("{}B", with_prefix(self.0 as f64, base, prefixes)))
    }
}

impl fmt::Display for Rate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{}bit/s", with_prefix(self.0 * 8.0, 1000.0, &DECIMAL_PREFIXES)))
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut shown = TIME_UNITS.iter().filter(|(_, names)| names[0] != "w");
        match shown.find(|(nanos, _)| self.0 >= *nanos) {
            Some((nanos, names)) => {
                f.pad(&format!("{} {}", rounded(self.0 as f64 / *nanos as f64), names[0]))
            }
            None => f.pad("0 s"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal<T: FromStr<Err = Error> + fmt::Debug>(text: &str) -> String {
        text.parse::<T>().unwrap_err().cause().to_owned()
    }

    #[test]
    fn sizes_are_read_as_people_type_them() {
        let cases = [
            ("16KiB", 16_384),
            (" 16 kib ", 16_384),
            ("1.5 kB", 1500),
            ("2EB", 2_000_000_000_000_000_000),
            ("1e3 B", 1000),
            ("7", 7),
        ];
        for (text, bytes) in cases {
            assert_eq!(text.parse(), Ok(Size(bytes)), "{text}");
        }
    }

    #[test]
    fn doubtful_quantities_are_refused() {
        assert!(refusal::<Size>("5 Mb").contains("bits or bytes"));
        assert!(refusal::<Size>("900 EiB").contains("past the limit"));
        assert!(refusal::<Size>("1,5 MB").contains("cannot read `1,5`"));
        assert!(refusal::<Size>("-1 MB").contains("cannot read `-1`"));
        assert!(refusal::<Rate>("1000").contains("no unit"));
        assert!(refusal::<Rate>("1 GB").contains("not a rate"));
        assert!(refusal::<Rate>("0 MB/s").contains("out of range"));
        assert!(refusal::<Time>("5m").contains("minutes or months"));
        assert!(refusal::<Time>("1e99y").contains("past the limit"));
    }

    #[test]
    fn bits_and_bytes_differ() {
        assert_eq!("8 Mbit/s".parse(), Ok(Rate(1e6)));
        assert_eq!("8 Mbps".parse(), Ok(Rate(1e6)));
        assert_eq!("8 MB/s".parse(), Ok(Rate(8e6)));
    }

    #[test]
    fn exact_strings_come_back_to_the_nanosecond() {
        for nanos in [0, 1, 1500, SECOND, 90 * SECOND, 7 * YEAR, 1234 * YEAR + 1] {
            assert_eq!(Time(nanos).to_exact_string().parse(), Ok(Time(nanos)));
        }
    }

    #[test]
    fn display_picks_a_readable_unit() {
        assert_eq!(Size(1 << 20).to_string(), "1 MiB");
        assert_eq!(Size(4_000_000_000_000).to_string(), "4 TB");
        assert_eq!(Time(32_000 * SECOND).to_string(), "8.89 h");
        assert_eq!(Rate(125e6).to_string(), "1 Gbit/s");
    }
}
