//! `dress repair-table`: who sends which packet when nodes fail.

use std::cell::RefCell;
use std::io::{self, Write};
use std::num::{NonZeroU32, NonZeroUsize};

use clap::{ArgGroup, Args};
use fr_core::Node;
use fr_core::repair::{self, Policy, Row, Transfer};
use itertools::Itertools;
use serde::{Serialize, Serializer};
use sim::{Error, Place};

use crate::files::print;
use crate::options::{CodeArg, Format};
use crate::render::json;
use crate::render::style::{HEADING, NOTE, paint};
use crate::render::transfers::receipts;
use crate::status::Status;
use crate::terminal::Terminal;

/// Print who sends which packet when nodes fail
#[derive(Debug, Args)]
#[command(group = ArgGroup::new("pattern").required(true), after_help = "\
Examples:
  dress repair-table fano --fail 1,2
  dress repair-table grid:s=3 --failures 2 --helpers spread")]
pub(crate) struct RepairTable {
    #[command(flatten)]
    code: CodeArg,
    /// The failed nodes
    #[arg(long, group = "pattern", value_name = "NODES", value_delimiter = ',', value_parser = node)]
    fail: Vec<Node>,
    /// Every pattern of 1 to F failed nodes
    #[arg(long, group = "pattern", value_name = "F")]
    failures: Option<NonZeroUsize>,
    /// `fewest` helpers for each replacement, or `spread` the load as evenly as possible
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
struct Rows<'a>(RefCell<Box<dyn Iterator<Item = Row> + 'a>>);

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
        let placement = &self.code.load(terminal)?.placement;
        let row = |failed: &[Node]| repair::row(placement, failed, self.helpers);
        let blame = |flag| move |error| Error::from(error).at(Place::new(flag));
        let mut rows: Box<dyn Iterator<Item = Row>> = match self.failures.map(NonZeroUsize::get) {
            None => Box::new([row(&self.fail).map_err(blame("--fail"))?].into_iter()),
            Some(most) if most > placement.n() => {
                let cause = format!("{most} nodes cannot fail, since there are {}", placement.n());
                return Err(Error::input(cause, "ask for fewer").at(Place::new("--failures")));
            }
            Some(most) => {
                let patterns = repair::patterns(&placement.nodes().collect_vec(), most)
                    .map_err(blame("--failures"))?;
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
                writeln!(out, "failed,packet,from,to")?;
                rows.try_for_each(|row| write_csv(out, &row))
            }
            _ => rows.try_for_each(|row| write_text(out, &row)),
        })?;
        Ok(Status::Held)
    }
}

fn write_text(out: &mut dyn Write, row: &Row) -> io::Result<()> {
    writeln!(out, "{}", paint(HEADING, format_args!("failed: {}", row.failed.iter().join(", "))))?;
    receipts(&row.transfers).try_for_each(|line| writeln!(out, "  {line}"))?;
    if !row.without_copy.is_empty() {
        writeln!(
            out,
            "  {} packet {}",
            paint(NOTE, "no copy left:"),
            row.without_copy.iter().join(", ")
        )?;
    }
    Ok(())
}

/// A packet with no copy left has neither `from` nor `to`.
fn write_csv(out: &mut dyn Write, row: &Row) -> io::Result<()> {
    let failed = row.failed.iter().join(" ");
    for Transfer { packet, from, to } in &row.transfers {
        writeln!(out, "{failed},{packet},{from},{to}")?;
    }
    row.without_copy.iter().try_for_each(|packet| writeln!(out, "{failed},{packet},,"))
}
