//! The memory that the scheme will need, from the sizes alone.

use super::filter::Filter;
use super::interior::Medium;
use super::retarded::PAIR_BYTES;
use super::slopes::SLOPE_BYTES_PER_PANEL;
use super::weights::depth;
use oseen_geometry::Vec3;

const NUMBER_BYTES: f64 = 8.0;
/// An offset's entry, its copy among the terms with no delay, and its key while the table is built.
const ENTRY_BYTES: f64 = 170.0;
/// The numbers of the steps and their work space. Those of a panel include the basis of its iteration.
const PER_CELL: f64 = 40.0;
const PER_PANEL: f64 = 400.0;

/// The counts are not integers, since those of a grid that is about to be refused could overflow.
pub struct Sizes {
    pub counts: [f64; 3],
    pub spacing: [f64; 3],
    pub step: f64,
}

impl Sizes {
    /// Each count is rounded up to an even one, since an element on a mirror plane is stored twice.
    pub fn cells(&self) -> f64 {
        self.counts.iter().map(|count| count + count % 2.0).product()
    }

    pub fn panels(&self) -> f64 {
        self.counts.iter().map(|count| 2.0 * self.cells() / (count + count % 2.0)).sum()
    }

    pub fn diagonal(&self) -> f64 {
        Vec3([0, 1, 2].map(|axis| self.counts[axis] * self.spacing[axis])).length()
    }

    /// The bytes of so many densities, kept for as long as light of this speed takes over `distance`.
    pub fn history(&self, densities: f64, distance: f64, speed: f64) -> f64 {
        NUMBER_BYTES * densities * depth(distance, speed * self.step)
    }

    /// The bytes of a retarded sum. A growing list of taps may hold twice their size.
    pub fn weights(&self, targets: f64, sources: f64, offsets: f64, speed: f64) -> f64 {
        let taps = depth(Vec3(self.spacing).length(), speed * self.step);
        targets * sources / 8.0 * PAIR_BYTES as f64 + offsets * (2.0 * taps * 4.0 * NUMBER_BYTES + ENTRY_BYTES)
    }

    pub fn grid(&self) -> f64 {
        NUMBER_BYTES * (PER_CELL * self.cells() + PER_PANEL * self.panels())
    }

    /// The bytes of the boundary part's histories, and of its weights.
    pub fn boundary(&self, medium: Medium) -> [f64; 2] {
        let (cells, panels, diagonal, speed) = (self.cells(), self.panels(), self.diagonal(), medium.speed());
        let filtered = Filter::new(self.spacing, medium, self.step).depth() as f64 * self.step;
        // Panels at a right angle have an offset for each cell, and parallel ones for each panel.
        let surface = |speed: f64| {
            [
                self.history(6.0 * panels, diagonal.max(filtered * speed), speed),
                self.weights(panels, panels, 6.0 * cells + panels, speed),
            ]
        };
        let volume = [self.history(4.0 * cells, diagonal, speed), self.weights(panels, cells, 3.0 * cells, speed)];
        let slopes = [0.0, panels * SLOPE_BYTES_PER_PANEL as f64];
        [0, 1].map(|i| surface(speed)[i] + surface(1.0)[i] + slopes[i] + medium.current.map_or(0.0, |_| volume[i]))
    }
}
