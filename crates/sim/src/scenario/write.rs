//! New scenario files made from a scenario: what `explore` and `durability` found, to be run again.

use std::fmt::Write;

use itertools::Itertools;

use super::document::{Item, Value};
use super::{Scenario, Step};
use crate::FORMAT;
use crate::units::Size;

/// A scenario with the code and the rules of another, and steps of its own.
///
/// The file stands alone. It stores seeded bytes, with `represents` keeping the times, and a
/// placement that came from a file is written out.
pub(crate) struct Derived<'a> {
    pub(crate) original: &'a Scenario,
    /// Prose for the top of the file.
    pub(crate) comment: &'a str,
    pub(crate) name: &'a str,
    pub(crate) seed: u64,
    /// The keys of `[failures]` to keep.
    pub(crate) failures: &'a [&'a str],
    pub(crate) steps: &'a [Step],
}

impl Scenario {
    /// The size of the file in a derived scenario: small, yet with a whole vector and a ragged end
    /// in each packet, and padding in the last.
    pub(crate) fn sample_size(&self) -> Size {
        Size::from_bytes(67 * self.m as u64 - 1)
    }
}

impl Derived<'_> {
    pub(crate) fn to_toml(&self) -> String {
        let (original, seed, size) = (self.original, self.seed, self.original.sample_size());
        let quoted = |text: &str| toml::Value::from(text).to_string();
        let placement = match &original.code.name {
            Some(name) if original.code.file.is_none() => quoted(name),
            _ => format!("{:?}", original.placement()),
        };
        let represents = original.rules.packet_size.bytes().saturating_mul(original.m as u64);

        let mut text: String = self.comment.lines().map(|line| format!("# {line}\n")).collect();
        let mut add = |part: String| write!(text, "\n{part}").expect("a string takes any text");
        add(format!("format = {FORMAT}\nname = {}\nseed = {seed}\n", quoted(self.name)));
        add(format!("[code]\nplacement = {placement}\nk = {}\nm = {}\n", original.k, original.m));
        add(format!("[data]\nsize = {}\nrepresents = {represents}\n", size.bytes()));
        for name in ["cluster", "repair", "failures"] {
            let is_kept =
                |entry: &&Item| name != "failures" || self.failures.contains(&&*entry.key);
            let entries = section(&original.document, name).iter().filter(is_kept);
            let lines = entries.map(|entry| format!("{} = {entry}\n", entry.key)).join("");
            if !lines.is_empty() {
                add(format!("[{name}]\n{lines}"));
            }
        }
        self.steps.iter().for_each(|step| add(step.to_string()));
        text
    }
}

fn section<'a>(document: &'a Item, name: &str) -> &'a [Item] {
    let entries =
        |item: &'a Item| if let Value::Table(entries) = &item.value { &entries[..] } else { &[] };
    entries(document).iter().find(|entry| entry.key == name).map_or(&[], entries)
}
