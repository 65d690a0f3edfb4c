//! The results of a batch side by side: as one JSON document, or as the rows of one table.

use itertools::Itertools;
use serde::Serialize;
use sim::Parameters;
use sim::result::CodeShape;

use super::shard::Part;
use crate::render::words::shortened;
use crate::render::{Cell, Table};

/// A swept value, such as a layout, is shown up to this many characters. CSV has it whole.
const WIDEST_VALUE: usize = 48;

/// The JSON of a batch.
#[derive(Serialize)]
pub(crate) struct Results<'a, T> {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) passed: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) shard: Option<&'a Part>,
    pub(crate) results: &'a [T],
}

/// The result of one scenario or sweep point.
pub(crate) trait Point {
    fn name(&self) -> &str;
    fn parameters(&self) -> &Parameters;
    fn code(&self) -> CodeShape;

    /// The name without the sweep point, which a table has in columns.
    fn title(&self) -> &str {
        self.name().strip_suffix(&format!(" [{}]", self.parameters())).unwrap_or(self.name())
    }
}

fn are_swept<T: Point>(points: &[T]) -> bool {
    points.iter().all(|point| !point.parameters().is_empty())
}

/// The title, if the points are a sweep of one scenario.
pub(crate) fn common_title<T: Point>(points: &[T]) -> Option<&str> {
    points.iter().map(Point::title).all_equal_value().ok().filter(|_| are_swept(points))
}

/// The columns that tell the points apart: the name, each swept key, and the code.
pub(crate) fn comparison<T: Point>(points: &[T]) -> Table<'_, T> {
    // Among unrelated scenarios, columns for one sweep's keys would be mostly empty.
    let has_key_columns = are_swept(points);
    let mut table =
        Table::of(points).column_if(common_title(points).is_none(), "name", "scenario", |point| {
            Cell::new(if has_key_columns { point.title() } else { point.name() }, point.name())
        });
    let keys = points.iter().flat_map(|point| point.parameters().iter()).map(|(key, _)| key);
    for key in keys.unique() {
        table = table.column_if(has_key_columns, key, key, |point| {
            let value = point.parameters().iter().find(|(other, _)| *other == key);
            Cell::optional(value.map(|(_, value)| value), |value| shortened(value, WIDEST_VALUE))
        });
    }
    table
        .column("n", "", |point| Cell::plain(point.code().n))
        .column("theta", "", |point| Cell::plain(point.code().theta))
        .column("k", "", |point| Cell::plain(point.code().k))
        .column("m", "", |point| Cell::plain(point.code().m))
}
