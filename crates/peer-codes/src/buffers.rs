//! The checks on the buffers that callers pass.

use crate::Error;

/// How many buffers of one kind a call takes, and how many sub-packets each holds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Buffers {
    /// What one of them is called in a message.
    pub(crate) name: &'static str,
    pub(crate) count: usize,
    pub(crate) sub_packets: usize,
}

impl Buffers {
    pub(crate) fn one(name: &'static str, sub_packets: usize) -> Self {
        Self { name, count: 1, sub_packets }
    }

    /// The width of the sub-packets in a buffer of this length.
    pub(crate) fn width(self, bytes: usize, alignment: usize) -> Result<usize, Error> {
        let Self { name, sub_packets, .. } = self;
        let unit = sub_packets * alignment;
        if !bytes.is_multiple_of(unit) {
            let remedy = format!("pad it to a multiple of {unit}");
            return Err(Error::new(format!("the {name} has {bytes} bytes"), remedy));
        }
        Ok(bytes / sub_packets)
    }

    /// Checks that buffers of these lengths hold sub-packets of this width.
    pub(crate) fn check(
        self,
        mut lengths: impl ExactSizeIterator<Item = usize>,
        width: usize,
    ) -> Result<(), Error> {
        let Self { name, count, sub_packets } = self;
        if lengths.len() != count {
            let cause = format!("the number of {name}s is {}", lengths.len());
            return Err(Error::new(cause, format!("pass {count}")));
        }
        let expected = sub_packets * width;
        lengths.find(|&bytes| bytes != expected).map_or(Ok(()), |bytes| {
            let remedy = format!("pass {expected}, for sub-packets of {width} bytes");
            Err(Error::new(format!("a {name} has {bytes} bytes"), remedy))
        })
    }
}
