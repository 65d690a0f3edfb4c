//! From a code name to its placement, reading the file that it may name.

use std::path::{Path, PathBuf};

use fr_core::Placement;
use fr_core::families::CodeName;
use fr_core::formats::{self, Parsed, Reading};

use super::text::{Decoded, read_decoded};
use crate::units::Size;
use crate::{Error, Place};

const MAX_FILE_SIZE: Size = Size::from_bytes(32 << 20);

/// A placement, and what the user should know about how it was read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LoadedPlacement {
    /// The placement.
    pub placement: Placement,
    /// What was skipped, renumbered or assumed, each with the file's name.
    pub notices: Vec<String>,
    /// The file that it came from, if any.
    pub file: Option<PathBuf>,
    /// The k that the name itself gives, as `rs:n=14,k=10` and `replication:n=3` do.
    pub k: Option<usize>,
}

/// The placement that a code name stands for. A path in the name is relative to `base`, and may
/// end in `#3` to pick the third of many graphs.
///
/// ```
/// let fano = sim::input::load_placement("fano", ".".as_ref())?;
/// assert_eq!((fano.placement.n(), fano.file), (7, None));
/// # Ok::<(), sim::Error>(())
/// ```
///
/// # Errors
/// If the name or its file is refused. Only an error in a file has a [`Place`].
pub fn load_placement(name: &str, base: &Path) -> Result<LoadedPlacement, Error> {
    let (mut notices, mut file) = (Vec::new(), None);
    let name: CodeName = name.parse()?;
    let placement = name.build_with(|reading, path| {
        let (path, graph) = locate(path, base);
        let parsed = read_file(&path, reading, graph)?;
        notices.extend(parsed.notices.iter().map(|notice| format!("{}: {notice}", path.display())));
        file = Some(path);
        Ok::<_, Error>(parsed.placement)
    })?;
    Ok(LoadedPlacement { placement, notices, file, k: name.k() })
}

/// The file, and the number of the graph or pool picked in it. If a file has exactly this name,
/// then a `#3` or spaces in it are part of the name.
pub(super) fn locate(path: &str, base: &Path) -> (PathBuf, Option<usize>) {
    if base.join(path).exists() {
        return (base.join(path), None);
    }
    let path = path.trim();
    match path.rsplit_once('#').map(|(file, pick)| (file, pick.parse())) {
        Some((file, Ok(number))) => (base.join(file), Some(number)),
        _ => (base.join(path), None),
    }
}

fn read_file(path: &Path, reading: Reading, graph: Option<usize>) -> Result<Parsed, Error> {
    let Decoded { text, notice } = read_decoded(path, MAX_FILE_SIZE)?;
    let parsed = match graph {
        Some(number) => formats::read_numbered(&text, reading, number),
        None => formats::read(&text, reading),
    };
    let mut parsed = parsed.map_err(|error| {
        let place = place_of(path, &text, error.line());
        Error::from(error).at(place)
    })?;
    parsed.notices.splice(..0, notice);
    Ok(parsed)
}

/// A line of the file that holds `text`, or else the whole file.
pub(super) fn place_of(path: &Path, text: &str, line: Option<usize>) -> Place {
    line.map_or_else(
        || Place::new(path.display()),
        |line| Place::in_text(path.display(), text, line),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn load(name: &str, files: &[(&str, &str)]) -> Result<LoadedPlacement, Error> {
        let folder = tempfile::tempdir().unwrap();
        for (file, text) in files {
            std::fs::write(folder.path().join(file), text).unwrap();
        }
        load_placement(name, folder.path())
    }

    #[test]
    fn a_suffix_picks_a_graph_unless_a_file_has_that_name() {
        let (many, odd) = (("g", "Bw\nC~"), ("g#2", "Bw"));
        assert_eq!(load("graph: g#2", &[many]).unwrap().placement.n(), 4);
        assert_eq!(load("graph:g#2", &[many, odd]).unwrap().placement.n(), 3);
    }

    #[test]
    fn notices_name_the_file() {
        let loaded = load("dual:file:m", &[("m", "1 1 0\n0 1 1")]).unwrap();
        assert_eq!(loaded.placement.n(), 3);
        assert!(loaded.notices[0].starts_with(loaded.file.unwrap().to_str().unwrap()));
    }

    #[test]
    fn only_an_error_in_a_file_has_a_place() {
        let line =
            |name| load(name, &[("p", "1 2 3\r\n3 4 4")]).unwrap_err().place().map(Place::line);
        assert_eq!(["file:p", "file:absent", "fnao"].map(line), [Some(Some(2)), None, None]);
    }
}
