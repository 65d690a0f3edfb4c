//! Matrices as R and Julia print them, rewritten as lists. Each row keeps its line.

use std::borrow::Cow;

use itertools::Itertools;

use crate::Error;

/// The text with such a matrix rewritten, and any other text as it is.
pub(super) fn rewrite(text: &str) -> Result<Cow<'_, str>, Error> {
    let is_aside = |line: &str| {
        line.trim().is_empty() || [">", "julia>", "#", "```"].iter().any(|it| line.starts_with(it))
    };
    // knitr puts `## ` before each line of output.
    let prefix = if text.contains("## [") { "## " } else { "" };
    let lines = text.lines().map(|line| line.strip_prefix(prefix).unwrap_or(line));
    let mut lines = (1..).zip(lines).filter(|(_, line)| !is_aside(line));
    let summary = lines.clone().take(3).position(|(_, line)| size_in(line).is_some());
    let summary = summary.and_then(|at| lines.nth(at));
    let is_from_r = lines.clone().take(3).any(|(_, line)| {
        line.split_whitespace().next().is_some_and(|it| it == "[1,]" || it == "[,1]")
    });
    if summary.is_none() && !is_from_r {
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
    let is_julia = summary.is_some_and(|(_, line)| line.trim_end().ends_with(':'));
    let matrix = if is_julia { Matrix::from_julia(lines) } else { Matrix::from_r(lines)? };
    if let Some((number, (rows, columns))) =
        summary.and_then(|(number, line)| Some((number, size_in(line)?)))
        && (matrix.rows.len() != rows
            || matrix.rows.iter().any(|row| columns.is_some_and(|it| it != row.cells.len())))
    {
        let cause = "the matrix does not have the size that this line gives";
        return Err(Error::invalid(cause, "copy all of it again").at_line(number));
    }
    Ok(matrix.to_text().into())
}

/// The size in Julia's `7×3 Matrix{Int64}:` or in R's `7 x 7 sparse Matrix of class "dgCMatrix"`.
/// Julia's `7-element Vector{Vector{Int64}}:` has rows of any length.
fn size_in(line: &str) -> Option<(usize, Option<usize>)> {
    if let Some((rows, _)) = line.trim().split_once("-element ").filter(|it| it.1.ends_with("}}:"))
    {
        return Some((rows.parse().ok()?, None));
    }
    let (rows, rest) = line.trim().split_once('×').or(line.split_once(" x "))?;
    let (columns, kind) = rest.split_once(' ')?;
    let is_summary = kind.contains("Matrix of class")
        || (kind.trim_end().ends_with(':') && (kind.contains("Matrix") || kind.contains('{')));
    Some((rows.trim().parse().ok()?, Some(columns.parse().ok()?))).filter(|_| is_summary)
}

#[derive(Default)]
struct Matrix<'a> {
    /// The names of the columns with their line, if R has any.
    header: Option<(usize, Vec<&'a str>)>,
    rows: Vec<PrintedRow<'a>>,
}

struct PrintedRow<'a> {
    line: usize,
    /// R's name of the row, or else its index, such as `[1,]`.
    name: &'a str,
    cells: Vec<&'a str>,
}

impl<'a> Matrix<'a> {
    fn from_julia(lines: impl Iterator<Item = (usize, &'a str)>) -> Self {
        let row = |(line, text): (usize, &'a str)| {
            let inside = text.trim().strip_prefix('[').and_then(|it| it.strip_suffix(']'));
            let cells =
                inside.unwrap_or(text).split_whitespace().map(|it| it.trim_end_matches(','));
            PrintedRow { line, name: "", cells: cells.collect() }
        };
        Self { header: None, rows: lines.map(row).collect() }
    }

    /// R prints a wide matrix in parts, each with the same rows and the next few columns.
    fn from_r(lines: impl Iterator<Item = (usize, &'a str)> + Clone) -> Result<Self, Error> {
        let (mut matrix, mut next_row) = (Self::default(), 0);
        for (line, text) in lines {
            let mut cells = text.split_whitespace().collect_vec();
            if text.starts_with(' ') && !cells[0].ends_with(",]") {
                if !cells[0].starts_with("[,") {
                    matrix.header.get_or_insert((line, Vec::new())).1.append(&mut cells);
                }
                next_row = 0;
                continue;
            }
            let name = cells.remove(0);
            // A sparse matrix has an empty line where the columns' names would be.
            if matrix.rows.first().is_some_and(|first| first.name == name) {
                next_row = 0;
            }
            match matrix.rows.get_mut(next_row) {
                Some(row) if row.name == name => row.cells.append(&mut cells),
                Some(_) => {
                    let cause = "this row is not the one that the part above has here";
                    return Err(Error::invalid(cause, "keep one matrix in the file").at_line(line));
                }
                None => matrix.rows.push(PrintedRow { line, name, cells }),
            }
            next_row += 1;
        }
        match matrix.rows.iter().find(|row| row.cells.len() != matrix.rows[0].cells.len()) {
            Some(row) => Err(Error::invalid(
                "this row is not as long as the first",
                "copy all of the matrix again",
            )
            .at_line(row.line)),
            None => Ok(matrix),
        }
    }

    /// A table if the columns have names, and otherwise a list for each row.
    fn to_text(&self) -> String {
        let header =
            self.header.iter().map(|(line, names)| (*line, format!(",{}", names.join(","))));
        let rows = self.rows.iter().zip(1..).map(|(row, number)| {
            // Sparse matrices have dots for zeros, and R's have bars for ones.
            let mut cells = row.cells.iter().map(|&cell| match cell {
                "." | "⋅" => "0",
                "|" => "1",
                _ => cell,
            });
            let (cells, is_named) =
                (cells.join(","), !row.name.is_empty() && !row.name.ends_with(",]"));
            let text = match (self.header.is_some(), is_named) {
                (true, true) => format!("{},{cells}", row.name),
                (true, false) => format!("{number},{cells}"),
                (false, true) => format!("{}: [{cells}]", row.name),
                (false, false) => format!("[{cells}]"),
            };
            (row.line, text)
        });
        let (mut text, mut current) = (String::new(), 1);
        for (line, row) in header.chain(rows) {
            text += &"\n".repeat(line.saturating_sub(current).max(usize::from(!text.is_empty())));
            text += &row;
            current = line;
        }
        text
    }
}
