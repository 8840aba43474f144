//! Gauss nodes in a box and on its walls, and polynomial interpolation between them and the grid.

use super::tables::Table;
use oseen_geometry::Vec3;
use oseen_numerics::quadrature::gauss_legendre;

/// The Gauss nodes of an interval about 0.
#[derive(Clone)]
pub struct GaussNodes(pub Vec<f64>);

impl GaussNodes {
    pub fn new(count: usize, half: f64) -> Self {
        Self(gauss_legendre(count).iter().map(|(x, _)| (2.0 * x - 1.0) * half).collect())
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// The Lagrange polynomials of the nodes: a row for each place, and a column for each node.
    pub fn at(&self, places: impl IntoIterator<Item = f64>) -> Table {
        let polynomial = |node: f64, x: f64| -> f64 {
            self.0.iter().filter(|&&other| other != node).map(|other| (x - other) / (node - other)).product()
        };
        let values = places.into_iter().flat_map(|x| self.0.iter().map(move |&node| polynomial(node, x))).collect();
        Table { values, columns: self.count() }
    }
}

/// The nodes of a box about the origin, with z fastest. Moments on them go by component and then by node.
#[derive(Clone)]
pub struct Nodes(pub [GaussNodes; 3]);

impl Nodes {
    pub fn new(counts: [usize; 3], halves: Vec3) -> Self {
        Self([0, 1, 2].map(|axis| GaussNodes::new(counts[axis], halves[axis])))
    }

    pub fn counts(&self) -> [usize; 3] {
        self.0.each_ref().map(GaussNodes::count)
    }

    pub fn points(&self) -> Vec<Vec3> {
        let [xs, ys, zs] = self.0.each_ref().map(|line| &line.0);
        xs.iter().flat_map(|&x| ys.iter().flat_map(move |&y| zs.iter().map(move |&z| Vec3([x, y, z])))).collect()
    }

    /// For each axis, the matrix that interpolates from these nodes to the other's.
    pub fn interpolation(&self, other: &Self) -> [Table; 3] {
        [0, 1, 2].map(|axis| self.0[axis].at(other.0[axis].0.iter().copied()))
    }
}

/// The two axes that lie in a wall, the slower first.
pub fn tangents(normal: usize) -> [usize; 2] {
    [usize::from(normal == 0), 2 - usize::from(normal == 2)]
}

/// Asks for `of_electric · E + of_magnetic · H`.
#[derive(Clone, Copy)]
pub struct Reading {
    pub of_electric: Vec3,
    pub of_magnetic: Vec3,
}

pub fn unit(axis: usize) -> Vec3 {
    Vec3([0, 1, 2].map(|other| f64::from(other == axis)))
}

/// A node on a wall.
#[derive(Clone, Copy)]
pub struct WallNode {
    pub normal: usize,
    /// Along the normal, 0 for the lower wall and 1 for the upper. Along the other axes, the number of the node.
    pub place: [usize; 3],
}

/// Values on the nodes of six walls: for each normal, by side, tangent, and node along the slower and the faster axis.
pub type WallValues = [Vec<f64>; 3];

pub struct WallNodes {
    pub lines: Nodes,
    pub halves: Vec3,
}

impl WallNodes {
    pub fn new(counts: [usize; 3], halves: Vec3) -> Self {
        Self { lines: Nodes::new(counts, halves), halves }
    }

    /// The nodes along each axis of the walls with this normal.
    pub fn shape(&self, normal: usize) -> [usize; 3] {
        [0, 1, 2].map(|axis| if axis == normal { 2 } else { self.lines.0[axis].count() })
    }

    pub fn zeros(&self) -> WallValues {
        [0, 1, 2].map(|normal| vec![0.0; 2 * self.shape(normal).iter().product::<usize>()])
    }

    pub fn all(&self) -> impl Iterator<Item = WallNode> {
        (0..3).flat_map(|normal| {
            let [nx, ny, nz] = self.shape(normal);
            (0..nx * ny * nz).map(move |i| WallNode { normal, place: [i / (ny * nz), i / nz % ny, i % nz] })
        })
    }

    pub fn position(&self, WallNode { normal, place }: WallNode) -> Vec3 {
        let across = (2.0 * place[normal] as f64 - 1.0) * self.halves[normal];
        Vec3([0, 1, 2].map(|axis| if axis == normal { across } else { self.lines.0[axis].0[place[axis]] }))
    }

    /// The two components of U = E + n × H along the wall, which is zero for a wave that leaves along its normal n.
    pub fn readings(&self, WallNode { normal, place }: WallNode) -> [Reading; 2] {
        let outward = unit(normal) * (2.0 * place[normal] as f64 - 1.0);
        tangents(normal).map(|axis| Reading { of_electric: unit(axis), of_magnetic: unit(axis).cross(outward) })
    }

    /// Where those two components are among the values for the node's normal.
    pub fn slots(&self, WallNode { normal, place }: WallNode) -> [usize; 2] {
        let ([slow, fast], shape) = (tangents(normal), self.shape(normal));
        [0, 1].map(|tangent| ((2 * place[normal] + tangent) * shape[slow] + place[slow]) * shape[fast] + place[fast])
    }
}
