//! Line breaks in the quoted cells of a spreadsheet's CSV.

use std::borrow::Cow;

use super::text::is_remark;

const DELIMITERS: [char; 3] = [',', ';', '\t'];

/// A cell spans at most so many lines, so that a stray quote cannot join two distant rows.
const MAX_CELL_LINES: usize = 20;

/// The text with a space for each such break. Empty lines make up for them after the row, so that
/// later lines keep their numbers.
pub(super) fn join(text: &str) -> Cow<'_, str> {
    if !text.lines().any(starts_broken_row) {
        return text.into();
    }
    let (mut joined, mut lines) = (String::new(), text.lines());
    while let Some(line) = lines.next() {
        joined += line;
        let more = if starts_broken_row(line) { lines_to_join(lines.clone()) } else { 0 };
        for part in lines.by_ref().take(more) {
            joined.extend([" ", part]);
        }
        joined += &"\n".repeat(1 + more);
    }
    joined.into()
}

fn starts_broken_row(line: &str) -> bool {
    // A doubled quote is text, and leaves the cell open.
    let opens_cell = || {
        let line = line.replace("\"\"", "");
        line.rsplit_once('"').is_some_and(|(it, _)| it.is_empty() || it.ends_with(DELIMITERS))
    };
    has_odd_quotes(line) && !is_remark(line) && opens_cell()
}

/// How many of these lines belong to the row above them: none, if its quote is never closed.
fn lines_to_join<'a>(lines: impl Iterator<Item = &'a str>) -> usize {
    for (count, line) in (1..=MAX_CELL_LINES).zip(lines) {
        let line = line.replace("\"\"", "");
        let Some((_, after)) = line.split_once('"') else { continue };
        if !after.is_empty() && !after.starts_with(DELIMITERS) {
            break;
        } else if !has_odd_quotes(after) {
            return count;
        }
    }
    0
}

fn has_odd_quotes(text: &str) -> bool {
    text.matches('"').count() % 2 == 1
}
