//! Traces in CSV, with commas, semicolons, tabs or bars.

use csv::{Reader, ReaderBuilder, StringRecord};

use super::columns::Wanted;
use super::kinds::Vocabulary;
use super::rows::{LineCounter, Rows, Source, quote};
use super::{TraceSpec, clock};
use crate::Error;

/// Commas come last, since the others' files may have decimal commas.
const DELIMITERS: [u8; 4] = [b'\t', b';', b'|', b','];

/// A table starts within this many lines with anything on them.
const MAX_HEADING_LINES: usize = 100;

struct Layout {
    delimiter: u8,
    columns: [usize; 3],
    /// The line of the first row.
    start: usize,
    /// The header's cells, or else the first row's.
    model: Vec<String>,
    has_header: bool,
}

/// `data` is the source's text without its comments.
pub(super) fn read<'a>(
    data: &str,
    source: Source<'a>,
    spec: &TraceSpec,
    vocabulary: &Vocabulary,
    notices: &mut Vec<String>,
) -> Result<Rows<'a>, Error> {
    let wanted = Wanted::new(spec)?;
    let layout = match find_header(data, source, &wanted)? {
        Some(layout) => layout,
        None => find_first_row(data, source, &wanted, vocabulary)?,
    };
    let above = filled_lines(data)
        .take_while(|(line, _)| line + usize::from(layout.has_header) < layout.start);
    notices.extend(
        above.map(|(line, text)| format!("line {line} ({}) is skipped as a heading", quote(text))),
    );

    let start: usize = data.split_inclusive('\n').take(layout.start - 1).map(str::len).sum();
    let (mut reader, mut lines) =
        (reader(&data[start..], layout.delimiter), LineCounter::new(data));
    let (mut rows, mut record) = (Rows::new(source), StringRecord::new());
    rows.has_semicolons = layout.delimiter == b';';
    // Text cannot fail to be read as records of any length.
    while reader.read_record(&mut record).unwrap_or(false) {
        let offset = record.position().map_or(0, |position| position.byte() as usize);
        let (line, cells) = (lines.line_at(start + offset), cells(&record));
        // Files that were joined repeat their header.
        if cells.is_empty() || (layout.has_header && cells == layout.model) {
            continue;
        }
        layout.check(&cells, vocabulary).map_err(|error| source.blame(line, error))?;
        rows.push(line, layout.columns.map(|column| cells.get(column).copied().unwrap_or("")))?;
    }
    Ok(rows)
}

impl Layout {
    /// Refuses a row that would lose events without a word.
    fn check(&self, cells: &[&str], vocabulary: &Vocabulary) -> Result<(), Error> {
        let looks_like_a_row =
            |line: &str| line.bytes().filter(|&byte| byte == self.delimiter).count() >= 2;
        if cells.iter().any(|cell| cell.lines().skip(1).any(looks_like_a_row)) {
            return Err(Error::input(
                "a quote on this row is not closed before the next row",
                "close it, or remove it",
            ));
        }
        let event = cells.get(self.columns[2]);
        if cells.len() > self.model.len()
            && event.is_some_and(|event| vocabulary.kind(event).is_none())
        {
            let is_shifted =
                cells[self.columns[2]..].iter().any(|cell| vocabulary.kind(cell).is_some());
            if is_shifted {
                return Err(Error::input(
                    format!(
                        "the row has {} cells, where the table has {}",
                        cells.len(),
                        self.model.len()
                    ),
                    "write a decimal point, or put a cell with a comma in quotes",
                ));
            }
        }
        Ok(())
    }
}

fn reader(text: &str, delimiter: u8) -> Reader<&[u8]> {
    ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
}

/// The cells, trimmed, without the empty ones at the end.
fn cells(record: &StringRecord) -> Vec<&str> {
    // After `, ` the CSV reader leaves the quotes on.
    let mut cells: Vec<_> =
        record.iter().map(|cell| cell.trim().trim_matches('"').trim()).collect();
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

fn split(line: &str, delimiter: u8) -> StringRecord {
    reader(line, delimiter).records().next().and_then(Result::ok).unwrap_or_default()
}

fn filled_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let is_filled = |line: &str| {
        line.bytes().any(|byte| !DELIMITERS.contains(&byte) && !b" \"".contains(&byte))
    };
    (1..).zip(text.lines()).filter(move |(_, line)| is_filled(line)).take(MAX_HEADING_LINES)
}

/// The line that names the most wanted columns. NumPy puts a `#` before it.
fn find_header(data: &str, source: Source, wanted: &Wanted) -> Result<Option<Layout>, Error> {
    let first_line = filled_lines(data).next().map_or(usize::MAX, |(line, _)| line);
    let comments = filled_lines(source.text).take_while(|&(line, _)| line < first_line);
    let comments = comments.map(|(line, text)| (line, text.trim().trim_start_matches('#'), true));
    let lines = filled_lines(data).map(|(line, text)| (line, text, false)).chain(comments);

    let mut best: Option<(usize, usize, u8, StringRecord)> = None;
    for (line, text, is_comment) in lines {
        for delimiter in DELIMITERS.into_iter().filter(|byte| text.as_bytes().contains(byte)) {
            let record = split(text, delimiter);
            let cells = cells(&record);
            let names = wanted.names_in(&cells);
            // One name could be any cell, such as a machine called `node`.
            let is_header = wanted.under(&cells).is_ok() || (names >= 2 && !is_comment);
            if is_header && names > best.as_ref().map_or(0, |best| best.0) {
                best = Some((names, line, delimiter, record));
            }
        }
    }
    let Some((_, line, delimiter, record)) = best else { return Ok(None) };
    let header = cells(&record);
    let columns = wanted.under(&header).map_err(|error| source.blame(line, error))?;
    let is_timed = |text: &str| {
        cells(&split(text, delimiter))
            .get(columns[0])
            .is_some_and(|cell| clock::could_be_time(cell))
    };
    // What looks like rows above the header must not pass for a title.
    if let Some((line, _)) = filled_lines(data).find(|&(at, text)| {
        at < line && is_timed(text) && cells(&split(text, delimiter)).len() >= header.len()
    }) {
        let error =
            Error::input("this row stands above the header", "move it down, or start it with `#`");
        return Err(source.blame(line, error));
    }
    let model = header.into_iter().map(str::to_owned).collect();
    Ok(Some(Layout { delimiter, columns, start: line + 1, model, has_header: true }))
}

fn find_first_row(
    data: &str,
    source: Source,
    wanted: &Wanted,
    vocabulary: &Vocabulary,
) -> Result<Layout, Error> {
    let lines = filled_lines(data);
    let Some((first_line, _)) = lines.clone().next() else {
        return Err(Error::input("the trace is empty", "write rows of time,node,event"));
    };
    let wide = |delimiter| {
        lines.clone().filter(|(_, text)| cells(&split(text, delimiter)).len() >= 3).count()
    };
    let counts = DELIMITERS.map(wide);
    let most = counts.into_iter().max().unwrap_or(0);
    let Some((delimiter, _)) =
        DELIMITERS.into_iter().zip(counts).find(|&(_, count)| 2 * count > most)
    else {
        let error = Error::input(
            "a trace needs three columns, and this has fewer",
            "write the time, the node and the event, separated by commas, semicolons or tabs",
        );
        return Err(source.blame(first_line, error));
    };

    let columns = wanted.without_header().transpose()?;
    for (line, text) in lines {
        let record = split(text, delimiter);
        let cells = cells(&record);
        let is_row = |&[time, _, event]: &[usize; 3]| {
            cells.get(time).is_some_and(|cell| clock::could_be_time(cell))
                || cells.get(event).is_some_and(|cell| vocabulary.kind(cell).is_some())
        };
        if let Some(columns) = columns.filter(is_row) {
            let model = cells.into_iter().map(str::to_owned).collect();
            return Ok(Layout { delimiter, columns, start: line, model, has_header: false });
        }
        // A header without the names: the order of its columns is not ours to guess.
        if cells.len() >= 3 && !wanted.is_by_number() {
            wanted.under(&cells).map_err(|error| source.blame(line, error))?;
        }
    }
    let error = Error::input(
        "no row has a time in the column of times",
        "check the numbers of the columns, which count from 1",
    );
    Err(source.blame(first_line, error))
}
