//! Matrices and lists as R, Julia and pandas print them, rewritten in a form that the other readers
//! know. Each row keeps its line.

mod matrix;

use std::borrow::Cow;

use crate::Error;
use matrix::Matrix;

/// The text with such a matrix rewritten, and any other text as it is.
pub(super) fn rewrite(text: &str) -> Result<Cow<'_, str>, Error> {
    let is_aside = |line: &str| {
        line.trim().is_empty() || [">", "julia>", "#", "```"].iter().any(|it| line.starts_with(it))
    };
    let prefix = output_prefix(text);
    let lines = (1..).zip(text.lines()).skip_while(|(_, line)| !line.starts_with(prefix));
    let lines = lines.map(|(number, line)| (number, line.strip_prefix(prefix).unwrap_or(line)));
    let mut lines = lines.filter(|(_, line)| !is_aside(line));
    if let Some(list) = Matrix::from_r_list(lines.clone()) {
        return Ok(list.to_text().into());
    }
    let summary = lines.clone().take(3).position(|(_, line)| size_in(line).is_some());
    let summary = summary.and_then(|at| lines.nth(at));
    let is_from_r = lines.clone().take(3).any(|(_, line)| {
        line.split_whitespace().next().is_some_and(|it| it == "[1,]" || it == "[,1]")
    });
    if summary.is_none() && !is_from_r && !is_from_pandas(lines.clone().map(|(_, line)| line)) {
        return Ok(text.into());
    }
    let is_cut = |line: &str| {
        line.contains(['⋮', '⋱', '…', '⣿', '⎡'])
            || line.contains("max.print")
            || line.contains("suppressing")
    };
    if let Some((number, _)) = lines.clone().find(|(_, line)| is_cut(line)) {
        return Err(Error::invalid(
            "the matrix was printed with entries left out",
            "write it with `writedlm` in Julia, or with `write.csv` in R",
        )
        .at_line(number));
    }
    let matrix = match summary.map(|(_, line)| line.trim_end()) {
        Some(summary) if summary.ends_with("DataFrame") => Matrix::from_data_frame(lines),
        Some(summary) if summary.ends_with(':') => Matrix::from_julia(lines),
        // pandas prints a matrix as R does.
        _ => Matrix::from_r(lines)?,
    };
    if let Some((number, (rows, columns))) =
        summary.and_then(|(number, line)| Some((number, size_in(line)?)))
        && !matrix.has_size(rows, columns)
    {
        let cause = "the matrix does not have the size that this line gives";
        return Err(Error::invalid(cause, "copy all of it again").at_line(number));
    }
    Ok(matrix.to_text().into())
}

/// What R's knitr or reprex puts before each line of output, if the text ends in such lines. The
/// lines above the first of them are code.
fn output_prefix(text: &str) -> &'static str {
    let last = text.lines().rfind(|line| !line.trim().is_empty() && !line.starts_with("```"));
    let marks_output = |prefix: &&str| {
        last.and_then(|line| line.strip_prefix(*prefix))
            .is_some_and(|it| it.trim().starts_with('['))
    };
    ["## ", "#> "].into_iter().find(marks_output).unwrap_or("")
}

/// The size in Julia's `7×3 Matrix{Int64}:` or in R's `7 x 7 sparse Matrix of class "dgCMatrix"`.
/// Julia's `7-element Vector{Vector{Int64}}:` has rows of any length.
fn size_in(line: &str) -> Option<(usize, Option<usize>)> {
    let is_of_lists = |kind: &str| {
        kind.ends_with("}:") && (kind.matches('{').count() > 1 || kind.contains("{Any"))
    };
    if let Some((rows, _)) = line.trim().split_once("-element ").filter(|it| is_of_lists(it.1)) {
        return Some((rows.parse().ok()?, None));
    }
    let (rows, rest) = line.split_once(['×', 'x'])?;
    let (columns, kind) = rest.trim_start().split_once(' ')?;
    let is_summary = kind.contains("Matrix of class")
        || kind == "DataFrame"
        || (kind.trim_end().ends_with(':') && (kind.contains("Matrix") || kind.contains('{')));
    Some((rows.trim().parse().ok()?, Some(columns.parse().ok()?))).filter(|_| is_summary)
}

/// Whether the rows and the columns are both numbered from 0, as pandas does by default.
fn is_from_pandas<'a>(mut lines: impl Iterator<Item = &'a str> + Clone) -> bool {
    let Some(header) = lines.next().filter(|header| header.starts_with("  ")) else { return false };
    let width = header.split_whitespace().count();
    let is_row = |(index, line): (usize, &str)| {
        line.starts_with(&format!("{index} ")) && line.split_whitespace().count() == width + 1
    };
    width > 1
        && header.split_whitespace().map(str::parse).eq((0..width).map(Ok))
        && lines.clone().nth(1).is_some()
        && lines.enumerate().all(is_row)
}
