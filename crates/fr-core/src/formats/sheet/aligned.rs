//! Matrices that are lined up with spaces and have blanks for zeros. Only a mark's place in its
//! line tells its column, so such a text is rewritten with commas before it is split into cells.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::Range;

use itertools::Itertools;

use super::grid;
use crate::Error;
use crate::formats::syntax::check_file_size;

/// A word, and the characters of its line that it takes up.
type PlacedWord<'a> = (&'a str, Range<usize>);

struct Line<'a> {
    number: usize,
    words: Vec<PlacedWord<'a>>,
}

/// The text with commas between its cells if it is such a matrix, and else as it is. Each line keeps its number.
pub(in crate::formats) fn with_commas(text: &str) -> Result<Cow<'_, str>, Error> {
    let lines = grid::filled_lines(text);
    let last_word = lines.clone().last().and_then(|(_, line)| line.split_whitespace().last());
    let Some(mark) = last_word.filter(|word| grid::mark(word) == Some(true)) else {
        return Ok(text.into());
    };
    let is_mark = |word: &str| word.eq_ignore_ascii_case(mark);
    let is_row = |(_, line): &(usize, &str)| {
        let words = line.split_whitespace();
        !line.contains([',', ';', '|', '\t'])
            && words.clone().any(is_mark)
            && words.skip(1).all(is_mark)
    };
    let heading = lines.clone().take_while(|line| !is_row(line));
    let rows = lines.skip_while(|line| !is_row(line));
    if !rows.clone().all(|line| is_row(&line)) {
        return Ok(text.into());
    }
    let rows = rows.map(Line::of).collect_vec();
    let names = usize::from(rows.iter().any(|row| !is_mark(row.words[0].0)));
    let header = heading.last().map(Line::of).filter(|line| line.words.len() > 1);
    // The last rows of a matrix that has its zeros written out may look like these too.
    let is_of_marks = |line: &Line<'_>| line.words.iter().all(|it| grid::mark(it.0).is_some());
    let has_zeros =
        header.as_ref().is_some_and(is_of_marks) || names > 0 && rows.iter().all(is_of_marks);
    if has_zeros
        || rows.iter().all(|row| row.words.len() < names + 2)
        || has_no_blanks(&rows, names)
    {
        return Ok(text.into());
    }

    let names_end = rows.iter().map(|row| names * row.words[0].1.end).max().unwrap_or(0);
    let columns: Vec<PlacedWord<'_>> = match &header {
        Some(header) => header.words.iter().filter(|it| it.1.start >= names_end).cloned().collect(),
        None => {
            let places = rows.iter().flat_map(|row| &row.words[names..]).map(|it| it.1.start);
            BTreeSet::from_iter(places).into_iter().map(|at| ("", at..at + 1)).collect()
        }
    };
    check_file_size(columns.len() * rows.len(), rows.len())?;

    let mut rewritten = text.lines().map(Cow::Borrowed).collect_vec();
    for row in &rows {
        rewritten[row.number - 1] = row.cells(names, &columns)?.join(",").into();
    }
    if let Some(Line { number, words }) = &header {
        let corner = words.iter().take_while(|it| it.1.start < names_end).map(|it| it.0).join(" ");
        let cells =
            (names > 0).then_some(&*corner).into_iter().chain(columns.iter().map(|it| it.0));
        rewritten[number - 1] = cells.collect_vec().join(",").into();
    }
    Ok(rewritten.join("\n").into())
}

/// Whether every row has its marks in the same places, or with the same spaces before them.
fn has_no_blanks(rows: &[Line<'_>], names: usize) -> bool {
    let places = |row: &Line<'_>| row.words[names..].iter().map(|it| it.1.start).collect_vec();
    let spaces = |row: &Line<'_>| {
        let ends = [0].into_iter().chain(row.words.iter().map(|it| it.1.end));
        row.words.iter().zip(ends).skip(names).map(|(it, end)| it.1.start - end).collect_vec()
    };
    rows.iter().map(places).all_equal() || rows.iter().map(spaces).all_equal()
}

impl<'a> Line<'a> {
    fn of((number, text): (usize, &'a str)) -> Self {
        let (mut words, mut at) = (Vec::new(), 0);
        for word in text.split(char::is_whitespace) {
            let end = at + word.chars().count();
            words.extend((!word.is_empty()).then_some((word, at..end)));
            at = end + 1;
        }
        Self { number, words }
    }

    /// Its name, if rows have `names`, and then a mark or nothing for each column.
    fn cells(&self, names: usize, columns: &[PlacedWord<'_>]) -> Result<Vec<&'a str>, Error> {
        let mut cells = vec![""; names + columns.len()];
        cells[0] = if names > 0 { self.words[0].0 } else { "" };
        for (mark, place) in &self.words[names..] {
            // Columns are at least a space apart, so a mark that touches two is out of line.
            let first = columns.partition_point(|column| column.1.end < place.start);
            let touched = columns[first..].iter().take_while(|column| column.1.start <= place.end);
            if touched.count() != 1 || !cells[names + first].is_empty() {
                let cause = "the marks of the matrix are not in line, so their columns are unclear";
                let remedy = "put each under its column's name, or write 0 for each blank";
                return Err(Error::invalid(cause, remedy).at_line(self.number));
            }
            cells[names + first] = mark;
        }
        Ok(cells)
    }
}
