//! Which cells of a row hold the time, the node and the event.

use super::rows::{KEYS, fold, quote, some_of};
use super::{Column, TraceSpec};
use crate::Error;

/// The columns that the scenario asks for, in the order of [`KEYS`].
pub(super) struct Wanted<'a>([Option<&'a Column>; 3]);

impl<'a> Wanted<'a> {
    pub(super) fn new(spec: &'a TraceSpec) -> Result<Self, Error> {
        let columns = [&spec.time, &spec.node, &spec.event].map(Option::as_ref);
        if columns.contains(&Some(&Column::Number(0))) {
            return Err(Error::input("there is no column 0", "count the columns from 1"));
        }
        Ok(Self(columns))
    }

    fn name(&self, at: usize) -> Option<&'a str> {
        match self.0[at] {
            None => Some(KEYS[at]),
            Some(Column::Name(name)) => Some(name),
            Some(Column::Number(_)) => None,
        }
    }

    /// How many of the wanted names `header` has.
    pub(super) fn names_in(&self, header: &[&str]) -> usize {
        let names = (0..3).filter_map(|at| self.name(at)).map(fold);
        names.filter(|name| header.iter().any(|cell| fold(cell) == *name)).count()
    }

    /// Whether a header could not change the columns.
    pub(super) fn is_by_number(&self) -> bool {
        (0..3).all(|at| self.name(at).is_none())
    }

    /// The columns' indices where there is no header, unless one is asked for by name.
    pub(super) fn without_header(&self) -> Option<Result<[usize; 3], Error>> {
        let index = |at: usize| match self.0[at] {
            None => Some(at),
            Some(Column::Number(number)) => Some(number - 1),
            Some(Column::Name(_)) => None,
        };
        Some(distinct([index(0)?, index(1)?, index(2)?]))
    }

    /// The columns' indices under `header`.
    pub(super) fn under(&self, header: &[&str]) -> Result<[usize; 3], Error> {
        let index = |at: usize| {
            if let Some(Column::Number(number)) = self.0[at] {
                return Ok(number - 1);
            }
            let (key, name) = (KEYS[at], self.name(at).unwrap_or(""));
            let wanted = fold(name);
            let mut found = (0..header.len()).filter(|&index| fold(header[index]) == wanted);
            match (found.next(), found.next()) {
                (Some(index), None) => Ok(index),
                (Some(first), Some(_)) => Err(Error::input(
                    format!("two columns are named {}", quote(name)),
                    format!("pick one by number, as in `{key} = {}`", first + 1),
                )),
                (None, _) => Err(Error::input(
                    format!(
                        "no column is named {}; there are {}",
                        quote(name),
                        some_of(header.iter().map(|cell| quote(cell)))
                    ),
                    format!(
                        "give the column's name or number, as in `trace = {{ path = \"…\", {key} = {} }}`",
                        at + 1
                    ),
                )),
            }
        };
        distinct([index(0)?, index(1)?, index(2)?])
    }
}

fn distinct(indices: [usize; 3]) -> Result<[usize; 3], Error> {
    match [(0, 1), (0, 2), (1, 2)].into_iter().find(|&(a, b)| indices[a] == indices[b]) {
        None => Ok(indices),
        Some((a, b)) => Err(Error::input(
            format!("`{}` and `{}` are both column {}", KEYS[a], KEYS[b], indices[a] + 1),
            "give each of `time`, `node` and `event` a column of its own",
        )),
    }
}
