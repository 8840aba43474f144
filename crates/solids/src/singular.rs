//! A map of the reference cell onto itself that crowds its points toward a sharp edge or a corner.
//!
//! There a potential goes as `r^nu` with `nu < 1`, which polynomials follow only slowly. With `r = s^m` it goes as `s^(m nu)`,
//! so the error falls m times as fast with the order, and no cell is added. The quarter-point elements of fracture mechanics
//! do this with m = 2 (Barsoum, Int. J. Numer. Methods Eng. 10, 1976).
//!
//! s is the sum of the barycentric coordinates of the corners that are not sharp. The map depends on nothing but which
//! corners those are, so neighbours agree on it, and it leaves the far side of the cell as it is.

use oseen_geometry::Vec3;
use oseen_mesh::lagrange::Mapped;

/// The corners of a cell that its points are crowded toward, as bits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct SingularMap(pub usize);

/// m. With 3 the smooth part of the field needs too high an order.
const POWER: i32 = 2;

impl SingularMap {
    pub fn is_identity(self) -> bool {
        self.0 == 0 || self.0 == 15
    }

    fn is_sharp(self, corner: usize) -> bool {
        self.0 >> corner & 1 == 1
    }

    fn distance(self, point: [f64; 4]) -> f64 {
        (0..4).filter(|&corner| !self.is_sharp(corner)).map(|corner| point[corner]).sum()
    }

    /// The factor on a corner's coordinate, and its derivative by s. On sharp ones it is `(1 - s^m) / (1 - s)`.
    fn factor(self, corner: usize, s: f64) -> [f64; 2] {
        let first = if self.is_sharp(corner) { 0 } else { POWER - 1 };
        (first..POWER)
            .fold([0.0; 2], |[value, slope], n| [value + s.powi(n), slope + f64::from(n) * s.powi((n - 1).max(0))])
    }

    /// The point of the cell that a point of the reference cell stands for.
    pub fn forward(self, point: [f64; 4]) -> [f64; 4] {
        if self.is_identity() {
            point
        } else {
            [0, 1, 2, 3].map(|corner| point[corner] * self.factor(corner, self.distance(point))[0])
        }
    }

    /// A point on the edge itself, where the field has no value, is taken a little way off it.
    pub fn backward(self, point: [f64; 4]) -> [f64; 4] {
        if self.is_identity() {
            return point;
        }
        let inner = point.map(|weight| weight.max(1e-5));
        let inner = inner.map(|weight| weight / inner.iter().sum::<f64>());
        let s = self.distance(inner).powf(f64::from(POWER).recip());
        [0, 1, 2, 3].map(|corner| inner[corner] / self.factor(corner, s)[0])
    }

    /// The whole map at a point of the reference cell, given the cell's own map at its image.
    pub fn compose(self, point: [f64; 4], own: Mapped) -> Mapped {
        if self.is_identity() {
            return own;
        }
        let factors = [0, 1, 2, 3].map(|corner| self.factor(corner, self.distance(point)));
        let along = |axis: usize| -> Vec3 {
            let growth = f64::from(self.is_sharp(0)) - f64::from(self.is_sharp(axis));
            let slope = |corner: usize| {
                f64::from(corner == axis) * factors[corner][0] + point[corner] * factors[corner][1] * growth
            };
            (1..4).map(|corner| own.tangents[corner - 1] * slope(corner)).sum()
        };
        Mapped { tangents: [1, 2, 3].map(along), ..own }
    }
}
