//! The kinds of code behind one interface. A helper sees only its own store, and the replacement
//! sees only the messages.

/// The node that fails. It holds data, so an LRC repairs it from its local group.
pub(crate) const LOST: usize = 0;

/// The lengths of the file, of a node's store and of a helper's message, in pieces.
pub(crate) struct Sizes {
    pub(crate) nodes: usize,
    pub(crate) pieces: usize,
    pub(crate) store: usize,
    pub(crate) message: usize,
}

pub(crate) trait Scheme {
    fn sizes(&self) -> Sizes;
    fn helpers(&self) -> &[usize];
    fn encode(&self, file: &[u8], stores: &mut [Vec<u8>]);
    /// Returns the bytes that the helper read.
    fn help(&self, helper: usize, store: &[u8], message: &mut [u8]) -> usize;
    fn regenerate(&self, messages: &[Vec<u8>], store: &mut [u8]);
}

/// An LRC, Clay or MBR code.
pub(crate) struct Peer {
    pub(crate) code: peer_codes::Code,
    helpers: Vec<usize>,
    repair: peer_codes::Repair,
}

impl Peer {
    pub(crate) fn new(name: &str) -> Self {
        let code = peer_codes::Code::from_name(name).unwrap().unwrap();
        let helpers = code.helpers(LOST, 0..code.n()).unwrap();
        Self { repair: code.repair(LOST, &helpers).unwrap(), helpers, code }
    }
}

impl Scheme for Peer {
    fn sizes(&self) -> Sizes {
        let code = &self.code;
        Sizes {
            nodes: code.n(),
            pieces: code.pieces(),
            store: code.sub_packets(),
            message: code.sent(),
        }
    }

    fn helpers(&self) -> &[usize] {
        &self.helpers
    }

    fn encode(&self, file: &[u8], stores: &mut [Vec<u8>]) {
        self.code.encode(file, stores).unwrap();
    }

    fn help(&self, helper: usize, store: &[u8], message: &mut [u8]) -> usize {
        self.code.help(LOST, helper, store, message).unwrap()
    }

    fn regenerate(&self, messages: &[Vec<u8>], store: &mut [u8]) {
        self.repair.regenerate(messages, store).unwrap();
    }
}

/// Plain Reed–Solomon: k helpers send all that they have.
pub(crate) struct ReedSolomon {
    code: mds_outer::Code,
    helpers: Vec<usize>,
    decoder: mds_outer::Decoder,
}

impl ReedSolomon {
    pub(crate) fn new(n: usize, k: usize) -> Self {
        let code = mds_outer::Code::new(n, k).unwrap();
        let helpers: Vec<usize> = (0..n).filter(|&node| node != LOST).take(k).collect();
        Self { decoder: code.decoder(&helpers, &[LOST]).unwrap(), helpers, code }
    }
}

impl Scheme for ReedSolomon {
    fn sizes(&self) -> Sizes {
        Sizes { nodes: self.code.theta(), pieces: self.code.m(), store: 1, message: 1 }
    }

    fn helpers(&self) -> &[usize] {
        &self.helpers
    }

    fn encode(&self, file: &[u8], stores: &mut [Vec<u8>]) {
        encode_systematically(&self.code, file, stores.iter_mut().map(Vec::as_mut_slice).collect());
    }

    fn help(&self, _helper: usize, store: &[u8], message: &mut [u8]) -> usize {
        message.copy_from_slice(store);
        store.len()
    }

    fn regenerate(&self, messages: &[Vec<u8>], store: &mut [u8]) {
        self.decoder.decode(messages, &mut [store]).unwrap();
    }
}

/// Copies the file into the first M packets, and computes the others.
pub(crate) fn encode_systematically(
    code: &mds_outer::Code,
    file: &[u8],
    mut packets: Vec<&mut [u8]>,
) {
    let (data, parity) = packets.split_at_mut(code.m());
    for (piece, packet) in file.chunks(file.len() / code.m()).zip(&mut *data) {
        packet.copy_from_slice(piece);
    }
    code.encode(data, parity).unwrap();
}
