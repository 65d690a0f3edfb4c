//! Quantities as users type them.

use std::str::FromStr;

use super::{BINARY_PREFIXES, DECIMAL_PREFIXES, Rate, SECOND, Size, TIME_UNITS, Time};
use crate::Error;

impl Time {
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
