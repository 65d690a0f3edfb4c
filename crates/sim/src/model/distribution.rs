//! Random spans of time, as scenarios name them.

use std::str::FromStr;

use crate::Error;
use crate::random::{self, Stream};
use crate::units::Time;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Distribution {
    Fixed(Time),
    Random(Weibull),
}

/// Weibull's distribution, in seconds. With shape 1 and no location it is the exponential.
///
/// Its functions come from `libm`, whose results are the same on every machine.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Weibull {
    pub(crate) shape: f64,
    scale: f64,
    location: f64,
}

impl Distribution {
    pub(crate) fn exponential(mean: Time) -> Self {
        Self::Random(Weibull { shape: 1.0, scale: mean.seconds(), location: 0.0 })
    }

    #[inline(always)]
    pub(crate) fn draw(&self, stream: &mut Stream) -> Time {
        self.draw_remaining(Time::ZERO, stream)
    }

    /// What is left of a span that has lasted `age` so far.
    #[inline(always)]
    pub(crate) fn draw_remaining(&self, age: Time, stream: &mut Stream) -> Time {
        match self {
            Self::Fixed(time) => *time - age,
            Self::Random(weibull) if weibull.is_exponential() => {
                Time::from_seconds(weibull.scale * random::exponential(stream))
            }
            Self::Random(weibull) => weibull.draw_remaining(age.seconds(), stream),
        }
    }

    pub(crate) fn random(self) -> Option<Weibull> {
        if let Self::Random(weibull) = self { Some(weibull) } else { None }
    }

    /// The hazard per second, if age does not change it.
    pub(crate) fn rate(self) -> Option<f64> {
        self.random().filter(|it| it.is_exponential()).map(|it| 1.0 / it.scale)
    }

    pub(crate) fn mean_seconds(self) -> f64 {
        match self {
            Self::Fixed(time) => time.seconds(),
            Self::Random(it) => it.location + it.scale * libm::tgamma(1.0 + 1.0 / it.shape),
        }
    }

    pub(crate) fn mean(self) -> Time {
        Time::from_seconds(self.mean_seconds())
    }

    /// The probability that a span lasts longer than `time`.
    pub(crate) fn survival(self, time: Time) -> f64 {
        match self {
            Self::Fixed(length) => f64::from(length > time),
            Self::Random(weibull) => libm::exp(-weibull.cumulative_hazard(time.seconds())),
        }
    }
}

impl Weibull {
    fn is_exponential(self) -> bool {
        self.shape == 1.0 && self.location == 0.0
    }

    fn draw_remaining(&self, age: f64, stream: &mut Stream) -> Time {
        let hazard = self.cumulative_hazard(age) + random::exponential(stream);
        Time::from_seconds((self.age_at(hazard) - age).max(0.0))
    }

    pub(crate) fn hazard(self, age: f64) -> f64 {
        match (age - self.location) / self.scale {
            ..0.0 => 0.0,
            scaled => self.shape / self.scale * power(scaled.max(1e-30), self.shape - 1.0),
        }
    }

    pub(crate) fn cumulative_hazard(self, age: f64) -> f64 {
        power((age - self.location).max(0.0) / self.scale, self.shape)
    }

    /// The inverse of [`Weibull::cumulative_hazard`].
    pub(crate) fn age_at(self, cumulative_hazard: f64) -> f64 {
        self.location + self.scale * power(cumulative_hazard, 1.0 / self.shape)
    }
}

fn power(base: f64, exponent: f64) -> f64 {
    if exponent == 1.0 || base == 0.0 { base } else { libm::pow(base, exponent) }
}

/// Each kind with its parameters and an example.
const KINDS: [(&str, &[&str], &str); 4] = [
    ("exponential", &["mean"], "exponential:mean=25y"),
    ("weibull", &["shape", "scale", "location"], "weibull:shape=1.12,scale=10y"),
    ("afr", &["rate"], "afr:rate=2%"),
    ("fixed", &["time"], "fixed:time=1d"),
];

impl FromStr for Distribution {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let lower = text.to_lowercase();
        let (kind, settings) = lower.split_once(':').unwrap_or((&lower, ""));
        let Some(&(kind, keys, example)) = KINDS.iter().find(|(name, ..)| *name == kind.trim())
        else {
            return Err(match text.parse::<Time>() {
                Ok(_) => Error::input(
                    format!("`{text}` is a time, not a distribution"),
                    format!("write \"fixed:time={text}\" or \"exponential:mean={text}\""),
                ),
                Err(_) => {
                    Error::unknown("distribution", kind.trim(), &KINDS.map(|(name, ..)| name))
                }
            });
        };
        let malformed =
            |cause: String| Error::input(cause, format!("write it as in \"{example}\""));

        let mut values = vec![None; keys.len()];
        for setting in settings.split(',').map(str::trim).filter(|setting| !setting.is_empty()) {
            let (key, value) = setting
                .split_once('=')
                .ok_or_else(|| malformed(format!("`{setting}` has no `=`")))?;
            let slot = keys.iter().position(|known| *known == key.trim());
            let slot = slot
                .ok_or_else(|| Error::unknown(&format!("`{kind}` parameter"), key.trim(), keys))?;
            if values[slot].replace(value.trim()).is_some() {
                return Err(malformed(format!("`{}` is given twice", keys[slot])));
            }
        }
        let value = |slot: usize| {
            values[slot].ok_or_else(|| malformed(format!("`{kind}` needs `{}`", keys[slot])))
        };
        let positive_time = |slot: usize| match value(slot)?.parse()? {
            Time::ZERO => Err(malformed(format!("`{}` must be more than zero", keys[slot]))),
            time => Ok(time),
        };
        let number_within = |text: &str, range: std::ops::RangeInclusive<f64>, what: &str| {
            let number = text.trim().parse().ok().filter(|number| range.contains(number));
            number.ok_or_else(|| {
                malformed(format!("{what} must be from {} to {}", range.start(), range.end()))
            })
        };

        match kind {
            "exponential" => Ok(Self::exponential(positive_time(0)?)),
            "weibull" => Ok(Self::Random(Weibull {
                shape: number_within(value(0)?, 0.1..=100.0, "`shape`")?,
                scale: positive_time(1)?.seconds(),
                location: values[2].map_or(Ok(Time::ZERO), str::parse)?.seconds(),
            })),
            "afr" => {
                let percent = value(0)?
                    .strip_suffix('%')
                    .ok_or_else(|| malformed("`rate` has no `%`".into()))?;
                let percent = number_within(percent, 1e-9..=1e6, "`rate`, in percent,")?;
                Ok(Self::exponential(Time::from_seconds(Time::YEAR.seconds() * 100.0 / percent)))
            }
            _ => Ok(Self::Fixed(value(0)?.parse()?)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random;

    fn parse(text: &str) -> Distribution {
        text.parse().unwrap()
    }

    fn mean_of_draws(distribution: Distribution, age: Time) -> f64 {
        let mut stream = random::stream(1, "test", 0);
        (0..40_000).map(|_| distribution.draw_remaining(age, &mut stream).seconds()).sum::<f64>()
            / 40_000.0
    }

    #[test]
    fn an_annual_failure_rate_is_an_exponential() {
        assert_eq!(
            parse(" AFR : rate = 2 %").mean_seconds(),
            parse("exponential:mean=50y").mean_seconds()
        );
    }

    #[test]
    fn draws_have_the_closed_form_mean() {
        for text in [
            "exponential:mean=3h",
            "weibull:shape=0.7,scale=3h",
            "weibull:scale=3h,shape=3",
            "weibull:shape=1,scale=3h,location=6h",
        ] {
            let ratio = mean_of_draws(parse(text), Time::ZERO) / parse(text).mean_seconds();
            assert!((ratio - 1.0).abs() < 0.02, "{text}: {ratio}");
        }
    }

    #[test]
    fn an_old_weibull_node_has_less_time_left() {
        // With shape 2 and scale 1 s, the mean left at age 1 s is e·(√π/2)·erfc(1).
        let left = mean_of_draws(parse("weibull:shape=2,scale=1s"), Time::SECOND);
        assert!((left - 0.378_936).abs() < 0.005, "{left}");
    }

    #[test]
    fn nothing_happens_before_the_location() {
        let (late, hour) = (parse("weibull:shape=2,scale=12h,location=6h"), 3600.0);
        let mut stream = random::stream(1, "test", 0);
        assert!((0..1000).all(|_| late.draw(&mut stream).seconds() > 6.0 * hour));
        // At 2 h there are 4 h to wait, and then the mean of 12 h · √π / 2.
        let left = mean_of_draws(late, Time::from_seconds(2.0 * hour)) / hour;
        assert!((left - 14.635).abs() < 0.1, "{left}");
    }

    #[test]
    fn malformed_distributions_name_the_cause() {
        let cause = |text: &str| text.parse::<Distribution>().unwrap_err().cause().to_owned();
        assert_eq!(cause("1d"), "`1d` is a time, not a distribution");
        assert_eq!(cause("weibull:shape=2"), "`weibull` needs `scale`");
        assert_eq!(cause("afr:rate=0.02"), "`rate` has no `%`");
        assert_eq!(cause("exponential:mean=25"), "`25` has no unit");
        assert_eq!(cause("exponential:mean=0s"), "`mean` must be more than zero");
    }
}
