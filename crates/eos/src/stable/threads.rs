//! Shares the loops of a step among threads. Work is cut by its size alone, so sums do not depend on the threads.

use oseen_numerics::{abort, parallel, simd};

/// The fewest values that are worth a thread.
const PIECE: usize = 16_000;

/// Into how many pieces to cut a loop over so many values.
pub fn pieces(values: usize) -> usize {
    1 << (values / PIECE).max(1).ilog2().min(6)
}

/// Applies `work`, an `#[inline(always)]` closure, with the widest SIMD. In all it handles about so many `values`.
pub fn each<T: Send, R: Send>(
    values: usize,
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Send + Sync,
) -> Vec<R> {
    abort::poll();
    let vectorised = |item| {
        simd::widest(
            #[inline(always)]
            || work(item),
        )
    };
    if pieces(values) > 1 { parallel::map(items, vectorised) } else { items.into_iter().map(vectorised).collect() }
}
