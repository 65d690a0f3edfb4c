//! Carries out the engine's operations on real bytes. It has the last word.
//!
//! The file is cut into one part for each group. A part goes through one *window* of columns at a
//! time, so memory does not grow with it, and all windows run in parallel. A repair or a read sees
//! only the stores of the nodes that it names.
//!
//! | Module | Question |
//! |---|---|
//! | `script`, `op` | What is to be done? |
//! | `geometry`, `pass` | How is the file cut up, and shared among the threads? |
//! | `window`, `store`, `block` | Which bytes does each node hold? |
//! | `apply`, `damage` | What does each change do to them? |
//! | `rebuild`, `codec` | How is the file decoded from them? |
//! | `export` | How are they written out? |

mod apply;
mod block;
mod codec;
mod damage;
mod export;
mod geometry;
mod op;
mod pass;
mod rebuild;
mod script;
mod store;
#[cfg(test)]
mod tests;
mod window;

use std::ops::AddAssign;

pub(crate) use export::Export;
pub(crate) use op::{Arrival, Decode, Op, Seen};
pub(crate) use script::{Entry, Read, Work};

use crate::data::Data;
use crate::engine::Corruption;
use crate::model::Model;
use crate::{Error, Monitor};
use codec::Codec;
use geometry::Geometry;

#[derive(Clone)]
pub(crate) struct Replay<'a> {
    model: &'a Model,
    data: Data,
    codec: Codec,
    geometry: Geometry,
}

/// The real bytes that helpers read from their stores, and those that they sent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Moved {
    pub(crate) read: u128,
    pub(crate) sent: u128,
}

impl<'a> Replay<'a> {
    pub(crate) fn new(model: &'a Model, data: Data) -> Result<Self, Error> {
        let geometry = Geometry::new(model, data.size().bytes())?;
        Ok(Self { model, codec: Codec::of(&model.code)?, geometry, data })
    }

    /// The same for as many other bytes, without the cost of setting the code up again.
    pub(crate) fn reseeded(&self, seed: u64) -> Self {
        Self { data: Data::Seeded { size: self.data.size(), seed }, ..self.clone() }
    }

    /// The real bytes in so many sub-packets.
    pub(crate) fn bytes_in(&self, sub_packets: u64) -> u128 {
        u128::from(sub_packets) * u128::from(self.geometry.sub_packet_bytes)
    }

    /// Sorts the entries by group, and notes in each whether its bytes were wrong. Returns, by step,
    /// what the changes moved that no earlier call has counted.
    ///
    /// # Errors
    /// A bug, if the bytes do not confirm every checksum verdict that the engine assumed.
    pub(crate) fn run(
        &self,
        entries: &mut [Entry],
        export: Option<&Export>,
        monitor: &dyn Monitor,
    ) -> Result<Vec<Moved>, Error> {
        if self.model.layout.groups() > 1 {
            entries.sort_by_key(Entry::group);
        }
        let mut moved = pass::run(self, entries, export, monitor)?;
        // Only a whole pass shows that some damage changed nothing.
        if flip_where_unchanged(entries) {
            entries.iter_mut().for_each(Entry::forget_findings);
            moved = pass::run(self, entries, export, monitor)?;
        }
        for entry in entries {
            entry.is_counted = true;
            entry.work.ops().iter().try_for_each(confirm_verdict)?;
            if matches!(entry.work, Work::Scrub(_)) && entry.wrong.get() {
                return Err(Error::bug(
                    "a copy that the engine took to be intact fails its checksum",
                ));
            }
        }
        Ok(moved)
    }
}

impl AddAssign for Moved {
    fn add_assign(&mut self, other: Self) {
        (self.read, self.sent) = (self.read + other.read, self.sent + other.sent);
    }
}

/// Damage that leaves a copy as it was, such as zeros over zeros, becomes a flipped bit.
fn flip_where_unchanged(entries: &mut [Entry]) -> bool {
    let mut flipped = false;
    for entry in entries {
        if let Work::Change(Op::Damage { mode, changed, .. }) = &mut entry.work
            && !changed.get()
        {
            *mode = Corruption::Flip;
            flipped = true;
        }
    }
    flipped
}

fn confirm_verdict(op: &Op) -> Result<(), Error> {
    match op {
        Op::Verify { node, packet, intact, failed, .. } if *intact == failed.get() => {
            let (assumed, found) =
                if *intact { ("intact", "fails") } else { ("damaged", "passes") };
            Err(Error::bug(format!(
                "the engine took packet {packet} on node {node} to be {assumed}, but on the bytes it {found} its checksum"
            )))
        }
        _ => Ok(()),
    }
}
