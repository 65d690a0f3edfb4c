//! The folder of `--save`.

use std::fs;
use std::path::{Path, PathBuf};

use sim::Error;

use super::destination::OutputFile;

/// A folder for the scenarios that a command finds. It is made when the first one is saved.
#[derive(Debug)]
pub(crate) struct SaveFolder<'a>(&'a Path);

impl<'a> SaveFolder<'a> {
    pub(crate) fn new(path: &'a Path) -> Result<Self, Error> {
        match path.ancestors().find(|ancestor| ancestor.exists()) {
            Some(file) if !file.is_dir() => Err(Error::input(
                format!("{} is not a folder", file.display()),
                "give --save a folder",
            )),
            _ => Ok(Self(path)),
        }
    }

    /// Saves under the first of `STEM-1.toml`, `STEM-2.toml`, … that is free or has this text.
    pub(crate) fn save(&self, stem: &str, text: &str) -> Result<PathBuf, Error> {
        fs::create_dir_all(self.0).map_err(|error| Error::io("make", self.0, &error))?;
        let mut number = 0;
        loop {
            number += 1;
            let path = self.0.join(format!("{stem}-{number}.toml"));
            if fs::symlink_metadata(&path).is_err() {
                OutputFile::unused(&path)?.create(text.as_bytes())?;
                return Ok(path);
            } else if fs::read(&path).is_ok_and(|saved| saved == text.as_bytes()) {
                return Ok(path);
            }
        }
    }
}
