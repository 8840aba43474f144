//! A lattice in the plane. Its basis is reduced by the method of Lagrange and Gauss.

use crate::planar::Point;

/// A lattice vector, in terms of [`Lattice::vectors`].
pub type Shift = [i32; 2];

/// Of the period: points that are closer are one.
pub const COINCIDENT: f64 = 1e-7;

/// A grating has a second vector too, along y, which plays no part.
#[derive(Clone, Copy)]
pub struct Lattice {
    pub vectors: [Point; 2],
}

impl Lattice {
    /// The two shortest vectors that span the same lattice. Those of a rectangular one are along +x and +y.
    pub fn reduced(mut first: Point, mut second: Point) -> Self {
        while (second / first).re.abs().max((first / second).re.abs()) > 0.5 + 1e-9 {
            second -= first * (second / first).re.round();
            first -= second * (first / second).re.round();
        }
        let [first, second] = if first.re.abs() >= second.re.abs() { [first, second] } else { [second, first] };
        Self { vectors: [first * first.re.signum(), second * second.im.signum()] }
    }

    pub fn area(&self) -> f64 {
        (self.vectors[0].conj() * self.vectors[1]).im.abs()
    }

    pub fn shortest(&self) -> f64 {
        self.vectors[0].norm().min(self.vectors[1].norm())
    }

    /// The distance below which points are one.
    pub fn margin(&self) -> f64 {
        COINCIDENT * self.shortest()
    }

    pub fn vector(&self, [m, n]: Shift) -> Point {
        self.vectors[0] * f64::from(m) + self.vectors[1] * f64::from(n)
    }

    /// A point in terms of the two vectors.
    pub fn coordinates(&self, point: Point) -> [f64; 2] {
        let [a, b] = self.vectors;
        [(point / b).im / (a / b).im, (point / a).im / (b / a).im]
    }

    /// The lattice vector that is the middle of the cell around a point.
    pub fn cell_of(&self, point: Point) -> Shift {
        self.coordinates(point).map(|value| value.round() as i32)
    }

    /// The copy of a point that lies in the cell around the origin. It may be more cells away than a shift can count.
    pub fn folded(&self, point: Point) -> Point {
        let [m, n] = self.coordinates(point).map(f64::round);
        point - self.vectors[0] * m - self.vectors[1] * n
    }

    /// The lattice vector at that point, if there is one.
    pub fn shift_at(&self, point: Point) -> Option<Shift> {
        let shift = self.cell_of(point);
        ((point - self.vector(shift)).norm() <= self.margin()).then_some(shift)
    }

    /// The lattice vectors within a distance of a point.
    pub fn shifts_near(self, point: Point, distance: f64) -> impl Iterator<Item = Shift> {
        let span = move |axis: usize| {
            let (middle, half) =
                (self.coordinates(point)[axis], distance * self.vectors[1 - axis].norm() / self.area());
            (middle - half).ceil() as i32..=(middle + half).floor() as i32
        };
        let all = span(0).flat_map(move |m| span(1).map(move |n| [m, n]));
        all.filter(move |&shift| (self.vector(shift) - point).norm() <= distance)
    }
}
