//! From files and overrides to scenarios.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::code::CodeCache;
use super::document::{Item, Source, Value};
use super::layout::LayoutCache;
use super::sweep::{self, Setting};
use super::{Scenario, sections};
use crate::data::DataFile;
use crate::input::read_text;
use crate::limits::MAX_SCENARIO_SIZE;
use crate::{Error, Place};

/// Reads scenario files, with overrides, into one [`Scenario`] per sweep point.
///
/// ```
/// let text = r#"
///     code = { placement = "fano", k = 3 }
///     sweep = { "repair.helpers" = ["fewest", "spread"] }
/// "#;
/// let points = sim::Loader::new().set("code.k=2")?.parse(text)?;
/// assert_eq!(points.len(), 2);
/// assert_eq!(points[1].m(), 5);
/// # Ok::<(), sim::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Loader {
    overrides: Vec<Setting>,
    cache: Cache,
}

/// What scenarios share, because it is slow to make or, like a pipe, can be read only once.
#[derive(Debug, Default)]
pub(super) struct Cache {
    pub(super) codes: CodeCache,
    pub(super) layouts: LayoutCache,
    pub(super) files: BTreeMap<PathBuf, DataFile>,
}

impl Loader {
    /// A loader with no overrides.
    pub fn new() -> Self {
        Self::default()
    }

    /// Overrides a key, written `section.key=VALUE` with a TOML value or else a string. It pins a
    /// swept key. A step is named by its number, as in `step.2.read=survivors`.
    ///
    /// # Errors
    /// If there is no `=`. The key and the value are checked with each scenario.
    pub fn set(mut self, assignment: &str) -> Result<Self, Error> {
        let name = format!("--set {assignment}");
        let Some((key, value)) =
            assignment.split_once('=').filter(|(key, _)| !key.trim().is_empty())
        else {
            let error =
                Error::input("an override needs a key and a value", "write it as in code.k=3");
            return Err(error.at(Place::new(name)));
        };
        self.overrides.push(Setting::new(key, Item::argument(name, value)?));
        Ok(self)
    }

    /// Overrides the seed.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.overrides.push(Setting::new(
            "seed",
            Item::literal("--seed".into(), Value::Integer(seed.into())),
        ));
        self
    }

    /// Stores this file in place of `[data]`'s. A pipe is read to its end at once, as is `-`, which
    /// stands for standard input.
    ///
    /// # Errors
    /// If the file cannot be read, or is past the limit.
    pub fn data(mut self, path: impl AsRef<Path>) -> Result<Self, Error> {
        let file = DataFile::open(path.as_ref()).map_err(|error| error.at(Place::new("--data")))?;
        // The scenario's tree holds only text, and a path need not be text.
        let alias: String =
            path.as_ref().to_string_lossy().chars().filter(|c| !c.is_control()).collect();
        self.cache.files.insert(alias.trim_matches(' ').into(), file);
        self.overrides
            .push(Setting::new("data.path", Item::literal("--data".into(), Value::Text(alias))));
        Ok(self)
    }

    /// Reads a scenario file.
    ///
    /// # Errors
    /// If anything in it, or in a file that it names, is wrong.
    pub fn load(&mut self, path: impl AsRef<Path>) -> Result<Vec<Scenario>, Error> {
        let path = path.as_ref();
        let text = read_text(path, MAX_SCENARIO_SIZE)?;
        let folder = path.parent().map(Path::to_owned).unwrap_or_default();
        let source = Source { name: path.display().to_string(), text: Some(text), folder };
        let mut scenarios =
            self.read(source, &path.file_stem().unwrap_or_default().to_string_lossy())?;
        scenarios.iter_mut().for_each(|scenario| scenario.inputs.insert(0, path.to_owned()));
        Ok(scenarios)
    }

    /// Reads a scenario's text. Its paths are relative to the current folder.
    ///
    /// # Errors
    /// As for [`Loader::load`].
    pub fn parse(&mut self, text: &str) -> Result<Vec<Scenario>, Error> {
        self.read(
            Source { name: "scenario".into(), text: Some(text.into()), folder: PathBuf::new() },
            "scenario",
        )
    }

    fn read(&mut self, source: Source, default_name: &str) -> Result<Vec<Scenario>, Error> {
        let document = Item::document(source)?;
        sections::check_format(&document)?;
        let mut scenarios = Vec::new();
        for point in sweep::points(document, &self.overrides)? {
            let (document, parameters) = point?;
            scenarios.push(sections::read(document, parameters, default_name, &mut self.cache)?);
        }
        Ok(scenarios)
    }
}
