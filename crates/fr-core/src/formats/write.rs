//! Placements for spreadsheets and for Graphviz.

use std::fmt;

use crate::Placement;

/// Prints a placement as CSV: a row for each node, a column for each packet, and 1 for a copy.
///
/// The header says which is which, so that the file reads back in one way only.
///
/// ```
/// use fr_core::{Placement, formats::CsvMatrix};
///
/// let placement = Placement::new([vec![1, 2], vec![2]])?;
/// assert_eq!(CsvMatrix(&placement).to_string(), "node,packet_1,packet_2\n1,1,1\n2,0,1\n");
/// # Ok::<(), fr_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct CsvMatrix<'a>(pub &'a Placement);

impl fmt::Display for CsvMatrix<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let placement = self.0;
        f.write_str("node")?;
        placement.packets().try_for_each(|packet| write!(f, ",packet_{packet}"))?;
        writeln!(f)?;
        let zeros = ",0".repeat(placement.theta());
        for node in placement.nodes() {
            write!(f, "{node}")?;
            let mut written = 0;
            for packet in placement.stored(node) {
                write!(f, "{},1", &zeros[2 * written..2 * packet.index()])?;
                written = packet.number();
            }
            writeln!(f, "{}", &zeros[2 * written..])?;
        }
        Ok(())
    }
}

/// Prints a placement in Graphviz's DOT language.
///
/// If every packet has two copies, it is an edge between its two nodes. Otherwise it is a small
/// circle, joined to each node that stores it.
#[derive(Clone, Copy, Debug)]
pub struct Graphviz<'a>(pub &'a Placement);

impl fmt::Display for Graphviz<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let placement = self.0;
        writeln!(f, "graph placement {{\n  layout=neato\n  overlap=false\n  node [shape=box]")?;
        for node in placement.nodes() {
            writeln!(f, "  n{node} [label=\"node {node}\"]")?;
        }
        let is_graph = placement.rho() == (2..=2);
        if !is_graph {
            writeln!(f, "  node [shape=circle, width=0.3, margin=0]")?;
        }
        for packet in placement.packets() {
            match placement.holders(packet) {
                [a, b] if is_graph => writeln!(f, "  n{a} -- n{b} [label=\"{packet}\"]")?,
                holders => {
                    writeln!(f, "  p{packet} [label=\"{packet}\"]")?;
                    holders.iter().try_for_each(|node| writeln!(f, "  n{node} -- p{packet}"))?;
                }
            }
        }
        writeln!(f, "}}")
    }
}
