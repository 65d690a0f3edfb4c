//! What a line or a bracket comes to once it ends: ranges, `;` between rows, and constructors.

use super::{Item, List};
use crate::Error;
use crate::formats::label::Label;

/// Constructors that do nothing to their argument that matters here. Any other call, such as
/// `TransposedMat(…)`, is not looked into.
const WRAPPERS: [&str; 14] = [
    "array",
    "matrix",
    "tensor",
    "list",
    "tuple",
    "set",
    "frozenset",
    "graph",
    "edgeview",
    "blockdesign",
    "incidencestructure",
    "integer",
    "int32",
    "int64",
];

/// A line or a bracket that has not ended yet.
pub(super) struct Open<'a> {
    pub(super) line: usize,
    pub(super) call: &'a str,
    pub(super) bracket: char,
    pub(super) items: Vec<Item<'a>>,
    /// How many items came before each semicolon.
    semicolons: Vec<usize>,
}

pub(super) struct Range {
    first: i64,
    step: i64,
    pub(super) len: usize,
}

impl Range {
    pub(super) fn expand<'a>(&self) -> Vec<Item<'a>> {
        let numbers = std::iter::successors(Some(self.first), |last| last.checked_add(self.step));
        numbers.take(self.len).map(|number| Item::Label(Label::Number(number))).collect()
    }
}

/// An end of a range: a number, or a power such as `2^4`.
fn number(item: &Item) -> Option<i64> {
    let label = item.label()?;
    let Some((base, exponent)) = label.word().and_then(|word| word.split_once('^')) else {
        return label.number();
    };
    base.parse::<i64>().ok()?.checked_pow(exponent.parse().ok()?)
}

impl<'a> Open<'a> {
    pub(super) fn line(line: usize) -> Self {
        Self::bracket("", '\n', line)
    }

    pub(super) fn bracket(call: &'a str, bracket: char, line: usize) -> Self {
        Self { line, call, bracket, items: Vec::new(), semicolons: Vec::new() }
    }

    pub(super) fn mark_semicolon(&mut self) {
        self.semicolons.push(self.items.len());
    }

    /// `[1..5]` or `[1, 3..9]`, as GAP and SageMath have them.
    pub(super) fn range(&self) -> Result<Option<Range>, Error> {
        let is_dots = |item: &Item| item.label().is_some_and(|label| label.is_any_of(&[".."]));
        if !self.items.iter().any(is_dots) {
            return Ok(None);
        }
        let range = || {
            let (first, step, last) = match &self.items[..] {
                [first, _, last] => (number(first)?, 1, number(last)?),
                [first, second, _, last] => {
                    (number(first)?, number(second)?.checked_sub(number(first)?)?, number(last)?)
                }
                _ => return None,
            };
            let span = last.checked_sub(first)?;
            let steps = usize::try_from(span.checked_div(step)?).ok()?;
            (span % step == 0).then_some(Range { first, step, len: steps + 1 })
        };
        range().map(Some).ok_or_else(|| {
            Error::invalid(
                "cannot read the range",
                "write it with plain whole numbers, as in [1..5] or [1, 3..9]",
            )
        })
    }

    pub(super) fn into_line(mut self) -> Vec<Item<'a>> {
        while self.items.pop_if(|item| matches!(item, Item::Gap)).is_some() {}
        self.into_items()
    }

    /// What the closed bracket stands for, unless it is a call that we do not know.
    pub(super) fn into_value(self) -> Option<Item<'a>> {
        let (line, name) =
            (self.line, self.call.rsplit('.').next().unwrap_or("").replace('(', "").to_lowercase());
        let mut items = self.into_items();
        if ["", "rec", "dict"].contains(&name.as_str()) {
            return Some(Item::List(List { line, items }));
        }
        if !WRAPPERS.contains(&name.as_str()) {
            return None;
        }
        // The data is the last argument before any such as `dtype=int`.
        if let Some(colon) = items.iter().position(Item::is_colon) {
            items.truncate(colon.saturating_sub(1));
        }
        let is_clear = items.len() == 1 || items.iter().filter(|item| item.is_list()).count() == 1;
        items.pop().filter(|data| is_clear && (data.is_list() || items.is_empty()))
    }

    /// In `[1 2 3; 3 4 5]` semicolons end rows; in `1;2;3` they only separate entries.
    fn into_items(mut self) -> Vec<Item<'a>> {
        let end = self.items.len();
        self.semicolons.retain(|&at| at < end);
        let starts = std::iter::once(0).chain(self.semicolons.iter().copied());
        let spans = starts.zip(self.semicolons.iter().copied().chain([end]));
        let is_row = |&(start, end): &(usize, usize)| {
            let labels = self.items[start..end].iter().filter_map(Item::label);
            labels.filter_map(Label::number).nth(1).is_some()
        };
        if self.semicolons.is_empty() || spans.clone().filter(is_row).nth(1).is_none() {
            self.items.shrink_to_fit();
            return self.items;
        }
        let mut items = self.items.into_iter();
        let row = |(start, end): (usize, usize)| {
            let items = items.by_ref().take(end - start).filter(|item| !matches!(item, Item::Gap));
            Item::List(List { line: self.line, items: items.collect() })
        };
        spans.filter(|(start, end)| start < end).map(row).collect()
    }
}
