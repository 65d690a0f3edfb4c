//! Random spans of time, as scenarios name them.

use std::str::FromStr;

use super::span::{Hazard, Span};
use crate::Error;
use crate::random::Stream;
use crate::units::Time;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Distribution {
    Fixed(Time),
    Exponential { mean: Time },
    Weibull { shape: f64, scale: Time },
}

impl Distribution {
    pub(crate) fn draw(self, stream: &mut Stream) -> Time {
        self.draw_remaining(Time::ZERO, stream)
    }

    /// What is left of a span that has lasted `age` so far.
    pub(crate) fn draw_remaining(self, age: Time, stream: &mut Stream) -> Time {
        match self {
            Self::Fixed(time) => time - age,
            _ => Time::from_seconds(self.in_seconds().draw_remaining(age.seconds(), stream)),
        }
    }

    pub(crate) fn in_seconds(self) -> Span {
        match self {
            Self::Fixed(time) => Span::Fixed(time.seconds()),
            Self::Exponential { mean } => {
                Span::Random(Hazard { shape: 1.0, scale: mean.seconds() })
            }
            Self::Weibull { shape, scale } => {
                Span::Random(Hazard { shape, scale: scale.seconds() })
            }
        }
    }

    pub(crate) fn mean_seconds(self) -> f64 {
        match self {
            Self::Fixed(time) | Self::Exponential { mean: time } => time.seconds(),
            Self::Weibull { shape, scale } => scale.seconds() * libm::tgamma(1.0 + 1.0 / shape),
        }
    }
}

/// Each kind with its parameters and an example.
const KINDS: [(&str, &[&str], &str); 4] = [
    ("exponential", &["mean"], "exponential:mean=25y"),
    ("weibull", &["shape", "scale"], "weibull:shape=1.12,scale=10y"),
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
            "exponential" => Ok(Self::Exponential { mean: positive_time(0)? }),
            "weibull" => Ok(Self::Weibull {
                shape: number_within(value(0)?, 0.1..=100.0, "`shape`")?,
                scale: positive_time(1)?,
            }),
            "afr" => {
                let percent = value(0)?
                    .strip_suffix('%')
                    .ok_or_else(|| malformed("`rate` has no `%`".into()))?;
                let percent = number_within(percent, 1e-9..=1e6, "`rate`, in percent,")?;
                Ok(Self::Exponential {
                    mean: Time::from_seconds(Time::YEAR.seconds() * 100.0 / percent),
                })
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
        for text in
            ["exponential:mean=3h", "weibull:shape=0.7,scale=3h", "weibull:scale=3h,shape=3"]
        {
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
    fn malformed_distributions_name_the_cause() {
        let cause = |text: &str| text.parse::<Distribution>().unwrap_err().cause().to_owned();
        assert_eq!(cause("1d"), "`1d` is a time, not a distribution");
        assert_eq!(cause("weibull:shape=2"), "`weibull` needs `scale`");
        assert_eq!(cause("afr:rate=0.02"), "`rate` has no `%`");
        assert_eq!(cause("exponential:mean=25"), "`25` has no unit");
        assert_eq!(cause("exponential:mean=0s"), "`mean` must be more than zero");
    }
}
