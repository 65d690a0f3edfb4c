//! The choice of a back end at run time, by what the CPU has and what the environment asks for.

use std::{env, str::FromStr};

use crate::{Backend, Error, backend::BACKEND_VARIABLE, kernel::Kernel};

impl Backend {
    /// The back ends that this CPU can run, fastest first. The last is always `Portable`.
    pub fn available() -> Vec<Self> {
        Self::runnable().collect()
    }

    fn runnable() -> impl Iterator<Item = Self> {
        Self::FASTEST_FIRST.into_iter().filter(|&backend| Kernel::new(backend).is_some())
    }

    /// The back end that the environment variable `DRESS_BACKEND` names, or else the fastest.
    ///
    /// # Errors
    ///
    /// If the variable names no back end that this CPU can run.
    pub fn preferred() -> Result<Self, Error> {
        let Some(name) = env::var_os(BACKEND_VARIABLE).filter(|name| !name.is_empty()) else {
            return Ok(Self::runnable().next().unwrap_or(Self::Portable));
        };
        name.to_string_lossy()
            .parse()
            .and_then(|backend: Self| backend.kernel().map(|_| backend))
            .map_err(|error| Error::Environment(Box::new(error)))
    }

    pub(crate) fn kernel(self) -> Result<Kernel, Error> {
        Kernel::new(self).ok_or_else(|| Error::UnavailableBackend {
            backend: self,
            available: Self::available(),
        })
    }
}

impl FromStr for Backend {
    type Err = Error;

    /// Reads the name of any back end, whether or not this CPU can run it.
    fn from_str(name: &str) -> Result<Self, Error> {
        Self::FASTEST_FIRST
            .into_iter()
            .find(|backend| backend.name().eq_ignore_ascii_case(name))
            .ok_or_else(|| Error::UnknownBackend {
                name: name.into(),
                available: Self::available(),
            })
    }
}
