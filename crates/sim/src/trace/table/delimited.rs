//! Traces in CSV: which character separates the cells, and where the table starts.

use fr_core::formats::text::is_remark;

use super::cells::Cursor;
use super::{Record, Table};
use crate::Error;
use crate::trace::columns::Wanted;
use crate::trace::kinds::Vocabulary;
use crate::trace::source::Source;
use crate::trace::time::could_be_time;
use crate::trace::words::quote;

/// Commas come last, since files with the other delimiters may have decimal commas.
const DELIMITERS: [u8; 4] = [b'\t', b';', b'|', b','];

/// A table starts within this many lines that are neither empty nor comments.
const MAX_HEADING_LINES: usize = 100;

struct Start<'a> {
    delimiter: u8,
    header: Option<Record<'a>>,
    body: Cursor<'a>,
}

pub(super) fn read<'a>(
    source: Source<'a>,
    wanted: &Wanted,
    vocabulary: &Vocabulary,
    notices: &mut Vec<String>,
) -> Result<Table<'a>, Error> {
    let filled = Cursor::new(source.text).lines().filter(|line| is_filled(line.text()));
    let is_comment = |line: &Cursor| is_remark(line.text());
    let comments: Vec<_> = filled.clone().take_while(is_comment).take(MAX_HEADING_LINES).collect();
    let lines: Vec<_> = filled.filter(|line| !is_comment(line)).take(MAX_HEADING_LINES).collect();

    let Start { delimiter, header, mut body } = match find_header(&lines, &comments, wanted) {
        Some(start) => check_no_row_above(start, &lines, wanted, source)?,
        None => find_first_row(&lines, &comments, wanted, vocabulary, source)?,
    };
    let line = header.as_ref().map_or(body.line, |header| header.line);
    for title in lines.iter().take_while(|title| title.line < line) {
        let (line, text) = (title.line, quote(title.text()));
        notices.push(format!("line {line} ({text}) is skipped as a heading"));
    }
    if header.is_none() {
        // Comments between the titles and the first row may be rows too.
        let last_title = lines.iter().rfind(|title| title.line < line);
        body = last_title.map_or(Cursor::new(source.text), |it| it.lines().nth(1).unwrap_or(body));
    }
    let records = std::iter::from_fn(move || {
        let (record, next) = (!body.rest.is_empty()).then(|| body.record(delimiter))?;
        body = next;
        Some(Ok(record))
    });
    let header = header.map(|header| header.to_header()).unwrap_or_default();
    Ok(Table { source, header, line, delimiter: Some(delimiter), records: Box::new(records) })
}

fn is_filled(line: &str) -> bool {
    line.bytes().any(|byte| !DELIMITERS.contains(&byte) && !b" \"".contains(&byte))
}

/// The line that names the most wanted columns. NumPy puts a `#` before it.
fn find_header<'a>(
    lines: &[Cursor<'a>],
    comments: &[Cursor<'a>],
    wanted: &Wanted,
) -> Option<Start<'a>> {
    let uncommented = comments.iter().map(|&Cursor { line, rest }| {
        (Cursor { line, rest: rest.trim_start().trim_start_matches('#') }, true)
    });
    let (mut best, mut most_names) = (None, 0);
    for (line, is_comment) in lines.iter().map(|&line| (line, false)).chain(uncommented) {
        for delimiter in DELIMITERS {
            let (record, body) = line.record(delimiter);
            let header = record.to_header();
            let names = wanted.names_in(&header);
            // One name could be any cell, such as a machine called `node`.
            let is_header = || wanted.locate(&header).is_ok() || (names >= 2 && !is_comment);
            if names > most_names && header.len() > 1 && is_header() {
                (best, most_names) = (Some(Start { delimiter, header: Some(record), body }), names);
            }
        }
    }
    best
}

/// Refuses a row above the header, which would otherwise be skipped as a title.
fn check_no_row_above<'a>(
    start: Start<'a>,
    lines: &[Cursor],
    wanted: &Wanted,
    source: Source,
) -> Result<Start<'a>, Error> {
    let Some(header) = &start.header else { return Ok(start) };
    let Ok(columns) = wanted.locate(&header.to_header()) else { return Ok(start) };
    let above = lines.iter().take_while(|line| line.line < header.line);
    let row = above.map(|line| line.record(start.delimiter).0).find(|record| {
        record.cells.len() >= header.cells.len() && could_be_time(record.cell(columns.time))
    });
    let error =
        Error::input("this row stands above the header", "move it down, or start it with `#`");
    row.map_or(Ok(start), |row| Err(source.blame(row.line, error)))
}

/// The start of a table that has no header, or one without the wanted names.
fn find_first_row<'a>(
    lines: &[Cursor<'a>],
    comments: &[Cursor<'a>],
    wanted: &Wanted,
    vocabulary: &Vocabulary,
    source: Source<'a>,
) -> Result<Start<'a>, Error> {
    // Where every machine's name starts with `#`, the comments are all that there is.
    let later = lines.last().into_iter().flat_map(|last| last.lines().skip(1));
    let later = later.filter(|line| is_remark(line.text())).take(MAX_HEADING_LINES);
    let lines: Vec<_> = if lines.is_empty() {
        comments.to_vec()
    } else {
        lines.iter().copied().chain(later).collect()
    };
    let Some(first) = lines.first() else {
        return Err(Error::input("the trace is empty", "write rows of time,node,event"));
    };
    let refuse = |cause, remedy| source.blame(first.line, Error::input(cause, remedy));
    let (delimiter, width) = (2..=wanted.width())
        .rev()
        .find_map(|width| Some((delimiter_of(&lines, width)?, width)))
        .ok_or_else(|| {
            refuse(
                "a trace needs columns, and this has only one",
                "separate the time, the node and the event by commas, semicolons, tabs or `|`",
            )
        })?;

    let columns = wanted.locate(&[]).ok();
    let is_row = |record: &Record| {
        columns.as_ref().is_some_and(|columns| {
            could_be_time(record.cell(columns.time))
                || columns.event.is_some_and(|event| vocabulary.kind(record.cell(event)).is_some())
        })
    };
    let records = lines.iter().map(|line| line.record(delimiter));
    let first_row = records.clone().position(|(record, _)| is_row(&record));
    let above = records.take(first_row.unwrap_or(usize::MAX));
    let wide = above.filter(|(record, _)| record.cells.len() >= width && !record.is_commented);
    // The order of the columns under an unknown header is not ours to guess. The header is
    // returned, so that the refusal can list its names.
    let header =
        wide.clone().find(|(record, _)| !record.cells.iter().any(|cell| could_be_time(cell)));
    // Two keys name the same column. The caller reports that, so any start will do.
    let is_clash = columns.is_none() && !wanted.needs_header();
    match (header.or(wide.clone().next()), first_row) {
        _ if is_clash => Ok(Start { delimiter, header: None, body: *first }),
        (Some((header, body)), _) if !wanted.is_by_number() => {
            Ok(Start { delimiter, header: Some(header), body })
        }
        (_, Some(row)) => Ok(Start { delimiter, header: None, body: lines[row] }),
        (_, None) => Err(refuse(
            "no row has a time in the column of times",
            "check the numbers of the columns, which count from 1",
        )),
    }
}

/// The first delimiter that cuts most of these lines into at least `width` cells.
fn delimiter_of(lines: &[Cursor], width: usize) -> Option<u8> {
    let wide_lines = |delimiter| {
        lines.iter().filter(|line| line.record(delimiter).0.cells.len() >= width).count()
    };
    let counts = DELIMITERS.map(wide_lines);
    let most = counts.into_iter().max()?;
    DELIMITERS.into_iter().zip(counts).find(|&(_, count)| 2 * count > most).map(|found| found.0)
}
