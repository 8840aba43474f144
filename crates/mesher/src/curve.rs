//! The maps of the cells, which follow the patches to any degree.
//!
//! To the quadratic map each curved edge and face adds what it still lacks, blended into the cell by the product of its
//! barycentric coordinates (Szabó and Babuška, Finite Element Analysis, section 6.4). That keeps the map smooth.

use crate::patches::Patches;
use crate::triangulation::{EDGES, Tag};
use oseen_geometry::Vec3;
use oseen_geometry::simplex::FACES;

pub struct CellMap<'a> {
    patches: &'a Patches,
    corners: [Vec3; 4],
    bulges: [Vec3; 6],
    /// The edges and the faces that lie on a curved patch, with their patches.
    edges: Vec<([usize; 2], &'a [usize])>,
    faces: Vec<(usize, &'a [usize])>,
    size: f64,
}

impl<'a> CellMap<'a> {
    /// `nodes` are the corners and the bulges of the edges. The patches of each edge and the tag of each face follow.
    pub fn new(nodes: [Vec3; 10], edges: [&'a [usize]; 6], tags: [Tag; 4], patches: &'a Patches) -> Self {
        let (corners, edges) = ([0, 1, 2, 3].map(|corner| nodes[corner]), EDGES.into_iter().zip(edges));
        let faces = (0..4).map(|opposite| (opposite, &patches.sets[tags[opposite]][..]));
        Self {
            patches,
            corners,
            bulges: std::array::from_fn(|edge| nodes[4 + edge]),
            edges: edges.filter(|edge| !patches.are_flat(edge.1)).collect(),
            faces: faces.filter(|face| !patches.are_flat(face.1)).collect(),
            size: EDGES.iter().map(|&[from, to]| (corners[to] - corners[from]).length()).fold(0.0, f64::max),
        }
    }

    fn quadratic(&self, weights: [f64; 4]) -> Vec3 {
        let bulges =
            EDGES.iter().zip(self.bulges).map(|(&[from, to], bulge)| bulge * (4.0 * weights[from] * weights[to]));
        (0..4).map(|corner| self.corners[corner] * weights[corner]).chain(bulges).sum()
    }

    /// What one edge or face lacks, in the map `so_far`. The weights of the other corners are shared among its own.
    fn lack(&self, corners: &[usize], patches: &[usize], weights: [f64; 4], so_far: impl Fn([f64; 4]) -> Vec3) -> Vec3 {
        let product = |weights: [f64; 4]| corners.iter().map(|&corner| weights[corner]).product::<f64>();
        if product(weights) == 0.0 {
            return Vec3::default();
        }
        let rest = (1.0 - corners.iter().map(|&corner| weights[corner]).sum::<f64>()) / corners.len() as f64;
        let own = [0, 1, 2, 3].map(|corner| if corners.contains(&corner) { weights[corner] + rest } else { 0.0 });
        let point = so_far(own);
        (self.patches.project(patches, point, self.size) - point) * (product(weights) / product(own))
    }

    fn with_edges(&self, weights: [f64; 4]) -> Vec3 {
        let lacks = self.edges.iter().map(|(ends, patches)| self.lack(ends, patches, weights, |it| self.quadratic(it)));
        self.quadratic(weights) + lacks.sum()
    }

    /// The tangents at a point less those of the quadratic map, if the two maps differ.
    pub fn corrections(&self, point: [f64; 4]) -> Option<[Vec3; 3]> {
        const STEP: f64 = 1e-4;
        let lack = |weights: [f64; 4]| self.at(weights) - self.quadratic(weights);
        let here = (!self.edges.is_empty()).then(|| lack(point))?;
        let moved =
            |corner: usize| [0, 1, 2, 3].map(|it| point[it] + STEP * (f64::from(it == corner) - f64::from(it == 0)));
        Some([1, 2, 3].map(|corner| (lack(moved(corner)) - here) * STEP.recip()))
    }

    pub fn at(&self, weights: [f64; 4]) -> Vec3 {
        let lacks = self
            .faces
            .iter()
            .map(|&(opposite, patches)| self.lack(&FACES[opposite], patches, weights, |it| self.with_edges(it)));
        self.with_edges(weights) + lacks.sum()
    }
}
