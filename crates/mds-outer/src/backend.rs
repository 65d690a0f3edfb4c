//! The names of the back ends, and the choice among them.

use std::{env, fmt, str::FromStr};

use crate::{Error, kernel::Kernel};

/// The environment variable that forces a back end.
pub(crate) const VARIABLE: &str = "DRESS_BACKEND";

/// The instructions that do the arithmetic. Every back end gives the same bytes.
///
/// ```
/// use mds_outer::Backend;
///
/// assert_eq!("gfni-avx2".parse(), Ok(Backend::GfniAvx2));
/// assert!(Backend::available().contains(&Backend::Portable));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// `portable`: table look-ups, on any CPU.
    Portable,
    /// `avx2`: byte shuffles on 32 bytes at a time, on x86-64.
    Avx2,
    /// `gfni-avx2`: Galois field instructions on 32 bytes at a time, on x86-64.
    GfniAvx2,
    /// `gfni-avx512`: Galois field instructions on 64 bytes at a time, on x86-64.
    GfniAvx512,
    /// `neon`: byte shuffles on 16 bytes at a time, on AArch64.
    Neon,
}

impl Backend {
    const FASTEST_FIRST: [Self; 5] =
        [Self::GfniAvx512, Self::GfniAvx2, Self::Avx2, Self::Neon, Self::Portable];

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
        let Some(name) = env::var_os(VARIABLE).filter(|name| !name.is_empty()) else {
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

    fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            Self::Avx2 => "avx2",
            Self::GfniAvx2 => "gfni-avx2",
            Self::GfniAvx512 => "gfni-avx512",
            Self::Neon => "neon",
        }
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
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
