//! The geometry of a lattice: a reduced basis, and the folding of points into the central cell.

use crate::Lattice;
use oseen_numerics::Result;
use oseen_numerics::error::invalid;
use qd::Quad;

pub type Vector = [f64; 2];
/// A vector with 32 digits, for sums that cancel.
pub type PreciseVector = [Quad; 2];

/// Lengths for which the fifth powers in a Hessian stay far from overflow.
pub const LENGTHS: std::ops::RangeInclusive<f64> = 1e-30..=1e30;

pub fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

pub fn norm(a: Vector) -> f64 {
    a[0].hypot(a[1])
}

/// `i * basis[0] + j * basis[1]`
pub fn combine(basis: [Vector; 2], [i, j]: Vector) -> Vector {
    [i * basis[0][0] + j * basis[1][0], i * basis[0][1] + j * basis[1][1]]
}

pub fn widen(vector: Vector) -> PreciseVector {
    vector.map(Quad::from_f64)
}

#[inline(always)]
pub fn narrow([x, y]: PreciseVector) -> Vector {
    [x.0 + x.1, y.0 + y.1]
}

pub fn combine_precisely(basis: [PreciseVector; 2], multiples: Vector) -> PreciseVector {
    let [i, j] = widen(multiples);
    [0, 1].map(|axis| i * basis[0][axis] + j * basis[1][axis])
}

/// The cell `u * vectors[0] + v * vectors[1]` with `|u|, |v| <= 1/2`. In one dimension the second vector is zero.
#[derive(Clone, Debug)]
pub struct Cell {
    pub dimensions: usize,
    /// The shortest basis, longer vector first.
    pub vectors: [Vector; 2],
    /// `u` and `v` of a point are its dot products with these.
    pub duals: [Vector; 2],
    /// `2 pi` times the duals.
    pub reciprocal: [PreciseVector; 2],
    /// The basis as the caller gave it.
    pub given: [Vector; 2],
    /// Length or area.
    pub size: f64,
    /// The vectors in two parts. The heads have 26 bits on one grid, so that their integer combinations are exact.
    heads: [Vector; 2],
    tails: [Vector; 2],
}

impl Cell {
    pub fn new(lattice: Lattice) -> Result<Self> {
        match lattice {
            Lattice::LineSources { period } | Lattice::PointChain { period } => {
                if !LENGTHS.contains(&period) {
                    return Err(invalid(format!(
                        "lattice.period is {period:?}, but must lie between 1e-30 and 1e30. Choose another length unit."
                    )));
                }
                Ok(Self::spanned(1, [[period, 0.0], [0.0; 2]], [[1.0, 0.0], [0.0, 1.0]]))
            }
            Lattice::PointGrid { vectors: vectors @ [a, b] } => {
                if !(LENGTHS.contains(&norm(a)) && LENGTHS.contains(&norm(b))) {
                    return Err(invalid(format!(
                        "lattice.vectors are {vectors:?}, but each length must lie between 1e-30 and 1e30. \
                         For a single row of points use the kind \"point-chain\"."
                    )));
                }
                if (a[0] * b[1] - a[1] * b[0]).abs() <= 1e-12 * dot(a, a).max(dot(b, b)) {
                    return Err(invalid(format!(
                        "lattice.vectors {a:?} and {b:?} span no area. Give two vectors that are not parallel, \
                         or use the kind \"point-chain\" for a single row of points."
                    )));
                }
                Ok(Self::spanned(2, vectors, reduce(vectors)))
            }
            Lattice::PointCrystal { .. } => Err(invalid(
                "lattice.kind is \"point-crystal\", which the published recipe does not cover. Use the planned sums.",
            )),
        }
    }

    fn spanned(dimensions: usize, given: [Vector; 2], multiples: [Vector; 2]) -> Self {
        let precise @ [a, b] = multiples.map(|multiple| combine_precisely(given.map(widen), multiple));
        let vectors = precise.map(narrow);
        let grid = 2f64.powi(norm(vectors[0]).log2().ceil() as i32 - 26);
        let heads = vectors.map(|vector| vector.map(|x| (x / grid).round() * grid));
        let tails = [0, 1].map(|n| narrow([0, 1].map(|axis| precise[n][axis] - Quad::from_f64(heads[n][axis]))));
        let (size, precise_duals) = if dimensions == 1 {
            (a[0], [[a[0].recip(), Quad::ZERO], [Quad::ZERO; 2]])
        } else {
            let area = a[0] * b[1] - a[1] * b[0];
            (area.abs(), [[b[1] / area, -b[0] / area], [-a[1] / area, a[0] / area]])
        };
        let reciprocal = precise_duals.map(|dual| dual.map(|part| part * (Quad::PI + Quad::PI)));
        Self { dimensions, vectors, duals: precise_duals.map(narrow), reciprocal, given, size: size.0, heads, tails }
    }

    /// The period, or the side of a square of the same area.
    pub fn length(&self) -> f64 {
        if self.dimensions == 1 { self.size } else { self.size.sqrt() }
    }

    /// The distance between neighbouring sources.
    pub fn shortest(&self) -> f64 {
        norm(self.vectors[self.dimensions - 1])
    }

    /// The distance from the centre to the farthest corner.
    pub fn radius(&self) -> f64 {
        norm(combine(self.vectors, [0.5, 0.5])).max(norm(combine(self.vectors, [0.5, -0.5])))
    }

    /// The indices of the cell that holds a point, and the point's offset from that cell's source.
    /// The offset keeps its relative accuracy however near that source the point lies.
    #[inline(always)]
    pub fn fold(&self, point: Vector) -> (Vector, Vector) {
        let index = [dot(self.duals[0], point).round_ties_even(), dot(self.duals[1], point).round_ties_even()];
        let (head, tail) = (combine(self.heads, index), combine(self.tails, index));
        (index, [(point[0] - head[0]) - tail[0], (point[1] - head[1]) - tail[1]])
    }

    /// The distance from a point outside the cell to its boundary.
    pub fn distance(&self, point: Vector) -> f64 {
        let edges = [([0.0, 0.5], 0), ([0.0, -0.5], 0), ([0.5, 0.0], 1), ([-0.5, 0.0], 1)];
        let distances = edges.into_iter().filter(|&(_, along)| along < self.dimensions).map(|(middle, along)| {
            let (middle, edge) = (combine(self.vectors, middle), self.vectors[along]);
            let offset = [point[0] - middle[0], point[1] - middle[1]];
            let share = (dot(offset, edge) / dot(edge, edge)).clamp(-0.5, 0.5);
            norm([offset[0] - share * edge[0], offset[1] - share * edge[1]])
        });
        distances.fold(f64::INFINITY, f64::min)
    }
}

/// Lagrange-Gauss reduction: the multiples of the given vectors that form the shortest basis, longer vector first.
fn reduce(given: [Vector; 2]) -> [Vector; 2] {
    let (mut long, mut short) = ([1.0, 0.0], [0.0, 1.0]);
    let vector = |multiple| narrow(combine_precisely(given.map(widen), multiple));
    loop {
        let steps = (dot(vector(long), vector(short)) / dot(vector(short), vector(short))).round_ties_even();
        long = [long[0] - steps * short[0], long[1] - steps * short[1]];
        if norm(vector(long)) >= norm(vector(short)) {
            return [long, short];
        }
        (long, short) = (short, long);
    }
}
