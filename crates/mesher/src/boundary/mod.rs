//! The boundary of a solid: smooth patches, and flat facets whose corners lie on them.
//!
//! The facets decide what is inside and where cells end. The patches then curve those cells.

mod closed;
mod faceted;
mod polyhedron;
mod swept;

pub use closed::{ClosedSurface, spelled};
pub use swept::Prism;

use crate::smoothed::FacetTree;
use crate::surface::{Section, Surface, about_axis};
use crate::weld::Welder;
use oseen_geometry::planar::length;
use oseen_geometry::simplex::normal;
use oseen_geometry::{Vec3, bounds};
use std::collections::BTreeMap;

/// Lengths below this share of a solid's size are round-off, also in a file of single precision.
pub const SLACK: f64 = 2e-6;

/// How finely a curved surface is cut into facets.
#[derive(Clone, Copy)]
pub struct Resolution {
    /// The radians by which the normal may turn along the edge of a cell.
    pub turn: f64,
    /// So many facets stand for one such edge.
    pub fineness: usize,
}

impl Resolution {
    /// How many cells an arc of some radians needs.
    fn cells(self, angle: f64) -> usize {
        (angle.abs() / self.turn - 1e-6).ceil().max(1.0) as usize
    }
}

#[derive(Clone, Copy)]
pub struct Facet {
    /// Counterclockwise from outside.
    pub corners: [usize; 3],
    pub patch: usize,
}

pub struct Boundary {
    pub vertices: Welder,
    /// The size of the cells at each vertex. It is infinite at those that the shape does not need.
    pub sizes: Vec<f64>,
    /// The points within a patch at which it has no normal, as the tip of a cone.
    pub tips: Vec<Vec3>,
    pub facets: Vec<Facet>,
    pub patches: Vec<Surface>,
}

impl Boundary {
    /// For a solid of about that size.
    fn empty(size: f64) -> Self {
        let vertices = Welder::new(SLACK * size);
        Self { vertices, sizes: Vec::new(), tips: Vec::new(), facets: Vec::new(), patches: Vec::new() }
    }

    fn add_vertex(&mut self, point: Vec3, size: f64) -> usize {
        let vertex = self.vertices.number(point);
        self.sizes.resize(self.vertices.points.len(), f64::INFINITY);
        self.sizes[vertex] = self.sizes[vertex].min(size);
        vertex
    }

    /// A convex polygon of the last patch, counterclockwise from outside. Its corners may repeat.
    fn add_polygon(&mut self, corners: &[usize]) {
        for last in 2..corners.len() {
            let [a, b, c] = [corners[0], corners[last - 1], corners[last]];
            if a != b && b != c && c != a {
                self.facets.push(Facet { corners: [a, b, c], patch: self.patches.len() - 1 });
            }
        }
    }

    /// The quadrangles between successive rows of vertices. From outside, rows run to the right and follow upward.
    fn add_rows(&mut self, rows: &[Vec<usize>]) {
        for pair in rows.windows(2) {
            for (low, high) in pair[0].windows(2).zip(pair[1].windows(2)) {
                self.add_polygon(&[low[0], low[1], high[1], high[0]]);
            }
        }
    }

    pub fn corners(&self, facet: &Facet) -> [Vec3; 3] {
        facet.corners.map(|vertex| self.vertices.points[vertex])
    }

    pub fn bounds(&self) -> (Vec3, Vec3) {
        bounds(self.vertices.points.iter().copied())
    }

    pub fn tree(&self) -> FacetTree {
        FacetTree::new(self.facets.iter().map(|facet| self.corners(facet)).collect())
    }

    /// Where two patches are tangent, their common edge is found from a third surface that crosses them there.
    pub fn seams(&self) -> BTreeMap<[usize; 2], Surface> {
        let (mut owners, mut seams) = (BTreeMap::new(), BTreeMap::new());
        for Facet { corners, patch } in &self.facets {
            for [from, to] in [0, 1, 2].map(|side| [corners[side], corners[(side + 1) % 3]]) {
                let other = *owners.entry([from.min(to), from.max(to)]).or_insert(*patch);
                let pair = [other.min(*patch), other.max(*patch)];
                if other != *patch && !seams.contains_key(&pair) {
                    seams.extend(self.seam(pair, [from, to].map(|it| self.vertices.points[it])).map(|it| (pair, it)));
                }
            }
        }
        seams
    }

    /// A cone along the normals if the edge is a parallel of a patch, and else the plane of the edge and the normal.
    fn seam(&self, pair: [usize; 2], [from, to]: [Vec3; 2]) -> Option<Surface> {
        let mut patches = pair.map(|patch| &self.patches[patch]);
        let normals = |point: Vec3| patches.map(|patch| patch.distance(point).1);
        let [first, second] = [from, to].map(normals).into_iter().find(|[a, b]| a.dot(*b) > 0.99)?;
        // The axis of a sphere says nothing of its edges, unless the other patch has none.
        patches.sort_unstable_by_key(|patch| match patch {
            Surface::Revolved { section: Section::Circle { centre, .. }, .. } if centre.re.abs() < 1e-9 => 1,
            Surface::Revolved { .. } => 0,
            _ => 2,
        });
        if let Surface::Revolved { origin, axis, section } = *patches[0] {
            let [start, end] = [from, to].map(|point| about_axis(origin, axis, point).0);
            if length(end - start) < 1e-6 * (to - from).length() {
                let normal = section.distance(start).1 * oseen_geometry::planar::Point::I;
                return Some(Surface::revolved(origin, axis, Section::Line { point: start, normal }));
            }
        }
        let is_analytic = !patches.iter().any(|patch| matches!(patch, Surface::Smoothed(_)));
        is_analytic.then(|| Surface::through(from, (to - from).cross(first + second).unit()))
    }

    /// From a point to the surface, on either side of it.
    pub fn distance(&self, point: Vec3) -> f64 {
        let (facet, to_facet) = self.tree().nearest(point);
        let to_patch = self.patches[self.facets[facet].patch].distance(point).0.abs();
        // Beyond an edge a patch goes on, where the surface does not.
        if self.patches[self.facets[facet].patch].is_flat() {
            to_facet
        } else {
            to_patch.max(to_facet - self.bulge(facet))
        }
    }

    /// How far a facet lies from its patch.
    fn bulge(&self, facet: usize) -> f64 {
        let ([a, b, c], patch) = (self.corners(&self.facets[facet]), &self.patches[self.facets[facet].patch]);
        [a + b, b + c, c + a].into_iter().map(|sum| 1.5 * patch.distance(sum * 0.5).0.abs()).fold(0.0, f64::max)
    }

    pub fn holds(&self, point: Vec3) -> bool {
        let tree = self.tree();
        let (facet, distance) = tree.nearest(point);
        match distance < self.bulge(facet) {
            true => self.patches[self.facets[facet].patch].distance(point).0 < 0.0,
            // The shift keeps the ray off the edges of a symmetric body.
            false => encloses(&tree, point + Vec3([0.0, 0.0137, 0.0291]) * distance),
        }
    }

    /// Whether reflections in some coordinate planes make another boundary of it. `tree` is that one's.
    pub fn has_image(&self, other: &Self, tree: &FacetTree, planes: usize) -> bool {
        let mut needed = self.vertices.points.iter().zip(&self.sizes).filter(|it| it.1.is_finite());
        let (low, high) = self.bounds();
        let has_image = |(index, facet): (usize, &Facet)| {
            let middle = self.corners(facet).into_iter().sum::<Vec3>() * (1.0 / 3.0);
            tree.within(middle.reflected(planes), self.bulge(index) + SLACK * (high - low).length()).is_some()
        };
        needed.all(|(point, _)| other.vertices.find(point.reflected(planes)).is_some())
            && self.facets.iter().enumerate().all(has_image)
    }

    /// Of the facets.
    pub fn volume(&self) -> f64 {
        let origin = self.vertices.points[0];
        self.facets.iter().map(|it| normal(self.corners(it)).dot(self.corners(it)[0] - origin) / 6.0).sum()
    }
}

/// Whether a point lies within closed facets: a ray from it along x then crosses an odd number of them.
pub fn encloses(tree: &FacetTree, point: Vec3) -> bool {
    let crosses = |&facet: &usize| {
        let corners = tree.facets[facet];
        let areas = [0, 1, 2].map(|i| normal([point, corners[(i + 1) % 3], corners[(i + 2) % 3]])[0]);
        let is_hit = areas.iter().all(|&area| area > 0.0) || areas.iter().all(|&area| area < 0.0);
        is_hit && (0..3).map(|i| areas[i].abs() * (corners[i][0] - point[0])).sum::<f64>() > 0.0
    };
    tree.boxes.near(&[point, Vec3([1e30, point[1], point[2]])], 0.0).into_iter().filter(crosses).count() % 2 == 1
}
