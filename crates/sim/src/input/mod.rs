//! The one reader of the files that users bring.

mod placement;
mod text;

pub use placement::{LoadedPlacement, load_placement};
pub use text::read_text;
