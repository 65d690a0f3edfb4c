//! The notices of many points, without the repeats.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use sim::Scenario;

use crate::render::words::count;
use crate::terminal::Terminal;

/// A sweep can have a different notice for each of thousands of points.
const MOST_TOLD_FOR_A_FILE: usize = 20;

/// Tells each notice once for its file, and says which point has it unless all of them do.
pub(crate) fn tell_notices<'a>(
    points: impl Iterator<Item = (&'a Scenario, &'a [String])>,
    terminal: &Terminal,
) {
    for (file, points) in &points.chunk_by(|&(point, _)| file_of(point)) {
        let points = points.collect_vec();
        let mut holders: BTreeMap<&String, Vec<&Scenario>> = BTreeMap::new();
        for &(point, notices) in &points {
            notices.iter().unique().for_each(|it| holders.entry(it).or_default().push(point));
        }
        let notices = points.iter().flat_map(|&(_, notices)| notices).unique();
        for notice in notices.take(MOST_TOLD_FOR_A_FILE) {
            let whose = match &holders[notice][..] {
                all if all.len() == points.len() && all.len() > 1 => String::new(),
                [first, ..] if first.parameters().is_empty() => String::new(),
                [only] => format!(" [{}]", only.parameters()),
                [first, rest @ ..] => {
                    format!(" [{}] and {}", first.parameters(), count(rest.len(), "other point"))
                }
                [] => continue,
            };
            terminal.notice(format_args!("{}{whose}: {notice}", file.display()));
        }
        if holders.len() > MOST_TOLD_FOR_A_FILE {
            let more = count(holders.len() - MOST_TOLD_FOR_A_FILE, "more notice");
            terminal.notice(format_args!("{}: {more}; --format json has them all", file.display()));
        }
    }
}

fn file_of(point: &Scenario) -> &Path {
    point.inputs().first().map_or(Path::new("scenario"), PathBuf::as_path)
}
