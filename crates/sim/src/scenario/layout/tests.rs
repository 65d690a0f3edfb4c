use itertools::Itertools;

use super::*;
use crate::scenario::document::Source;
use crate::scenario::keys;

/// Reads clusters for a code of three nodes, in a folder that has `groups.txt`.
struct Reader {
    folder: tempfile::TempDir,
    cache: LayoutCache,
    notices: Vec<String>,
    inputs: Vec<PathBuf>,
}

impl Reader {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("groups.txt"), "30 10 20\n20 40 30\n").unwrap();
        Self { folder, cache: LayoutCache::default(), notices: Vec::new(), inputs: Vec::new() }
    }

    /// `; ` separates the lines of `keys`.
    fn read(&mut self, keys: &str, n: usize, seed: u64) -> Result<Placed, Error> {
        let (text, folder) = (Some(keys.replace("; ", "\n")), self.folder.path().into());
        let document = Item::document(Source { name: "test".into(), text, folder })?;
        let cluster = document.table(keys::CLUSTER)?;
        read(cluster, n, seed, &mut self.cache, &mut self.notices, &mut self.inputs)
    }
}

fn placed(keys: &str) -> Placed {
    Reader::new().read(keys, 3, 1).unwrap()
}

fn numbers(nodes: &[Node]) -> Vec<usize> {
    nodes.iter().map(|node| node.number()).collect()
}

/// The number of nodes, and the groups.
fn layout(keys: &str) -> (usize, String) {
    let layout = placed(keys).layout;
    let groups = layout.group_ids().map(|group| numbers(layout.members(group)).iter().join(""));
    (layout.nodes(), groups.collect_vec().join(" "))
}

#[test]
fn each_form_gives_its_groups() {
    for (keys, nodes, groups) in [
        ("", 3, "123"),
        ("layout = [[4, 2, 6], [1, 5, 3]]", 6, "426 153"),
        ("layout = [[4, 2, 7], [1, 5, 3]]; nodes = 9; groups = 3", 9, "427 153 427"),
        ("layout = ' Partitioned '; nodes = 7", 7, "123 456"),
        ("layout = 'file:groups.txt'", 4, "312 243"),
        ("layout = 'blocks:groups.txt'", 4, "123 234"),
        ("layout = 'complete:n=4'", 6, "123 145 246 356"),
    ] {
        assert_eq!(layout(keys), (nodes, groups.into()), "{keys}");
    }
    for (keys, nodes, groups) in [
        ("groups = 5", 3, 5),
        ("nodes = 1e3; groups = 20", 1_000, 20),
        ("layout = 'copysets:scatter=10'; nodes = 5000", 5_000, 8_330),
        ("layout = 'copysets: scatter = 3'; nodes = 10; racks = 4", 10, 6),
        ("layout = 'steiner:v=9,block=3'", 9, 12),
        ("layout = 'random:n=8,alpha=3,rho=2'", 12, 8),
    ] {
        let layout = placed(keys).layout;
        assert_eq!((layout.nodes(), layout.groups()), (nodes, groups), "{keys}");
    }
}

#[test]
fn racks_are_counted_or_listed() {
    let racks = |keys| {
        let placed = placed(keys);
        (placed.racks.iter().map(|rack| numbers(rack)).collect_vec(), placed.rack_of)
    };
    assert_eq!(racks(""), (vec![], vec![0; 3]));
    assert_eq!(racks("racks = [[3, 1], [2]]"), (vec![vec![1, 3], vec![2]], vec![0, 1, 0]));
    let counted = (vec![vec![1, 2], vec![3, 4], vec![5]], vec![0, 0, 1, 1, 2]);
    assert_eq!(racks("nodes = 5; groups = 1; racks = 3"), counted);
}

#[test]
fn a_seed_in_the_name_stands_in_for_the_scenarios() {
    for name in ["random", "partitioned", "copysets:scatter=4"] {
        let read = |name: &str, seed| {
            let keys = format!("layout = '{name}'; nodes = 30; groups = 20; racks = 5");
            Reader::new().read(&keys, 3, seed).unwrap()
        };
        let original = read(name, 7);
        assert_eq!(read(&original.pinned_name.unwrap(), 8).layout, original.layout);
        assert_ne!(read(name, 8).layout, original.layout);
    }
}

#[test]
fn only_the_same_layout_is_shared() {
    let mut reader = Reader::new();
    let mut is_shared = |one, other, seed| {
        let first = reader.read(one, 3, 1).unwrap().layout;
        Arc::ptr_eq(&first, &reader.read(other, 3, seed).unwrap().layout)
    };
    let random = "nodes = 9; groups = 5";
    assert!(is_shared(random, "nodes = 9; groups = 5; layout = 'random:seed=1'", 2));
    assert!(is_shared("layout = 'fano'", "layout = 'fano'; racks = 2", 2));
    assert!(is_shared("layout = 'partitioned'", "layout = 'partitioned'", 2));
    assert!(!is_shared(random, random, 2));
    assert!(!is_shared(random, "nodes = 9; groups = 5; racks = 3", 1));
    assert!(!is_shared(random, "nodes = 9; groups = 6", 1));
    assert!(!is_shared("layout = [[1, 2, 3]]", "layout = [[3, 2, 1]]", 1));
}

#[test]
fn every_point_gets_the_file_and_its_notices() {
    let mut reader = Reader::new();
    for _ in 0..2 {
        reader.read("layout = 'file:groups.txt'", 3, 1).unwrap();
    }
    assert_eq!(reader.inputs, vec![reader.folder.path().join("groups.txt"); 2]);
    assert_eq!(reader.notices.iter().filter(|notice| notice.contains("`10` is 1")).count(), 2);
    reader.read("layout = 'partitioned'; nodes = 30; groups = 4", 3, 1).unwrap();
    assert!(reader.notices[2].contains("only the first 4 of the layout's 10 sets"));
}

#[test]
fn bad_keys_are_refused_on_their_line() {
    for (keys, line, message) in [
        ("nodes = 9", 1, "a random layout needs `groups`"),
        ("groups = 5; nodes = 2", 2, "nodes = 2, but the code needs 3"),
        ("groups = 0", 1, "`groups` cannot be 0"),
        ("groups = 5; nodes = 100001", 2, "past the limit of 100000"),
        ("nodes = 9; groups = 10000001", 2, "past the limit of 10000000"),
        ("layout = [; [1, 2, 3],; [4, 5, 4]]", 3, "group 2 has node 4 twice"),
        ("layout = [; [1, 2, 3],; [4, 5]]", 3, "group 2 has 2 nodes, but the code has 3"),
        ("layout = [[0, 1, 2]]", 1, "there is no node 0"),
        ("layout = [1, 2, 3]", 1, "`layout` cannot be 1"),
        ("layout = []", 1, "lists no group"),
        ("layout = [[1, 2, 8]]; nodes = 7", 2, "nodes = 7, but `layout` names node 8"),
        ("layout = 'fano'; groups = 6", 2, "groups = 6, but `layout` has 7 sets"),
        ("layout = 'complete:n=5'", 1, "group 1 has 4 nodes, but the code has 3"),
        ("layout = 'partitoned'", 1, "did you mean `partitioned`?"),
        ("layout = 'zebra'", 1, "unknown layout `zebra`"),
        ("layout = 'groups.txt'", 1, "`file:groups.txt`"),
        ("layout = 'file:'", 1, "needs a path"),
        ("layout = 'file:absent'", 1, "cannot read"),
        ("layout = 'copysets'", 1, "needs a `scatter`"),
        ("layout = 'copysets:scatter=0'", 1, "at least 1"),
        ("layout = 'copysets:scater=4'", 1, "did you mean `scatter`?"),
        ("layout = 'copysets:scatter=4,scatter=6'", 1, "given twice"),
        (
            "layout = 'copysets:scatter=18446744073709551615'; nodes = 99",
            1,
            "more sets than the limit",
        ),
        ("layout = 'random:seed=x'", 1, "must be a whole number"),
        ("racks = 4", 1, "racks = 4, but the cluster has only 3 nodes"),
        ("racks = 0", 1, "`racks` cannot be 0"),
        ("racks = [[1, 2]]", 1, "node 3 is in no rack"),
        ("racks = [[1, 2],; [2, 3]]", 2, "node 2 is in two racks"),
        ("racks = [[1, 2, 3, 4]]", 1, "there is no node 4"),
    ] {
        let error = Reader::new().read(keys, 3, 1).unwrap_err();
        assert!(error.to_string().contains(message), "{keys}: {error}");
        assert_eq!(error.place().unwrap().line(), Some(line), "{keys}");
    }
    let cause = |keys, n| Reader::new().read(keys, n, 1).unwrap_err().cause().to_owned();
    assert!(cause("groups = 10000000", 21).contains("limit of 200000000 for groups × n"));
    assert!(cause("layout = 'copysets:scatter=2'", 1).contains("at least 2 nodes"));
}
