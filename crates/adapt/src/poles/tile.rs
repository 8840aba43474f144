//! Parts of the plane of k between two wavelengths and two values of Q.

use oseen_numerics::Complex64;

/// All `k = x (1 + j s)` with x and s in two intervals. The slope s is `1 / (2 Q)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tile {
    pub real: [f64; 2],
    pub slope: [f64; 2],
}

impl Tile {
    /// It holds all within a `radius` of k.
    pub fn around(k: Complex64, radius: f64) -> Self {
        let slope = k.im / k.re;
        let height = radius / k.re * slope.hypot(1.0);
        Self { real: [k.re - radius, k.re + radius], slope: [slope - height, slope + height] }
    }

    /// The point at some shares of its width and its height.
    pub fn at(self, [across, up]: [f64; 2]) -> Complex64 {
        let between = |[low, high]: [f64; 2], share: f64| low + (high - low) * share;
        Complex64::new(1.0, between(self.slope, up)) * between(self.real, across)
    }

    pub fn centre(self) -> Complex64 {
        self.at([0.5, 0.5])
    }

    /// Anticlockwise.
    pub fn corners(self) -> [Complex64; 4] {
        [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(|shares| self.at(shares))
    }

    pub fn radius(self) -> f64 {
        (self.at([1.0, 1.0]) - self.centre()).norm()
    }

    pub fn contains(self, k: Complex64) -> bool {
        (self.real[0]..self.real[1]).contains(&k.re) && (self.slope[0]..self.slope[1]).contains(&(k.im / k.re))
    }

    fn is_empty(self) -> bool {
        !(self.real[0] < self.real[1] && self.slope[0] < self.slope[1])
    }

    pub fn intersection(self, other: Self) -> Option<Self> {
        let common = |a: [f64; 2], b: [f64; 2]| [a[0].max(b[0]), a[1].min(b[1])];
        Some(Self { real: common(self.real, other.real), slope: common(self.slope, other.slope) })
            .filter(|it| !it.is_empty())
    }

    /// The least tile that holds both.
    pub fn hull(self, other: Self) -> Self {
        let both = |a: [f64; 2], b: [f64; 2]| [a[0].min(b[0]), a[1].max(b[1])];
        Self { real: both(self.real, other.real), slope: both(self.slope, other.slope) }
    }

    /// Cut across its longer side, and off the middle, where a symmetric problem may have a mode.
    pub fn halves(self) -> [Self; 2] {
        let cut = self.at([0.49, 0.51]);
        let (x, s, Self { real, slope }) = (cut.re, cut.im / cut.re, self);
        match real[1] - real[0] > (slope[1] - slope[0]) * x {
            true => [[real[0], x], [x, real[1]]].map(|real| Self { real, slope }),
            false => [[slope[0], s], [s, slope[1]]].map(|slope| Self { real, slope }),
        }
    }

    /// Up to four tiles that make up what a `hole` leaves of it.
    pub fn without(self, hole: Self) -> Vec<Self> {
        let Some(Self { real, slope }) = self.intersection(hole) else { return vec![self] };
        let beside = [[self.real[0], real[0]], [real[1], self.real[1]]].map(|real| Self { real, ..self });
        let level = [[self.slope[0], slope[0]], [slope[1], self.slope[1]]].map(|slope| Self { real, slope });
        beside.into_iter().chain(level).filter(|it| !it.is_empty()).collect()
    }
}
