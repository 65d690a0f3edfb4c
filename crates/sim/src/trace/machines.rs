//! Which of a trace's machines stand for the nodes.

use std::cmp::Reverse;
use std::collections::HashMap;

use fr_core::Node;
use itertools::Itertools;

use super::outages::Report;
use super::rows::{Rows, written_name};
use super::spec::Machines;
use super::words::{counted, first_few, fold, quote};
use crate::model::TraceKind;
use crate::{Error, random};

/// The machines, in the order in which they first appear.
pub(super) struct Roster {
    names: Vec<String>,
}

impl Roster {
    /// The roster, and each row's machine.
    pub(super) fn read(rows: &Rows) -> (Self, Vec<usize>) {
        let (mut names, mut index) = (Vec::new(), HashMap::new());
        let machines = rows.iter().map(|row| {
            *index.entry(row.machine).or_insert_with(|| {
                names.push(written_name(row.machine));
                names.len() - 1
            })
        });
        let machines = machines.collect();
        (Self { names }, machines)
    }

    /// The node, if any, that each machine stands for.
    pub(super) fn assign(
        &self,
        choice: &Machines,
        reports: &[Report],
        n: usize,
        seed: u64,
        notices: &mut Vec<String>,
    ) -> Result<Vec<Option<Node>>, Error> {
        let as_node =
            |name: &str| name.parse().ok().filter(|number| (1..=n).contains(number)).map(Node::new);
        // The machines are sorted, so that the order of the rows does not change the choice.
        // Sorting by length first puts 9 before 10.
        let mut ranked: Vec<_> = (0..self.names.len()).collect();
        ranked.sort_unstable_by_key(|&machine| (self.names[machine].len(), &self.names[machine]));
        let how = match choice {
            Machines::Listed(names) => return self.assign_listed(names, n, notices),
            Machines::Auto => {
                let Some(stranger) = self.names.iter().find(|name| as_node(name).is_none()) else {
                    return Ok(self.names.iter().map(|name| as_node(name)).collect());
                };
                let ranks: Vec<_> = (0..ranked.len()).collect();
                let mut stream = random::stream(seed, "trace machines", 0);
                let sample = random::choose(&mut stream, &ranks, n.min(ranks.len()));
                ranked = sample.into_iter().map(|rank| ranked[rank]).collect();
                format!(
                    "{} is not a node from 1 to {n}, so the nodes are a seeded sample",
                    quote(stranger)
                )
            }
            Machines::Busiest => {
                let mut faults = vec![0_usize; self.names.len()];
                for report in reports.iter().filter(|report| report.kind != TraceKind::Online) {
                    faults[report.machine] += 1;
                }
                ranked.sort_by_key(|&machine| Reverse(faults[machine]));
                ranked.truncate(n);
                "the nodes are the busiest".to_owned()
            }
        };

        let mut nodes = vec![None; self.names.len()];
        for (index, &machine) in ranked.iter().enumerate() {
            nodes[machine] = Some(Node::from_index(index));
        }
        let chosen = first_few(ranked.iter().map(|&machine| quote(&self.names[machine])));
        notices.push(format!("{how} of the {}: {chosen}", counted(self.names.len(), "machine")));
        if ranked.len() < n {
            notices.push(format!(
                "that leaves {} with no machine, and so no events",
                counted(n - ranked.len(), "node")
            ));
        }
        Ok(nodes)
    }

    fn assign_listed(
        &self,
        names: &[String],
        n: usize,
        notices: &mut Vec<String>,
    ) -> Result<Vec<Option<Node>>, Error> {
        if names.len() != n {
            return Err(Error::input(
                format!(
                    "`machines` lists {}, but the cluster has {}",
                    counted(names.len(), "machine"),
                    counted(n, "node")
                ),
                "list one machine for each node, or write `machines = \"busiest\"`",
            ));
        }
        // Each cell of a name such as `A1/007` is folded by itself.
        let folded = |name: &str| name.split('/').map(fold).join("/");
        let spellings = self.names.iter().map(|name| folded(name)).zip(0..);
        let index: HashMap<String, usize> =
            spellings.chain(self.names.iter().cloned().zip(0..)).collect();
        let (mut nodes, mut absent) = (vec![None; self.names.len()], Vec::new());
        for (node, name) in names.iter().enumerate() {
            let Some(&machine) = index.get(&*fold(name)).or_else(|| index.get(&folded(name)))
            else {
                absent.push(quote(name));
                continue;
            };
            if nodes[machine].replace(Node::from_index(node)).is_some() {
                let cause = format!("`machines` lists {} twice", quote(name));
                return Err(Error::input(cause, "list one machine for each node"));
            }
        }
        if absent.len() == n && !self.names.is_empty() {
            let known = first_few(self.names.iter().map(|name| quote(name)));
            return Err(Error::input(
                "the trace has none of the listed machines",
                format!("it has {known}"),
            ));
        }
        // A machine that never failed is in no trace, so this may well be right.
        if !absent.is_empty() {
            notices.push(format!("the trace has no row for {}", first_few(absent.into_iter())));
        }
        Ok(nodes)
    }
}
