//! A curved tetrahedron with its exact map.

use crate::cell::Region;
use crate::cutting::{Corners, Simplex, whole};
use oseen_mesh::Vec3;
use oseen_mesh::lagrange::Mapped;
use oseen_mesh::planar::periodic::Vertex;
use std::sync::Arc;

/// Barycentric coordinates.
pub type Barycentric = [f64; 4];

/// Of the central differences that give the tangents.
const STEP: f64 = 1e-5;

#[derive(Clone)]
pub struct Tetrahedron {
    pub corners: Corners<4>,
    pub map: Arc<dyn Fn(Barycentric) -> Vec3 + Send + Sync>,
    pub region: Region,
}

pub fn unit(corner: usize) -> Barycentric {
    crate::cutting::unit(corner)
}

impl Simplex<4> for Tetrahedron {
    fn corners(&self) -> &Corners<4> {
        &self.corners
    }

    fn corners_mut(&mut self) -> &mut Corners<4> {
        &mut self.corners
    }

    fn whole_at(&self, weights: Barycentric) -> Vec3 {
        (self.map)(weights)
    }
}

impl Tetrahedron {
    pub fn new(
        vertices: [Vertex; 4],
        region: Region,
        map: impl Fn(Barycentric) -> Vec3 + Send + Sync + 'static,
    ) -> Self {
        Self { corners: whole(vertices), map: Arc::new(map), region }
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

    /// The derivative of the map along the edge from one corner to another.
    pub fn tangent(&self, weights: Barycentric, [from, to]: [usize; 2]) -> Vec3 {
        let moved = |step: f64| self.at([0, 1, 2, 3].map(|i| weights[i] + step * (unit(to)[i] - unit(from)[i])));
        (moved(STEP) - moved(-STEP)) * (0.5 / STEP)
    }

    pub fn mapped(&self, weights: Barycentric) -> Mapped {
        Mapped { position: self.at(weights), tangents: [1, 2, 3].map(|to| self.tangent(weights, [0, to])) }
    }

    /// The coordinates of a point by Newton's method, and by how much they miss it.
    ///
    /// They stay a little within the cell, where the map is regular and its differences can be taken.
    pub fn locate(&self, point: Vec3) -> (Barycentric, f64) {
        let (mut weights, mut best) = ([0.25; 4], ([0.25; 4], f64::MAX));
        for _ in 0..30 {
            let mapped = self.mapped(weights);
            let miss = point - mapped.position;
            let is_stalled = miss.length() > 0.99 * best.1;
            if miss.length() < best.1 {
                best = (weights, miss.length());
            }
            let [a, b, c] = mapped.gradients().map(|gradient| gradient.dot(miss));
            if is_stalled || a.abs() + b.abs() + c.abs() < 1e-10 || !(a + b + c).is_finite() {
                break;
            }
            // A step goes at most nine tenths of the way to a face, except onto one that is near.
            let least = |weight: f64| if weight > 0.03 { weight / 10.0 } else { 1.01 * STEP };
            let moved = [0, 1, 2, 3].map(|i| (weights[i] + [-a - b - c, a, b, c][i]).max(least(weights[i])));
            weights = moved.map(|weight| weight / moved.iter().sum::<f64>());
        }
        best
    }
}
