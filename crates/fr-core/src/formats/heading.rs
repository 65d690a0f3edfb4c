//! The titles and the header row above a table.

use super::column::{Kind, Meaning, meaning_of, singular};
use super::label::{Label, count_up};
use super::syntax::{Item, Line};
use super::text::excerpt;

/// A table starts within this many lines.
pub(super) const MAX_HEADING_LINES: usize = 30;

/// The last line above a table, which may name its columns.
pub(super) struct Header<'a> {
    pub(super) line: usize,
    pub(super) cells: Vec<&'a str>,
    /// Whether commas, semicolons or tabs mark the cells. Spaces do so in a title too.
    pub(super) is_delimited: bool,
}

/// The cells of a line, without the empty ones at its end.
pub(super) fn cells(text: &str) -> Vec<&str> {
    const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];
    let text = text.trim_matches(' ').trim_start_matches('|');
    let mut cells: Vec<_> = if text.contains(DELIMITERS) {
        text.split(DELIMITERS).map(|cell| cell.trim().trim_matches('"').trim()).collect()
    } else {
        text.split_whitespace().collect()
    };
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

/// The first run of letters in lower case: the `packet` of `Packets 1-3` and of `packet_7`.
pub(super) fn keyword(cell: &str) -> String {
    let word = cell.split(|c: char| !c.is_alphabetic()).next().unwrap_or("").to_lowercase();
    singular(&word).to_owned()
}

pub(super) fn names_nodes(cell: &str) -> bool {
    matches!(meaning_of(&keyword(cell)), Meaning::Is(Kind::Node) | Meaning::Id)
}

pub(super) fn names_packets(cell: &str) -> bool {
    meaning_of(&keyword(cell)) == Meaning::Is(Kind::Packet)
}

impl<'a> Header<'a> {
    pub(super) fn of(line: &Line<'a>) -> Self {
        let is_delimited = line.text.trim_matches(' ').contains([',', ';', '\t', '|']);
        Self { line: line.number, cells: cells(line.text), is_delimited }
    }

    /// The first cell, which stands above the names of the rows if there are any.
    pub(super) fn corner(&self) -> &'a str {
        self.cells.first().copied().unwrap_or("")
    }

    pub(super) fn after_corner(&self) -> &[&'a str] {
        self.cells.get(1..).unwrap_or(&[])
    }

    /// Whether it says that the first column is of nodes: `node`, but not `node 1`.
    pub(super) fn starts_with_nodes(&self) -> bool {
        names_nodes(self.corner()) && !self.corner().contains(|c: char| c.is_ascii_digit())
    }

    pub(super) fn mentions_packets(&self) -> bool {
        self.cells.last().is_some_and(|cell| names_packets(cell))
    }
}

/// Removes the lines above the table, with a notice for any that is not plainly a header.
pub(super) fn remove<'a>(
    lines: &mut Vec<Line<'a>>,
    notices: &mut Vec<String>,
) -> Option<Header<'a>> {
    let candidates = lines.len().saturating_sub(1).min(MAX_HEADING_LINES);
    let (last, middle) =
        (Tally::of(&lines.last()?.items), Tally::of(&lines[lines.len() / 2].items));
    let body = [last, middle].into_iter().find(Tally::is_numeric);

    let mut count = match &body {
        Some(body) => {
            let pairs = lines[..=candidates].windows(2);
            pairs
                .take_while(|pair| is_above(&pair[0], body) && !is_empty_node(&pair[0], &pair[1]))
                .count()
        }
        // Among words, only a header's own words tell where the table starts.
        None => (0..candidates).find(|&at| is_header(&lines[at..])).unwrap_or(0),
    };
    let is_plain = count > 0 && is_header(&lines[count - 1..]);
    let has_header = count < candidates && !is_plain && is_header(&lines[count..]);
    count += usize::from(has_header);

    let titles = count - usize::from(has_header || is_plain);
    // Above rows of cells, a line with none is a title.
    let is_delimited = Header::of(&lines[count]).is_delimited;
    let header = lines[..count].last().map(Header::of);
    let header =
        header.filter(|header| header.is_delimited || !is_delimited || header.mentions_packets());
    notices.extend(lines.drain(..count).take(titles).map(|line| skipped(line.number, line.text)));
    header
}

pub(super) fn skipped(line: usize, text: &str) -> String {
    format!("line {line} (`{}`) is skipped as a heading", excerpt(text))
}

/// Whether the line reads as a sentence, and cannot be taken for a set.
pub(super) fn is_prose(line: &Line) -> bool {
    let tally = Tally::of(&line.items);
    tally.name_words + tally.words >= tally.numbers
}

/// Whether a line with words in it is no row of a table whose rows are like `body`.
fn is_above(line: &Line, body: &Tally) -> bool {
    let tally = Tally::of(&line.items);
    let is_like_a_row = if body.name_words > 0 {
        tally.name_words > 0 && tally.words == 0
    } else {
        // As wide as a row, it is more likely one with a typo in it.
        tally.name_words + tally.words + tally.numbers == body.numbers + body.words
    };
    tally.numbers == 0 || (is_prose(line) && !is_like_a_row)
}

/// Whether the line is a name such as `V1` with nothing after it, above `V2`.
fn is_empty_node(line: &Line, next: &Line) -> bool {
    let tally = Tally::of(&line.items);
    (tally.name_words, tally.words, tally.numbers) == (1, 0, 0)
        && line.text.contains(|c: char| c.is_ascii_digit())
        && keyword(line.text) == keyword(next.text)
}

/// Whether the first of two or more lines is a header by its own words or numbers.
fn is_header(lines: &[Line]) -> bool {
    if numbers_a_matrix(lines) {
        return true;
    }
    let header = Header::of(&lines[0]);
    let below = cells(lines[1].text);
    let rest: Vec<_> = header.after_corner().iter().map(|cell| Label::parse(cell)).collect();
    // `Server A` above `Server B` is a row, and `Server` above it is a header.
    let is_like = |cell: &str| {
        let corner = header.corner();
        cell.eq_ignore_ascii_case(corner)
            || (corner.contains(' ') && keyword(cell) == keyword(corner))
    };
    let differs = below.first().is_some_and(|cell| !is_like(cell));
    if rest.is_empty() || !differs || lines[0].items.iter().any(Item::is_colon) {
        return false;
    }
    let are_column_names = count_up(&rest) || rest.iter().all(|label| label.word().is_some());
    let is_aligned = header.is_delimited
        || header.mentions_packets()
        || (below.len() == header.cells.len() && !Header::of(&lines[1]).is_delimited);
    if header.corner().is_empty() {
        return are_column_names
            && below.len() <= header.cells.len()
            && starts_with_names(&lines[1..]);
    }
    (header.starts_with_nodes() && are_column_names && is_aligned)
        || (header.cells.iter().all(|cell| names_packets(cell)) && !names_packets(below[0]))
}

fn starts_with_names(lines: &[Line]) -> bool {
    let firsts = lines.iter().map_while(|line| line.items[0].label());
    firsts.clone().count() == lines.len()
        && (firsts.clone().all(|label| label.word().is_some()) || count_up(firsts))
}

/// Whether the first line is `1 2 3 …`, above rows of 0s and 1s.
fn numbers_a_matrix(lines: &[Line]) -> bool {
    let has_corner = lines[0].items[0].label().and_then(Label::number).is_none();
    let numbers = &lines[0].items[usize::from(has_corner)..];
    let ends_in_bits = |line: &Line| {
        let start = line.items.len().checked_sub(numbers.len());
        start
            .is_some_and(|at| line.items[at..].iter().all(|i| i.label().is_some_and(Label::is_bit)))
    };
    numbers.len() >= 3
        && numbers.iter().all(|item| item.label().is_some())
        && count_up(numbers.iter().filter_map(Item::label))
        && lines[1..].iter().all(ends_in_bits)
}

/// How many labels of each kind a line has.
#[derive(Default)]
struct Tally {
    /// The words that it starts with; or 1 for all that stands before a colon.
    name_words: usize,
    words: usize,
    numbers: usize,
}

impl Tally {
    fn of(items: &[Item]) -> Self {
        let mut tally = Self::default();
        let is_word = |item: &&Item| item.label().is_some_and(|label| label.word().is_some());
        let start = if let Some(colon) = items.iter().position(Item::is_colon) {
            tally.name_words = 1;
            colon
        } else {
            tally.name_words = items.iter().take_while(is_word).count();
            tally.name_words
        };
        tally.add(&items[start..]);
        tally
    }

    fn add(&mut self, items: &[Item]) {
        for item in items {
            match item {
                Item::Label(Label::Number(_)) => self.numbers += 1,
                Item::Label(_) => self.words += 1,
                // A dictionary here is an edge's attributes, which say nothing of its ends.
                Item::List(list) if !list.items.iter().any(Item::is_colon) => self.add(&list.items),
                _ => {}
            }
        }
    }

    fn is_numeric(&self) -> bool {
        self.numbers > self.words
    }
}
