//! The nodes' stores, and the repair of one of them in separately timed stages.

use crate::schemes::{LOST, Scheme};

#[derive(Clone, Copy)]
pub(crate) enum Stage {
    /// From the file to the stores.
    Encode,
    /// From each helper's store to its message. Every code pays for writing that message.
    Help,
    /// From the messages to the replacement's store.
    Regenerate,
}

/// The bytes of one repair, as counted on the buffers.
pub(crate) struct Bytes {
    pub(crate) stored: usize,
    pub(crate) restored: usize,
    pub(crate) sent: usize,
    pub(crate) read: usize,
}

pub(crate) struct Cluster<'a> {
    pub(crate) name: &'static str,
    scheme: Box<dyn Scheme>,
    file: &'a [u8],
    stores: Vec<Vec<u8>>,
    messages: Vec<Vec<u8>>,
    replacement: Vec<u8>,
    read_bytes: usize,
}

impl<'a> Cluster<'a> {
    /// Stores the file, and repairs the lost node once.
    pub(crate) fn new(name: &'static str, scheme: impl Scheme + 'static, file: &'a [u8]) -> Self {
        let sizes = scheme.sizes();
        assert!(file.len().is_multiple_of(sizes.pieces), "{name} would pad the file");
        let buffer = |pieces: usize| vec![0; pieces * file.len() / sizes.pieces];
        let mut cluster = Self {
            name,
            file,
            stores: vec![buffer(sizes.store); sizes.nodes],
            messages: vec![buffer(sizes.message); scheme.helpers().len()],
            replacement: buffer(sizes.store),
            read_bytes: 0,
            scheme: Box::new(scheme),
        };
        for stage in [Stage::Encode, Stage::Help, Stage::Regenerate] {
            cluster.run(stage);
        }
        cluster
    }

    pub(crate) fn run(&mut self, stage: Stage) {
        let Self { scheme, file, stores, messages, replacement, read_bytes, .. } = self;
        match stage {
            Stage::Encode => scheme.encode(file, stores),
            Stage::Help => {
                *read_bytes = (scheme.helpers().iter().zip(messages))
                    .map(|(&helper, message)| scheme.help(helper, &stores[helper], message))
                    .sum();
            }
            Stage::Regenerate => scheme.regenerate(messages, replacement),
        }
    }

    pub(crate) fn helpers(&self) -> usize {
        self.messages.len()
    }

    pub(crate) fn bytes(&self) -> Bytes {
        Bytes {
            stored: self.stores.iter().map(Vec::len).sum(),
            restored: self.replacement.len(),
            sent: self.messages.iter().map(Vec::len).sum(),
            read: self.read_bytes,
        }
    }

    pub(crate) fn assert_restored(&self) {
        assert!(self.replacement.iter().any(|&byte| byte != 0), "{} stored nothing", self.name);
        assert!(self.replacement == self.stores[LOST], "{} repaired wrongly", self.name);
    }
}
