//! A low-pass filter on the history of the panels.
//!
//! Panels of uniform density carry a chequered wave along each face, with a period of under two cells. It gains from
//! every panel that it passes, and at any contrast it grows once a face is large enough: at 8 cells a side for ε = 1.5.
//! The filter removes such frequencies from values that are a few steps old, and changes others at fourth order.

use super::history::{History, Images};
use super::interior::Medium;

/// The widest stage has its points this many cells of light travel apart. It stops a period of twice that.
const WIDEST_GAP: f64 = 0.9;
/// With the two older points filtered already, this share of the fourth difference stops that period exactly.
const STRENGTH: f64 = 21.0 / 256.0;

#[derive(Clone, Copy)]
pub struct Filter {
    /// Of the widest stage, in steps. Each further stage has half the gap, and stops what the one before lets through.
    gap: usize,
}

impl Filter {
    pub const NONE: Self = Self { gap: 0 };

    /// The same filter serves both sides of the surface, whose integrals nearly cancel at low contrast.
    pub fn new(spacing: [f64; 3], medium: Medium, step: f64) -> Self {
        let cell_time = spacing.into_iter().fold(0.0, f64::max) / medium.speed().min(1.0);
        Self { gap: (WIDEST_GAP * cell_time / step).round().max(1.0) as usize }
    }

    /// How many steps of history it reads.
    pub fn depth(self) -> usize {
        self.gap.saturating_mul(4).saturating_add(1)
    }

    /// Call once a step, when the newest values are final.
    pub fn apply(self, history: &mut History<6>) {
        for past in history.pasts() {
            for gap in (0..usize::BITS).map(|halvings| self.gap >> halvings).take_while(|&gap| gap > 0) {
                past[2 * gap] = std::array::from_fn(|i| {
                    let [a, b, c, d, e] = [0, 1, 2, 3, 4].map(|point| past[point * gap][i].0);
                    Images(std::array::from_fn(|m| c[m] - STRENGTH * (a[m] + e[m] - 4.0 * (b[m] + d[m]) + 6.0 * c[m])))
                });
            }
        }
    }
}
