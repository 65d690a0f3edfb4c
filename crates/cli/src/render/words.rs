//! Counts, lists and figures as they stand in a sentence.

use std::fmt::Display;
use std::ops::RangeInclusive;

use fr_core::Node;
use indicatif::HumanCount;
use itertools::Itertools;

/// Longer lists are cut short. The JSON has them whole.
const MOST_LISTED: usize = 16;

fn plural(noun: &str, count: u64) -> String {
    match noun.strip_suffix('y') {
        _ if count == 1 => noun.into(),
        Some(stem) => format!("{stem}ies"),
        None if noun.ends_with('s') => format!("{noun}es"),
        None => format!("{noun}s"),
    }
}

/// `20,000`.
pub(crate) fn with_commas(number: usize) -> HumanCount {
    HumanCount(number as u64)
}

/// `1 copy`, `20,000 copies`.
pub(crate) fn count(number: impl TryInto<u64>, noun: &str) -> String {
    let number = number.try_into().unwrap_or(u64::MAX);
    format!("{} {}", HumanCount(number), plural(noun, number))
}

/// `node 4`, `nodes 1, 2 and 5`, `no node`.
pub(crate) fn named(noun: &str, items: &[impl Display]) -> String {
    let nouns = plural(noun, items.len() as u64);
    match items {
        [] => format!("no {noun}"),
        [only] => format!("{noun} {only}"),
        _ if items.len() > MOST_LISTED => {
            let first = items[..MOST_LISTED].iter().join(", ");
            format!("{nouns} {first} and {} more", with_commas(items.len() - MOST_LISTED))
        }
        [most @ .., last] => format!("{nouns} {} and {last}", most.iter().join(", ")),
    }
}

/// As [`named`], but `nodes 65 to 96` for a long run of consecutive nodes, such as a rack.
pub(crate) fn node_list(nodes: &[Node]) -> String {
    let is_run = nodes.is_sorted_by(|a, b| a.number() + 1 == b.number());
    match nodes {
        [first, .., last] if is_run && nodes.len() > MOST_LISTED => {
            format!("nodes {first} to {last}")
        }
        _ => named("node", nodes),
    }
}

/// `1 2 5`, ending in `…` if there are many.
pub(crate) fn abridged(items: &[impl Display]) -> String {
    let more = if items.len() > MOST_LISTED { " …" } else { "" };
    format!("{}{more}", items.iter().take(MOST_LISTED).join(" "))
}

/// `3`, `6–8`.
pub(crate) fn span(range: &RangeInclusive<usize>) -> String {
    let (low, high) = (range.start(), range.end());
    if low == high { low.to_string() } else { format!("{low}–{high}") }
}

/// Three significant digits, with an exponent where zeros would have to be counted.
pub(crate) fn figure(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        size if (0.01..1e5).contains(&size) => {
            format!("{value:.*}", (2.0 - size.log10().floor()).max(0.0) as usize)
        }
        _ => format!("{value:.2e}"),
    }
}

/// A share as a percentage, which is never rounded to 0% or 100%.
pub(crate) fn percent(share: f64) -> String {
    match share {
        0.0 | 1.0 => format!("{}%", 100.0 * share),
        ..0.001 => "<0.1%".into(),
        0.999.. => ">99.9%".into(),
        _ => format!("{:.1}%", 100.0 * share),
    }
}

/// The text, cut short with `…` if it has more than `most` characters.
pub(crate) fn shortened(text: &str, most: usize) -> String {
    if text.chars().count() <= most {
        text.into()
    } else {
        text.chars().take(most - 1).chain(['…']).collect()
    }
}

/// The sentence with a capital at its start.
pub(crate) fn capitalized(sentence: &str) -> String {
    let mut letters = sentence.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
