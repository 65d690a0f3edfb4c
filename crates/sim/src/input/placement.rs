//! From a code name to its placement, reading the file that it may name.

use std::path::{Path, PathBuf};

use fr_core::Placement;
use fr_core::families::CodeName;
use fr_core::formats::{self, Parsed, Reading};

use super::read_text;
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
    let placement = name.parse::<CodeName>()?.build_with(|reading, path| {
        let (path, graph) = locate(path, base);
        let parsed = read_file(&path, reading, graph)?;
        notices.extend(parsed.notices.iter().map(|notice| format!("{}: {notice}", path.display())));
        file = Some(path);
        Ok::<_, Error>(parsed.placement)
    })?;
    Ok(LoadedPlacement { placement, notices, file })
}

/// The file, and the number of the graph picked in it. A file whose name does end in `#3` wins.
fn locate(path: &str, base: &Path) -> (PathBuf, Option<usize>) {
    let whole = base.join(path);
    let picked = path.rsplit_once('#').and_then(|(file, pick)| Some((file, pick.parse().ok()?)));
    match picked {
        Some((file, number)) if !whole.exists() => (base.join(file), Some(number)),
        _ => (whole, None),
    }
}

fn read_file(path: &Path, reading: Reading, graph: Option<usize>) -> Result<Parsed, Error> {
    let text = read_text(path, MAX_FILE_SIZE)?;
    let parsed = match graph {
        Some(number) => formats::read_numbered(&text, reading, number),
        None => formats::read(&text, reading),
    };
    parsed.map_err(|error| {
        let place = match error.line() {
            Some(line) => Place::in_text(path.display(), &text, line),
            None => Place::new(path.display()),
        };
        Error::from(error).at(place)
    })
}
