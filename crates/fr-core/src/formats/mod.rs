//! Placements as other tools write them.
//!
//! [`read`] takes lines of packets, tables with a header, nested lists from Python, SageMath, GAP,
//! MATLAB and JSON, 0/1 matrices, matrices as R and Julia print them,
//! edge lists, adjacency lists, graph6 and sparse6. [`CsvMatrix`] and [`Graphviz`] write
//! the forms that a [`Placement`] does not print or serialize as.
//!
//! ```
//! use fr_core::formats::{Reading, read};
//!
//! let sets = read("V1: {1, 2}\nV2: {1, 3}\nV3: {2, 3}", Reading::Detect)?;
//! let edges = read("a b\nb c\nc a", Reading::Graph)?;
//! assert_eq!(sets.placement, edges.placement);
//!
//! // Three nodes with two packets each, or three edges?
//! let refusal = read("1 2\n1 3\n2 3", Reading::Detect).unwrap_err();
//! assert_eq!(refusal.kind(), fr_core::ErrorKind::Ambiguous);
//! # Ok::<(), fr_core::Error>(())
//! ```

// A text first becomes a table of rows. `sheet` does that where the cells must keep their columns,
// as under a header. Any other text is parsed as lines and brackets, by `syntax` and `lists`. The
// table then becomes a placement by one of three readings: `sets`, `matrix` or `graph`. `detect`
// picks one if the user did not.
mod classes;
mod column;
mod detect;
mod foreign;
mod graph;
mod graph6;
mod heading;
mod label;
mod line_breaks;
mod lists;
mod matrix;
mod name_column;
mod names;
mod printed;
mod row;
mod sets;
mod sheet;
mod syntax;
mod table;
mod write;

// Shared with `sim`, and no part of the API.
#[doc(hidden)]
pub mod groups;
#[doc(hidden)]
pub mod text;

pub use write::{CsvMatrix, Graphviz};

use crate::{Error, ErrorKind, Placement};

/// How to read a text, as the prefix of a code name states it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reading {
    /// `file:` tells the form from the content, and refuses where two readings are possible.
    Detect,
    /// `blocks:` takes each set as a node.
    Blocks,
    /// `matrix:` takes each row of 0s and 1s as a node.
    Matrix,
    /// `graph:` takes each vertex as a node and each edge as a packet.
    Graph,
}

/// A placement read from a text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parsed {
    /// The placement.
    pub placement: Placement,
    /// What was skipped, renumbered or assumed.
    pub notices: Vec<String>,
}

/// Reads the one placement in `text`.
///
/// # Errors
/// If the text holds no placement or many, can be read in two ways, or is past one of the
/// [`limits`](crate::limits).
pub fn read(text: &str, reading: Reading) -> Result<Parsed, Error> {
    read_picked(text, reading, None)
}

/// Reads graph `number`, from 1, of a text in graph6 or sparse6, which has one graph on each line.
///
/// ```
/// use fr_core::formats::{Reading, read_numbered};
///
/// assert_eq!(read_numbered("Bw\nC~\n", Reading::Graph, 2)?.placement.theta(), 6);
/// # Ok::<(), fr_core::Error>(())
/// ```
///
/// # Errors
/// As [`read`], and if there is no such graph.
pub fn read_numbered(text: &str, reading: Reading, number: usize) -> Result<Parsed, Error> {
    read_picked(text, reading, Some(number))
}

fn read_picked(text: &str, reading: Reading, pick: Option<usize>) -> Result<Parsed, Error> {
    let mut notices = Vec::new();
    foreign::refuse(text)?;
    let placement = if graph6::recognizes(text, reading) {
        graph6::read(text, reading, pick, &mut notices)?
    } else if let Some(number) = pick {
        return Err(Error::invalid(
            format!("`#{number}` picks a graph, but the file is not in graph6 or sparse6"),
            format!("remove `#{number}` from the path"),
        ));
    } else {
        read_table(text, reading, &mut notices)?
    };
    Ok(Parsed { placement, notices })
}

fn read_table(text: &str, reading: Reading, notices: &mut Vec<String>) -> Result<Placement, Error> {
    let text = line_breaks::join(text);
    let text = printed::rewrite(&text)?;
    let text = &*sheet::aligned::with_commas(&text)?;
    let table = match sheet::read(text, reading, notices)? {
        Some(table) => table,
        None => {
            let mut table = lists::build(syntax::parse(text, reading)?, reading, notices)?;
            name_column::separate(&mut table, reading, notices)?;
            table
        }
    };
    let reading = match reading {
        Reading::Detect => detect::choose(&table, notices)?,
        stated => stated,
    };
    match reading {
        Reading::Graph => graph::read(table, notices),
        Reading::Matrix => matrix::read(&table, notices),
        Reading::Blocks | Reading::Detect => sets::read(&table, notices),
    }
}

fn ambiguous(cause: impl Into<String>, remedy: impl Into<String>) -> Error {
    Error::new(ErrorKind::Ambiguous, cause, remedy)
}
