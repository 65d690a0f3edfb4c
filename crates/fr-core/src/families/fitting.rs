//! The names of the placements that have given parameters, for the design search to start from.

use super::catalog::{FAMILIES, partial_regular, ring, turan};
use super::member::Member;
use super::name::CodeName;
use super::shape::Shape;

/// The names whose placement has `n` nodes of `alpha` packets each, with `rho` copies of each
/// packet. Nothing is built, so names that leave their size or content to chance are left out.
pub(crate) fn fitting(n: usize, alpha: usize, rho: usize) -> Vec<CodeName> {
    let Some(shape) = Shape::exactly(n, alpha, rho) else { return Vec::new() };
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
    use crate::families::build;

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
        let mut found = 0;
        for family in FAMILIES {
            let placement = build(family.example).unwrap();
            let (n, alpha, rho) = (placement.n(), *placement.alpha().end(), *placement.rho().end());
            let listed = |names: Vec<String>, name: &str| names.iter().any(|other| other == name);
            let expected = n * alpha == placement.copies()
                && !(family.guesses)(Shape { n, alpha, rho }).is_empty();
            let dual = format!("dual:{}", family.example);
            assert_eq!(listed(names(n, alpha, rho), family.example), expected, "{}", family.name);
            assert_eq!(listed(names(placement.theta(), rho, alpha), &dual), expected, "{dual}");
            found += usize::from(expected);
        }
        assert!(found >= 17, "only {found} families");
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
