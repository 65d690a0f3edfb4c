//! The most even load on the helpers, which is known as an optimal semi-matching.
//!
//! A *request* is one packet that one replacement needs. An *alternating path* moves a request to
//! another helper, one of that helper's requests to a third, and so on. An assignment has the least
//! sum of squared loads exactly when no such path leads from a helper to one with two packets
//! fewer. Adding each request by a path to the least loaded helper in reach keeps that true.

/// A helper's index among those of one repair.
pub(super) type Helper = usize;

/// An optimal assignment of requests, each of which names the helpers that can serve it.
pub(super) struct Balance {
    /// The helper of each request.
    pub(super) chosen: Vec<Helper>,
    /// Each helper's load, with what it had before.
    pub(super) loads: Vec<usize>,
    /// What the requests add to the sum of squared loads.
    pub(super) cost: usize,
}

impl Balance {
    pub(super) fn of(sources: &[Vec<Helper>], earlier_loads: &[usize]) -> Self {
        let mut balance = Self {
            chosen: Vec::with_capacity(sources.len()),
            loads: earlier_loads.to_vec(),
            cost: 0,
        };
        let mut paths = AlternatingPaths::new(earlier_loads.len(), sources.len());
        let mut least_load = earlier_loads.iter().copied().min().unwrap_or(0);
        let mut least_loaded = earlier_loads.iter().filter(|&&load| load == least_load).count();

        for (request, helpers) in sources.iter().enumerate() {
            let direct = *helpers
                .iter()
                .min_by_key(|&&helper| balance.loads[helper])
                .expect("a request has a source");
            let lighter_may_exist = balance.loads[direct] > least_load;
            let lighter = lighter_may_exist
                .then(|| paths.search(request, sources, &balance.loads, direct))
                .flatten();
            balance.chosen.push(direct);
            match lighter {
                Some(end) => paths.shift(request, end, &mut balance.chosen),
                None => paths.link(request, direct),
            }

            let load = &mut balance.loads[lighter.unwrap_or(direct)];
            balance.cost += 2 * *load + 1;
            least_loaded -= usize::from(*load == least_load);
            *load += 1;
            if least_loaded == 0 {
                least_load += 1;
                least_loaded = balance.loads.iter().filter(|&&load| load == least_load).count();
            }
        }
        balance
    }
}

/// Breadth-first search over "this helper serves a request that that helper could serve".
struct AlternatingPaths {
    /// The requests of each helper, as a linked list.
    first_served: Vec<Option<usize>>,
    next_served: Vec<Option<usize>>,
    /// For each helper, the last search to reach it and the request through which it did.
    reached: Vec<Option<(usize, usize)>>,
    queue: Vec<usize>,
}

impl AlternatingPaths {
    fn new(helpers: usize, requests: usize) -> Self {
        Self {
            first_served: vec![None; helpers],
            next_served: vec![None; requests],
            reached: vec![None; helpers],
            queue: Vec::new(),
        }
    }

    /// A helper lighter than `direct` that a path from `request` reaches. Such a path passes only
    /// through helpers as loaded as `direct`, or the assignment would not have been optimal.
    fn search(
        &mut self,
        request: usize,
        sources: &[Vec<Helper>],
        loads: &[usize],
        direct: Helper,
    ) -> Option<Helper> {
        self.queue.clear();
        self.queue.push(request);
        let mut done = 0;
        while let Some(&via) = self.queue.get(done) {
            done += 1;
            for &helper in &sources[via] {
                if loads[helper] > loads[direct]
                    || self.reached[helper].is_some_and(|(search, _)| search == request)
                {
                    continue;
                }
                self.reached[helper] = Some((request, via));
                if loads[helper] < loads[direct] {
                    return Some(helper);
                }
                self.queue.extend(std::iter::successors(self.first_served[helper], |&at| {
                    self.next_served[at]
                }));
            }
        }
        None
    }

    /// Moves each request on the path one helper towards `end`.
    fn shift(&mut self, request: usize, mut end: Helper, chosen: &mut [Helper]) {
        loop {
            let (_, via) = self.reached[end].expect("the search reached every helper on its path");
            let previous = std::mem::replace(&mut chosen[via], end);
            if via == request {
                return self.link(request, end);
            }
            self.unlink(via, previous);
            self.link(via, end);
            end = previous;
        }
    }

    fn link(&mut self, request: usize, helper: Helper) {
        self.next_served[request] = self.first_served[helper].replace(request);
    }

    fn unlink(&mut self, request: usize, helper: Helper) {
        let mut served =
            std::iter::successors(self.first_served[helper], |&at| self.next_served[at]);
        match served.find(|&at| self.next_served[at] == Some(request)) {
            Some(before) => self.next_served[before] = self.next_served[request],
            None => self.first_served[helper] = self.next_served[request],
        }
    }
}
