//! `data.represents` and `data.per_node`.

use super::document::Table;
use crate::Error;
use crate::model::{Code, Layout, Scale};
use crate::units::Size;

/// The size that times and traffic are figured for.
#[derive(Clone, Copy)]
pub(super) enum Represented {
    Stored,
    Total(Size),
    PerNode(Size),
}

impl Represented {
    pub(super) fn read(table: Table<'_>) -> Result<Self, Error> {
        match (table.get("represents"), table.get("per_node")) {
            (None, None) => Ok(Self::Stored),
            (Some(item), None) => item.parse().map(Self::Total),
            (None, Some(item)) => item.parse().map(Self::PerNode),
            (Some(_), Some(item)) => {
                Err(item.error("`data` has both `represents` and `per_node`", "keep one"))
            }
        }
    }

    pub(super) fn scale(self, code: &Code, layout: &Layout, stored: Size) -> Result<Scale, Error> {
        let (groups, length) = (layout.groups() as u128, u128::from(code.data_length()));
        Ok(match self {
            Self::Stored => {
                Scale::new(code.sub_packet_bytes(stored.bytes().div_ceil(groups as u64))?.into(), 1)
            }
            // One group of a placement has packets of whole bytes, as its stored results do.
            Self::Total(size) if groups == 1 && code.peer().is_none() => {
                Scale::new(u128::from(size.bytes()).div_ceil(length), 1)
            }
            Self::Total(size) => Scale::new(size.bytes().into(), groups * length),
            Self::PerNode(size) => Scale::new(
                u128::from(size.bytes()) * layout.nodes() as u128,
                groups * u128::from(code.stored_length()),
            ),
        })
    }

    /// All the groups' data together, if it is not what is stored.
    pub(super) fn total(self, code: &Code, layout: &Layout, scale: Scale) -> Option<Size> {
        let all = || scale.of(layout.groups() as u64 * code.data_length()).bytes();
        match self {
            Self::Stored => None,
            Self::Total(size) => Some(size),
            Self::PerNode(_) => Some(Size::from_bytes(all().try_into().unwrap_or(u64::MAX))),
        }
    }
}
