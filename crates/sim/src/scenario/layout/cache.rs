//! Shares layouts among the scenarios that would build the same one, such as the points of a sweep.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Weak};

use super::given::GivenSets;
use super::pattern::Pattern;
use crate::Error;
use crate::limits::MAX_SHARES;
use crate::model::{Dimensions, Layout};
use crate::scenario::document::Item;

#[derive(Debug, Default)]
pub(in crate::scenario) struct LayoutCache {
    given: BTreeMap<(Written, usize), Arc<GivenSets>>,
    /// These are weak, so that a layout is freed with the last scenario that has it.
    built: BTreeMap<(Dimensions, Recipe), Weak<Layout>>,
    /// The sum of groups × n over `built`.
    shares: usize,
}

/// A value as the scenario has it, with the folder that its paths are relative to.
type Written = (PathBuf, String);

/// All that a layout depends on besides its size.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Recipe {
    Given(Written),
    Generated { pattern: Pattern, seed: u64, racks: Option<String> },
}

pub(super) fn written(item: &Item) -> Written {
    (item.folder().to_owned(), item.to_string())
}

impl LayoutCache {
    pub(super) fn given(&mut self, item: &Item, n: usize) -> Result<Arc<GivenSets>, Error> {
        let key = (written(item), n);
        if let Some(sets) = self.given.get(&key) {
            return Ok(Arc::clone(sets));
        }
        let sets = Arc::new(GivenSets::read(item, n)?);
        Ok(Arc::clone(self.given.entry(key).or_insert(sets)))
    }

    pub(super) fn layout(
        &mut self,
        size: Dimensions,
        recipe: Recipe,
        build: impl FnOnce() -> Layout,
    ) -> Result<Arc<Layout>, Error> {
        let key = (size, recipe);
        if let Some(layout) = self.built.get(&key).and_then(Weak::upgrade) {
            return Ok(layout);
        }
        self.reserve(size.groups * size.n)?;
        let layout = Arc::new(build());
        self.built.insert(key, Arc::downgrade(&layout));
        Ok(layout)
    }

    /// A sweep's points are all loaded before the first is run, so their layouts must fit together.
    fn reserve(&mut self, shares: usize) -> Result<(), Error> {
        if self.shares + shares > MAX_SHARES {
            self.built.retain(|_, layout| layout.strong_count() > 0);
            self.shares = self.built.keys().map(|(size, _)| size.groups * size.n).sum();
        }
        if self.shares + shares > MAX_SHARES {
            return Err(Error::input(
                format!(
                    "groups × n, summed over the different layouts, is past the limit of {MAX_SHARES}"
                ),
                "run fewer points at once, or keep one layout under every seed, as in layout = \"random:seed=1\"",
            ));
        }
        self.shares += shares;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_layouts_in_use_count_towards_the_limit() {
        let mut cache = LayoutCache::default();
        let mut layout = |seed| {
            let size = Dimensions { n: 20, nodes: 20, groups: MAX_SHARES / 30 };
            let recipe = Recipe::Generated { pattern: Pattern::Random, seed, racks: None };
            cache.layout(size, recipe, || Layout::single(1))
        };
        let first = layout(1).unwrap();
        assert!(layout(2).unwrap_err().cause().contains("past the limit"));
        drop(first);
        assert_eq!(layout(2).unwrap().groups(), 1);
    }
}
