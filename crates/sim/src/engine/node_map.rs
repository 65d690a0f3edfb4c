//! A map from nodes, for the few that are under repair at a time.

use std::ops::{Index, IndexMut};

use fr_core::Node;

/// A sorted list, which for so few entries is faster than a tree, and cheaper to clone.
#[derive(Clone, Debug)]
pub(super) struct NodeMap<T>(Vec<(Node, T)>);

impl<T> Default for NodeMap<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> NodeMap<T> {
    #[inline]
    fn find(&self, node: Node) -> Result<usize, usize> {
        self.0.binary_search_by_key(&node, |(node, _)| *node)
    }

    #[inline]
    pub(super) fn get(&self, node: Node) -> Option<&T> {
        self.find(node).ok().map(|index| &self.0[index].1)
    }

    #[inline]
    pub(super) fn get_mut(&mut self, node: Node) -> Option<&mut T> {
        self.find(node).ok().map(|index| &mut self.0[index].1)
    }

    #[inline]
    pub(super) fn insert(&mut self, node: Node, value: T) {
        match self.find(node) {
            Ok(index) => self.0[index].1 = value,
            Err(index) if index == self.0.len() => self.0.push((node, value)),
            Err(index) => self.0.insert(index, (node, value)),
        }
    }

    #[inline]
    pub(super) fn remove(&mut self, node: Node) -> Option<T> {
        let index = self.find(node).ok()?;
        let entry = if index + 1 == self.0.len() { self.0.pop()? } else { self.0.remove(index) };
        Some(entry.1)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (Node, &T)> {
        self.0.iter().map(|(node, value)| (*node, value))
    }

    pub(super) fn values_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.0.iter_mut().map(|(_, value)| value)
    }
}

impl<T> Index<Node> for NodeMap<T> {
    type Output = T;

    fn index(&self, node: Node) -> &T {
        self.get(node).expect("the node is under repair")
    }
}

impl<T> IndexMut<Node> for NodeMap<T> {
    fn index_mut(&mut self, node: Node) -> &mut T {
        self.get_mut(node).expect("the node is under repair")
    }
}
