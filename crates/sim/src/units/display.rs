//! Quantities as users read them.

use std::fmt;

use super::{BINARY_PREFIXES, DECIMAL_PREFIXES, Rate, SECOND, Size, TIME_UNITS, Time, Traffic};

impl Time {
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
