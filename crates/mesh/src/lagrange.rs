//! The polynomial map of a curved cell: Lagrange interpolation on equally spaced nodes.

use crate::Vec3;
use oseen_numerics::dense::{Mat, product};

/// The nodes of a tetrahedron: barycentric coordinates times `degree`, in the order in which cells store them.
pub fn nodes(degree: usize) -> Vec<[usize; 4]> {
    let mut all = Vec::new();
    for k in 0..=degree {
        for j in 0..=degree - k {
            all.extend((0..=degree - k - j).map(|i| [degree - i - j - k, i, j, k]));
        }
    }
    all
}

/// The nodes of a hexahedron: reference coordinates times `degree`, with x fastest. At degree 1 they are its vertices.
pub fn cube_nodes(degree: usize) -> Vec<[usize; 3]> {
    let side = degree + 1;
    (0..side.pow(3)).map(|index| [index % side, index / side % side, index / side / side]).collect()
}

/// A point of a cell, and the derivatives of the cell's map there along the three reference axes.
#[derive(Clone, Copy)]
pub struct Mapped {
    pub position: Vec3,
    pub tangents: [Vec3; 3],
}

impl Mapped {
    /// The Jacobian determinant. Its sign follows the order of the cell's vertices.
    pub fn determinant(&self) -> f64 {
        self.tangents[0].cross(self.tangents[1]).dot(self.tangents[2])
    }

    /// The gradients of the three reference coordinates.
    pub fn gradients(&self) -> [Vec3; 3] {
        let inverse = 1.0 / self.determinant();
        [(1, 2), (2, 0), (0, 1)].map(|(i, j)| self.tangents[i].cross(self.tangents[j]) * inverse)
    }
}

/// The highest degree of [`Lagrange`].
const HIGHEST_DEGREE: usize = 16;

/// The Lagrange polynomials of one degree on a reference cell.
///
/// A point has four numbers. The last three are its reference coordinates, and in a tetrahedron all are barycentric.
pub struct Lagrange {
    degree: usize,
    is_hexahedral: bool,
    /// The four numbers of each node, times the degree.
    steps: Vec<[usize; 4]>,
}

impl Lagrange {
    pub fn on_tetrahedron(degree: usize) -> Self {
        Self { degree, is_hexahedral: false, steps: nodes(degree) }
    }

    pub fn on_hexahedron(degree: usize) -> Self {
        let steps = cube_nodes(degree).into_iter().map(|[x, y, z]| [0, x, y, z]).collect();
        Self { degree, is_hexahedral: true, steps }
    }

    pub fn node_count(&self) -> usize {
        self.steps.len()
    }

    /// Where a node lies.
    pub fn point(&self, node: usize) -> [f64; 4] {
        self.steps[node].map(|step| step as f64 / self.degree as f64)
    }

    /// `binomial(degree * lambda, n)` with its derivative, for n up to the degree.
    fn binomials(&self, lambda: f64) -> [(f64, f64); HIGHEST_DEGREE + 1] {
        let (mut list, degree) = ([(1.0, 0.0); HIGHEST_DEGREE + 1], self.degree as f64);
        for n in 0..self.degree {
            let ((value, slope), factor, inverse) = (list[n], degree * lambda - n as f64, 1.0 / (n + 1) as f64);
            list[n + 1] = (value * factor * inverse, (slope * factor + value * degree) * inverse);
        }
        list
    }

    /// Gives `visit` each node's number, and the value and the three derivatives of its polynomial at a point.
    #[inline]
    pub fn for_each_function(&self, point: [f64; 4], mut visit: impl FnMut(usize, [f64; 4])) {
        let mut factors = point.map(|lambda| self.binomials(lambda));
        if self.is_hexahedral {
            for axis in 1..4 {
                let downward = self.binomials(1.0 - point[axis]);
                for (up, down) in factors[axis].iter_mut().zip(downward[..=self.degree].iter().rev()) {
                    *up = (up.0 * down.0, up.1 * down.0 - up.0 * down.1);
                }
            }
            factors[0][0] = (1.0, 0.0);
        }
        for (node, steps) in self.steps.iter().enumerate() {
            let ((a, da), (b, db)) = (factors[0][steps[0]], factors[1][steps[1]]);
            let ((c, dc), (d, dd)) = (factors[2][steps[2]], factors[3][steps[3]]);
            let (ab, cd) = (a * b, c * d);
            let origin = da * b * cd;
            visit(node, [ab * cd, a * db * cd - origin, ab * dc * d - origin, ab * c * dd - origin]);
        }
    }

    /// The map of the cell with these nodes, at one point.
    pub fn map(&self, nodes: &[Vec3], point: [f64; 4]) -> Mapped {
        let mut sums = [[0.0; 4]; 3];
        self.for_each_function(point, |node, weights| {
            for (sum, coordinate) in sums.iter_mut().zip(nodes[node].0) {
                (0..4).for_each(|part| sum[part] += weights[part] * coordinate);
            }
        });
        let vector = |part: usize| Vec3(sums.map(|sum| sum[part]));
        Mapped { position: vector(0), tangents: [1, 2, 3].map(vector) }
    }
}

/// Evaluates the maps of cells at fixed reference points.
pub struct Sampler {
    /// One row per node; per point four columns, the value and the three derivatives.
    table: Mat<f64>,
}

impl Sampler {
    pub fn new(lagrange: &Lagrange, points: &[[f64; 4]]) -> Self {
        let mut table = Mat::zeros(lagrange.steps.len(), 4 * points.len());
        for (index, &point) in points.iter().enumerate() {
            lagrange.for_each_function(point, |node, entries| {
                entries.iter().enumerate().for_each(|(part, &entry)| table[(node, 4 * index + part)] = entry);
            });
        }
        Self { table }
    }

    /// The map of the cell with these nodes, at each point.
    pub fn map(&self, nodes: &[Vec3]) -> Vec<Mapped> {
        let values =
            product(self.table.transpose(), Mat::from_fn(nodes.len(), 3, |row, axis| nodes[row][axis]).as_ref());
        let vector = |row: usize| Vec3([0, 1, 2].map(|axis| values[(row, axis)]));
        let mapped = |row: usize| Mapped { position: vector(row), tangents: [1, 2, 3].map(|part| vector(row + part)) };
        (0..values.nrows()).step_by(4).map(mapped).collect()
    }
}
