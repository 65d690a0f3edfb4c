//! What a family makes of its parameters before anything is built.

use super::check::{self, Flaw};
use super::refusal::Refusal;
use super::shape::Shape;
use crate::Placement;

/// The values of a family's parameters, in the family's order.
///
/// By the time a family sees them, the required ones are present, and each size lies between its
/// least value and [`MAX_COPIES`](crate::limits::MAX_COPIES).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Values(pub(super) Vec<Option<u64>>);

impl Values {
    /// The first `N` values, which are required.
    pub(super) fn required<const N: usize>(&self) -> [usize; N] {
        std::array::from_fn(|position| self.optional(position).expect("parsing requires it"))
    }

    pub(super) fn optional(&self, position: usize) -> Option<usize> {
        self.0[position].map(|size| size as usize)
    }

    /// The seed, which comes last in the families that have one.
    pub(super) fn seed(&self) -> Option<u64> {
        *self.0.last()?
    }
}

/// A value and its parameter's name. Families that share a construction name its parameters
/// differently, and a refusal must blame the name that the user typed.
pub(super) type NamedValue = (usize, &'static str);

type Construction = Box<dyn FnOnce() -> Result<Placement, Failure>>;

/// A construction that is ready to run.
pub(super) struct Plan {
    promise: Promise,
    construct: Construction,
}

/// What is known of a placement before it is built.
#[derive(Clone, Copy, PartialEq)]
enum Promise {
    /// It will have this shape.
    Uniform(Shape),
    /// There will be one, though its nodes may differ in size or their number is still open.
    Something,
    /// A search may come to its work limit.
    Nothing,
}

impl Plan {
    pub(super) fn new(
        shape: Shape,
        construct: impl FnOnce() -> Result<Placement, Failure> + 'static,
    ) -> Self {
        Self { promise: Promise::Uniform(shape), construct: Box::new(construct) }
    }

    /// A plan for nodes of unequal size, or of a number that is settled as it runs.
    pub(super) fn without_shape(
        construct: impl FnOnce() -> Result<Placement, Failure> + 'static,
    ) -> Self {
        Self { promise: Promise::Something, construct: Box::new(construct) }
    }

    /// Marks a search that may find nothing, and has no built-in placement to fall back on.
    pub(super) fn unsure(self) -> Self {
        Self { promise: Promise::Nothing, ..self }
    }

    /// The plan for the placement with nodes and packets exchanged.
    pub(super) fn dual(self) -> Result<Self, Refusal> {
        let promise = match self.promise {
            Promise::Uniform(shape) => {
                Promise::Uniform(Shape::new(shape.theta(), shape.rho, shape.alpha)?)
            }
            other => other,
        };
        let construct = move || self.run()?.dual().map_err(|error| Failure::Refused(error.into()));
        Ok(Self { promise, construct: Box::new(construct) })
    }

    pub(super) fn is_sure(&self) -> bool {
        self.promise != Promise::Nothing
    }

    pub(super) fn shape(&self) -> Option<Shape> {
        match self.promise {
            Promise::Uniform(shape) => Some(shape),
            Promise::Something | Promise::Nothing => None,
        }
    }

    pub(super) fn run(self) -> Result<Placement, Failure> {
        let shape = self.shape();
        let placement = (self.construct)()?;
        if let Some(shape) = shape {
            check::shape(&placement, shape.n, shape.alpha, shape.rho)?;
        }
        Ok(placement)
    }
}

/// Why a plan gave no placement.
#[derive(Debug)]
pub(super) enum Failure {
    /// A search came to its work limit, or found only what is too large.
    Refused(Refusal),
    /// The result lacks its defining property, which is a bug.
    Flawed(Flaw),
}

impl From<Flaw> for Failure {
    fn from(flaw: Flaw) -> Self {
        Self::Flawed(flaw)
    }
}
