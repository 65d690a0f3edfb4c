//! What a design is asked to meet, and the reasons why nothing could.

use crate::analysis::bounds::Shape;
use crate::limits::{MAX_COPIES, check_k, check_size};
use crate::{Error, ErrorKind};

/// The most values of α in a trade-off.
pub const MAX_ALPHAS: usize = 16;

/// The parameters of the placement wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Request {
    /// The number of nodes.
    pub n: usize,
    /// The number of nodes that a reader contacts.
    pub k: usize,
    /// The copies of each packet.
    pub rho: usize,
    /// The packets on each node. Without it, each α below n that fits is tried, from the smallest,
    /// up to [`MAX_ALPHAS`] of them.
    pub alpha: Option<usize>,
    /// The distinct packets, in place of `alpha`. Where they do not go evenly onto the nodes the
    /// code is weak, and its nodes differ in size by one.
    pub theta: Option<usize>,
    /// The seed of the random choices.
    pub seed: u64,
}

impl Request {
    /// A request with seed 1.
    pub fn new(n: usize, k: usize, rho: usize, alpha: Option<usize>) -> Self {
        Self { n, k, rho, alpha, theta: None, seed: 1 }
    }

    pub(super) fn shapes(&self) -> Result<Vec<Shape>, Error> {
        let Self { n, k, rho, alpha, theta, .. } = *self;
        for (name, value) in [("n", Some(n)), ("ρ", Some(rho)), ("α", alpha), ("θ", theta)] {
            if value == Some(0) {
                return Err(Error::invalid(format!("{name} is 0"), "choose 1 or more"));
            }
        }
        check_size(n as u128, n as u128 * alpha.unwrap_or(1) as u128)?;
        check_k(k, n)?;
        if rho > n {
            return Err(Error::new(
                ErrorKind::CannotExist,
                format!("ρ = {rho} copies of a packet need {rho} nodes, and there are {n}"),
                format!("choose ρ of at most {n}, or more nodes"),
            ));
        }
        if let Some(theta) = theta {
            return Ok(vec![self.shape_with(theta)?]);
        }
        let shape = |alpha: usize| Shape { n, alpha, rho, theta: n * alpha / rho };
        let divides = |alpha: &usize| (n as u64 * *alpha as u64).is_multiple_of(rho as u64);
        let least = (1..rho).find(divides).unwrap_or(rho);
        match alpha {
            Some(alpha) if divides(&alpha) => Ok(vec![shape(alpha)]),
            Some(alpha) => Err(Error::new(
                ErrorKind::CannotExist,
                format!(
                    "{n} nodes of α = {alpha} packets hold {} copies, which ρ = {rho} does not divide",
                    n * alpha
                ),
                format!(
                    "choose α a multiple of {least}, such as {}",
                    alpha.next_multiple_of(least)
                ),
            )),
            None => {
                check_size(n as u128, n as u128 * least as u128)?;
                // All are held at once, so the limit on copies goes for their sum.
                let fits = |&times: &usize| {
                    times * least < n && n * least <= 2 * MAX_COPIES / (times * (times + 1))
                };
                let further = (2..=MAX_ALPHAS).take_while(fits);
                Ok(std::iter::once(1).chain(further).map(|times| shape(times * least)).collect())
            }
        }
    }

    fn shape_with(&self, theta: usize) -> Result<Shape, Error> {
        let Self { n, rho, alpha, .. } = *self;
        if alpha.is_some() {
            return Err(Error::invalid(
                "both α and θ are given",
                "give one, which settles the other",
            ));
        }
        check_size(n as u128, theta as u128 * rho as u128)?;
        if theta * rho < n {
            return Err(Error::new(
                ErrorKind::CannotExist,
                format!(
                    "θ = {theta} and ρ = {rho} make {} copies, which leaves some of the {n} nodes empty",
                    theta * rho
                ),
                format!("choose θ of at least {}", n.div_ceil(rho)),
            ));
        }
        Ok(Shape { n, alpha: (theta * rho).div_ceil(n), rho, theta })
    }

    /// Each k has placements of its own, so the limit on copies goes for their sum.
    pub(super) fn check_every_k(&self, shapes: &[Shape]) -> Result<(), Error> {
        let copies: usize = shapes.iter().map(|shape| shape.copies()).sum();
        let most = (MAX_COPIES / 10 / copies).max(1);
        if self.k <= most {
            return Ok(());
        }
        Err(Error::new(
            ErrorKind::TooLarge,
            format!(
                "placements of {copies} stored copies are too large to search for each k up to {}",
                self.k
            ),
            format!("choose k of at most {most}"),
        ))
    }
}
