//! What a scenario says about its trace.

use std::path::PathBuf;

use crate::model::TraceKind;
use crate::units::Time;

/// A trace file, and how to read it. What is `None` or empty takes its default.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct TraceSpec {
    pub(crate) path: PathBuf,
    pub(crate) time: Option<Column>,
    /// The column of each row's date, if `time` has only the time of day.
    pub(crate) date: Option<Column>,
    /// The columns that name a machine together.
    pub(crate) node: Vec<Column>,
    pub(crate) event: Option<Column>,
    /// The column of the time at which each row's outage ends.
    pub(crate) end: Option<Column>,
    /// The event of every row, in place of an event column.
    pub(crate) kind: Option<TraceKind>,
    /// Whether rows are polls of a state. If it is not stated, rows that look so get a notice.
    pub(crate) samples: Option<bool>,
    /// A row is read only if it passes all of these.
    pub(crate) filters: Vec<Filter>,
    /// What a bare time counts.
    pub(crate) unit: Option<Time>,
    /// The words of the event column that mean each kind of event.
    pub(crate) fail: Option<Vec<String>>,
    pub(crate) offline: Option<Vec<String>>,
    pub(crate) online: Option<Vec<String>>,
    pub(crate) machines: Machines,
    pub(crate) dates: Option<Dates>,
}

impl TraceSpec {
    /// The event of every row, if the table needs no event column.
    pub(super) fn only_kind(&self) -> Option<TraceKind> {
        let words = [&self.fail, &self.offline, &self.online];
        let has_events = self.event.is_some() || words.iter().any(|words| words.is_some());
        self.kind.or((self.end.is_some() && !has_events).then_some(TraceKind::Offline))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Column {
    Name(String),
    /// From 1.
    Number(usize),
}

/// One entry of `where`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Filter {
    pub(crate) column: Column,
    pub(crate) values: Vec<String>,
}

/// Which machines stand for nodes 1…n.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Machines {
    /// Machine i is node i if every name lies in 1…n. Otherwise the nodes are a seeded sample.
    #[default]
    Auto,
    Busiest,
    Listed(Vec<String>),
}

/// How to read the calendar times that do not explain themselves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dates {
    Ordered(DateOrder),
    /// A bare number counts units since 1970.
    Unix,
    /// A bare number is a date such as 20240301.
    Compact,
}

/// How to read a date such as 01/02/2024.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DateOrder {
    DayFirst,
    MonthFirst,
}
