//! What the name of a column says about its contents.

use itertools::Itertools;

/// The two things that a placement relates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Node,
    Packet,
}

impl Kind {
    pub(super) fn other(self) -> Self {
        if self == Self::Node { Self::Packet } else { Self::Node }
    }

    pub(super) fn noun(self) -> &'static str {
        if self == Self::Node { "node" } else { "packet" }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    /// A word for this kind, such as `server` or `chunk`.
    Is(Kind),
    /// A word that suggests the kind, unless another column says otherwise. `replica1` holds a node
    /// beside `chunk`, and a packet beside `server`.
    Suggests(Kind),
    /// It names the rows, and does not say what they are.
    Id,
    /// A fact about the row, such as its size or its rack.
    Attribute,
    /// A word of a title, and not of a header.
    Title,
    Unknown,
}

use Meaning::{Attribute, Id, Is, Suggests, Title, Unknown};

/// The words that we know, in the singular.
const WORDS: [(Meaning, &str); 7] = [
    (Title, "layout placement table map list matrix design code assignment each"),
    (
        Attribute,
        "size byte length count total sum capacity weight load used free offset checksum crc hash md sha \
         status state type time date created updated comment note remark ip address port factor role version usage \
         kb mb gb tb kib mib gib tib",
    ),
    (
        Is(Kind::Node),
        "node server host machine disk drive device vertex vertice osd broker peer \
         datanode hostname chunkserver brick",
    ),
    (Is(Kind::Packet), "packet chunk symbol shard point fragment segment extent"),
    (Attribute, "rack zone region site datacenter alpha rho degree"),
    (
        Suggests(Kind::Node),
        "n replica copy copie primary secondary tertiary backup mirror holder location loc \
         dev leader follower acting up dn rep",
    ),
    (
        Suggests(Kind::Packet),
        "p pkt pt slot item element piece part partition object file edge parity pg stripe",
    ),
];

/// Words that say that a column identifies something.
const ID_WORDS: &str = "id name no nr number label index uuid key row unnamed";

fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

/// What one word means, given in lower case and in the singular.
pub(super) fn meaning_of(word: &str) -> Meaning {
    let known = WORDS.iter().find(|(_, words)| is_among(word, words));
    known.map_or(if is_among(word, ID_WORDS) { Id } else { Unknown }, |(meaning, _)| *meaning)
}

pub(super) fn singular(word: &str) -> &str {
    let is_plural = |stem: &&str| stem.len() > 1 && meaning_of(word) == Unknown;
    word.strip_suffix('s').filter(is_plural).unwrap_or(word)
}

#[derive(Clone, Debug)]
pub(super) struct Column<'a> {
    pub(super) name: &'a str,
    pub(super) meaning: Meaning,
    /// Whether it is one of a series, as `packet 2` is.
    pub(super) is_numbered: bool,
    pub(super) is_plural: bool,
    /// Whether its words say no more than its meaning: `Server ID`, but not `backup server`.
    pub(super) is_plain: bool,
}

impl<'a> Column<'a> {
    pub(super) fn named(name: &'a str) -> Self {
        // The corner of a matrix, such as `node\packet`, names the rows first.
        let words = words(name.split(['/', '\\']).next().unwrap_or(name));
        let meanings = words.iter().map(|word| meaning_of(singular(word))).collect_vec();
        let first = |wanted: fn(&Meaning) -> bool| meanings.iter().position(wanted);
        // A `chunk server` is a server, and `chunks on server` are chunks.
        let is_noun = |at: &usize| matches!(meanings.get(*at), Some(Is(_)));
        let noun = first(|it| matches!(it, Is(_))).and_then(|at| (at..).take_while(is_noun).last());
        let chosen = noun.or(first(|it| matches!(it, Suggests(_))));
        let is_plural = chosen.map_or(name.ends_with('s'), |at| singular(&words[at]) != words[at]);
        let is_count = is_plural && words.len() > 1 && is_among(&words[0], "n num no number");
        // `7 nodes` tells a size.
        let is_amount =
            is_plural && chosen.is_some() && name.starts_with(|c: char| c.is_ascii_digit());
        let is_flag = words.len() > 1 && is_among(&words[0], "is has");
        let is_measure = words.iter().any(|word| is_among(singular(word), WORDS[1].1));
        let meaning = match chosen {
            _ if meanings.contains(&Title) || is_amount => Title,
            _ if is_count || is_flag || is_measure => Attribute,
            Some(at) => meanings[at],
            None if meanings.contains(&Attribute) => Attribute,
            None if name.is_empty() || name == "#" => Id,
            None if !words.is_empty() && meanings.iter().all(|&it| it == Id) => Id,
            None => Unknown,
        };
        // pandas calls a column with no name `Unnamed: 0`.
        let has_digit = name.contains(|c: char| c.is_ascii_digit()) && !name.starts_with("Unnamed");
        let is_plain = !has_digit && meanings.iter().filter(|&&it| it != Id).count() <= 1;
        Self { name, meaning, is_numbered: has_digit && meaning != Attribute, is_plural, is_plain }
    }

    /// Whether it is named as one of several, as `primary` is beside `replica 1`.
    pub(super) fn is_one_of_several(&self) -> bool {
        let ranks = "primary secondary tertiary backup mirror parity leader";
        words(self.name).iter().any(|word| is_among(word, ranks))
    }

    /// Whether it is named after blocks. They are packets in a file system and nodes in a design, so
    /// the word has no meaning of its own.
    pub(super) fn names_blocks(&self) -> bool {
        words(self.name).iter().any(|word| is_among(word, "block blk"))
    }

    /// Whether it is named after something that is cut into packets.
    pub(super) fn names_wholes(&self) -> bool {
        self.meaning == Suggests(Kind::Packet)
            && words(self.name).iter().any(|word| is_among(word, "file object stripe pg"))
    }

    /// Whether a fact with this name can stand for a thing, as a hash or an address can.
    pub(super) fn could_identify(&self) -> bool {
        words(self.name).iter().any(|word| is_among(word, "id hash sha md ip address"))
    }

    /// The kind that it is or suggests.
    pub(super) fn kind(&self) -> Option<Kind> {
        match self.meaning {
            Is(kind) | Suggests(kind) => Some(kind),
            _ => None,
        }
    }
}

/// The words of a name in lower case, such as `chunk` and `id` for `chunk_id`, `ChunkID` or `chunkid`.
pub(super) fn words(name: &str) -> Vec<String> {
    let letters = name.chars().collect_vec();
    let runs = letters.chunk_by(|a, b| {
        a.is_alphabetic() && b.is_alphabetic() && !(a.is_lowercase() && b.is_uppercase())
    });
    let runs = runs.filter(|run| run[0].is_alphabetic());
    let split = |word: String| match word.strip_suffix("id").or(word.strip_suffix("name")) {
        Some(stem) if matches!(meaning_of(stem), Is(_)) => {
            vec![stem.into(), word[stem.len()..].into()]
        }
        _ => vec![word],
    };
    runs.flat_map(|run| split(run.iter().collect::<String>().to_lowercase())).collect()
}

/// Whether two neighbouring columns are the two ends of an edge.
pub(super) fn are_edge_ends(from: &str, to: &str) -> bool {
    let ends = [from, to].map(|name| words(name).into_iter().next().unwrap_or_default());
    [["source", "target"], ["from", "to"], ["src", "dst"]].iter().any(|known| ends == *known)
}
