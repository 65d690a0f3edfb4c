//! An axis: its range, and round numbers along it.

use itertools::Itertools;
use sim::units::Time;

const ABOUT_TICKS: f64 = 6.0;

/// Each unit of time in seconds, with its name.
const TIME_UNITS: [(f64, &str); 7] = [
    (31_557_600.0, "years"),
    (86_400.0, "days"),
    (3600.0, "hours"),
    (60.0, "minutes"),
    (1.0, "seconds"),
    (1e-3, "milliseconds"),
    (1e-6, "microseconds"),
];

#[derive(Debug)]
pub(crate) struct Axis {
    pub(crate) label: String,
    is_logarithmic: bool,
    /// The ends, and the distance between ticks. On a logarithmic axis they are exponents.
    low: f64,
    high: f64,
    step: f64,
}

impl Axis {
    /// From zero to just past `most`.
    pub(crate) fn linear(label: impl Into<String>, most: f64) -> Self {
        let most = if most > 0.0 { most } else { 1.0 };
        Self::spanning(label, false, 0.0, most, round_step(most))
    }

    /// As [`Axis::linear`], with ticks at whole numbers only.
    pub(crate) fn counting(label: impl Into<String>, most: usize) -> Self {
        let most = most.max(1) as f64;
        Self::spanning(label, false, 0.0, most, round_step(most).max(1.0))
    }

    /// The whole powers of ten around the positive ones among `values`.
    pub(crate) fn logarithmic(label: impl Into<String>, values: impl Iterator<Item = f64>) -> Self {
        let exponents = values.filter(|&value| value > 0.0).map(f64::log10);
        let (low, high) = exponents.minmax().into_option().unwrap_or((-1.0, 0.0));
        let low = low.min(high.ceil() - 1.0);
        Self::spanning(label, true, low, high, round_step(high - low).max(1.0))
    }

    fn spanning(
        label: impl Into<String>,
        is_logarithmic: bool,
        low: f64,
        high: f64,
        step: f64,
    ) -> Self {
        let (low, high) = ((low / step).floor() * step, (high / step).ceil() * step);
        Self { label: label.into(), is_logarithmic, low, high, step }
    }

    /// Where the value lies, from 0 to 1. One that is off the axis lies at its end.
    pub(crate) fn place(&self, value: f64) -> f64 {
        let value = if self.is_logarithmic { value.log10() } else { value };
        ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }

    /// Each tick's place and text.
    pub(crate) fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let steps = ((self.high - self.low) / self.step).round() as u32;
        let decimals = (-self.step.log10()).ceil().max(0.0) as usize;
        (0..=steps).map(move |tick| {
            let value = self.low + f64::from(tick) * self.step;
            let text = match value {
                0.0 if self.is_logarithmic => "1".into(),
                _ if self.is_logarithmic => format!("1e{value:.0}"),
                _ if value != 0.0 && (decimals > 4 || self.high >= 1e6) => format!("{value:.1e}"),
                _ => format!("{value:.*}", decimals.min(4)),
            };
            (f64::from(tick) / f64::from(steps), text)
        })
    }
}

/// A distance between ticks that is one, two or five times a power of ten.
fn round_step(span: f64) -> f64 {
    next_round_number(span / ABOUT_TICKS)
}

/// The least of 1, 2, 5, 10, 20, 50, … that is at least `count`.
pub(crate) fn round_up(count: usize) -> usize {
    next_round_number(count.max(1) as f64).round() as usize
}

fn next_round_number(rough: f64) -> f64 {
    let power = 10_f64.powf(rough.log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|times| times * power)
        .find(|&step| step >= rough)
        .unwrap_or(10.0 * power)
}

/// The largest unit that fits twice into the time: its length in seconds, and its name.
pub(crate) fn time_unit(time: Time) -> (f64, &'static str) {
    let unit = TIME_UNITS.into_iter().find(|(seconds, _)| time.seconds() >= 2.0 * seconds);
    unit.unwrap_or((1.0, "seconds"))
}
