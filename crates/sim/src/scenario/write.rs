//! New scenario files made from a scenario: what `explore` and `durability` found, to be run again.

use std::fmt::Write;

use itertools::Itertools;

use super::document::{Item, Value};
use super::{Scenario, Step};
use crate::FORMAT;
use crate::model::GroupId;
use crate::units::Size;

/// The keys of `[cluster]` that say where the groups lie.
pub(super) const LAYOUT_KEYS: [&str; 3] = ["nodes", "groups", "layout"];

/// A scenario with the code, the cluster and the repair rules of another, and steps of its own.
///
/// The file stands alone. It stores seeded bytes, with `represents` keeping the times, and a
/// placement or a layout that came from a file is written out.
pub(crate) struct Derived<'a> {
    pub(crate) original: &'a Scenario,
    /// Prose for the top of the file.
    pub(crate) comment: &'a str,
    pub(crate) name: &'a str,
    pub(crate) seed: u64,
    /// The groups to keep, or `None` for all.
    pub(crate) groups: Option<&'a [GroupId]>,
    pub(crate) steps: &'a [Step],
}

impl Scenario {
    /// The size of one group's data in a derived scenario: small, yet with a whole vector and a
    /// ragged end in each packet, and padding in the last.
    pub(crate) fn sample_size(&self) -> Size {
        let code = &self.model.code;
        Size::from_bytes(67_u64.div_ceil(code.sub_packets()).max(3) * code.data_length() - 1)
    }
}

impl Derived<'_> {
    pub(crate) fn to_toml(&self) -> String {
        let (original, model, seed) = (self.original, &self.original.model, self.seed);
        let placement = match &original.code.name {
            Some(name) if original.code.file.is_none() => quoted(name),
            _ => format!("{:?}", original.placement()),
        };
        let groups = self.groups.map_or(model.layout.groups(), <[_]>::len) as u64;
        let size = original.sample_size().bytes() * groups;
        let per_node =
            section(&original.document, "data").iter().find(|entry| entry.key == "per_node");
        let represented = match per_node.filter(|_| self.groups.is_none()) {
            Some(item) => format!("per_node = {item}"),
            None => {
                let bytes = model.scale.of(groups * model.code.data_length()).bytes();
                format!("represents = {}", bytes.min(u64::MAX.into()))
            }
        };

        let mut text: String = self.comment.lines().map(|line| format!("# {line}\n")).collect();
        let mut add = |part: String| write!(text, "\n{part}").expect("a string takes any text");
        add(format!("format = {FORMAT}\nname = {}\nseed = {seed}\n", quoted(self.name)));
        add(format!("[code]\nplacement = {placement}\nk = {}\nm = {}\n", original.k, original.m()));
        add(format!("[data]\nsize = {size}\n{represented}\n"));
        for (name, more) in [("cluster", self.layout(groups)), ("repair", String::new())] {
            let entries = section(&original.document, name).iter();
            let entries = entries.filter(|entry| !LAYOUT_KEYS.contains(&&*entry.key));
            let lines = entries.map(|entry| format!("{} = {entry}\n", entry.key)).join("") + &more;
            if !lines.is_empty() {
                add(format!("[{name}]\n{lines}"));
            }
        }
        self.steps.iter().for_each(|step| add(step.to_string()));
        text
    }

    fn layout(&self, groups: u64) -> String {
        if !self.original.has_layout() {
            return String::new();
        }
        let layout = &self.original.model.layout;
        let set = |group| format!("    [{}],\n", layout.members(group).iter().format(", "));
        let value = match (self.groups, &self.original.pinned_layout) {
            (Some(kept), _) => format!("[\n{}]", kept.iter().copied().map(set).join("")),
            (None, Some(name)) => quoted(name),
            (None, None) => format!("[\n{}]", layout.group_ids().map(set).join("")),
        };
        format!("nodes = {}\ngroups = {groups}\nlayout = {value}\n", layout.nodes())
    }
}

fn quoted(text: &str) -> String {
    toml::Value::from(text).to_string()
}

pub(super) fn section<'a>(document: &'a Item, name: &str) -> &'a [Item] {
    let entries =
        |item: &'a Item| if let Value::Table(entries) = &item.value { &entries[..] } else { &[] };
    entries(document).iter().find(|entry| entry.key == name).map_or(&[], entries)
}
