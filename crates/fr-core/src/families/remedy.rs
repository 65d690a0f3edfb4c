//! Turns a family's refusal into an error, whose remedy is the nearest names that work.

use super::catalog::FAMILIES;
use super::member::Member;
use super::refusal::Refusal;
use crate::{Error, ErrorKind};

/// How far a remedy looks to either side of a value that does not work.
const REACH: u64 = 1000;

pub(super) fn explain(member: &Member, refusal: Refusal) -> Error {
    let verdict = match refusal.kind {
        ErrorKind::CannotExist => format!("`{member}` cannot exist"),
        ErrorKind::NotKnown => format!("no construction of `{member}` is known to this program"),
        ErrorKind::TooLarge => format!("`{member}` is too large"),
        _ => format!("`{member}` names no placement"),
    };
    let alternative = refusal.alternative.map(|(name, sizes)| {
        let family = FAMILIES.iter().find(|family| family.name == name);
        Member::new(family.expect("a refusal names a family"), &sizes)
    });
    let members = alternative.into_iter().filter(works).chain(nearest(member, refusal.blamed));
    let mut names: Vec<String> = members.map(|member| member.to_string()).collect();
    if names.is_empty() {
        names.push(member.family.example.to_owned());
    }
    let remedy = format!("try `{}`", names.join("` or `"));
    Error::new(refusal.kind, format!("{verdict}: {}", refusal.reason), remedy)
}

/// Whether the member can be recommended. One whose search may give up cannot.
fn works(member: &Member) -> bool {
    member.plan().is_ok_and(|plan| plan.is_sure())
}

/// The nearest members below and above that differ in one size. The blamed size is tried first.
fn nearest(member: &Member, blamed: Option<&str>) -> Vec<Member> {
    let parameters = member.family.parameters;
    let mut sizes: Vec<(usize, u64)> = (0..parameters.len())
        .filter(|&position| parameters[position].least.is_some())
        .filter_map(|position| Some((position, member.values.0[position]?)))
        .collect();
    sizes.sort_by_key(|&(position, _)| Some(parameters[position].name()) != blamed);
    let mut neighbours = sizes.into_iter().map(|(position, value)| around(member, position, value));
    neighbours.find(|found| !found.is_empty()).unwrap_or_default()
}

/// The nearest members that work when the parameter at `position` is lowered, and when it is
/// raised.
fn around(member: &Member, position: usize, value: u64) -> Vec<Member> {
    let with = |value| {
        let mut member = member.clone();
        member.values.0[position] = Some(value);
        member
    };
    let too_large =
        |value| with(value).plan().is_err_and(|refusal| refusal.kind == ErrorKind::TooLarge);
    // A value past the limits may be very far past them, so bisection finds where they begin.
    let (mut small, mut large) = (0, value);
    if too_large(value) {
        while large - small > 1 {
            let middle = small.midpoint(large);
            *(if too_large(middle) { &mut large } else { &mut small }) = middle;
        }
    }
    // A value can also be far too high for the other parameters, so the smallest are tried too.
    let close = (large.saturating_sub(REACH)..large).rev();
    let below = close.chain((0..REACH.min(large.saturating_sub(REACH))).rev());
    let above = (1..=REACH).filter_map(|step| value.checked_add(step));
    below.map(with).find(works).into_iter().chain(above.map(with).find(works)).collect()
}
