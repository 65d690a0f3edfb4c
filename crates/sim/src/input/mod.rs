//! The one reader of the files that users bring.

mod layout;
mod placement;
mod text;

pub(crate) use layout::load_layout;
pub use placement::{LoadedPlacement, load_placement};
pub use text::read_text;

// Only the build of the fuzz targets has this, so it is no part of the API.
#[cfg(fuzzing)]
pub mod fuzzing;
