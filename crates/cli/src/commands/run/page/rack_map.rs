//! The picture of the cluster: a column for each rack, and a cell for each node.
//!
//! A cell is shaded by how often its node failed. In a cluster too large for that, a column stands
//! for several racks and a cell for several nodes.

use fr_core::Node;
use itertools::Itertools;
use maud::{Markup, html};
use sim::result::History;

use crate::render::html::chart::{Chart, Key, PLOT_WIDTH, Series, label};
use crate::render::html::round_up;
use crate::render::words::{count, node_list, span};

/// These limits keep a cell large enough to see and to point at.
const MOST_COLUMNS: usize = 100;
const MOST_ROWS: usize = 50;
const LARGEST_CELL: f64 = 34.0;
const TALLEST_PICTURE: f64 = 400.0;

/// A cell of at least this size has room for the number of its node.
const NUMBERED_CELL: f64 = 24.0;
const COLUMN_LABEL_WIDTH: f64 = 44.0;
const MOST_SHADES: usize = 4;

/// The nodes of a cell, and how often they failed in all.
struct Cell {
    nodes: Vec<Node>,
    failures: usize,
}

/// The cells of one column from the top, and the number under it.
struct Column {
    number: usize,
    cells: Vec<Cell>,
}

/// There is no picture of a run that kept no history.
pub(super) fn rack_map(history: &History) -> Option<Markup> {
    let (columns, caption) = columns(history);
    let cells = || columns.iter().flat_map(|column| &column.cells);
    let most_failures = cells().map(|cell| cell.failures).max()?;
    let rows = columns.iter().map(|column| column.cells.len()).max()? as f64;
    let width = (PLOT_WIDTH / columns.len() as f64).min(2.0 * LARGEST_CELL);
    let height = (TALLEST_PICTURE / rows).min(LARGEST_CELL).min(1.5 * width);
    let title = if history.racks.is_empty() { "Failures by node" } else { "Failures by rack" };
    let chart = Chart { title, x: None, y: None, height: rows * height };
    let (shades, (left, top)) = (Shades::up_to(most_failures), chart.spot(0.0, 1.0));
    let gap = (width.min(height) / 8.0).min(2.0);
    let labelled_every = round_up((COLUMN_LABEL_WIDTH / width).ceil() as usize);
    let marks = html! {
        @for (index, column) in columns.iter().enumerate() {
            @let x = left + index as f64 * width;
            @for (row, Cell { nodes, failures }) in column.cells.iter().enumerate() {
                @let y = top + row as f64 * height;
                @let tooltip = format!("{}: {}", node_list(nodes), count(*failures, "failure"));
                (shades.draw(*failures, (x + gap / 2.0, y + gap / 2.0), (width - gap, height - gap), &tooltip))
                @if let ([node], true) = (&nodes[..], width.min(height) >= NUMBERED_CELL) {
                    (label((x + width / 2.0, y + height / 2.0), "middle", node))
                }
            }
            @if index % labelled_every == 0 {
                (label((x + width / 2.0, top + chart.height + 14.0), "middle", column.number))
            }
        }
        (label((left, top + chart.height + 34.0), "start", caption))
    };
    Some(chart.figure(marks, &shades.legend()))
}

/// The columns, and a caption that says what they and their cells stand for.
fn columns(history: &History) -> (Vec<Column>, String) {
    let nodes = history.failures.len();
    let racks_each = history.racks.len().div_ceil(MOST_COLUMNS);
    let (stacks, what): (Vec<(usize, Vec<Node>)>, _) = if history.racks.is_empty() {
        // A multiple of ten gives round numbers under the columns.
        let depth = (nodes.isqrt() / 2).max(nodes.div_ceil(MOST_COLUMNS)).max(1);
        let depth = if depth > 5 { depth.next_multiple_of(10) } else { depth };
        let all = (1..=nodes).map(Node::new).collect_vec();
        let stacks = all.chunks(depth).map(|stack| (stack[0].number(), stack.to_vec()));
        (stacks.collect(), format!("{}, from the number under it", count(depth, "node")))
    } else {
        let stacks = history.racks.chunks(racks_each).map(<[_]>::concat);
        ((1..).step_by(racks_each).zip(stacks).collect(), count(racks_each, "rack"))
    };
    let tallest = stacks.iter().map(|(_, stack)| stack.len()).max().unwrap_or(1);
    let nodes_each = tallest.div_ceil(MOST_ROWS);
    let cell = |nodes: &[Node]| Cell {
        nodes: nodes.to_vec(),
        failures: nodes.iter().map(|node| history.failures[node.index()]).sum(),
    };
    let columns = stacks.into_iter().map(|(number, stack)| Column {
        number,
        cells: stack.chunks(nodes_each).map(cell).collect(),
    });
    (columns.collect(), format!("A cell is {}, and a column is {what}", count(nodes_each, "node")))
}

/// Equal ranges of counts of failures, each darker than the one before.
struct Shades {
    most_failures: usize,
    range: usize,
}

impl Shades {
    fn up_to(most_failures: usize) -> Self {
        Self { most_failures, range: most_failures.div_ceil(MOST_SHADES).max(1) }
    }

    fn draw(&self, failures: usize, corner: (f64, f64), size: (f64, f64), tooltip: &str) -> Markup {
        if failures == 0 {
            return Series::GREY.tile(corner, size, 0.18, tooltip);
        }
        // Even the darkest shade lets the number of a node be read, on light or dark paper.
        let (shade, shades) =
            (failures.div_ceil(self.range), self.most_failures.div_ceil(self.range));
        Series::RED.tile(corner, size, 0.2 + 0.45 * shade as f64 / shades as f64, tooltip)
    }

    fn legend(&self) -> Vec<Key> {
        let ranges = (1..=self.most_failures).step_by(self.range).map(|low| {
            let high = self.most_failures.min(low + self.range - 1);
            (
                low,
                format!(
                    "{} {}",
                    span(&(low..=high)),
                    if high == 1 { "failure" } else { "failures" }
                ),
            )
        });
        let key = |(failures, words): (usize, String)| {
            (self.draw(failures, (-6.0, -6.0), (12.0, 12.0), &words), words)
        };
        [(0, "no failure or timeout".into())].into_iter().chain(ranges).map(key).collect()
    }
}
