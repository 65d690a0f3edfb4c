//! The value of `--time-limit`.

use std::time::Duration;

use sim::Error;
use sim::units::Time;

/// Reads a `--time-limit`, where a bare number is seconds.
pub(crate) fn time_limit(text: &str) -> Result<Duration, String> {
    let with_unit = if text.parse::<f64>().is_ok() { format!("{text}s") } else { text.into() };
    let time: Time = with_unit.parse().map_err(|error: Error| error.to_string())?;
    Ok(Duration::try_from_secs_f64(time.seconds()).unwrap_or(Duration::MAX))
}
