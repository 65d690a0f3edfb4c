//! Texts that users will try, but that hold no placement in a form that we read.

use super::graph6::is_encoded;
use super::syntax::content_lines;
use crate::Error;

const UNDIRECTED: &str = "use an undirected graph, in graph6 or sparse6";
const EDGE_LIST: &str = "write the graph as an edge list or in graph6, and read it with `graph:`";

/// How a format's first line begins, its name, and what to do.
const FORMATS: [(&str, &str, &str); 13] = [
    ("<?xml", "XML, such as GraphML", EDGE_LIST),
    ("<graphml", "GraphML", EDGE_LIST),
    ("graph [", "GML", EDGE_LIST),
    ("graph {", "Graphviz", EDGE_LIST),
    ("graph placement {", "Graphviz", "write the placement as text, JSON or CSV to read it back"),
    ("strict graph", "Graphviz", EDGE_LIST),
    ("digraph ", "Graphviz", EDGE_LIST),
    ("*vertices", "Pajek", EDGE_LIST),
    ("p edge ", "DIMACS", EDGE_LIST),
    ("%%matrixmarket", "Matrix Market", "write the matrix in full, one row per line"),
    (">>digraph6<<", "digraph6", UNDIRECTED),
    ("[code]", "a scenario", "give it to `dress run`"),
    ("[[step]]", "a scenario", "give it to `dress run`"),
];

/// What SageMath and networkx print in place of an object, and how to get the object itself.
const SUMMARIES: [(&str, &str); 7] = [
    ("matrix over", "write `M.str()` for the entries, or `D.blocks()` for a design's blocks"),
    ("incidence structure", "write `D.blocks()`"),
    ("block design", "write `D.blocks()`"),
    ("steiner", "write `D.blocks()`"),
    ("graph on", "write `G.graph6_string()`"),
    ("graph with", "write it with `networkx.write_edgelist`"),
    ("graph named", "write it with `networkx.write_edgelist`"),
];

pub(super) fn refuse(text: &str) -> Result<(), Error> {
    const LINES_SEARCHED: usize = 20;
    const LONGEST_SUMMARY: usize = 200;
    if let Some((name, remedy)) = unmarked_format(text) {
        return Err(not_read(name, remedy));
    }
    let lines = content_lines(text).take(LINES_SEARCHED);
    let is_alone = lines.clone().count() == 1;
    for (number, line) in lines.filter(|(_, line)| line.len() <= LONGEST_SUMMARY) {
        let line = line.trim().to_lowercase();
        let format = FORMATS.iter().find(|(start, ..)| line.starts_with(start));
        if let Some((_, name, remedy)) = format.filter(|_| !line.starts_with("graph [[")) {
            return Err(not_read(name, remedy).at_line(number));
        }
        let summary = SUMMARIES.iter().find(|(phrase, _)| line.contains(phrase));
        if let Some((_, remedy)) = summary.filter(|_| is_alone && !line.contains(['[', '{'])) {
            let cause = "the file holds only the description of an object, not its contents";
            return Err(Error::invalid(cause, *remedy).at_line(number));
        }
    }
    Ok(())
}

fn not_read(name: &str, remedy: &str) -> Error {
    Error::invalid(format!("the file is {name}, which is not read as a placement"), remedy)
}

/// The name of a format that does not announce itself, and what to do about it.
fn unmarked_format(text: &str) -> Option<(&'static str, &'static str)> {
    let lines = content_lines(text).map(|(_, line)| line.trim().trim_start_matches(">>sparse6<<"));
    let lines = lines.filter(|line| !line.is_empty());
    // nauty starts a digraph with `&`, and the changes to the graph before with `;`.
    let is_marked = |line: &str, mark| line.strip_prefix(mark).is_some_and(is_encoded);
    let are_graphs =
        lines.clone().all(|line| is_encoded(line.strip_prefix(['&', ':', ';']).unwrap_or(line)));
    if are_graphs && lines.clone().any(|line| is_marked(line, '&')) {
        Some(("digraph6", UNDIRECTED))
    } else if are_graphs && lines.clone().any(|line| is_marked(line, ';')) {
        Some(("incremental sparse6", "convert it with nauty's `copyg -s`"))
    } else if is_alist(lines) == Some(true) {
        let remedy =
            "keep only the lines that list each node's packets, without the zeros that pad them";
        Some(("a sparse matrix in the alist format", remedy))
    } else {
        None
    }
}

/// MacKay's alist starts with a matrix's two sizes, its largest column and row weights, and then
/// the weight of each column and of each row. Both lists of weights count the same ones.
fn is_alist<'a>(mut lines: impl Iterator<Item = &'a str>) -> Option<bool> {
    let numbers = |line: &'a str| {
        let words = line.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty());
        words.map(|word| word.parse::<u32>().ok().map(|number| number as usize))
    };
    let mut short_line = || numbers(lines.next()?).take(4).collect::<Option<Vec<_>>>();
    // A matrix over a larger field has the field's order as a third size.
    let (&[columns, rows] | &[columns, rows, _], &[most_in_column, most_in_row]) =
        (&short_line()?[..], &short_line()?[..])
    else {
        return None;
    };
    let mut rest = lines.flat_map(numbers);
    let mut ones = |count: usize, most: usize| {
        let weights: Vec<_> = rest.by_ref().take(count).collect::<Option<_>>()?;
        (weights.len() == count && weights.iter().max() == Some(&most))
            .then(|| weights.iter().sum::<usize>())
    };
    let total = ones(columns, most_in_column)?;
    Some(columns.max(rows) > 2 && total == ones(rows, most_in_row)? && rest.count() >= total)
}
