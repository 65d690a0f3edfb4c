//! What lifetimes add up to.

use std::ops::AddAssign;

/// Sums over lifetimes, each by its weight, of what has to do with losses.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Losses {
    /// Lifetimes that lose any group.
    pub(super) any: f64,
    /// From their first loss to the horizon.
    pub(super) seconds: f64,
    /// The groups that their first loss takes.
    pub(super) first_groups: f64,
    /// The groups that are lost by the horizon.
    pub(super) groups: f64,
}

/// Sums over lifetimes of what goes on in them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Activity {
    /// The time that the rest was counted in.
    pub(super) seconds: f64,
    /// Before any loss.
    pub(super) unavailable_seconds: f64,
    /// In sub-packets.
    pub(super) sent: f64,
    pub(super) read: f64,
    pub(super) repairs: f64,
    /// Repairs with nothing decoded.
    pub(super) uncoded: f64,
}

macro_rules! sums {
    ($name:ident: $($field:ident),*) => {
        impl $name {
            pub(super) fn weighted(self, weight: f64) -> Self {
                Self { $($field: weight * self.$field),* }
            }
        }

        impl AddAssign for $name {
            fn add_assign(&mut self, other: Self) {
                $(self.$field += other.$field;)*
            }
        }
    };
}

sums!(Losses: any, seconds, first_groups, groups);
sums!(Activity: seconds, unavailable_seconds, sent, read, repairs, uncoded);
