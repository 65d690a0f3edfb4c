//! What a family makes of its parameters before anything is built: a plan, or a refusal.

use super::Family;
use super::check::{self, Flaw};
use super::field::is_prime_power;
use super::member::Member;
use crate::limits::{MAX_COPIES, check_size};
use crate::{Error, ErrorKind, Placement};

/// The values of a family's parameters, in the family's order.
///
/// By the time a family sees them, the required ones are present, and each size lies between its
/// least value and [`MAX_COPIES`].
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

/// A value, with the name that the family gives it.
pub(super) type Named = (usize, &'static str);

/// The size of a placement in which all nodes are alike, and all packets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Shape {
    pub(super) n: usize,
    pub(super) alpha: usize,
    pub(super) rho: usize,
}

impl Shape {
    /// Refuses a size past the limits.
    pub(super) fn new(n: usize, alpha: usize, rho: usize) -> Result<Self, Refusal> {
        check_size(n as u128, n as u128 * alpha as u128)?;
        Ok(Self { n, alpha, rho })
    }

    /// The shape, if it is within the limits and has a whole, positive number of packets.
    pub(super) fn exactly(n: usize, alpha: usize, rho: usize) -> Option<Self> {
        Self::new(n, alpha, rho).ok().filter(|_| n * alpha > 0 && (n * alpha).is_multiple_of(rho))
    }

    pub(super) fn theta(self) -> usize {
        self.n * self.alpha / self.rho
    }

    pub(super) fn dual(self) -> Self {
        Self { n: self.theta(), alpha: self.rho, rho: self.alpha }
    }
}

/// `base` to the power `exponent`, where that counts packets or nodes.
pub(super) fn power(base: usize, exponent: usize) -> Result<usize, Refusal> {
    let power = u32::try_from(exponent).ok().and_then(|exponent| base.checked_pow(exponent));
    power.filter(|&power| power <= MAX_COPIES).ok_or_else(|| {
        Refusal::too_large(format!(
            "it has at least {base}^{exponent} stored copies, and the limit is {MAX_COPIES}"
        ))
    })
}

/// Refuses an order for which there is no finite field.
pub(super) fn require_field(q: usize) -> Result<(), Refusal> {
    if is_prime_power(q) {
        return Ok(());
    }
    Err(Refusal::not_known("q", format!("{q} is not a prime power")))
}

type Construction = Box<dyn FnOnce() -> Result<Placement, Failure>>;

/// A construction that is ready to run.
pub(super) struct Plan {
    promise: Promise,
    construct: Construction,
}

/// What is known of a placement before it is built.
#[derive(Clone, Copy, PartialEq)]
enum Promise {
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

    /// Marks a search that has nothing to fall back on.
    pub(super) fn unsure(self) -> Self {
        Self { promise: Promise::Nothing, ..self }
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
            check::shape(&placement, shape)?;
        }
        Ok(placement)
    }
}

/// Why a plan gave no placement.
#[derive(Debug)]
pub(super) enum Failure {
    /// A search came to its work limit.
    Refused(Refusal),
    /// The result lacks its defining property, which is a bug.
    Flawed(Flaw),
}

impl From<Flaw> for Failure {
    fn from(flaw: Flaw) -> Self {
        Self::Flawed(flaw)
    }
}

/// Why parameters do not work. The remedy is found later, by trying their neighbours.
#[derive(Debug)]
pub(super) struct Refusal {
    pub(super) kind: ErrorKind,
    pub(super) reason: String,
    /// The parameter to vary first.
    pub(super) blamed: Option<&'static str>,
    /// A member of another family that may serve.
    pub(super) alternative: Option<Member>,
}

impl Refusal {
    fn new(kind: ErrorKind, blamed: Option<&'static str>, reason: impl Into<String>) -> Self {
        Self { kind, reason: reason.into(), blamed, alternative: None }
    }

    pub(super) fn invalid(blamed: &'static str, reason: impl Into<String>) -> Self {
        Self::new(ErrorKind::Invalid, Some(blamed), reason)
    }

    pub(super) fn cannot_exist(blamed: &'static str, reason: impl Into<String>) -> Self {
        Self::new(ErrorKind::CannotExist, Some(blamed), reason)
    }

    pub(super) fn not_known(blamed: &'static str, reason: impl Into<String>) -> Self {
        Self::new(ErrorKind::NotKnown, Some(blamed), reason)
    }

    pub(super) fn too_large(reason: impl Into<String>) -> Self {
        Self::new(ErrorKind::TooLarge, None, reason)
    }

    pub(super) fn or_try(self, family: &'static Family, sizes: &[usize]) -> Self {
        Self { alternative: Some(Member::new(family, sizes)), ..self }
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::new(error.kind(), None, error.cause())
    }
}
