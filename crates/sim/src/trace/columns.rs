//! Which cells of a row the scenario asks for.

use itertools::Itertools;

use super::spec::{Column, TraceSpec};
use super::words::{first_few, fold, fold_header, quote};
use crate::Error;

/// Columns that tell apart the systems of one table, whose machines may have the same names.
const SYSTEM_COLUMNS: [&str; 6] = ["system", "cluster", "site", "datacenter", "region", "zone"];

pub(super) fn names_systems(name: &str) -> bool {
    let name = name.to_lowercase();
    let stem = ["name", "id"].iter().find_map(|end| name.strip_suffix(end)).unwrap_or(&name);
    SYSTEM_COLUMNS.contains(&stem.trim_end_matches(['_', ' ']))
}

/// The columns that the scenario asks for, before the header is known.
pub(super) struct Wanted<'a> {
    spec: &'a TraceSpec,
    requests: Vec<Request<'a>>,
}

struct Request<'a> {
    /// The scenario's key, which is also the default name of the column.
    key: &'static str,
    stated: Option<&'a Column>,
}

/// Where the wanted columns are, from 0.
pub(super) struct Columns {
    pub(super) time: usize,
    pub(super) date: Option<usize>,
    pub(super) node: Vec<usize>,
    pub(super) event: Option<usize>,
    pub(super) end: Option<usize>,
    /// Each column of `where`, with the folded values that pass.
    pub(super) filters: Vec<(usize, Vec<String>)>,
    /// A column of systems that the scenario does not use.
    pub(super) system: Option<usize>,
}

/// Why the wanted columns are not in a table.
pub(super) struct Mismatch {
    cause: String,
    remedy: Option<String>,
}

impl Mismatch {
    pub(super) fn into_error(self, advice: impl FnOnce() -> String) -> Error {
        Error::input(self.cause, self.remedy.unwrap_or_else(advice))
    }
}

impl<'a> Wanted<'a> {
    pub(super) fn new(spec: &'a TraceSpec) -> Self {
        let mut requests = vec![("time", spec.time.as_ref())];
        requests.extend(spec.node.iter().map(|column| ("node", Some(column))));
        requests.extend(spec.node.is_empty().then_some(("node", None)));
        requests.extend(spec.only_kind().is_none().then_some(("event", spec.event.as_ref())));
        requests.extend(spec.end.iter().map(|column| ("end", Some(column))));
        requests.extend(spec.date.iter().map(|column| ("date", Some(column))));
        requests.extend(spec.filters.iter().map(|filter| ("where", Some(&filter.column))));
        let requests = requests.into_iter().map(|(key, stated)| Request { key, stated }).collect();
        Self { spec, requests }
    }

    /// How many of the wanted names `header` has.
    pub(super) fn names_in(&self, header: &[String]) -> usize {
        let header = header.iter().map(|cell| fold_header(cell)).collect_vec();
        let names = self.requests.iter().filter_map(Request::name).map(fold_header).unique();
        names.filter(|name| header.contains(name)).count()
    }

    /// Whether a header could not change the columns.
    pub(super) fn is_by_number(&self) -> bool {
        self.requests.iter().all(|request| request.name().is_none())
    }

    /// Whether the scenario itself names a column, so that the table must have a header.
    pub(super) fn needs_header(&self) -> bool {
        self.requests.iter().any(|request| matches!(request.stated, Some(Column::Name(_))))
    }

    /// The fewest cells that a row can have.
    pub(super) fn width(&self) -> usize {
        self.requests.iter().filter(|request| request.key != "where").count().min(3)
    }

    /// Finds the columns under `header`, which is empty if the table has none.
    pub(super) fn locate(&self, header: &[String]) -> Result<Columns, Mismatch> {
        let locate = |request: &Request| Ok((request.key, request.locate(header)?));
        let found: Vec<(&str, usize)> = self.requests.iter().map(locate).try_collect()?;
        let mut pairs = found.iter().filter(|(key, _)| *key != "where").tuple_combinations();
        if let Some(((one, index), (other, _))) = pairs.find(|(a, b)| a.1 == b.1) {
            return Err(Mismatch {
                cause: format!("`{one}` and `{other}` are both column {}", index + 1),
                remedy: Some("give each key a column of its own".into()),
            });
        }
        let of = |key| found.iter().filter(move |found| found.0 == key).map(|found| found.1);
        let passing =
            self.spec.filters.iter().map(|filter| {
                filter.values.iter().map(|value| fold(value).into_owned()).collect_vec()
            });
        let is_unused = |index: &usize| found.iter().all(|found| found.1 != *index);
        Ok(Columns {
            time: found[0].1,
            date: of("date").next(),
            node: of("node").collect(),
            event: of("event").next(),
            end: of("end").next(),
            filters: of("where").zip(passing).collect(),
            system: header.iter().positions(|name| names_systems(name)).find(is_unused),
        })
    }
}

impl Request<'_> {
    fn name(&self) -> Option<&str> {
        match self.stated {
            None => Some(self.key),
            Some(Column::Name(name)) => Some(name),
            Some(Column::Number(_)) => None,
        }
    }

    fn locate(&self, header: &[String]) -> Result<usize, Mismatch> {
        const DEFAULT_ORDER: [&str; 3] = ["time", "node", "event"];
        let by_default = DEFAULT_ORDER.iter().position(|key| *key == self.key);
        let name = match (self.stated, by_default) {
            (Some(Column::Number(number)), _) => return Ok(number - 1),
            (None, Some(index)) if header.is_empty() => return Ok(index),
            _ => self.name().unwrap_or(self.key),
        };
        let wanted = fold_header(name);
        let mut found = header.iter().positions(|cell| fold_header(cell) == wanted);
        match (found.next(), found.next()) {
            (Some(index), None) => Ok(index),
            (Some(first), Some(_)) => Err(Mismatch {
                cause: format!("two columns are named {}", quote(name)),
                remedy: Some(format!("pick one by its number, such as {}", first + 1)),
            }),
            (None, _) => {
                let others = first_few(header.iter().map(|cell| quote(cell)));
                let nearest = fr_core::closest(name, header.iter().map(String::as_str));
                let remedy = match (self.stated, nearest) {
                    (Some(_), Some(nearest)) => Some(format!("did you mean {}?", quote(nearest))),
                    _ if self.key == "where" => Some("name one of these in `where`".into()),
                    _ => None,
                };
                let cause = format!("no column is named {}; there are {others}", quote(name));
                Err(Mismatch { cause, remedy })
            }
        }
    }
}

impl Columns {
    /// Whether the column gives a row its time, its machine, its event or its end.
    pub(super) fn is_read(&self, index: usize) -> bool {
        [Some(self.time), self.date, self.event, self.end].contains(&Some(index))
            || self.node.contains(&index)
    }
}
