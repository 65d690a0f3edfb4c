//! `dress repair-table`: who sends which packet when nodes fail.

use std::cell::RefCell;
use std::io::{self, Write};
use std::num::{NonZeroU32, NonZeroUsize};

use clap::{ArgGroup, Args};
use fr_core::Node;
use fr_core::repair::{self, Policy, Transfer};
use itertools::Itertools;
use serde::{Serialize, Serializer};
use sim::{Error, NodeDecoding, Place, RepairRow};

use crate::files::print;
use crate::options::{CodeArg, Format};
use crate::render::json;
use crate::render::style::{HEADING, NOTE, paint};
use crate::render::transfers::receipt;
use crate::render::words::percent;
use crate::status::Status;
use crate::terminal::Terminal;

/// Print who sends which packet when nodes fail
#[derive(Debug, Args)]
#[command(group = ArgGroup::new("pattern").required(true), after_help = "\
Examples:
  dress repair-table fano --fail 1,2
  dress repair-table grid:s=3 --failures 2 --helpers spread
  dress repair-table lrc:data=12,local=2,global=2 --fail 1,2,7")]
pub(crate) struct RepairTable {
    #[command(flatten)]
    code: CodeArg,
    /// The failed nodes, as in 1,2
    #[arg(long, group = "pattern", value_name = "NODES", value_delimiter = ',', value_parser = node)]
    fail: Vec<Node>,
    /// Show every pattern of 1 to F failed nodes
    #[arg(long, group = "pattern", value_name = "F")]
    failures: Option<NonZeroUsize>,
    /// How to choose among copies: the `fewest` helpers for each replacement, or `spread` the load
    #[arg(long, value_name = "POLICY", default_value_t)]
    helpers: Policy,
    /// The form of the table
    #[arg(long, default_value = "text", ignore_case = true)]
    #[arg(value_parser = Format::among(&[Format::Text, Format::Json, Format::Csv]))]
    format: Format,
}

fn node(text: &str) -> Result<Node, &'static str> {
    let number: NonZeroU32 = text.trim().parse().or(Err("nodes are numbered from 1, as in 1,2"))?;
    Ok(Node::new(number.get() as usize))
}

/// Rows that are computed as they are written, since there may be millions.
struct Rows<'a>(RefCell<Box<dyn Iterator<Item = RepairRow> + 'a>>);

impl Serialize for Rows<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(&mut *self.0.borrow_mut())
    }
}

#[derive(Serialize)]
struct Document<'a> {
    helpers: String,
    patterns: Rows<'a>,
}

impl RepairTable {
    pub(super) fn execute(&self, terminal: &Terminal) -> Result<Status, Error> {
        let code = self.code.load(terminal)?;
        let placement = &code.placement;
        let row = |failed: &[Node]| code.repair_row(failed, self.helpers);
        let mut rows: Box<dyn Iterator<Item = RepairRow>> = match self
            .failures
            .map(NonZeroUsize::get)
        {
            None => {
                Box::new([row(&self.fail).map_err(|it| it.at(Place::new("--fail")))?].into_iter())
            }
            Some(most) if most > placement.n() => {
                let cause = format!("{most} nodes cannot fail, since there are {}", placement.n());
                return Err(Error::input(cause, "ask for fewer").at(Place::new("--failures")));
            }
            Some(most) => {
                let patterns = repair::patterns(&placement.nodes().collect_vec(), most)
                    .map_err(|error| Error::from(error).at(Place::new("--failures")))?;
                Box::new(
                    patterns.map(|failed| row(&failed).expect("a pattern names each node once")),
                )
            }
        };
        print(|out| match self.format {
            Format::Json => json::write(
                out,
                &Document { helpers: self.helpers.to_string(), patterns: Rows(rows.into()) },
                3,
            ),
            Format::Csv => {
                let mut rows = rows.peekable();
                let decodes = rows.peek().is_some_and(|row| row.decodings.is_some());
                writeln!(out, "failed,packet,from,to{}", if decodes { ",read,sent" } else { "" })?;
                rows.try_for_each(|row| write_csv(out, &row))
            }
            _ => rows.try_for_each(|row| write_text(out, &row)),
        })?;
        Ok(Status::Success)
    }
}

fn write_text(out: &mut dyn Write, RepairRow { row, decodings, .. }: &RepairRow) -> io::Result<()> {
    writeln!(out, "{}", paint(HEADING, format_args!("failed: {}", row.failed.iter().join(", "))))?;
    let Some(decodings) = decodings else {
        for received in row.transfers.chunk_by(|a, b| a.to == b.to) {
            writeln!(out, "  {}", receipt("packet", received))?;
        }
        if !row.without_copy.is_empty() {
            let packets = row.without_copy.iter().join(", ");
            writeln!(out, "  {} packet {packets}", paint(NOTE, "no copy left:"))?;
        }
        return Ok(());
    };
    for NodeDecoding { node, helpers, read, sent, .. } in decodings {
        let (helpers, read, sent) = (helpers.iter().join(", "), percent(*read), percent(*sent));
        writeln!(
            out,
            "  node {node} decodes from nodes {helpers}; each reads {read} of its packet and sends {sent}"
        )?;
    }
    let lost = undecodable(&row.failed, decodings).join(", ");
    if !lost.is_empty() {
        writeln!(out, "  {} node {lost}", paint(NOTE, "cannot be decoded:"))?;
    }
    Ok(())
}

/// A packet that the table does not restore has neither `from` nor `to`.
fn write_csv(out: &mut dyn Write, RepairRow { row, decodings, .. }: &RepairRow) -> io::Result<()> {
    let failed = row.failed.iter().join(" ");
    let Some(decodings) = decodings else {
        for Transfer { packet, from, to } in &row.transfers {
            writeln!(out, "{failed},{packet},{from},{to}")?;
        }
        return row.without_copy.iter().try_for_each(|it| writeln!(out, "{failed},{it},,"));
    };
    // In a code without copies, a packet has the number of its node.
    for NodeDecoding { node, helpers, read, sent, .. } in decodings {
        for helper in helpers {
            writeln!(out, "{failed},{helper},{helper},{node},{read},{sent}")?;
        }
    }
    undecodable(&row.failed, decodings).try_for_each(|node| writeln!(out, "{failed},{node},,,,"))
}

fn undecodable<'a>(
    failed: &'a [Node],
    decodings: &'a [NodeDecoding],
) -> impl Iterator<Item = &'a Node> {
    failed.iter().filter(|&&node| decodings.iter().all(|it| it.node != node))
}
