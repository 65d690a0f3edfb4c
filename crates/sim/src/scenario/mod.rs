//! Scenario files: read, checked, and ready to run.

mod action;
mod cluster;
mod code;
mod document;
pub(crate) mod expect;
mod failures;
mod keys;
mod layout;
mod loader;
mod repair;
mod represented;
mod sections;
mod steps;
mod sweep;
mod trace_spec;
mod write;

use std::hash::Hasher;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fr_core::{Node, Placement};
use twox_hash::XxHash3_64;

pub(crate) use action::{Action, Choice, Sample, Step};
pub use loader::Loader;
pub(crate) use write::Derived;

use crate::data::Data;
use crate::model::Model;
use crate::result::{CodeShape, Parameters};
use crate::units::{Size, Time};
use crate::{Error, Place};

/// One scenario, or one point of a sweep, with every key checked.
///
/// [`Scenario::run`] runs its steps on real bytes. Use a [`Loader`] for overrides and sweeps.
#[derive(Clone, Debug)]
pub struct Scenario {
    name: String,
    parameters: Parameters,
    seed: u64,
    code: code::NamedPlacement,
    k: usize,
    pub(crate) data: Data,
    pub(crate) represents: Option<Size>,
    pub(crate) model: Model,
    /// The name that gives a generated layout again under another seed.
    pinned_layout: Option<String>,
    pub(crate) question: Question,
    pub(crate) steps: Vec<Step>,
    notices: Vec<String>,
    inputs: Vec<PathBuf>,
    document: Arc<document::Item>,
}

/// What durability is asked: the `[durability]` section.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Question {
    pub(crate) horizon: Time,
    /// So many random nodes of a healthy cluster fail at once, in place of all other faults.
    pub(crate) burst: Option<usize>,
    pub(crate) target: Target,
}

/// When a durability estimate is good enough.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Target {
    /// The half-width of the 95% interval, over the estimate.
    RelativeError(f64),
    Lifetimes(u64),
}

// Programs may rely on these traits, which a new field could take away unnoticed.
const _: () = {
    const fn is_shareable<T: Send + Sync + UnwindSafe + RefUnwindSafe>() {}
    is_shareable::<Scenario>();
};

impl Scenario {
    /// Reads a scenario file that has no sweep.
    ///
    /// # Errors
    /// If anything in it, or in a file that it names, is wrong.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::only(Loader::new().load(path)?)
    }

    /// Reads the text of a scenario that has no sweep. Its paths are relative to the current folder.
    ///
    /// # Errors
    /// As for [`Scenario::load`].
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::only(Loader::new().parse(text)?)
    }

    fn only(mut points: Vec<Self>) -> Result<Self, Error> {
        if points.len() == 1 {
            return Ok(points.remove(0));
        }
        let cause = format!("the scenario is a sweep of {} points", points.len());
        Err(Error::input(cause, "read it with `sim::Loader`, which returns them all")
            .at(points[0].place()))
    }

    /// Its name, which for a sweep point shows the point.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The swept keys of this point, with their values.
    pub fn parameters(&self) -> &Parameters {
        &self.parameters
    }

    /// The seed of every random choice.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Which node stores which packet.
    pub fn placement(&self) -> &Placement {
        &self.code.placement
    }

    /// The placement's code name, unless its nodes are written in the scenario.
    pub fn code_name(&self) -> Option<&str> {
        self.code.name.as_deref()
    }

    /// Whether its code is an LRC, Clay or MBR code, and not a placement under Reed–Solomon.
    pub fn has_peer_code(&self) -> bool {
        self.model.code.peer().is_some()
    }

    /// Each rack's nodes. It is empty if the scenario has no racks.
    pub fn racks(&self) -> &[Vec<Node>] {
        &self.model.topology.racks
    }

    /// The parameters of its code.
    pub fn code(&self) -> CodeShape {
        CodeShape {
            n: self.placement().n(),
            theta: self.placement().theta(),
            k: self.k,
            m: self.m(),
        }
    }

    /// How many nodes must give the file back.
    pub fn k(&self) -> usize {
        self.k
    }

    /// The number of data packets, M.
    pub fn m(&self) -> usize {
        self.model.code.m()
    }

    /// What the user should know, though nothing is wrong: renumbered packets, skipped trace rows, a
    /// rack that holds every copy of a packet, an M(k) that is not proven.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    /// The files that it reads, its own first. No output may be written over them.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// A digest of its keys, placement, layout, trace and data size, which tells whether two processes were
    /// given the same work. Comments and the folder that it is run from play no part.
    pub fn fingerprint(&self) -> u64 {
        let mut digest = XxHash3_64::new();
        digest.write(
            format!("{}\n{}\n{}\n", self.name, self.document, self.data.size().bytes()).as_bytes(),
        );
        for node in self.placement().nodes() {
            let numbers = self
                .placement()
                .stored(node)
                .iter()
                .map(|packet| packet.number() as u32)
                .chain([0]);
            digest.write(&numbers.flat_map(u32::to_le_bytes).collect::<Vec<_>>());
        }
        for event in self.model.faults.trace.as_deref().unwrap_or_default() {
            digest.write(
                format!("{} {} {}\n", event.at.nanos(), event.node, event.kind as u8).as_bytes(),
            );
        }
        // A generated layout follows from the keys.
        let layout = &self.model.layout;
        for group in
            layout.group_ids().filter(|_| self.pinned_layout.is_none() && self.has_layout())
        {
            layout
                .members(group)
                .iter()
                .for_each(|node| digest.write_u32((node.number() as u32).to_le()));
        }
        digest.finish()
    }

    /// Whether it says where its groups lie, and is not just one group on nodes 1 to n.
    pub fn has_layout(&self) -> bool {
        write::section(&self.document, "cluster")
            .iter()
            .any(|it| write::LAYOUT_KEYS.contains(&&*it.key))
    }

    /// Its file, for errors that no one line is to blame for.
    pub(crate) fn place(&self) -> Place {
        self.document.place()
    }
}
