//! Graphs that are regular but for one vertex, for when n and d are both odd.
//!
//! Gupta, Agrawal and Yadav, "On weak Dress codes for cloud storage" (2013), section IV. The paper
//! adds a matching to a circulant with many triangles. Starting from [`regular::graph`] stores
//! more, and gives the same graph for the paper's example of n = 9 and d = 7.

use std::cmp::Reverse;
use std::collections::VecDeque;

use super::graph::Graph;
use super::regular;
use crate::families::check;
use crate::families::family::{Family, Parameter};
use crate::families::plan::{Plan, Values};
use crate::families::refusal::Refusal;
use crate::limits::check_size;

pub(in crate::families) const PARTIAL_REGULAR: Family = Family {
    name: "partial-regular",
    summary: "A weak code from a graph: the last node holds d − 1 packets, and the others d",
    good_for: "Two copies when n and d are both odd, so that no regular graph exists",
    example: "partial-regular:n=9,d=7",
    parameters: &[
        Parameter::size("n", 2, "nodes, an odd number"),
        Parameter::size("d", 2, "packets on all nodes but one, an odd number"),
    ],
    plan,
    guesses: |_| Vec::new(),
};

fn plan(values: &Values) -> Result<Plan, Refusal> {
    let [n, d] = values.required();
    regular::require_enough_nodes(n, d)?;
    check_size(n as u128, n as u128 * d as u128 - 1)?;
    if (n * d).is_multiple_of(2) {
        let reason = format!("{n} × {d} − 1 is an odd number of copies, and each packet has two");
        return Err(Refusal::cannot_exist("d", reason).or_try("regular", &[n, d]));
    }
    Ok(Plan::without_shape(move || {
        let placement = with_another_vertex(regular::graph(n - 1, d), d / 2).placement()?;
        check::sizes(&placement, n, n * d / 2, d - 1..=d, 2)?;
        Ok(placement)
    }))
}

/// Cuts `cuts` disjoint edges, and joins their ends to a new vertex.
fn with_another_vertex(graph: Graph, cuts: usize) -> Graph {
    let new = graph.n;
    let mut ends = Ends { distances: vec![usize::MAX; new], adjacent: vec![0; new] };
    let mut partners = vec![None; new];
    for _ in 0..cuts {
        let a = ends.most_remote(0..new);
        let b = ends.most_remote(graph.neighbours(a));
        (partners[a], partners[b]) = (Some(b), Some(a));
        ends.add(&graph, a);
        ends.add(&graph, b);
    }
    Graph::new(new + 1, 3, move |vertex| match partners.get(vertex) {
        Some(&partner) => {
            let rejoin = |other| if Some(other) == partner { new } else { other };
            graph.neighbours(vertex).into_iter().map(rejoin).collect()
        }
        None => (0..new).filter(|&end| partners[end].is_some()).collect(),
    })
}

/// How close each vertex is to the ends chosen so far. Close ends would make short cycles.
struct Ends {
    distances: Vec<usize>,
    adjacent: Vec<usize>,
}

impl Ends {
    fn most_remote(&self, vertices: impl IntoIterator<Item = usize>) -> usize {
        let free = vertices.into_iter().filter(|&vertex| self.distances[vertex] > 0);
        free.min_by_key(|&vertex| (self.adjacent[vertex], Reverse(self.distances[vertex])))
            .expect("there are fewer ends than any vertex has neighbours")
    }

    fn add(&mut self, graph: &Graph, end: usize) {
        // Vertices beyond this distance do not matter, and in a dense graph finding them would be
        // most of the work.
        let horizon = graph.girth - 2;
        graph.neighbours(end).into_iter().for_each(|vertex| self.adjacent[vertex] += 1);
        self.distances[end] = 0;
        let mut queue = VecDeque::from([end]);
        while let Some(vertex) = queue.pop_front().filter(|&v| self.distances[v] < horizon) {
            let distance = self.distances[vertex] + 1;
            for other in graph.neighbours(vertex) {
                if distance < self.distances[other] {
                    self.distances[other] = distance;
                    queue.push_back(other);
                }
            }
        }
    }
}
