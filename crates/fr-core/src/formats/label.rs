//! What a file calls a packet, a node or a vertex, and the numbers that we give them.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fmt;
use std::net::Ipv4Addr;

use super::text::{excerpt, is_missing_value};
use crate::Error;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Label<'a> {
    Number(i64),
    Word(Word<'a>),
    /// Coordinates, such as `(0, 1)`.
    Tuple(Box<[Label<'a>]>),
}

/// Text that sorts as people sort it: `p2` before `p10`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Word<'a>(pub(super) &'a str);

impl<'a> Label<'a> {
    /// Spreadsheets and NumPy write whole numbers as `3.0` or `3e+00`, and 0 and 1 as truth values.
    pub(super) fn parse(token: &'a str) -> Self {
        const LARGEST_EXACT: f64 = (1_u64 << 53) as f64;
        let whole_float = || {
            let value: f64 = token.parse().ok()?;
            (value.fract() == 0.0 && value.abs() < LARGEST_EXACT).then_some(value as i64)
        };
        let truth = || ["false", "true"].iter().position(|name| name.eq_ignore_ascii_case(token));
        let number = token.parse().ok().or_else(whole_float).or_else(|| Some(truth()? as i64));
        number.map_or(Self::Word(Word(token)), Self::Number)
    }

    pub(super) fn number(&self) -> Option<i64> {
        match self {
            Self::Number(number) => Some(*number),
            _ => None,
        }
    }

    pub(super) fn word(&self) -> Option<&'a str> {
        match self {
            Self::Word(word) => Some(word.0),
            _ => None,
        }
    }

    pub(super) fn is_bit(&self) -> bool {
        matches!(self, Self::Number(0 | 1))
    }

    /// Whether it is one of these lower-case words, in any letter case.
    pub(super) fn is_any_of(&self, words: &[&str]) -> bool {
        self.word().is_some_and(|word| words.iter().any(|known| known.eq_ignore_ascii_case(word)))
    }

    /// Refuses a word that no one would choose as a label.
    pub(super) fn check(&self) -> Result<(), Error> {
        if *self == Self::Number(i32::MAX.into()) {
            return Err(Error::invalid(
                format!("`{self}` is Ceph's mark for a place that has no disk"),
                "a placement is that of a healthy cluster: name a disk there, or remove the row",
            ));
        }
        let Some(word) = self.word() else { return Ok(()) };
        if is_missing_value(word) {
            Err(Error::invalid(
                format!("`{self}` marks a missing value"),
                "fill it in or remove it",
            ))
        } else if word.ends_with('(') {
            Err(Error::invalid(
                format!("`{self}…)` is a call that only its own program can work out"),
                "write its result to the file",
            ))
        } else if word.starts_with("..") || word.contains('…') {
            Err(Error::invalid(
                format!("`{self}` stands for entries that were left out"),
                "print all of them; a range needs brackets, as in [1..5]",
            ))
        } else if word.chars().all(|c| c.is_ascii_digit() || ".-+/^".contains(c))
            && word.parse::<Ipv4Addr>().is_err()
        {
            Err(Error::invalid(
                format!("`{self}` is not a whole number that can be a label"),
                "write whole numbers of up to 18 digits, separated by spaces or commas",
            ))
        } else {
            Ok(())
        }
    }
}

/// Whether the labels count up as 0, 1, 2, … or 1, 2, 3, …, in this order.
pub(super) fn count_up<'l>(labels: impl IntoIterator<Item = &'l Label<'l>>) -> bool {
    let mut numbers = labels.into_iter().map(Label::number);
    let Some(Some(first @ (0 | 1))) = numbers.next() else { return false };
    numbers.zip(first + 1..).all(|(number, expected)| number == Some(expected))
}

impl<'a> Word<'a> {
    /// The part before its last digits.
    pub(super) fn stem(self) -> &'a str {
        self.0.trim_end_matches(|c: char| c.is_ascii_digit())
    }

    fn sort_key(self) -> impl Iterator<Item = (usize, &'a [u8])> {
        let runs = self.0.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        runs.map(|run| {
            let zeros = run.iter().take_while(|&&byte| byte == b'0').count();
            if run[0].is_ascii_digit() {
                (run.len() - zeros, &run[zeros..])
            } else {
                (usize::MAX, run)
            }
        })
    }
}

impl Ord for Word<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.sort_key().cmp(other.sort_key()).then_with(|| self.0.cmp(other.0))
    }
}

impl PartialOrd for Word<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// For messages, so long labels are cut short.
impl fmt::Display for Label<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Word(word) => f.write_str(&excerpt(word.0)),
            Self::Tuple(parts) => {
                let parts: Vec<_> = parts.iter().take(16).map(Label::to_string).collect();
                f.write_str(&excerpt(&format!("({})", parts.join(", "))))
            }
        }
    }
}

/// Distinct labels in sorted order, with how often each was met.
pub(super) struct Numbering<'t> {
    labels: Vec<&'t Label<'t>>,
    uses: Vec<usize>,
}

impl<'t> Numbering<'t> {
    pub(super) fn of(labels: impl IntoIterator<Item = &'t Label<'t>>) -> Self {
        let mut uses = BTreeMap::new();
        for label in labels {
            *uses.entry(label).or_insert(0) += 1;
        }
        let (labels, uses) = uses.into_iter().unzip();
        Self { labels, uses }
    }

    pub(super) fn len(&self) -> usize {
        self.labels.len()
    }

    pub(super) fn label(&self, index: usize) -> &'t Label<'t> {
        self.labels[index]
    }

    /// The place of `label` in sorted order: if it is absent, the place that it would take.
    pub(super) fn index(&self, label: &Label) -> usize {
        self.labels.partition_point(|known| *known < label)
    }

    pub(super) fn uses(&self, label: &Label) -> usize {
        let index = self.index(label);
        if self.labels.get(index) == Some(&label) { self.uses[index] } else { 0 }
    }

    /// Whether all labels were met equally often.
    pub(super) fn is_balanced(&self) -> bool {
        self.uses.windows(2).all(|pair| pair[0] == pair[1])
    }

    /// Whether most labels were met more than once, as packets with copies are.
    pub(super) fn mostly_repeats(&self) -> bool {
        2 * self.uses.iter().filter(|&&uses| uses > 1).count() >= self.len()
    }

    /// Whether the labels are 1…n or 0…n − 1.
    pub(super) fn is_gapless(&self) -> bool {
        count_up(self.labels.iter().copied())
    }

    /// Tells the user which number each label got, unless that goes without saying.
    pub(super) fn report(&self, what: &str, notices: &mut Vec<String>) {
        const SHOWN: usize = 3;
        if self.is_gapless() {
            return;
        }
        let mut pairs: Vec<_> = (0..self.len())
            .filter(|&index| index < SHOWN || index + 1 == self.len())
            .map(|index| format!("`{}` is {}", self.labels[index], index + 1))
            .collect();
        if self.len() > SHOWN + 1 {
            pairs.insert(SHOWN, "…".into());
        }
        notices.push(format!("{what} are numbered in sorted order: {}", pairs.join(", ")));
        if matches!(self.labels[..], [Label::Number(-1), Label::Number(0..), ..]) {
            notices.push(format!(
                "`-1` counts as one of the {what}; if it marks a missing copy, remove it"
            ));
        }

        let mut spellings = BTreeMap::new();
        let mut words = self.labels.iter().filter_map(|label| label.word());
        let twins =
            words.find_map(|word| Some((spellings.insert(word.to_lowercase(), word)?, word)));
        if let Some((one, other)) = twins {
            let (one, other) = (excerpt(one), excerpt(other));
            notices.push(format!("`{one}` and `{other}` are taken as different {what}"));
        }
    }
}
