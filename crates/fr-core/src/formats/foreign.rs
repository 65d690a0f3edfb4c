//! Texts that users will try, but that hold no placement in a form that we read.

use super::syntax::content_lines;
use crate::Error;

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
    (">>digraph6<<", "digraph6", "use an undirected graph, in graph6 or sparse6"),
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
    let lines = content_lines(text).take(LINES_SEARCHED);
    let is_alone = lines.clone().count() == 1;
    for (number, line) in lines.filter(|(_, line)| line.len() <= LONGEST_SUMMARY) {
        let line = line.trim().to_lowercase();
        let format = FORMATS.iter().find(|(start, ..)| line.starts_with(start));
        if let Some((_, name, remedy)) = format.filter(|_| !line.starts_with("graph [[")) {
            let cause = format!("the file is {name}, which is not read as a placement");
            return Err(Error::invalid(cause, *remedy).at_line(number));
        }
        let summary = SUMMARIES.iter().find(|(phrase, _)| line.contains(phrase));
        if let Some((_, remedy)) = summary.filter(|_| is_alone && !line.contains(['[', '{'])) {
            let cause = "the file holds only the description of an object, not its contents";
            return Err(Error::invalid(cause, *remedy).at_line(number));
        }
    }
    Ok(())
}
