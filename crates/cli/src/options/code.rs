//! The argument that names a code.

use std::path::Path;

use clap::Args;
use sim::{Error, NamedCode};

use crate::terminal::Terminal;

#[derive(Debug, Args)]
pub(crate) struct CodeArg {
    /// A code name such as `fano` or `projective:q=3` (see `dress families`), or `file:PATH`
    #[arg(value_name = "CODE")]
    pub(crate) code: String,
}

impl CodeArg {
    pub(crate) fn load(&self, terminal: &Terminal) -> Result<NamedCode, Error> {
        let loaded = NamedCode::load(&self.code, Path::new(""))?;
        loaded.notices.iter().for_each(|notice| terminal.notice(notice));
        Ok(loaded)
    }
}
