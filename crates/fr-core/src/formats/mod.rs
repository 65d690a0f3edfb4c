//! Placements as other tools write them.

/// How to read a text, as the prefix of a code name states it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reading {
    /// `file:` tells the form from the content, and refuses where two readings are possible.
    Detect,
    /// `blocks:` takes each set as a node.
    Blocks,
    /// `matrix:` takes each row of 0s and 1s as a node.
    Matrix,
    /// `graph:` takes each vertex as a node and each edge as a packet.
    Graph,
}

/// A placement read from a text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parsed {
    /// The placement.
    pub placement: crate::Placement,
    /// What was skipped, renumbered or assumed.
    pub notices: Vec<String>,
}

/// Reads a placement with one node on each line.
///
/// # Errors
/// If the text is anything else.
pub fn read(text: &str, reading: Reading) -> Result<Parsed, crate::Error> {
    let refusal = |cause| crate::Error::invalid(cause, "write one node per line");
    if !matches!(reading, Reading::Detect | Reading::Blocks) {
        return Err(refusal("this reading is not supported"));
    }
    let mut nodes = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        if !line.trim().is_empty() && !line.starts_with('#') {
            let packets: Result<Vec<_>, _> = line.split_whitespace().map(str::parse).collect();
            nodes.push(packets.map_err(|_| refusal("expected packet numbers").at_line(number))?);
        }
    }
    Ok(Parsed { placement: crate::Placement::new(nodes)?, notices: Vec::new() })
}
