//! The placements that have names, such as `projective:q=3`.
//!
//! ```
//! use fr_core::{ErrorKind, families};
//!
//! let plane = families::build("projective:q=4")?;
//! assert_eq!((plane.n(), plane.alpha(), plane.rho()), (21, 5..=5, 5..=5));
//!
//! let refusal = families::build("projective:q=6").unwrap_err();
//! assert_eq!(refusal.kind(), ErrorKind::CannotExist);
//! assert!(refusal.remedy().contains("`projective:q=7`"));
//! # Ok::<(), fr_core::Error>(())
//! ```
//!
//! A name means the same placement on every machine and in every release. Each family first turns
//! its parameters into a plan, by arithmetic alone, so that refusals come at once and nearby
//! parameters can be tried for the remedy. The placement is then built, and checked against the
//! property that defines it.

mod affine;
mod baseline;
mod blocks;
mod cage;
mod check;
mod circulant;
mod family;
mod field;
mod girth;
mod graph;
mod hadamard;
mod known_graphs;
mod lift;
mod member;
mod metacyclic;
mod modular;
mod name;
mod partial_regular;
mod plan;
mod polygon;
mod random;
mod random_graph;
mod refusal;
mod regular;
mod ring;
mod shape;
mod steiner;
mod subspace;
mod transversal;
mod turan;

pub use family::{Family, Parameter};
pub use name::CodeName;

use self::member::Member;
use crate::{Error, Placement};

/// Every family that a [`CodeName`] can name.
pub const FAMILIES: &[Family] = &[
    polygon::FANO,
    turan::COMPLETE,
    regular::REGULAR,
    transversal::GRID,
    turan::TURAN,
    cage::CAGE,
    girth::GIRTH,
    steiner::STEINER,
    steiner::TRANSPOSE,
    polygon::PROJECTIVE,
    affine::AFFINE,
    hadamard::HADAMARD,
    transversal::LATIN,
    transversal::TD,
    polygon::POLYGON,
    modular::MODULAR,
    partial_regular::PARTIAL_REGULAR,
    ring::RING,
    random::RANDOM,
    baseline::RS,
    baseline::REPLICATION,
];

/// Builds the placement with this name.
///
/// # Errors
/// If the name is malformed, if no such placement exists or is known, or if it is past the
/// [`limits`](crate::limits). Names of files are refused: use [`CodeName::build_with`] for those.
pub fn build(name: &str) -> Result<Placement, Error> {
    name.parse::<CodeName>()?.build()
}

/// The names whose placement has `n` nodes of `alpha` packets each, with `rho` copies of each
/// packet. Nothing is built, so names that leave their size or content to chance are left out.
pub(crate) fn fitting(n: usize, alpha: usize, rho: usize) -> Vec<CodeName> {
    let Some(shape) = shape::Shape::exactly(n, alpha, rho) else { return Vec::new() };
    let members = |shape| FAMILIES.iter().flat_map(move |family| Member::with_shape(family, shape));
    let direct = members(shape).map(CodeName::from_member);
    let duals = members(shape.dual()).map(|member| CodeName::from_member(member).dual());
    direct.chain(duals).collect()
}

/// As [`fitting`], for `theta` packets that leave the nodes' sizes one apart.
pub(crate) fn fitting_weakly(n: usize, theta: usize, rho: usize) -> Vec<CodeName> {
    if rho != 2 {
        return Vec::new();
    }
    let alpha = (2 * theta).div_ceil(n);
    let parts = (2..=n).find(|&r| turan::copies(n, r) == 2 * theta as u128);
    let members = [
        parts.map(|r| Member::new(&turan::TURAN, &[n, r])),
        (n * alpha == 2 * theta + 1)
            .then(|| Member::new(&partial_regular::PARTIAL_REGULAR, &[n, alpha])),
        [1, n - 1].contains(&(theta % n)).then(|| Member::new(&ring::RING, &[n, theta])),
    ];
    let members = members.into_iter().flatten().filter(|member| member.plan().is_ok());
    members.map(CodeName::from_member).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(n: usize, alpha: usize, rho: usize) -> Vec<String> {
        fitting(n, alpha, rho).iter().map(CodeName::to_string).collect()
    }

    #[test]
    fn what_fits_has_the_parameters() {
        let mut found = 0;
        for (n, alpha, rho) in (0..14 * 8 * 8).map(|index| (index / 64, index / 8 % 8, index % 8)) {
            for name in fitting(n, alpha, rho) {
                let placement = name.build().unwrap();
                let built = (placement.n(), placement.alpha(), placement.rho());
                assert_eq!(built, (n, alpha..=alpha, rho..=rho), "{name}");
                found += 1;
            }
        }
        assert!(found > 300, "only {found} names");
    }

    #[test]
    fn every_uniform_example_is_found_from_either_side() {
        for family in FAMILIES {
            let placement = build(family.example).unwrap();
            let (alpha, rho) = (*placement.alpha().end(), *placement.rho().end());
            let listed = |names: Vec<String>, name: &str| names.iter().any(|other| other == name);
            let expected = !["girth", "partial-regular", "ring", "random"].contains(&family.name);
            let dual = format!("dual:{}", family.example);
            assert_eq!(listed(names(placement.n(), alpha, rho), family.example), expected);
            assert_eq!(listed(names(placement.theta(), rho, alpha), &dual), expected, "{dual}");
        }
    }

    #[test]
    fn what_fits_weakly_has_sizes_one_apart() {
        let mut found = 0;
        for (n, theta) in (2..14).flat_map(|n| (n..60).map(move |theta| (n, theta))) {
            let small = 2 * theta / n;
            for name in fitting_weakly(n, theta, 2).iter().filter(|_| small * n < 2 * theta) {
                let placement = name.build().unwrap();
                let built = (placement.n(), placement.theta(), placement.alpha());
                assert_eq!(built, (n, theta, small..=small + 1), "{name}");
                found += 1;
            }
        }
        assert!(found > 150, "only {found} names");
    }

    #[test]
    fn nothing_fits_past_the_limits() {
        assert!(names(usize::MAX, usize::MAX, 2).is_empty());
        assert!(names(7, 3, 2).is_empty());
    }
}
