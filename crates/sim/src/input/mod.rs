//! The one reader of the files that users bring.

mod layout;
mod placement;
mod text;

pub(crate) use layout::load_layout;
pub use placement::{LoadedPlacement, load_placement};
#[cfg(fuzzing)]
pub(crate) use text::decode;
pub(crate) use text::read_decoded;
pub use text::read_text;
