//! A family with values for its parameters, such as `regular:n=6,d=3`.

use std::fmt;
use std::hash::{Hash, Hasher};

use super::family::Family;
use super::plan::{Plan, Values};
use super::refusal::Refusal;
use super::shape::Shape;
use crate::limits::MAX_COPIES;

#[derive(Clone, Debug)]
pub(super) struct Member {
    pub(super) family: &'static Family,
    pub(super) values: Values,
}

impl Member {
    /// The member whose leading parameters are `sizes`, with the rest left out.
    pub(super) fn new(family: &'static Family, sizes: &[usize]) -> Self {
        let value = |position| sizes.get(position).map(|&size| size as u64);
        Self { family, values: Values((0..family.parameters.len()).map(value).collect()) }
    }

    /// The members of `family` that are known to have this shape.
    pub(super) fn with_shape(family: &'static Family, shape: Shape) -> impl Iterator<Item = Self> {
        let fits = move |member: &Self| member.plan().is_ok_and(|plan| plan.shape() == Some(shape));
        (family.guesses)(shape).into_iter().map(move |guess| Self::new(family, &guess)).filter(fits)
    }

    /// Checks that each size is in range, and then asks the family.
    pub(super) fn plan(&self) -> Result<Plan, Refusal> {
        for (parameter, &value) in self.family.parameters.iter().zip(&self.values.0) {
            let (Some(least), Some(value)) = (parameter.least, value) else { continue };
            let name = parameter.name();
            if value < least {
                return Err(Refusal::invalid(name, format!("{name} must be at least {least}")));
            }
            if value > MAX_COPIES as u64 {
                let reason =
                    format!("{name} alone is past the limit of {MAX_COPIES} stored copies");
                return Err(Refusal { blamed: Some(name), ..Refusal::too_large(reason) });
            }
        }
        (self.family.plan)(&self.values)
    }
}

impl PartialEq for Member {
    fn eq(&self, other: &Self) -> bool {
        (self.family.name, &self.values) == (other.family.name, &other.values)
    }
}

impl Eq for Member {}

impl Hash for Member {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.family.name, &self.values).hash(state);
    }
}

impl fmt::Display for Member {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.family.name)?;
        let mut separator = ':';
        for (parameter, value) in self.family.parameters.iter().zip(&self.values.0) {
            if let Some(value) = value {
                write!(f, "{separator}{}={value}", parameter.name())?;
                separator = ',';
            }
        }
        Ok(())
    }
}
