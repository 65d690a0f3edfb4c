//! One table for the terminal, CSV, LaTeX and HTML.

use std::fmt::Display;
use std::io::{self, Write};

use anstyle::Style;
use itertools::Itertools;
use maud::{Markup, html};
use serde::Serialize;
use serde_json::Value;
use unicode_width::UnicodeWidthStr;

use super::style::{HEADING, paint, printable};

/// A value as people read it, and as programs do.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cell {
    shown: String,
    raw: Value,
    style: Style,
}

impl Cell {
    pub(crate) fn new(shown: impl Display, raw: impl Serialize) -> Self {
        let raw = serde_json::to_value(raw).unwrap_or_default();
        Self { shown: printable(shown), raw, style: Style::new() }
    }

    /// A value that reads the same both ways.
    pub(crate) fn plain(value: impl Display + Serialize) -> Self {
        Self::new(&value, &value)
    }

    /// A value that may be missing. People then see a dash, and CSV has an empty field.
    pub(crate) fn optional<T: Serialize, S: Display>(
        value: Option<T>,
        show: impl FnOnce(&T) -> S,
    ) -> Self {
        value.map_or_else(|| Self::new("-", ()), |value| Self::new(show(&value), value))
    }

    pub(crate) fn styled(self, style: Style) -> Self {
        Self { style, ..self }
    }

    fn field(&self) -> String {
        match &self.raw {
            Value::Null => String::new(),
            Value::String(text) => defuse_formula(text),
            other => other.to_string(),
        }
    }
}

/// Spreadsheets run a field that starts like a formula, unless an apostrophe comes first.
fn defuse_formula(text: &str) -> String {
    let is_formula =
        text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{text}") } else { text.into() }
}

/// Text for LaTeX without packages: symbols go in math mode, and special characters are escaped.
fn latex(text: &str) -> String {
    if ["k", "M(k)"].contains(&text) {
        return format!("${text}$");
    }
    let letter = |letter: char| match letter {
        '–' => "--".into(),
        '≤' => r"$\le$".into(),
        '…' => r"$\dots$".into(),
        '\\' => r"\textbackslash{}".into(),
        '^' | '~' => format!(r"\{letter}{{}}"),
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!(r"\{letter}"),
        _ => letter.to_string(),
    };
    text.chars().map(letter).collect()
}

#[derive(Debug)]
struct Column {
    /// Its name in CSV. Without one, it is only shown.
    key: Option<String>,
    /// Its name for people. Without one, it is only in CSV.
    title: Option<String>,
    cells: Vec<Cell>,
}

impl Column {
    fn is_numeric(&self) -> bool {
        self.cells.iter().all(|cell| cell.raw.is_number() || cell.raw.is_null())
    }
}

/// A row for each item, built column by column.
#[derive(Debug)]
pub(crate) struct Table<'a, T> {
    items: &'a [T],
    columns: Vec<Column>,
}

impl<'a, T> Table<'a, T> {
    pub(crate) fn of(items: &'a [T]) -> Self {
        Self { items, columns: Vec::new() }
    }

    /// Adds a column. An empty `key` keeps it out of CSV, and an empty `title` out of all else.
    pub(crate) fn column(mut self, key: &str, title: &str, cell: impl Fn(&T) -> Cell) -> Self {
        let named = |name: &str| (!name.is_empty()).then(|| printable(name));
        let cells = self.items.iter().map(cell).collect();
        self.columns.push(Column { key: named(key), title: named(title), cells });
        self
    }

    /// Adds a column that is always in CSV, but is shown to people only if it `is_of_interest`.
    pub(crate) fn column_if(
        self,
        is_of_interest: bool,
        key: &str,
        title: &str,
        cell: impl Fn(&T) -> Cell,
    ) -> Self {
        self.column(key, if is_of_interest { title } else { "" }, cell)
    }

    /// Numbers the rows, for charts to refer to.
    pub(crate) fn numbered(mut self) -> Self {
        let cells = (1..=self.items.len()).map(Cell::plain).collect();
        self.columns.insert(0, Column { key: None, title: Some("row".into()), cells });
        self
    }

    /// The columns for people, without those that hold nothing.
    fn shown(&self) -> Vec<(&str, &Column)> {
        let filled = self
            .columns
            .iter()
            .filter(|column| column.cells.iter().any(|cell| !cell.raw.is_null()));
        filled.filter_map(|column| Some((column.title.as_deref()?, column))).collect()
    }

    pub(crate) fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut lines = vec![String::new(); self.items.len() + 1];
        for (title, column) in self.shown() {
            let cells = || {
                let body = column.cells.iter().map(|cell| (cell.shown.as_str(), cell.style));
                [(title, HEADING)].into_iter().chain(body)
            };
            let width = cells().map(|(text, _)| text.width()).max().unwrap_or(0);
            let is_numeric = column.is_numeric();
            for (line, (text, style)) in lines.iter_mut().zip(cells()) {
                let (gap, text) = (" ".repeat(width - text.width()), paint(style, text));
                line.extend(if is_numeric { [&gap, &text, "  "] } else { [&text, &gap, "  "] });
            }
        }
        lines.iter().try_for_each(|line| writeln!(out, "{}", line.trim_end()))
    }

    pub(crate) fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let columns = || self.columns.iter().filter(|column| column.key.is_some());
        // The table is made in memory first, because the CSV writer would hide a closed pipe inside
        // an error of its own.
        let mut csv = csv::Writer::from_writer(Vec::new());
        csv.write_record(columns().filter_map(|column| column.key.as_deref().map(defuse_formula)))?;
        for row in 0..self.items.len() {
            csv.write_record(columns().map(|column| column.cells[row].field()))?;
        }
        out.write_all(&csv.into_inner().map_err(csv::IntoInnerError::into_error)?)
    }

    pub(crate) fn write_latex(&self, out: &mut dyn Write) -> io::Result<()> {
        let columns = self.shown();
        let alignment =
            columns.iter().map(|(_, column)| if column.is_numeric() { 'r' } else { 'l' });
        writeln!(out, "\\begin{{tabular}}{{{}}}", alignment.collect::<String>())?;
        let titles = columns.iter().map(|(title, _)| latex(title)).join(" & ");
        writeln!(out, "{titles} \\\\ \\hline")?;
        for row in 0..self.items.len() {
            let cells = columns.iter().map(|(_, column)| latex(&column.cells[row].shown));
            writeln!(out, "{} \\\\", cells.format(" & "))?;
        }
        writeln!(out, "\\end{{tabular}}")
    }

    pub(crate) fn to_html(&self) -> Markup {
        let columns: Vec<_> = self
            .shown()
            .into_iter()
            .map(|(title, column)| (title, column, column.is_numeric()))
            .collect();
        html! {
            .scroll tabindex="0" { table {
                thead { tr { @for (title, _, numeric) in &columns { th.number[*numeric] { (title) } } } }
                tbody { @for row in 0..self.items.len() {
                    tr { @for (_, column, numeric) in &columns {
                        @let cell = &column.cells[row];
                        td.number[*numeric].stressed[!cell.style.is_plain()] { (cell.shown) }
                    } }
                } }
            } }
        }
    }
}
