//! Nodes and packets: numbered from 1 for people, indexed from 0 for arrays.

use std::fmt;
use std::num::NonZeroU32;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

macro_rules! numbered {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The one that users know by this number, which starts at 1.
            ///
            /// # Panics
            /// If `number` is 0, or does not fit in 32 bits.
            #[inline]
            pub const fn new(number: usize) -> Self {
                assert!(number >= 1, "numbers start at 1");
                Self::from_index(number - 1)
            }

            /// The one at this array index, which starts at 0.
            ///
            /// # Panics
            /// If its number does not fit in 32 bits.
            #[inline]
            pub const fn from_index(index: usize) -> Self {
                assert!(index < u32::MAX as usize, "numbers fit in 32 bits");
                Self(index as u32)
            }

            /// Its number, from 1.
            pub const fn number(self) -> usize {
                self.index() + 1
            }

            /// Its array index, from 0.
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.number().fmt(f)
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{}({})", stringify!($name), self.number())
            }
        }

        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_u32(self.0 + 1)
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                NonZeroU32::deserialize(deserializer).map(|number| Self(number.get() - 1))
            }
        }
    };
}

numbered! {
    /// A storage node. It prints and serializes as its number.
    ///
    /// ```
    /// let first = fr_core::Node::new(1);
    /// assert_eq!((first.number(), first.index()), (1, 0));
    /// ```
    Node
}

numbered! {
    /// A packet of the outer code. It prints and serializes as its number.
    ///
    /// ```
    /// assert_eq!(fr_core::Packet::from_index(6).to_string(), "7");
    /// ```
    Packet
}
