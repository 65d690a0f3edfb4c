//! Which columns of a table hold nodes, and which hold packets.
//!
//! Every table with a header is read in one way. A row relates what is in its *key* column to each
//! thing in its *value* columns. One of the two sides holds nodes, and the other packets, so a
//! word that tells the kind of either side tells both.

use itertools::Itertools;

use super::copies;
use super::grid::{self, Grid};
use crate::Error;
use crate::formats::ambiguous;
use crate::formats::column::Meaning::{Attribute, Id, Is, Suggests, Unknown};
use crate::formats::column::{Column, Kind, Meaning};
use crate::formats::text::excerpt;

pub(super) struct Roles {
    pub(super) key: Option<usize>,
    pub(super) values: Vec<usize>,
}

/// What a row stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rows {
    /// The header says so.
    Are(Kind),
    /// The header names nodes and nothing else, so the values could be their neighbours too.
    AreNodesOrVertices,
    Open,
}

impl Roles {
    /// The roles, if the names of the columns give any. `is_spaced` tells whether only spaces
    /// separate the names.
    pub(super) fn of(
        columns: &[Column],
        grid: &Grid,
        is_spaced: bool,
    ) -> Result<Option<Self>, Error> {
        let is_used = |&at: &usize| !(columns[at].name.is_empty() && grid.is_blank(at));
        let used = (0..columns.len()).filter(is_used).collect_vec();
        let uses = columns.iter().map(|column| column.name).filter(|it| !it.is_empty()).counts();
        let is_in_series = |column: &Column| column.is_numbered || uses.get(column.name) > Some(&1);
        let series = used.iter().copied().filter(|&at| is_in_series(&columns[at])).collect_vec();
        let view = View { columns, grid, used };
        // A lone `p1` or `node 1` is a series of one, and a lone `md5` is not.
        if series.len() > 1 || series.iter().any(|&at| columns[at].kind().is_some()) {
            return Ok(view.around_series(series));
        }
        if let Some((key, value)) = copies::columns(columns, grid, &view.used, is_spaced)? {
            return Ok(Some(Self { key: Some(key), values: vec![value] }));
        }
        let (nodes, packets) = (view.side(Kind::Node)?, view.side(Kind::Packet)?);
        Ok(match (view.is_single(&nodes), view.is_single(&packets)) {
            _ if nodes.is_empty() || packets.is_empty() => {
                view.around_side([nodes, packets].concat())
            }
            (true, _) => Some(Self { key: Some(nodes[0]), values: packets }),
            (_, true) => Some(Self { key: Some(packets[0]), values: nodes }),
            _ => None,
        })
    }

    pub(super) fn rows(&self, columns: &[Column], grid: &Grid) -> Rows {
        let key = self.key.map(|at| {
            // Under a name that we do not know, ids such as `node3` may tell.
            let first = grid.column(at).next().map(|id| Column::named(id).meaning);
            match (columns[at].meaning, first) {
                (Unknown | Id, Some(Is(kind))) => Is(kind),
                (Unknown, Some(Suggests(Kind::Node))) => Id,
                (meaning, _) => meaning,
            }
        });
        let meanings = self.values.iter().map(|&at| columns[at].meaning);
        let values = meanings.max_by_key(|it| strength(*it)).unwrap_or(Unknown);
        match (key, values) {
            (Some(Is(key)), Is(values)) | (Some(Suggests(key)), Suggests(values))
                if key == values =>
            {
                Rows::Open
            }
            (Some(Is(Kind::Node) | Id), Unknown | Id) => Rows::AreNodesOrVertices,
            (Some(Is(kind)), _) => Rows::Are(kind),
            // With no key, each of these columns could list one node's packets.
            (None, Is(Kind::Node)) => Rows::Open,
            (_, Is(kind) | Suggests(kind)) => Rows::Are(kind.other()),
            _ => Rows::Open,
        }
    }
}

/// How much a meaning tells about a column.
fn strength(meaning: Meaning) -> u8 {
    match meaning {
        Is(_) => 3,
        Suggests(_) => 2,
        Id => 1,
        _ => 0,
    }
}

/// A table's columns, while their roles are worked out.
struct View<'t> {
    columns: &'t [Column<'t>],
    grid: &'t Grid<'t>,
    /// The columns that have a name or a cell.
    used: Vec<usize>,
}

impl View<'_> {
    fn meaning(&self, at: usize) -> Meaning {
        self.columns[at].meaning
    }

    fn others(&self, taken: &[usize]) -> impl Iterator<Item = usize> + Clone {
        self.used.iter().copied().filter(|at| taken.binary_search(at).is_err())
    }

    /// Whether the side is one column with one label in each cell.
    fn is_single(&self, side: &[usize]) -> bool {
        let &[at] = side else { return false };
        let is_list =
            |cell: &str| grid::label(cell).word().is_some() && grid::labels(cell).len() > 1;
        let spills = at + 1 == self.columns.len() && self.grid.width > self.columns.len();
        let is_name = self.meaning(at) == Is(Kind::Node) && !self.columns[at].is_plural;
        !spills && !self.grid.column(at).any(|cell| is_list(cell) && !(is_name && is_words(cell)))
    }

    /// The roles if the values are a series such as `p1, p2, p3`, and any column that belongs with them.
    fn around_series(&self, mut values: Vec<usize>) -> Option<Roles> {
        let kinds =
            values.iter().filter_map(|&at| self.columns[at].kind()).unique_by(|it| it.noun());
        let kind = kinds.at_most_one().ok()?;
        let joins = |&at: &usize| {
            let column = &self.columns[at];
            column.is_one_of_several() && kind.is_none_or(|kind| column.kind() == Some(kind))
        };
        values.extend(self.others(&values).filter(joins).collect_vec());
        values.sort_unstable();
        Some(Roles { key: self.key_beside(&values, kind), values })
    }

    /// The likeliest column to name the rows, when the values are of this kind.
    fn key_beside(&self, values: &[usize], kind: Option<Kind>) -> Option<usize> {
        let rank = |&at: &usize| {
            let is_opposite = kind.is_some() && self.columns[at].kind() == kind.map(Kind::other);
            std::cmp::Reverse((
                strength(self.meaning(at)),
                is_opposite,
                !self.columns[at].name.is_empty(),
            ))
        };
        let may_be_key = |&at: &usize| strength(self.meaning(at)) > 0 || at == self.used[0];
        self.others(values).filter(may_be_key).min_by_key(rank)
    }

    /// The columns of one kind: one, or several such as `primary, secondary`.
    fn side(&self, kind: Kind) -> Result<Vec<usize>, Error> {
        let with = |meaning| self.others(&[]).filter(move |&at| self.meaning(at) == meaning);
        let Some(first) = with(Is(kind)).find(|&at| self.columns[at].is_plain) else {
            return Ok(with(Is(kind)).chain(with(Suggests(kind))).sorted().collect());
        };
        // In `chunk,host,mirror` a host has several rows, and its name stands under `mirror` too.
        let cells = self.grid.column(first).counts();
        let is_second_holder = |&at: &usize| {
            kind == Kind::Node
                && self.used.len() > 2
                && cells.values().any(|&rows| rows > 1)
                && self.grid.column(at).any(|cell| cells.contains_key(cell))
                && self.grid.rows.iter().all(|row| row.cell(at) != row.cell(first))
        };
        let mut rivals = with(Is(kind)).chain(with(Suggests(kind)).filter(is_second_holder));
        let Some(rival) = rivals.find(|&at| !self.grid.say_the_same(first, at)) else {
            return Ok(vec![first]);
        };
        let [first, rival] = [first, rival].map(|at| excerpt(self.columns[at].name));
        let noun = kind.noun();
        Err(ambiguous(
            format!("the {noun}s could be those under `{first}`, or those under `{rival}`"),
            format!(
                "remove one of the columns; if both list {noun}s, call them `{noun}1` and `{noun}2`"
            ),
        ))
    }

    /// The roles if only one side has a name that we know, or none has.
    fn around_side(&self, known: Vec<usize>) -> Option<Roles> {
        if !known.is_empty() && !self.is_single(&known) {
            let key = self.key_beside(&known, self.columns[known[0]].kind());
            return Some(Roles { key, values: known });
        }
        let is_named_id = |&at: &usize| self.meaning(at) == Id && !self.columns[at].name.is_empty();
        let key = known.first().copied().or(self.used.first().copied().filter(is_named_id))?;
        let others = self.others(&[]).filter(|&at| at != key && self.meaning(at) != Attribute);
        let (ids, unknown): (Vec<_>, Vec<_>) = others.partition(|&at| self.meaning(at) == Id);
        let values =
            if unknown.is_empty() { ids.last().copied().into_iter().collect() } else { unknown };
        (!values.is_empty()).then_some(Roles { key: Some(key), values })
    }
}

/// Whether a cell such as `New York` has only words, with no mark of a list between them.
pub(super) fn is_words(cell: &str) -> bool {
    !cell.contains([',', ';', '|', '[', '{'])
        && cell.split_whitespace().any(|word| word.parse::<i64>().is_err())
}
