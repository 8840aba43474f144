//! Threads in the addon, plain loops in WebAssembly. Results never depend on the number of threads.
//!
//! Each piece of work polls for an abort before it begins.

#[cfg(not(target_arch = "wasm32"))]
use crate::abort::{Signal, Watch, poll};

/// Runs both closures and returns both results.
#[cfg(not(target_arch = "wasm32"))]
pub fn join<A: Send, B: Send>(first: impl FnOnce() -> A + Send, second: impl FnOnce() -> B + Send) -> (A, B) {
    poll();
    let signal = Signal::watched();
    rayon::join(
        || {
            let _watch = Watch::new(signal.clone());
            first()
        },
        || {
            let _watch = Watch::new(signal.clone());
            poll();
            second()
        },
    )
}

/// Runs both closures and returns both results.
#[cfg(target_arch = "wasm32")]
pub fn join<A, B>(first: impl FnOnce() -> A + Send, second: impl FnOnce() -> B + Send) -> (A, B) {
    (first(), second())
}

/// Applies `work` to every item, and keeps their order.
pub fn map<T: Send, R: Send>(items: impl IntoIterator<Item = T>, work: impl Fn(T) -> R + Send + Sync) -> Vec<R> {
    #[cfg(not(target_arch = "wasm32"))]
    {
        use rayon::prelude::*;
        const MOST_TASKS: usize = 2048;
        let (signal, items) = (Signal::watched(), items.into_iter().collect::<Vec<_>>());
        let polled = |_: &mut Watch, item| {
            poll();
            work(item)
        };
        // After an abort each task unwinds on its own, and idle threads would go on splitting them down to single items.
        let fewest = items.len() / MOST_TASKS;
        items.into_par_iter().with_min_len(fewest).map_init(|| Watch::new(signal.clone()), polled).collect()
    }
    #[cfg(target_arch = "wasm32")]
    items.into_iter().map(work).collect()
}

/// [`map`] for work that can fail. The error is that of the first item that failed.
pub fn try_map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> crate::Result<R> + Send + Sync,
) -> crate::Result<Vec<R>> {
    map(items, work).into_iter().collect()
}
