//! The flats of the affine geometry AG(m, q).
//!
//! Olmez and Ramamoorthy, "Repairable replication-based storage systems using resolvable designs"
//! (2012), section III-A. The packets are the vectors of GF(q)^m, numbered as digits. A parallel
//! class is a subspace with its cosets, which are told apart by their products with its normals.

use super::field::{Field, factors, require_field};
use super::polygon::why_no_plane;
use super::subspace::{self, Subspace};
use crate::Placement;
use crate::families::check::{self, Flaw};
use crate::families::family::{Family, Parameter};
use crate::families::plan::{Plan, Values};
use crate::families::refusal::Refusal;
use crate::families::shape::{Shape, power};

pub(super) const AFFINE: Family = Family {
    name: "affine",
    summary: "Parallel classes of flats in the affine geometry AG(m, q)",
    good_for: "A free choice of copies; with hyperplanes, repair from q helpers, q^(m − 2) packets each",
    example: "affine:q=3,m=3,flat=2,classes=4",
    parameters: &[
        Parameter::size("q", 2, "the order, a prime power"),
        Parameter::size("m", 2, "the dimension of the space").or("2"),
        Parameter::size("flat", 1, "the dimension of a node").or("m − 1"),
        Parameter::size("classes", 1, "parallel classes, which is copies of a packet").or("all"),
    ],
    plan,
    guesses,
};

fn guesses(shape: Shape) -> Vec<Vec<usize>> {
    let (&[(p, flat)], &[(_, m)]) = (&factors(shape.alpha)[..], &factors(shape.theta())[..]) else {
        return Vec::new();
    };
    let guess = |e| vec![p.pow(e), (m / e) as usize, (flat / e) as usize, shape.rho];
    (1..=flat).map(guess).collect()
}

fn plan(values: &Values) -> Result<Plan, Refusal> {
    let [q] = values.required();
    let m = values.optional(1).unwrap_or(2);
    let flat = values.optional(2).unwrap_or(m - 1);
    if flat >= m {
        return Err(Refusal::invalid("flat", format!("flat must be less than m, which is {m}")));
    }
    let (theta, alpha) = (power(q, m)?, power(q, flat)?);
    let all = subspace::count(q, m, flat);
    let classes = match (values.optional(3), all) {
        (Some(classes), Some(all)) if classes > all => {
            return Err(Refusal::cannot_exist("classes", format!("there are only {all} classes")));
        }
        (Some(classes), _) | (None, Some(classes)) => classes,
        (None, None) => return Err(Refusal::too_large("it has over 2³² parallel classes")),
    };
    let cosets = theta / alpha;
    let shape = Shape::new(classes.saturating_mul(cosets), alpha, classes).map_err(|refusal| {
        let few = [q, m, flat, FEW_CLASSES];
        if values.optional(3).is_none() { refusal.or_try("affine", &few) } else { refusal }
    })?;
    if let Some(reason) = why_no_plane(q).filter(|_| Some(classes) == all) {
        return Err(Refusal::cannot_exist("q", reason));
    }
    require_field(q).map_err(|refusal| match m {
        2 => refusal.or_try("latin", &[q, classes]),
        _ => refusal,
    })?;
    Ok(Plan::new(shape, move || {
        let field = Field::new(q);
        let normals = normals(&field, m, flat).take(classes);
        let nodes = normals.flat_map(|normals| parallel_class(&field, &normals, theta));
        let placement = Placement::from_indices(nodes).map_err(Flaw::from)?;
        if flat == 1 {
            // In a plane, counting then shows that lines that are not parallel meet.
            check::parallel_classes(&placement, cosets)?;
            check::girth(&placement, 3)?;
        } else {
            // Flats that are not parallel meet in a smaller flat, and hyperplanes always do.
            let most = alpha / q;
            check::resolvable(&placement, cosets, if flat + 1 == m { most } else { 0 }..=most)?;
        }
        Ok(placement)
    }))
}

/// What to suggest when keeping every class is too much.
const FEW_CLASSES: usize = 3;

/// The normals of each class. Whichever of the flats and their normals have the lower dimension
/// are kept independent for as long as possible, since that makes nodes overlap least.
fn normals(field: &Field, m: usize, flat: usize) -> impl Iterator<Item = Subspace> {
    let by_direction = flat < m - flat;
    subspace::independent_first(field, m, flat.min(m - flat))
        .map(move |subspace| if by_direction { subspace.normals(field) } else { subspace })
}

fn parallel_class(field: &Field, normals: &Subspace, theta: usize) -> Vec<Vec<usize>> {
    let q = field.order();
    let count = q.pow(normals.basis().len() as u32);
    let mut labels = vec![0; theta];
    let mut products = Vec::with_capacity(theta);
    for normal in normals.basis() {
        // Each further digit repeats the table so far, with a multiple of its coefficient added.
        products.clear();
        products.push(0_u32);
        for &coefficient in normal.iter().rev() {
            let length = products.len();
            for term in (1..q).map(|digit| field.mul(digit, coefficient)) {
                let start = products.len();
                products.extend_from_within(..length);
                products[start..].iter_mut().for_each(|p| *p = field.add(*p as usize, term) as u32);
            }
        }
        labels.iter_mut().zip(&products).for_each(|(label, p)| *label = *label * q as u32 + p);
    }
    let mut cosets: Vec<_> = (0..count).map(|_| Vec::with_capacity(theta / count)).collect();
    labels.iter().enumerate().for_each(|(point, &label)| cosets[label as usize].push(point));
    cosets
}
