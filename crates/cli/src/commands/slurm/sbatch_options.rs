//! The options of `sbatch` that would break a submission.

use std::ffi::OsString;

use sim::{Error, Place};

const SUBMITS_NOTHING: &str = "makes sbatch submit nothing";

/// Each option's long name, its letter if it has one, and what is wrong with it.
const REFUSED: [(&str, Option<char>, &str); 7] = [
    ("array", Some('a'), "would change which shards run, and --shards sets that"),
    ("quiet", Some('Q'), "hides the job's number, which the merge job must wait for"),
    ("wrap", None, "would run another command in place of the scripts"),
    ("test-only", None, SUBMITS_NOTHING),
    ("help", Some('h'), SUBMITS_NOTHING),
    ("usage", None, SUBMITS_NOTHING),
    ("version", Some('V'), SUBMITS_NOTHING),
];

/// The letters that take no value, so that another may follow them, as in `-HQ`.
const SWITCHES: [char; 5] = ['H', 'O', 's', 'v', 'W'];

/// Refuses the words of `--sbatch` if one is such an option, or is no option at all.
pub(super) fn check_options(words: &[OsString]) -> Result<(), Error> {
    let mut may_be_value = false;
    for word in words.iter().map(|word| word.to_string_lossy()) {
        let refuse = |reason| {
            Error::input(format!("`{word}` {reason}"), "leave it out").at(Place::new("--sbatch"))
        };
        let long = word.strip_prefix("--").and_then(|option| option.split(['=', ' ']).next());
        let letter =
            word.strip_prefix('-').and_then(|it| it.trim_start_matches(SWITCHES).chars().next());
        // sbatch accepts the start of a long name too.
        let is_start_of =
            |name: &str| long.is_some_and(|long| long.len() > 1 && name.starts_with(long));
        let refused = REFUSED
            .iter()
            .find(|(name, short, _)| is_start_of(name) || (short.is_some() && *short == letter));
        if let Some((.., reason)) = refused {
            return Err(refuse(reason));
        } else if word == "--" || !(word.starts_with('-') || may_be_value) {
            return Err(refuse(&"is no option, so sbatch would take it for the script"));
        }
        may_be_value = word.starts_with('-') && !word.contains('=');
    }
    Ok(())
}
