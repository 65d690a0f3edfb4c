//! Sorts a cluster's groups by how they lie in the racks, since that decides their fatal sets.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::model::{GroupId, Model};
use crate::random::{self, Stream};

/// The groups that have the same numbers of nodes in their racks. A few groups that crowd into one
/// rack can carry most of the risk, and this keeps them from being overlooked.
#[derive(Debug)]
pub(super) struct Class {
    /// In sets with the very same fatal sets: those whose racks hold the same nodes of the code.
    alike: Vec<Vec<GroupId>>,
    pub(super) groups: usize,
}

impl Class {
    pub(super) fn all(model: &Model, racks_matter: bool) -> Vec<Self> {
        let mut classes: BTreeMap<Vec<usize>, BTreeMap<Vec<u32>, Vec<GroupId>>> = BTreeMap::new();
        if !racks_matter {
            return vec![Self {
                alike: vec![model.layout.group_ids().collect()],
                groups: model.layout.groups(),
            }];
        }
        for group in model.layout.group_ids() {
            // Racks are renamed in the order in which the group meets them.
            let (mut racks, mut sizes) = (Vec::new(), Vec::new());
            let mut rename = |rack| {
                let name = racks.iter().position(|&it| it == rack).unwrap_or_else(|| {
                    racks.push(rack);
                    sizes.push(0);
                    racks.len() - 1
                });
                sizes[name] += 1;
                name as u32
            };
            let names = model
                .layout
                .members(group)
                .iter()
                .map(|it| rename(model.topology.rack_of[it.index()]))
                .collect();
            sizes.sort_unstable();
            classes.entry(sizes).or_default().entry(names).or_default().push(group);
        }
        let class = |alike: BTreeMap<_, Vec<_>>| {
            let alike = alike.into_values().collect_vec();
            Self { groups: alike.iter().map(Vec::len).sum(), alike }
        };
        classes.into_values().map(class).collect()
    }

    /// The groups that are like one drawn evenly from the class.
    pub(super) fn draw(&self, stream: &mut Stream) -> &[GroupId] {
        let mut index = random::below(stream, self.groups);
        let holds_it = |groups: &&Vec<GroupId>| {
            index.checked_sub(groups.len()).map(|later| index = later).is_none()
        };
        self.alike.iter().find(holds_it).expect("the sets add up to the class")
    }
}
