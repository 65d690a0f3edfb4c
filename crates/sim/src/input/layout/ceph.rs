//! Ceph's placement groups, however they were printed.

use fr_core::formats::groups::{self, Group, Groups};
use fr_core::formats::text::excerpt;
use itertools::Itertools;

use super::Refusal;

/// `up` is where CRUSH puts a group, and `acting` where it is while its data moves there.
pub(super) const ONLY_ACTING: &str = "the dump has no `up` sets, so the `acting` sets are taken";

pub(super) struct PlacementGroup<'a> {
    /// Its pool, or in `crushtool`'s output its rule.
    pool: usize,
    group: Group<'a>,
}

impl<'a> PlacementGroup<'a> {
    /// `list` is what stands between the brackets of the group's disks.
    pub(super) fn new(
        pool: usize,
        name: String,
        line: Option<usize>,
        list: &'a str,
    ) -> Result<Self, Refusal> {
        let is_separator = |c: char| c.is_whitespace() || ",;\"".contains(c);
        let mut disks = list.split(is_separator).filter(|disk| !disk.is_empty());
        let group = Group::new(name, line, disks.clone());
        // A mark for a place with no disk gets an error of its own, if its pool is taken.
        match disks.find(|disk| disk.parse::<i32>().is_err() && !disk.eq_ignore_ascii_case("none"))
        {
            Some(stray) => {
                let fault = format!("has `{}` among its disks", excerpt(stray));
                Err(group.error(&fault, "name each disk by its number").into())
            }
            None => Ok(Self { pool, group }),
        }
    }
}

/// The pool in a name such as `1.2f`, where a number in hexadecimal follows the dot.
pub(super) fn pool_of(name: &str) -> Option<usize> {
    let (pool, seed) = name.split_once('.')?;
    u64::from_str_radix(seed, 16).ok().and(pool.parse().ok())
}

/// The groups of one pool or of all, in the order of the file.
pub(super) fn number(
    mut found: Vec<PlacementGroup>,
    n: usize,
    pool: Option<usize>,
    notices: &mut Vec<String>,
) -> Result<Groups, Refusal> {
    if found.is_empty() {
        let remedy = "save what `ceph pg dump pgs_brief` prints, with the pools in place";
        return Err(Refusal::new("the dump lists no placement group", remedy, None));
    }
    let pools = found.iter().map(|pg| pg.pool).sorted().dedup().collect_vec();
    let mut remedy =
        format!("choose a code of the pool's size, or dump a pool whose groups all have {n} disks");
    match pool {
        Some(pool) if !pools.contains(&pool) => {
            let remedy = format!("its pools are {}", pools.iter().join(", "));
            return Err(Refusal::new(format!("the dump has no pool {pool}"), remedy, None));
        }
        Some(pool) => found.retain(|pg| pg.pool == pool),
        None if pools.len() > 1 => {
            let fitting = found.iter().find(|pg| pg.group.size() == n).unwrap_or(&found[0]).pool;
            let advice =
                format!("to take one pool, end the path in its number, as in `#{fitting}`");
            notices.push(format!(
                "the groups of all {} pools are taken, as if of one size; {advice}",
                pools.len()
            ));
            remedy = format!("the dump has pools {}; {advice}", pools.iter().join(", "));
        }
        None => {}
    }

    let found = found.into_iter().map(|pg| pg.group).collect_vec();
    let groups = groups::number(&found, n, &remedy, notices)?;
    if let Some(again) = found.iter().duplicates_by(|&group| &group.name).next() {
        return Err(again.error("is listed twice", "keep one dump in the file").into());
    }
    Ok(groups)
}
