//! A list of lists in two flat arrays, known as compressed sparse rows. Large designs have millions
//! of short lists, and a `Vec` for each would take several times the memory.

use std::ops::RangeInclusive;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rows<T> {
    pub(crate) items: Vec<T>,
    /// Row i is `items[bounds[i]..bounds[i + 1]]`.
    pub(crate) bounds: Vec<u32>,
}

impl Rows<u32> {
    pub(crate) fn of_indices<R: IntoIterator<Item = usize>>(
        rows: impl IntoIterator<Item = R>,
    ) -> Self {
        let mut all = Self { items: Vec::new(), bounds: vec![0] };
        for row in rows {
            all.items.extend(row.into_iter().map(|item| item as u32));
            all.bounds.push(all.items.len() as u32);
        }
        all
    }
}

impl<T: Copy> Rows<T> {
    pub(crate) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// The number of items over all rows.
    pub(crate) fn total(&self) -> usize {
        self.items.len()
    }

    #[inline]
    pub(crate) fn row(&self, index: usize) -> &[T] {
        &self.items[self.bounds[index] as usize..self.bounds[index + 1] as usize]
    }

    pub(crate) fn lengths(&self) -> impl Iterator<Item = usize> {
        self.bounds.windows(2).map(|pair| (pair[1] - pair[0]) as usize)
    }

    pub(crate) fn longest(&self) -> usize {
        self.lengths().max().unwrap_or(0)
    }

    pub(crate) fn length_range(&self) -> RangeInclusive<usize> {
        self.lengths().min().unwrap_or(0)..=self.longest()
    }

    pub(crate) fn map<U>(&self, convert: impl FnMut(&T) -> U) -> Rows<U> {
        Rows { items: self.items.iter().map(convert).collect(), bounds: self.bounds.clone() }
    }

    /// For each of `columns` items, the rows that contain it, in order. It is a counting sort.
    pub(crate) fn transpose<U: Copy>(
        &self,
        columns: usize,
        column_of: impl Fn(T) -> usize,
        name_row: impl Fn(usize) -> U,
    ) -> Rows<U> {
        // Column c is counted in entry c + 2, so that the running sums put its start in entry c +
        // 1. Filling the column then moves that entry to its end, and no second array is needed.
        let mut bounds = vec![0_u32; columns + 2];
        for &item in &self.items {
            bounds[column_of(item) + 2] += 1;
        }
        for column in 2..bounds.len() {
            bounds[column] += bounds[column - 1];
        }
        let mut items = vec![name_row(0); self.items.len()];
        for row in 0..self.len() {
            for &item in self.row(row) {
                let next = &mut bounds[column_of(item) + 1];
                items[*next as usize] = name_row(row);
                *next += 1;
            }
        }
        bounds.pop();
        Rows { items, bounds }
    }
}
