//! A stable sort whose code exists once.
//!
//! The standard library compiles its sort anew for every comparison, which made up a fifteenth of the WebAssembly module.
//! This one sorts the places of the items, and compares them through a pointer. Where sorting takes time, use the standard one.

use std::cmp::Ordering;

pub trait StableSort<T> {
    fn stable_sort_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    fn stable_sort_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.stable_sort_by(|a, b| key(a).cmp(&key(b)));
    }
}

/// The swaps that sort so many items: each place in turn with the one listed for it.
#[inline(never)]
fn sorting_swaps(count: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sorted: Vec<usize> = (0..count).collect();
    sorted.sort_by(|&a, &b| compare(a, b));
    // Where each item is by now, and which item each place holds.
    let (mut places, mut items): (Vec<usize>, Vec<usize>) = ((0..count).collect(), (0..count).collect());
    for (place, wanted) in sorted.iter_mut().enumerate() {
        let from = places[*wanted];
        (places[items[place]], items[from], *wanted) = (from, items[place], from);
    }
    sorted
}

impl<T> StableSort<T> for [T] {
    fn stable_sort_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        for (place, from) in sorting_swaps(self.len(), &mut |a, b| compare(&self[a], &self[b])).into_iter().enumerate()
        {
            self.swap(place, from);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_equals_the_standard_sort_and_keeps_the_order_of_ties() {
        for count in [0, 1, 2, 7, 500] {
            let mut own: Vec<(usize, usize)> = (0..count).map(|i| ((i * i + 5 * count - 3 * i) % 37, i)).collect();
            let mut standard = own.clone();
            own.stable_sort_by_key(|item| item.0);
            standard.sort_by_key(|item| item.0);
            assert_eq!(own, standard);
        }
    }
}
