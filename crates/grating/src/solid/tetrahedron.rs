//! A curved tetrahedron with its exact map.

use crate::cell::Region;
use oseen_mesh::Vec3;
use oseen_mesh::lagrange::Mapped;
use oseen_mesh::planar::periodic::Vertex;
use oseen_numerics::sort::StableSort;
use std::sync::Arc;

/// Barycentric coordinates.
pub type Barycentric = [f64; 4];

/// Of the central differences that give the tangents.
const STEP: f64 = 1e-5;

#[derive(Clone)]
pub struct Tetrahedron {
    /// Ascending, each with its coordinates under `map`.
    pub corners: [(Vertex, Barycentric); 4],
    pub map: Arc<dyn Fn(Barycentric) -> Vec3 + Send + Sync>,
    pub region: Region,
}

pub fn unit(corner: usize) -> Barycentric {
    [0, 1, 2, 3].map(|other| f64::from(other == corner))
}

impl Tetrahedron {
    pub fn new(
        vertices: [Vertex; 4],
        region: Region,
        map: impl Fn(Barycentric) -> Vec3 + Send + Sync + 'static,
    ) -> Self {
        let corners = [0, 1, 2, 3].map(|corner| (vertices[corner], unit(corner)));
        Self { corners, map: Arc::new(map), region }.sorted()
    }

    pub fn sorted(mut self) -> Self {
        self.corners.stable_sort_by_key(|corner| corner.0);
        self
    }

    pub fn vertices(&self) -> [Vertex; 4] {
        self.corners.map(|corner| corner.0)
    }

    /// The coordinates under `map` of a point with these in the tetrahedron itself.
    pub fn lifted(&self, weights: Barycentric) -> Barycentric {
        [0, 1, 2, 3].map(|axis| (0..4).map(|corner| weights[corner] * self.corners[corner].1[axis]).sum())
    }

    pub fn at(&self, weights: Barycentric) -> Vec3 {
        (self.map)(self.lifted(weights))
    }

    /// The same cell with its resolution crowded toward the corners that pull. All its faces stay in place.
    ///
    /// The distance t from them becomes `t (1 - pull (1 - t))`, so a field that goes as a power of it gets twice the exponent.
    pub fn crowded(self, pulls: [f64; 4]) -> Self {
        if pulls == [0.0; 4] {
            return self;
        }
        Self::new(self.vertices(), self.region, move |weights| {
            let mean: f64 = (0..4).map(|i| weights[i] * pulls[i]).sum();
            self.at([0, 1, 2, 3].map(|i| weights[i] * (1.0 + pulls[i] - mean)))
        })
    }

    pub fn position(&self, corner: usize) -> Vec3 {
        self.at(unit(corner))
    }

    /// The derivative of the map along the edge from one corner to another.
    pub fn tangent(&self, weights: Barycentric, [from, to]: [usize; 2]) -> Vec3 {
        let moved = |step: f64| self.at([0, 1, 2, 3].map(|i| weights[i] + step * (unit(to)[i] - unit(from)[i])));
        (moved(STEP) - moved(-STEP)) * (0.5 / STEP)
    }

    pub fn mapped(&self, weights: Barycentric) -> Mapped {
        Mapped { position: self.at(weights), tangents: [1, 2, 3].map(|to| self.tangent(weights, [0, to])) }
    }
}
