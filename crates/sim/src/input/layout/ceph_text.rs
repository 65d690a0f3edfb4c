//! The tables of `ceph pg dump` and `ceph pg ls`, and the mappings of `osdmaptool` and `crushtool`.
//!
//! Their columns differ between releases, and a time stamp may take one word or two. But in all of
//! them a group's line begins with its name, and its only lists are those of its disks.

use fr_core::formats::text::is_remark;

use super::Refusal;
use super::ceph::{ONLY_ACTING, PlacementGroup, pool_of};

const AS_PRINTED: &str = "save the output straight to a file, so that no line is cut or wrapped";

pub(super) fn recognizes(text: &str) -> bool {
    let is_group = |line: &str| line.contains('[') && name_of(line).is_some();
    let is_header = |line: &str| begins_with(line, &["pg_stat"]) && columns(line).is_some();
    text.lines().any(|line| is_group(line) || is_header(line))
}

pub(super) fn read<'a>(
    text: &'a str,
    notices: &mut Vec<String>,
) -> Result<Vec<PlacementGroup<'a>>, Refusal> {
    let (mut found, mut list, mut is_about_disks) = (Vec::new(), 0, false);
    for (number, line) in (1..).zip(text.lines()) {
        let Some((pool, name)) = name_of(line) else {
            if let Some((up, acting)) = columns(line) {
                list = usize::from(acting.zip(up).is_some_and(|(acting, up)| acting < up));
                notices.extend(up.is_none().then(|| ONLY_ACTING.to_owned()));
            }
            // A full dump ends in a table of the disks, which lists the peers of each.
            is_about_disks |= begins_with(line, &["osd_stat", "osdstat"]);
            if !is_about_disks && has_stray_list(line) {
                return Err(Refusal::new(
                    "this line has a list of disks, but does not begin with a group's name",
                    AS_PRINTED,
                    Some(number),
                ));
            }
            continue;
        };
        // `osdmaptool --test-map-pgs-dump-all` names its lists, and puts `raw` first.
        let (lists, list) = line.find(" up (").map_or((line, list), |up| (&line[up..], 0));
        let Some((list, _)) = lists.split('[').nth(list + 1).and_then(|rest| rest.split_once(']'))
        else {
            return Err(Refusal::new(
                format!("group {name} has no list of disks"),
                AS_PRINTED,
                Some(number),
            ));
        };
        found.push(PlacementGroup::new(pool, name, Some(number), list)?);
    }
    Ok(found)
}

/// The words of a line, also where a spreadsheet has put it in cells.
fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| c.is_whitespace() || ",;|\"".contains(c)).filter(|word| !word.is_empty())
}

fn begins_with(line: &str, names: &[&str]) -> bool {
    words(line).next().is_some_and(|word| names.iter().any(|name| name.eq_ignore_ascii_case(word)))
}

/// Whether a line that names no group looks like one's. To skip it would lose a group unnoticed.
fn has_stray_list(line: &str) -> bool {
    let is_list = |rest: &str| {
        rest.split_once(']')
            .is_some_and(|(list, _)| words(list).all(|disk| disk.parse::<u32>().is_ok()))
    };
    // `crushtool` repeats each "bad mapping" that it has printed already.
    let is_harmless = is_remark(line) || begins_with(line, &["bad"]);
    let ends_list = |rest: &str| rest.ends_with(']') && is_list(rest);
    !is_harmless
        && (line.split('[').skip(1).any(is_list)
            || line.trim_end().rsplit_once(',').is_some_and(|(_, last)| ends_list(last)))
}

/// The pool and the name of the group that the line is about.
fn name_of(line: &str) -> Option<(usize, String)> {
    let mut words = words(line).skip_while(|word| word.eq_ignore_ascii_case("crush"));
    let first = words.next()?;
    if let Some(pool) = pool_of(first) {
        return Some((pool, first.to_owned()));
    }
    // `crushtool` also sums up each rule, on lines with more words between these.
    let (rule, x, input) = (words.next()?.parse().ok()?, words.next()?, words.next()?);
    let is_mapping = first.eq_ignore_ascii_case("rule") && x.eq_ignore_ascii_case("x");
    is_mapping.then(|| (rule, format!("x {input} of rule {rule}")))
}

/// Where a header has the columns `UP` and `ACTING`.
fn columns(line: &str) -> Option<(Option<usize>, Option<usize>)> {
    let column = |name: &str| words(line).position(|word| word.eq_ignore_ascii_case(name));
    let (up, acting) = (column("up"), column("acting"));
    (begins_with(line, &["pg_stat", "pg", "pgid"]) && up.or(acting).is_some())
        .then_some((up, acting))
}
