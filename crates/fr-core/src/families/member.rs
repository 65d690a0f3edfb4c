//! A family with values for its parameters: building it, and finding the nearest that work.

use std::fmt;
use std::hash::{Hash, Hasher};

use super::plan::{Failure, Plan, Values};
use super::refusal::Refusal;
use super::shape::Shape;
use super::{FAMILIES, Family};
use crate::limits::MAX_COPIES;
use crate::{Error, ErrorKind, Placement};

/// How far a remedy looks to either side of a value that does not work.
const REACH: u64 = 1000;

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

    /// Whether it can be recommended: a search that may give up cannot.
    fn works(&self) -> bool {
        self.plan().is_ok_and(|plan| plan.is_sure())
    }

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

    /// # Panics
    /// If the construction fails its own check. No input should be able to cause that.
    pub(super) fn run(&self, plan: Plan) -> Result<Placement, Error> {
        plan.run().map_err(|failure| match failure {
            Failure::Refused(refusal) => self.explain(refusal),
            Failure::Flawed(flaw) => panic!("bug: the construction of `{self}` is wrong: {flaw}"),
        })
    }

    /// Puts a refusal into words, with the nearest names that work as its remedy.
    pub(super) fn explain(&self, refusal: Refusal) -> Error {
        let verdict = match refusal.kind {
            ErrorKind::CannotExist => format!("`{self}` cannot exist"),
            ErrorKind::NotKnown => format!("no construction of `{self}` is known to this program"),
            ErrorKind::TooLarge => format!("`{self}` is too large"),
            _ => format!("`{self}` names no placement"),
        };
        let alternative = refusal.alternative.map(|(name, sizes)| {
            let family = FAMILIES.iter().find(|family| family.name == name);
            Self::new(family.expect("a refusal names a family"), &sizes)
        });
        let alternative = alternative.into_iter().filter(Self::works);
        let members = alternative.chain(self.nearest(refusal.blamed));
        let mut names: Vec<String> = members.map(|member| member.to_string()).collect();
        if names.is_empty() {
            names.push(self.family.example.to_owned());
        }
        let remedy = format!("try `{}`", names.join("` or `"));
        Error::new(refusal.kind, format!("{verdict}: {}", refusal.reason), remedy)
    }

    /// The nearest members below and above that differ in one size, the blamed one if that helps.
    fn nearest(&self, blamed: Option<&str>) -> Vec<Self> {
        let parameters = self.family.parameters;
        let mut sizes: Vec<(usize, u64)> = (0..parameters.len())
            .filter(|&position| parameters[position].least.is_some())
            .filter_map(|position| Some((position, self.values.0[position]?)))
            .collect();
        sizes.sort_by_key(|&(position, _)| Some(parameters[position].name()) != blamed);
        let mut neighbours =
            sizes.into_iter().map(|(position, value)| self.around(position, value));
        neighbours.find(|found| !found.is_empty()).unwrap_or_default()
    }

    fn around(&self, position: usize, value: u64) -> Vec<Self> {
        let with = |value| {
            let mut member = self.clone();
            member.values.0[position] = Some(value);
            member
        };
        let too_large =
            |value| with(value).plan().is_err_and(|refusal| refusal.kind == ErrorKind::TooLarge);
        let (mut small, mut large) = (0, value);
        if too_large(value) {
            while large - small > 1 {
                let middle = small.midpoint(large);
                *(if too_large(middle) { &mut large } else { &mut small }) = middle;
            }
        }
        // A value can also be far too high for the other parameters, yet within the limits.
        let close = (large.saturating_sub(REACH)..large).rev();
        let below = close.chain((0..REACH.min(large.saturating_sub(REACH))).rev());
        let above = (1..=REACH).filter_map(|step| value.checked_add(step));
        below
            .map(with)
            .find(Self::works)
            .into_iter()
            .chain(above.map(with).find(Self::works))
            .collect()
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
