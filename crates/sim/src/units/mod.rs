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

mod display;
mod parse;
#[cfg(test)]
mod tests;

use std::iter::Sum;
use std::ops::{Add, AddAssign, Sub};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A number of bytes. It serializes as that number.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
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

    pub(crate) const fn from_bytes(bytes: u128) -> Self {
        Self(bytes)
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

impl<'de> Deserialize<'de> for Traffic {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let number = serde_json::Number::deserialize(deserializer)?;
        Ok(Self(number.as_u128().unwrap_or_else(|| number.as_f64().unwrap_or(0.0) as u128)))
    }
}

impl Sum for Traffic {
    fn sum<I: Iterator<Item = Self>>(amounts: I) -> Self {
        Self(amounts.fold(0, |total, amount| total.saturating_add(amount.0)))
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
    #[inline]
    pub fn from_seconds(seconds: f64) -> Self {
        let nanos = seconds * 1e9;
        // Rounding and 128-bit conversions are library calls, and the engine does this often.
        if nanos < (1_u64 << 63) as f64 {
            let half = f64::from(nanos < (1_u64 << 52) as f64) / 2.0;
            return Self(((nanos + half) as i64).max(0) as u128);
        }
        Self((nanos as u128).min(Self::MAX.0))
    }

    /// The time in seconds.
    #[inline]
    pub fn seconds(self) -> f64 {
        // A 128-bit division is a slow library call, and 64 bits hold five centuries.
        match u64::try_from(self.0) {
            Ok(nanos) => (nanos / SECOND as u64) as f64 + (nanos % SECOND as u64) as f64 / 1e9,
            Err(_) => (self.0 / SECOND) as f64 + (self.0 % SECOND) as f64 / 1e9,
        }
    }

    pub(crate) const fn from_nanos(nanos: u128) -> Self {
        Self(nanos)
    }

    pub(crate) const fn nanos(self) -> u128 {
        self.0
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

/// The whole seconds are kept apart from the rest, so that it serializes to the same number again.
impl<'de> Deserialize<'de> for Time {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let seconds = f64::deserialize(deserializer)?;
        Ok(Self((seconds as u128).saturating_mul(SECOND)) + Self::from_seconds(seconds.fract()))
    }
}
