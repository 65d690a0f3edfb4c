//! A folder to work in, and what came of a command there.

use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::{env, fs};

use serde_json::Value;
use tempfile::TempDir;

pub(crate) const DRESS: &str = env!("CARGO_BIN_EXE_dress");
pub(crate) const FANO: &str = "[code]\nplacement = 'fano'\nk = 3\n[data]\nsize = 1000\n";

pub(crate) fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// A temporary folder with the project's `scenarios` in it.
pub(crate) struct Sandbox(TempDir);

impl Sandbox {
    pub(crate) fn new() -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        for entry in
            walkdir::WalkDir::new(project().join("scenarios")).into_iter().map(Result::unwrap)
        {
            if entry.file_type().is_file() {
                sandbox.write(
                    entry.path().strip_prefix(project()).unwrap(),
                    fs::read(entry.path()).unwrap(),
                );
            }
        }
        sandbox
    }

    pub(crate) fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(&name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names in a folder, hidden ones too.
    pub(crate) fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).into_iter().flatten();
        let mut names: Vec<String> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// A shell that finds `dress`, and programs in the sandbox's `bin`, before any others.
    pub(crate) fn shell(&self, line: &str) -> Command {
        let own = [Path::new(DRESS).parent().unwrap().to_owned(), self.path("bin")];
        let path =
            env::join_paths(own.into_iter().chain(env::split_paths(&env::var_os("PATH").unwrap())));
        let mut shell = Command::new("sh");
        shell.args(["-c", line]).current_dir(self.0.path()).stdin(Stdio::null());
        shell.env("PATH", path.unwrap()).env("XDG_CACHE_HOME", self.path("cache"));
        for variable in ["NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE"] {
            shell.env_remove(variable);
        }
        shell
    }

    pub(crate) fn run(&self, line: &str) -> Ran {
        Ran::new(line, self.shell(line).output().unwrap())
    }
}

#[derive(Debug)]
pub(crate) struct Ran {
    line: String,
    pub(crate) status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Ran {
    pub(crate) fn new(line: &str, output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            line: line.into(),
            status: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    #[track_caller]
    pub(crate) fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}\n{}{}", self.line, self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub(crate) fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "{}\nno `{text}` in:\n{}", self.line, self.stdout);
        self
    }

    #[track_caller]
    pub(crate) fn omits(self, text: &str) -> Self {
        assert!(!self.stdout.contains(text), "{}\n`{text}` is in:\n{}", self.line, self.stdout);
        self
    }

    /// The fields of a column of the CSV on stdout.
    #[track_caller]
    pub(crate) fn column(&self, name: &str) -> Vec<String> {
        let mut table = csv::Reader::from_reader(self.stdout.as_bytes());
        let index = table.headers().unwrap().iter().position(|header| header == name);
        let index = index.unwrap_or_else(|| panic!("no column `{name}` in {self:#?}"));
        table.records().map(|row| row.unwrap()[index].to_owned()).collect()
    }

    #[track_caller]
    pub(crate) fn notes(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "{}\nno `{text}` in:\n{}", self.line, self.stderr);
        self
    }

    /// Exit status 2, with this in the message and nothing on stdout.
    #[track_caller]
    pub(crate) fn refuses(self, text: &str) -> Self {
        assert_eq!(self.stdout, "", "{}", self.line);
        self.exits(2).notes(text)
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        let document: Value =
            serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("{self:#?}"));
        assert_eq!(document["format"], 1);
        document
    }
}
