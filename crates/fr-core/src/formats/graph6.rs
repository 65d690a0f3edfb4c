//! graph6 and sparse6, the one-line formats of nauty: six bits in each of the characters `?` to `~`.

use super::syntax::content_lines;
use super::{Reading, ambiguous, graph};
use crate::limits::check_size;
use crate::{Error, Placement};

const HEADERS: [&str; 2] = [">>graph6<<", ">>sparse6<<"];
const ZERO: u8 = b'?';

/// The graphs, each with its line.
fn graphs(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let lines = content_lines(text).map(|(number, line)| {
        let line = line.trim();
        (number, HEADERS.iter().find_map(|header| line.strip_prefix(header)).unwrap_or(line))
    });
    lines.filter(|(_, line)| !line.is_empty())
}

/// Whether each character stands for six bits.
pub(super) fn is_encoded(text: &str) -> bool {
    text.bytes().all(|byte| (ZERO..=b'~').contains(&byte))
}

pub(super) fn recognizes(text: &str, reading: Reading) -> bool {
    let Some((_, first)) = content_lines(text).next() else { return false };
    let first = first.trim();
    let fits = |line: &str| {
        let mut bits = Bits::new(line);
        bits.order().is_some_and(|n| bits.left() as u128 == dense_bits(n))
    };
    // A lone word could be a label; one of the right length could hardly be by chance.
    HEADERS.iter().any(|header| first.starts_with(header))
        || (graphs(text).all(|(_, line)| is_encoded(line.strip_prefix(':').unwrap_or(line)))
            && (first.starts_with([':', '~'])
                || fits(first)
                || (reading == Reading::Graph && !first.starts_with(['[', '{']))))
}

pub(super) fn read(
    text: &str,
    reading: Reading,
    pick: Option<usize>,
    notices: &mut Vec<String>,
) -> Result<Placement, Error> {
    match reading {
        Reading::Graph => {}
        Reading::Detect => notices.push(graph::NOTICE.into()),
        Reading::Blocks | Reading::Matrix => {
            return Err(Error::invalid(
                "the file holds a graph in graph6 or sparse6",
                "write `graph:`",
            ));
        }
    }
    let count = graphs(text).count();
    let how = format!("pick one by ending the path with a number from `#1` to `#{count}`");
    if count == 0 {
        return Err(Error::invalid(
            "the file holds a header but no graph",
            "write the graph again",
        ));
    } else if pick.is_none() && count > 1 {
        return Err(ambiguous(format!("the file holds {count} graphs"), how));
    }
    let number = pick.unwrap_or(1);
    let Some((line, code)) = number.checked_sub(1).and_then(|index| graphs(text).nth(index)) else {
        return Err(Error::invalid(format!("the file has no graph {number}"), how));
    };
    decode(code, notices).map_err(|error| error.at_line(line))
}

fn decode(code: &str, notices: &mut Vec<String>) -> Result<Placement, Error> {
    let sparse = code.strip_prefix(':');
    let code = sparse.unwrap_or(code);
    if !is_encoded(code) {
        return Err(damaged("has a character outside `?` to `~`".into()));
    }
    let mut bits = Bits::new(code);
    let n = bits.order().ok_or_else(|| damaged("ends within its number of vertices".into()))?;
    check_size(n.into(), 0)?;
    let edges = if sparse.is_some() { sparse_edges(bits, n)? } else { dense_edges(bits, n)? };
    graph::build(n as usize, edges, |index| index.to_string(), notices)
}

fn damaged(fault: String) -> Error {
    Error::invalid(
        format!("the graph6 or sparse6 line {fault}"),
        "copy the line again, whole and unchanged",
    )
}

/// One bit for each pair of vertices, padded to whole characters.
fn dense_bits(n: u64) -> u128 {
    (u128::from(n) * u128::from(n.saturating_sub(1)) / 2).next_multiple_of(6)
}

fn dense_edges(mut bits: Bits, n: u64) -> Result<Vec<(usize, usize)>, Error> {
    if bits.left() as u128 != dense_bits(n) {
        let (has, needs) = (bits.left() / 6, dense_bits(n) / 6);
        return Err(damaged(format!(
            "has {has} characters of edges, where {n} vertices need {needs}"
        )));
    }
    let ones: u128 = bits.characters[bits.at / 6..]
        .iter()
        .map(|character| u128::from((character - ZERO).count_ones()))
        .sum();
    check_size(n.into(), 2 * ones)?;
    let pairs = (0..n as usize).flat_map(|high| (0..high).map(move |low| (low, high)));
    Ok(pairs.filter(|_| bits.take(1) == Some(1)).collect())
}

fn sparse_edges(mut bits: Bits, n: u64) -> Result<Vec<(usize, usize)>, Error> {
    let width = (u64::BITS - n.saturating_sub(1).leading_zeros()) as usize;
    let (mut edges, mut current) = (Vec::new(), 0);
    while let (Some(advance), Some(other)) = (bits.take(1), bits.take(width)) {
        current += advance;
        if current >= n || other >= n {
            // Only the padding of the last character may point past the last vertex.
            if bits.left() >= 6 {
                return Err(damaged("goes on past its last vertex".into()));
            }
            break;
        } else if other > current {
            current = other;
        } else if other == current {
            return Err(graph::a_loop(current));
        } else {
            edges.push((other as usize, current as usize));
            check_size(n.into(), 2 * edges.len() as u128)?;
        }
    }
    Ok(edges)
}

struct Bits<'a> {
    characters: &'a [u8],
    at: usize,
}

impl<'a> Bits<'a> {
    /// `code` has only the characters `?` to `~`.
    fn new(code: &'a str) -> Self {
        Self { characters: code.as_bytes(), at: 0 }
    }

    fn left(&self) -> usize {
        6 * self.characters.len() - self.at
    }

    fn take(&mut self, count: usize) -> Option<u64> {
        if count > self.left() {
            return None;
        }
        let bit = |at: usize| u64::from((self.characters[at / 6] - ZERO) >> (5 - at % 6) & 1);
        let value = (self.at..self.at + count).fold(0, |value, at| value << 1 | bit(at));
        self.at += count;
        Some(value)
    }

    /// The number of vertices: 6 bits, or 18 after one `~`, or 36 after two.
    fn order(&mut self) -> Option<u64> {
        let tildes =
            self.characters.iter().take(2).take_while(|&&character| character == b'~').count();
        self.at = 6 * tildes;
        self.take([6, 18, 36][tildes])
    }
}
