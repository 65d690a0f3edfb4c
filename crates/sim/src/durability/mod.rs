//! The probability that data is lost within a horizon, under the rules of `simulate`.
//!
//! ```
//! use sim::durability::{Method, Options};
//!
//! let scenario = sim::Scenario::parse(r#"
//!     code = { placement = "fano", k = 3 }
//!     failures.lifetime = "exponential:mean=25y"
//!     repair.duration = "exponential:mean=1d"
//! "#)?;
//! let exact = scenario.durability(Options::new())?;
//! assert_eq!(format!("{:.4e}", exact.loss_probability.unwrap()), "6.0327e-15");
//!
//! let [low, high] = scenario.durability(Options::new().method(Method::Rare))?.interval;
//! assert!(4e-15 < low && high < 8e-15);
//! # Ok::<(), sim::Error>(())
//! ```

mod estimate;
mod exact;
mod interval;
mod lifetime;
mod meter;
mod method;
mod plain;
mod rare;
mod sampling;
mod saved_loss;
mod study;
mod totals;

use std::fmt;
use std::time::{Duration, Instant};

pub use estimate::{Detail, Estimate, Limit};
use method::Approach;
pub use method::Method;
use sampling::Sampler;
use study::Study;

use crate::{Error, Monitor, Scenario};

/// How [`Scenario::durability`] goes about it.
#[derive(Clone, Copy)]
pub struct Options<'a> {
    method: Option<Method>,
    time_limit: Option<Duration>,
    monitor: &'a dyn Monitor,
}

impl<'a> Options<'a> {
    /// The method that suits the model, with the default limit on its work.
    pub fn new() -> Self {
        Self { method: None, time_limit: None, monitor: &() }
    }

    /// Uses this method, or refuses.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method: Some(method), ..self }
    }

    /// Samples for at most about this long, in place of the limit on work.
    #[must_use]
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Tells `monitor` of the progress, and stops when it asks.
    #[must_use]
    pub fn monitor(self, monitor: &'a dyn Monitor) -> Self {
        Self { monitor, ..self }
    }
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Options<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("method", &self.method)
            .field("time_limit", &self.time_limit)
            .finish_non_exhaustive()
    }
}

impl Scenario {
    /// Estimates the probability of loss, on the threads of the current `rayon` pool. The steps
    /// play no part.
    ///
    /// # Errors
    /// As for [`Scenario::check_durability`], or if the monitor asks for a stop.
    pub fn durability(&self, options: Options<'_>) -> Result<Estimate, Error> {
        let started = Instant::now();
        let study = Study::of(self)?;
        let (approach, why) = Approach::choose(&study, options, started)?;
        let findings = match approach {
            Approach::Solve(exact) => exact.solve(study.horizon.seconds(), options.monitor)?,
            Approach::Sample(method) => {
                Sampler::new(&study, method, options, started).estimate(method)?
            }
        };
        Ok(Estimate::new(&study, findings, why))
    }

    /// Tells, without the work, whether [`Scenario::durability`] would refuse.
    ///
    /// # Errors
    /// If nothing fails in the scenario, if repairs have no time, or if the method does not fit.
    pub fn check_durability(&self, options: Options<'_>) -> Result<(), Error> {
        let study = Study::of(self)?;
        options.method.map_or(Ok(()), |method| Approach::of(&study, method, options).map(drop))
    }

    /// Looks for a lifetime that loses the file, and returns the text of a scenario that shows the
    /// loss on real bytes. `None` means that none was met within the limits.
    ///
    /// # Errors
    /// As for [`Scenario::durability`].
    pub fn fatal_lifetime(&self, options: Options<'_>) -> Result<Option<String>, Error> {
        saved_loss::find(&Study::of(self)?, options)
    }
}
