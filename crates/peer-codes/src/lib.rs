//! The codes that DRESS is compared with: locally repairable codes (`lrc`), Clay codes (`clay`) and
//! product-matrix minimum-bandwidth regenerating codes (`mbr`).
//!
//! A [`Code`] turns a file into n packets, numbered from zero. A packet is one buffer of equally
//! wide *sub-packets*, one after another, and the file is cut into *pieces* of that same width. A
//! lost packet is regenerated from what its *helpers* send, which is less than the file.
//!
//! ```
//! use peer_codes::Code;
//!
//! let code = Code::from_name("mbr:n=5,k=3").unwrap()?;
//! let width = 2;
//! let data = *b"nine pieces of two";
//! assert_eq!(data.len(), code.pieces() * width);
//! let mut packets = vec![vec![0; code.sub_packets() * width]; code.n()];
//! code.encode(&data, &mut packets)?;
//!
//! // Packet 1 is lost. Four helpers send one sub-packet each.
//! let helpers = code.helpers(1, [0, 2, 3, 4]).unwrap();
//! let mut sent = vec![vec![0; code.sent() * width]; helpers.len()];
//! for (&helper, sent) in helpers.iter().zip(&mut sent) {
//!     code.help(1, helper, &packets[helper], sent)?;
//! }
//! let mut regenerated = vec![0; code.sub_packets() * width];
//! code.repair(1, &helpers)?.regenerate(&sent, &mut regenerated)?;
//! assert_eq!(regenerated, packets[1]);
//!
//! let mut decoded = [0; 18];
//! code.decoder(&[2, 3, 4])?.decode(&packets[2..], &mut decoded)?;
//! assert_eq!(decoded, data);
//! # Ok::<(), peer_codes::Error>(())
//! ```
//!
//! Each byte position in a sub-packet, or *column*, is coded on its own. So a large file can be
//! coded one range of columns at a time, and gives the same bytes wherever the ranges are cut.
//!
//! The codes repair erasures and do not detect errors: a damaged input gives wrong output.

mod algebra;
mod buffers;
mod clay;
mod code;
mod construction;
mod decoder;
mod error;
mod family;
mod lrc;
mod mbr;
mod name;
mod reed_solomon;
mod regenerating;

pub use code::Code;
pub use decoder::{Decoder, Repair};
pub use error::Error;
pub use family::{Family, Parameter};

/// Every family that [`Code::from_name`] knows.
pub const FAMILIES: &[Family] = &[lrc::FAMILY, clay::FAMILY, mbr::FAMILY];
