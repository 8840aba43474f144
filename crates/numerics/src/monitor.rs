//! How a long computation reports its progress.

/// The caller's side of a running computation. Any thread may use it.
pub trait Monitor: Sync {
    /// The share of the work that is done, from 0 to 1.
    fn progress(&self, fraction: f64);
}

/// The monitor of a computation that nobody watches.
pub struct Unwatched;

impl Monitor for Unwatched {
    fn progress(&self, _fraction: f64) {}
}
