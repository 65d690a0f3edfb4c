//! Overrides and `[sweep]`: both put values into the document before it is read.

use itertools::Itertools;

use super::document::{Item, Value};
use super::keys;
use crate::Error;
use crate::limits::MAX_SWEEP_POINTS;
use crate::result::Parameters;

/// A swept table gives one parameter for each of its keys.
fn record(parameters: &mut Parameters, key: String, item: &Item) {
    let Value::Table(entries) = &item.value else { return parameters.set(key, to_json(item)) };
    entries.iter().for_each(|entry| record(parameters, format!("{key}.{}", entry.key), entry));
}

pub(super) fn to_json(item: &Item) -> serde_json::Value {
    match &item.value {
        Value::Text(text) => text.as_str().into(),
        Value::Integer(number) => {
            serde_json::Number::from_i128(*number).map_or((*number as f64).into(), Into::into)
        }
        Value::Float(number) => (*number).into(),
        Value::Boolean(flag) => (*flag).into(),
        Value::List(elements) => elements.iter().map(to_json).collect(),
        Value::Table(entries) => {
            entries.iter().map(|entry| (entry.key.clone(), to_json(entry))).collect()
        }
    }
}

/// A value for a dotted key.
#[derive(Clone, Debug)]
pub(super) struct Setting {
    path: Vec<String>,
    item: Item,
}

impl Setting {
    pub(super) fn new(key: &str, mut item: Item) -> Self {
        let path = key.split('.').map(|part| part.trim().to_lowercase()).collect_vec();
        item.rename(path.last().map_or("", String::as_str));
        Self { path, item }
    }

    fn apply(&self, document: &mut Item) -> Result<(), Error> {
        const DEEPEST_KEY: usize = 8;
        let no_such_key = |remedy: &str| {
            self.item.error(format!("there is no key `{}`", self.path.join(".")), remedy)
        };
        if self.path.len() > DEEPEST_KEY || self.path.iter().any(String::is_empty) {
            return Err(no_such_key("write a section and a key, as in repair.delay"));
        }
        let mut target = document;
        for part in &self.path {
            let is_data = target.key == "data";
            target = match &mut target.value {
                Value::Table(entries) => {
                    // The data has one origin and one size, so naming one drops its rival.
                    for rivals in [["size", "path"], ["represents", "per_node"]] {
                        if is_data && rivals.contains(&part.as_str()) {
                            entries.retain(|entry| !rivals.contains(&entry.key.as_str()));
                        }
                    }
                    let position =
                        entries.iter().position(|entry| entry.key == *part).unwrap_or_else(|| {
                            entries.push(self.item.beside(part, Value::Table(Vec::new())));
                            entries.len() - 1
                        });
                    &mut entries[position]
                }
                Value::List(elements) => {
                    let remedy = format!(
                        "name one of the list's entries by its number, 1 to {}",
                        elements.len()
                    );
                    let index = part.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
                    index
                        .and_then(|index| elements.get_mut(index))
                        .ok_or_else(|| no_such_key(&remedy))?
                }
                _ => {
                    return Err(no_such_key(&format!(
                        "`{}` is a single value; set it whole",
                        target.key
                    )));
                }
            };
        }
        let key = std::mem::take(&mut target.key);
        *target = self.item.clone();
        target.rename(&key);
        Ok(())
    }
}

/// The document of each sweep point, the last key varying fastest.
pub(super) fn points(
    mut document: Item,
    overrides: &[Setting],
) -> Result<impl Iterator<Item = Result<(Item, Parameters), Error>>, Error> {
    let (of_sweep, overrides): (Vec<_>, Vec<_>) =
        overrides.iter().partition(|setting| setting.path[0] == "sweep");
    for setting in of_sweep {
        // `sweep.repair.delay` names the sweep's key "repair.delay".
        let path = ["sweep".to_owned(), setting.path[1..].join(".")]
            .into_iter()
            .filter(|part| !part.is_empty());
        Setting { path: path.collect(), item: setting.item.clone() }.apply(&mut document)?;
    }
    let mut axes = Vec::new();
    if let Value::Table(entries) = &mut document.value
        && let Some(sweep) = entries.extract_if(.., |entry| entry.key == "sweep").next()
    {
        collect_axes(&sweep, "", &mut axes)?;
        axes.retain(|axis| !overrides.iter().any(|pinned| axis[0].path.starts_with(&pinned.path)));
        let count = axes.iter().try_fold(1_usize, |count, axis| count.checked_mul(axis.len()));
        if count.is_none_or(|count| count > MAX_SWEEP_POINTS) {
            return Err(sweep.error(
                format!("the sweep has more than {MAX_SWEEP_POINTS} points"),
                "sweep fewer values",
            ));
        }
    }

    Ok(axes.into_iter().multi_cartesian_product().map(move |mut swept| {
        let mut parameters = Parameters::default();
        swept
            .iter()
            .for_each(|setting| record(&mut parameters, setting.path.join("."), &setting.item));
        // A key pinned inside a swept table shows the value that it really has.
        for pinned in overrides
            .iter()
            .filter(|pinned| swept.iter().any(|setting| pinned.path.starts_with(&setting.path)))
        {
            record(&mut parameters, pinned.path.join("."), &pinned.item);
        }
        // A swept table must not wipe out a swept key within it.
        swept.sort_by_key(|setting| setting.path.len());
        let mut document = document.clone();
        swept
            .iter()
            .chain(overrides.iter().copied())
            .try_for_each(|setting| setting.apply(&mut document))?;
        Ok((document, parameters))
    }))
}

/// `"repair.delay" = […]` and `repair.delay = […]` are the same axis.
fn collect_axes(table: &Item, prefix: &str, axes: &mut Vec<Vec<Setting>>) -> Result<(), Error> {
    let Value::Table(entries) = &table.value else {
        return Err(table.wrong_type("a list of the values to sweep, as in \"code.k\" = [2, 3]"));
    };
    for entry in entries {
        let key = format!("{prefix}{}", entry.key);
        match &entry.value {
            _ if key == "format" || key.starts_with("sweep") => {
                return Err(
                    entry.error(format!("`{key}` cannot be swept"), "remove it from the sweep")
                );
            }
            Value::List(values) if values.is_empty() => {
                return Err(
                    entry.error(format!("the sweep gives `{key}` no values"), "list at least one")
                );
            }
            Value::List(values) => {
                axes.push(values.iter().map(|value| Setting::new(&key, value.clone())).collect());
            }
            Value::Table(ends) if ends.iter().any(|end| keys::SWEEP_RANGE.contains(&&*end.key)) => {
                axes.push(range(entry)?.map(|value| Setting::new(&key, value)).collect());
            }
            _ => collect_axes(entry, &format!("{key}."), axes)?,
        }
    }
    Ok(())
}

/// The values of `{ from = 1, to = 100 }`, both ends included.
fn range(item: &Item) -> Result<impl Iterator<Item = Item>, Error> {
    let ends = item.table(keys::SWEEP_RANGE)?;
    let end =
        |key| ends.require(key, "both ends, as in { from = 1, to = 100 }")?.whole(0..=u64::MAX);
    let (from, to) = (end("from")?, end("to")?);
    match to.checked_sub(from) {
        None => Err(item.error(
            format!("the range of `{}` runs backwards, from {from} to {to}", item.key),
            format!("write {{ from = {to}, to = {from} }}"),
        )),
        Some(steps) if steps >= MAX_SWEEP_POINTS as u64 => Err(item.error(
            format!("the range of `{}` has more than {MAX_SWEEP_POINTS} values", item.key),
            "sweep fewer values",
        )),
        Some(_) => {
            Ok((from..=to).map(|value| item.beside(&item.key, Value::Integer(value.into()))))
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{Error, Loader, Scenario};

    fn sweep(mut loader: Loader, line: &str) -> Result<Vec<Scenario>, Error> {
        loader.parse(&format!("code = {{ placement = 'fano', k = 3 }}\n{line}"))
    }

    #[test]
    fn a_range_is_the_list_of_its_values() {
        let names = |loader, line| -> Vec<_> {
            sweep(loader, line).unwrap().iter().map(|point| point.name().to_owned()).collect()
        };
        let listed = names(Loader::new(), "sweep = { seed = [4, 5, 6], code.k = [2] }");
        let ranges = "sweep = { seed = { from = 4, to = 6 }, code.k = { to = 2, from = 2 } }";
        assert_eq!(names(Loader::new(), ranges), listed);
        let loader = Loader::new().set("sweep.seed={ from = 4, to = 6 }").unwrap();
        assert_eq!(names(loader, "sweep = { seed = [1], code.k = [2] }"), listed);
    }

    #[test]
    fn a_bad_range_is_refused_on_its_line() {
        for (range, cause) in [
            ("seed = { from = 5, to = 1 }", "runs backwards, from 5 to 1"),
            ("seed = { from = 0, to = 100000 }", "more than 100000 values"),
            ("seed = { from = 1 }", "has no `to`"),
            ("seed = { from = 1, to = 9, step = 2 }", "unknown `seed` key `step`"),
            ("seed = { from = 0.5, to = 9 }", "`from` cannot be 0.5"),
            ("code.k = { from = 7, to = 8 }", "k = 8, but the placement has only 7 nodes"),
        ] {
            let error = sweep(Loader::new(), &format!("sweep.{range}")).unwrap_err();
            assert!(error.cause().contains(cause), "{error}");
            assert_eq!(error.place().unwrap().line(), Some(2));
        }
    }
}
