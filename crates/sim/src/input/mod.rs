//! The one reader of the files that users bring.

mod text;

pub use text::read_text;
