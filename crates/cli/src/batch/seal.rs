//! The *seal* of a batch: a digest of all that it reads. A Slurm job compares it with the one that
//! was submitted, to find out whether an input changed while the job waited.

use std::collections::BTreeSet;
use std::path::Path;
use std::{fs, io};

use sim::Error;
use twox_hash::XxHash3_128;

use super::digest::digest;
use super::points::Batch;

/// A larger file is known by its length and its date, since reading it would take long.
const MAX_DIGESTED_BYTES: u64 = 128 << 20;

impl Batch {
    /// The digest of the scenarios' keys and of the contents of the files that they name. A
    /// scenario's comments play no part.
    pub(crate) fn seal(&self) -> Result<String, Error> {
        let scenarios: BTreeSet<&Path> =
            self.points.iter().filter_map(|point| Some(&**point.inputs().first()?)).collect();
        let mut parts = vec![self.work().digest.clone()];
        for path in self.inputs() {
            let unreadable = |error: io::Error| Error::io("read", path, &error);
            let metadata = fs::metadata(path).map_err(unreadable)?;
            if !metadata.is_file() || path.starts_with("/dev/stdin") || path.starts_with("/dev/fd")
            {
                let cause =
                    format!("jobs cannot read {}, which is not a regular file", path.display());
                return Err(Error::input(cause, "save it to a file that every machine can read"));
            } else if metadata.len() > MAX_DIGESTED_BYTES {
                parts.push(format!("{} {:?}", metadata.len(), metadata.modified().ok()));
            } else if !scenarios.contains(path) {
                parts.push(XxHash3_128::oneshot(&fs::read(path).map_err(unreadable)?).to_string());
            }
        }
        Ok(digest(&parts.join(" ")))
    }

    pub(super) fn check_seal(&self, submitted: &str) -> Result<(), Error> {
        if self.seal()? == submitted {
            return Ok(());
        }
        Err(Error::input(
            "a scenario, a file that it names or the version of dress has changed since this job was submitted",
            "undo the change and run the same `dress slurm` again, or submit the new work with a new --dir",
        ))
    }
}
