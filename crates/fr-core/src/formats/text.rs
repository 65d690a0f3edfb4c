//! What any file from a spreadsheet or a script has in it besides data. Readers of other tables,
//! such as failure traces, share these rules.

/// Whether the line is a *remark*, which is skipped: a `#` comment, Markdown's fence or table rule, or Excel's
/// `sep=`. What a spreadsheet shows for a formula that failed, such as `#N/A`, is no comment.
pub fn is_remark(line: &str) -> bool {
    let line = line.trim();
    let is_rule = line.contains("---") && line.chars().all(|c| "-|:+ ".contains(c));
    // A graph6 line of 33 vertices can begin like a fence, but is longer.
    let is_fence = line.starts_with("```") && line.len() < 20;
    (line.starts_with('#') && !is_cell_error(line))
        || is_rule
        || is_fence
        || line.starts_with("sep=")
}

/// Whether the cell is some program's mark for a value that it does not have.
pub fn is_missing_value(cell: &str) -> bool {
    let marks = ["nan", "n/a", "na", "none", "null", "nil", "-", "?"];
    marks.iter().any(|mark| mark.eq_ignore_ascii_case(cell)) || is_cell_error(cell)
}

fn is_cell_error(text: &str) -> bool {
    let errors = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!"];
    errors.iter().any(|error| text.starts_with(error))
}

/// The start of a user's text, fit to print in a message.
pub fn excerpt(text: &str) -> String {
    const SHOWN_CHARS: usize = 40;
    let mut chars = text.trim().chars().map(|c| if c.is_control() { ' ' } else { c });
    let shown: String = chars.by_ref().take(SHOWN_CHARS).collect();
    if chars.next().is_some() { shown + "…" } else { shown }
}
