//! The progress of a solve that does not know how many rounds it will take.

use oseen_numerics::Monitor;

/// The share of the remaining progress that a round takes.
pub const ROUND: f64 = 0.7;

/// A part of the progress.
pub struct Span<'a>(pub &'a dyn Monitor, pub [f64; 2]);

impl Monitor for Span<'_> {
    fn progress(&self, fraction: f64) {
        self.0.progress(self.1[0] + fraction * (self.1[1] - self.1[0]));
    }
}
