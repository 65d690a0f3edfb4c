//! A likely typing error in a placement that is regular but for two packets.

use serde::Serialize;

use crate::{Node, Packet, Placement};

/// One packet has a copy too few and one a copy too many, as if one had been typed for the other.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Typo {
    /// The number of copies that all other packets have.
    pub usual_copies: usize,
    /// The packet with a copy too few.
    pub scarce: Packet,
    /// The packet with a copy too many.
    pub surplus: Packet,
    /// The nodes where putting `scarce` for `surplus` leaves the overlaps most even.
    pub suspects: Vec<Node>,
}

impl Typo {
    pub(super) fn of(placement: &Placement) -> Option<Self> {
        let (fewest, most) = placement.rho().into_inner();
        let only_one_with = |copies: usize| {
            let mut packets = placement.packets().filter(|&p| placement.holders(p).len() == copies);
            packets.next().filter(|_| packets.next().is_none())
        };
        // With only three packets, no number of copies is the usual one.
        if most != fewest + 2 || placement.theta() < 4 {
            return None;
        }
        let (scarce, surplus) = (only_one_with(fewest)?, only_one_with(most)?);
        // For each packet, its holders that also hold `scarce`, less those that hold `surplus`.
        let mut balance = vec![0_isize; placement.theta()];
        for (packet, sign) in [(scarce, 1), (surplus, -1)] {
            let held = placement.holders(packet).iter().flat_map(|&node| placement.stored(node));
            held.for_each(|other| balance[other.index()] += sign);
        }
        // Up to a constant, this is what the change would add to the sum of squared overlaps.
        let cost =
            |node: Node| placement.stored(node).iter().map(|p| balance[p.index()]).sum::<isize>();
        let mut suspects = placement.holders(surplus).to_vec();
        suspects.retain(|&node| placement.copy_index(node, scarce).is_none());
        let least = suspects.iter().map(|&node| cost(node)).min()?;
        suspects.retain(|&node| cost(node) == least);
        Some(Self { usual_copies: fewest + 1, scarce, surplus, suspects })
    }
}
