//! The back ends and their names.

use std::fmt;

/// The environment variable that forces a back end.
pub(crate) const BACKEND_VARIABLE: &str = "DRESS_BACKEND";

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
    pub(crate) const FASTEST_FIRST: [Self; 5] =
        [Self::GfniAvx512, Self::GfniAvx2, Self::Avx2, Self::Neon, Self::Portable];

    pub(crate) fn name(self) -> &'static str {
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
