//! The smooth surface through the corners of some facets, given its normals there.
//!
//! Two points p and x of a sphere, with the normals m and n, have `(m + n) . (x - p) = 0`. The surface is where the mean of
//! that over the corners of the nearest facet vanishes. So a sphere comes out exactly, and any other to third order.

use oseen_geometry::Vec3;
use oseen_geometry::simplex::{distance, normal};
use oseen_mesh::Boxes;

/// Facets in a search tree.
pub struct FacetTree {
    pub facets: Vec<[Vec3; 3]>,
    pub boxes: Boxes,
    /// The mean of the facets' least heights.
    width: f64,
}

impl FacetTree {
    pub fn new(facets: Vec<[Vec3; 3]>) -> Self {
        let height = |&[a, b, c]: &[Vec3; 3]| {
            normal([a, b, c]).length() / (b - a).length().max((c - b).length()).max((a - c).length())
        };
        let width = facets.iter().map(height).sum::<f64>() / facets.len() as f64;
        Self { boxes: Boxes::new(facets.iter().copied()), facets, width }
    }

    /// The nearest facet if it lies within `reach`, with its distance.
    pub fn within(&self, point: Vec3, reach: f64) -> Option<(usize, f64)> {
        let all = self.boxes.near(&[point], reach).into_iter().map(|it| (it, distance(point, self.facets[it])));
        all.filter(|it| it.1 <= reach).min_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)))
    }

    pub fn nearest(&self, point: Vec3) -> (usize, f64) {
        let mut reaches = std::iter::successors(Some(0.1 * self.width), |reach| Some(3.0 * reach)).take(40);
        reaches.find_map(|reach| self.within(point, reach)).unwrap_or((0, f64::INFINITY))
    }
}

pub struct SmoothedFacets {
    pub tree: FacetTree,
    /// At the corners of each facet.
    pub normals: Vec<[Vec3; 3]>,
}

impl SmoothedFacets {
    pub fn distance(&self, point: Vec3) -> (f64, Vec3) {
        let facet = self.tree.nearest(point).0;
        let (corners, normals) = (self.tree.facets[facet], self.normals[facet]);
        let weights_along = |direction: Vec3| {
            let area = |i: usize| normal([point, corners[(i + 1) % 3], corners[(i + 2) % 3]]).dot(direction);
            let areas = [0, 1, 2].map(area);
            let weights = areas.map(|it| (it / areas.iter().sum::<f64>()).max(-0.5));
            weights.map(|it| it / weights.iter().sum::<f64>())
        };
        let mean = |weights: [f64; 3]| (0..3).map(|i| normals[i] * weights[i]).sum::<Vec3>().unit();
        // Along the smooth normal, two facets agree on the weights over their common edge.
        let weights = weights_along(mean(weights_along(normal(corners))));
        let own = mean(weights);
        let term = |i: usize| weights[i] * (normals[i] + own).dot(point - corners[i]) / (1.0 + normals[i].dot(own));
        ((0..3).map(term).sum(), own)
    }
}
