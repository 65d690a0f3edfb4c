//! The options that several commands share, with what they do.

mod code;
mod format;
mod global;
mod presentation;
pub(crate) mod search;
mod time_limit;

pub(crate) use code::CodeArg;
pub(crate) use format::Format;
pub(crate) use global::Global;
pub(crate) use presentation::{FileArgs, Presentation};
pub(crate) use time_limit::time_limit;
