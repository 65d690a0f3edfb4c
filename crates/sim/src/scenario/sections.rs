//! Reads one sweep point's document into a scenario.

use std::collections::btree_map::Entry;
use std::sync::Arc;

use itertools::Itertools;

use super::code::CodeSection;
use super::document::{Item, Table, Value};
use super::layout::{self, Placed};
use super::loader::Cache;
use super::represented::Represented;
use super::{Parameters, Question, Scenario, Target, cluster, failures, keys, repair, steps};
use crate::data::{Data, DataFile};
use crate::limits::MAX_DATA_SIZE;
use crate::model::{Model, Topology};
use crate::units::{Size, Time};
use crate::{Error, FORMAT};

const DEFAULT_SIZE: Size = Size::from_bytes(1 << 20);

/// Comes before all else, since a later format may have keys that this release does not know.
pub(super) fn check_format(document: &Item) -> Result<(), Error> {
    let Value::Table(entries) = &document.value else { return Ok(()) };
    match entries.iter().find(|entry| entry.key == "format") {
        Some(format @ Item { value: Value::Integer(version), .. }) if *version > FORMAT.into() => {
            Err(format.error(
                format!("the scenario has format {version}, and this release reads {FORMAT}"),
                "use a newer dress",
            ))
        }
        _ => Ok(()),
    }
}

pub(super) fn read(
    document: Item,
    parameters: Parameters,
    default_name: &str,
    cache: &mut Cache,
) -> Result<Scenario, Error> {
    let top = document.table(keys::TOP)?;
    top.read("format", |format| format.whole(FORMAT..=FORMAT))?;
    let name = top.read("name", Item::text)?.unwrap_or(default_name);
    let name =
        if parameters.is_empty() { name.to_owned() } else { format!("{name} [{parameters}]") };
    let seed = top.read("seed", |seed| seed.whole(0..=u64::MAX))?.unwrap_or(1);

    let code = top.require("code", "a [code] section with placement = \"fano\" and k = 3, say")?;
    let code = CodeSection::read(code.table(keys::CODE)?, &mut cache.codes)?;
    let placement = &*code.named.placement;
    let mut notices = code.named.notices.clone();
    let mut inputs = code.named.file.iter().cloned().collect_vec();

    let data_section = top.section("data", keys::DATA)?;
    let (data, represented) =
        (read_data(data_section, seed, cache)?, Represented::read(data_section)?);
    inputs.extend(data.path().map(Into::into));

    let (cluster, repair) =
        (top.section("cluster", keys::CLUSTER)?, top.section("repair", keys::REPAIR)?);
    let Placed { layout, racks, rack_of, pinned_name } =
        layout::read(cluster, placement.n(), seed, &mut cache.layouts, &mut notices, &mut inputs)?;
    let mut topology = Topology::new(racks, rack_of);
    cluster::read_speeds(cluster, repair, &mut topology)?;
    let checksums = cluster.read("checksums", Item::flag)?.unwrap_or(true);
    let policy = repair::read(repair, &layout, &mut notices)?;
    let failures = top.section("failures", keys::FAILURES)?;
    let faults = failures::read(failures, &topology, seed, &mut notices, &mut inputs)?;
    let question = read_durability(top.section("durability", keys::DURABILITY)?, layout.nodes())?;
    let context = steps::Context {
        placement,
        layout: &layout,
        topology: &topology,
        policy: &policy,
        faults: &faults,
        data_size: data.size(),
    };
    let steps = top.read("step", |steps| context.read(steps))?.unwrap_or_default();
    if !steps.is_empty() {
        code.check_storable()?;
    }

    // The solver may take seconds, so it waits until all else is known to be right.
    let (k, named, code) = (code.k, code.named.clone(), code.code(&mut cache.codes, &mut notices)?);
    let scale = represented.scale(&code, &layout, data.size())?;
    let represents = represented.total(&code, &layout, scale);
    let model = Model { code, layout, topology, checksums, policy, faults, scale };
    notices.extend(cluster::rack_notices(&model));
    notices.extend(repair::wiping_notice(&model.policy, &model.faults, &steps));
    Ok(Scenario {
        name,
        parameters,
        seed,
        code: named,
        k,
        data,
        represents,
        model,
        pinned_layout: pinned_name,
        question,
        steps,
        notices,
        inputs,
        document: Arc::new(document),
    })
}

fn read_data(table: Table<'_>, seed: u64, cache: &mut Cache) -> Result<Data, Error> {
    match (table.get("size"), table.get("path")) {
        (Some(_), Some(path)) => Err(path.error(
            "`data` has both `size` and `path`",
            "keep one; to figure times as if the file were larger, use `represents`",
        )),
        (None, Some(item)) => Ok(Data::File(match cache.files.entry(item.path()?) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(new) => {
                let file = item.blame(DataFile::open(new.key()))?;
                new.insert(file).clone()
            }
        })),
        (Some(item), None) => match item.parse()? {
            size if size <= MAX_DATA_SIZE => Ok(Data::Seeded { size, seed }),
            size => Err(item.error(
                format!("{size} is past the limit of {MAX_DATA_SIZE} of real bytes"),
                "store less, and set `represents` to figure times and traffic for the full size",
            )),
        },
        (None, None) => Ok(Data::Seeded { size: DEFAULT_SIZE, seed }),
    }
}

fn read_durability(table: Table<'_>, nodes: usize) -> Result<Question, Error> {
    let horizon = table
        .read("horizon", Item::positive_time)?
        .unwrap_or(Time::from_nanos(10 * Time::YEAR.nanos()));
    let target = match (table.get("relative_error"), table.get("lifetimes")) {
        (Some(_), Some(lifetimes)) => {
            return Err(lifetimes
                .error("`durability` has both `relative_error` and `lifetimes`", "keep one"));
        }
        (None, Some(lifetimes)) => Target::Lifetimes(lifetimes.whole(1..=1_000_000_000_000_000)?),
        (Some(item), None) => match item.number()? {
            error if (1e-4..1.0).contains(&error) => Target::RelativeError(error),
            _ => {
                return Err(item.wrong_type("a fraction from 0.0001 up to 1, such as 0.1 for ±10%"));
            }
        },
        (None, None) => Target::RelativeError(0.1),
    };
    let burst = table.read("burst", |item| failures::read_burst_size(item, nodes))?;
    Ok(Question { horizon, burst, target })
}

impl Item {
    pub(super) fn positive_time(&self) -> Result<Time, Error> {
        Some(self.parse()?)
            .filter(|&time| time > Time::ZERO)
            .ok_or_else(|| self.wrong_type("a time of more than zero"))
    }
}
