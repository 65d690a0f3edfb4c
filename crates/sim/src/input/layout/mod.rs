//! The groups of a cluster from a file: a row for each, or what Ceph prints.

mod ceph;
mod ceph_json;
mod ceph_text;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use fr_core::formats::groups::{self, Groups};

use super::placement::{locate, place_of};
use super::text::{Decoded, read_decoded};
use crate::Error;
use crate::limits::MAX_LAYOUT_FILE_SIZE;

/// The groups in the file, each on `n` nodes, and the file itself. The path is relative to `base`,
/// and may end in `#3` to pick pool 3 of a Ceph cluster.
pub(crate) fn load_layout(
    path: &str,
    base: &Path,
    n: usize,
    notices: &mut Vec<String>,
) -> Result<(Groups, PathBuf), Error> {
    let (path, pool) = locate(path, base);
    let Decoded { text, notice } = read_decoded(&path, MAX_LAYOUT_FILE_SIZE)?;
    let mut remarks = Vec::from_iter(notice);
    let groups =
        parse(&text, n, pool, &mut remarks).map_err(|error| error.in_file(&path, &text))?;
    notices.extend(remarks.iter().map(|remark| format!("{}: {remark}", path.display())));
    Ok((groups, path))
}

/// An error, with its line if one is to blame.
struct Refusal {
    error: Error,
    line: Option<usize>,
}

impl Refusal {
    fn new(cause: impl Into<String>, remedy: impl Into<String>, line: Option<usize>) -> Self {
        Self { error: Error::input(cause, remedy), line }
    }

    fn in_file(self, path: &Path, text: &str) -> Error {
        self.error.at(place_of(path, text, self.line))
    }
}

impl From<fr_core::Error> for Refusal {
    fn from(error: fr_core::Error) -> Self {
        Self { line: error.line(), error: error.into() }
    }
}

fn parse(
    text: &str,
    n: usize,
    pool: Option<usize>,
    notices: &mut Vec<String>,
) -> Result<Groups, Refusal> {
    if ceph_json::recognizes(text) {
        return ceph::number(ceph_json::read(text, notices)?, n, pool, notices);
    }
    if ceph_text::recognizes(text) {
        return ceph::number(ceph_text::read(text, notices)?, n, pool, notices);
    }
    if let Some(pool) = pool {
        let cause = format!("`#{pool}` picks a pool, but the file is not one of Ceph's");
        return Err(Refusal::new(cause, format!("remove `#{pool}` from the path"), None));
    }
    let rows = groups::read(text, notices)?;
    let remedy = if rows.iter().all(|row| row.size() == n + 1) {
        "if the first column names the groups, put a header such as `group,nodes` above it".into()
    } else {
        format!("give each group {n} nodes, or choose a code of its size")
    };
    Ok(groups::number(&rows, n, &remedy, notices)?)
}
