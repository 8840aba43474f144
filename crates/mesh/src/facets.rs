//! A particle's surface as flat triangles, for measures that need no great accuracy.

use crate::{Cell, Mesh, Vec3, lagrange};
use oseen_geometry::simplex::FACES;
use oseen_numerics::sort::StableSort;
use std::collections::HashSet;

pub type Facet = [Vec3; 3];

const TETRAHEDRON_FACES: [&[usize]; 4] = [&FACES[0], &FACES[1], &FACES[2], &FACES[3]];
const CUBE_FACES: [&[usize]; 6] =
    [&[0, 2, 4, 6], &[1, 3, 5, 7], &[0, 1, 4, 5], &[2, 3, 6, 7], &[0, 1, 2, 3], &[4, 5, 6, 7]];

/// The corners of the `count^2` parts of a triangle, as weights that add up to `count`.
pub(crate) fn subdivision(count: usize) -> Vec<[usize; 3]> {
    let steps = (0..count).flat_map(|i| (0..count - i).map(move |j| (i, j)));
    let parts = steps.flat_map(|(i, j)| {
        let downward = (i + j + 1 < count).then_some([(i + 1, j), (i, j + 1), (i + 1, j + 1)]);
        downward.into_iter().chain([[(i, j), (i + 1, j), (i, j + 1)]])
    });
    parts.flatten().map(|(i, j)| [count - i - j, i, j]).collect()
}

impl Mesh {
    /// The surface of the meshed part. Each edge of a curved face is cut into `count` pieces.
    pub fn facets(&self, count: usize) -> Vec<Facet> {
        let (faces, corners): (&[&[usize]], Vec<[f64; 4]>) = if self.is_hexahedral() {
            (&CUBE_FACES, lagrange::cube_nodes(1).iter().map(|&[x, y, z]| [0, x, y, z].map(|x| x as f64)).collect())
        } else {
            (&TETRAHEDRON_FACES, lagrange::nodes(1).iter().map(|node| node.map(|x| x as f64)).collect())
        };
        let key = |cell: &Cell, face: &[usize]| {
            let mut vertices: Vec<usize> = face.iter().map(|&corner| cell.vertices[corner]).collect();
            vertices.sort_unstable();
            vertices
        };
        let (shell, inner): (Vec<&Cell>, Vec<&Cell>) = self.cells.iter().partition(|cell| cell.region == self.shell);
        let of_shell: HashSet<_> = shell.iter().flat_map(|cell| faces.iter().map(|face| key(cell, face))).collect();
        let (count, mut facets) = (if self.degree == 1 { 1 } else { count }, Vec::new());
        for face in faces {
            let place = |triangle: &[usize], weights: [usize; 3]| {
                let sum = |axis: usize| (0..3).map(|i| corners[triangle[i]][axis] * weights[i] as f64).sum::<f64>();
                [0, 1, 2, 3].map(|axis| sum(axis) / count as f64)
            };
            let points = face.windows(3).flat_map(|t| subdivision(count).into_iter().map(move |w| place(t, w)));
            let sampler = self.sampler(&points.collect::<Vec<_>>());
            for cell in inner.iter().filter(|cell| of_shell.contains(&key(cell, face))) {
                facets.extend(sampler.map(&cell.nodes).chunks(3).map(|part| [0, 1, 2].map(|i| part[i].position)));
            }
        }
        facets
    }

    /// The area of the whole particle's shadow along a unit vector.
    pub fn shadow(&self, direction: Vec3) -> f64 {
        let images = |facet: Facet| self.reflections().map(move |planes| facet.map(|point| point.reflected(planes)));
        shadow_of(&self.facets(8).into_iter().flat_map(images).collect::<Vec<_>>(), direction)
    }
}

/// The area of the shadow of some facets along a unit vector, to about three digits.
pub fn shadow_of(facets: &[Facet], direction: Vec3) -> f64 {
    const LINES: usize = 1000;
    // A slanted direction, so that no edge of a box lies along the lines.
    let seeds = [Vec3([0.36, 0.48, 0.8]), Vec3([0.8, -0.6, 0.0])].map(|seed| direction.cross(seed));
    let up = seeds[usize::from(seeds[0].length() < 0.5)].unit();
    let side = direction.cross(up);
    let flat: Vec<_> = facets.iter().map(|facet| facet.map(|point| [side, up].map(|axis| axis.dot(point)))).collect();
    let span = |points: &[[f64; 2]]| points.iter().fold((f64::MAX, f64::MIN), |s, p| (s.0.min(p[1]), s.1.max(p[1])));
    let (bottom, top) = span(flat.as_flattened());
    let (step, mut lines) = ((top - bottom) / LINES as f64, vec![Vec::new(); LINES]);
    for triangle in &flat {
        let (low, high) = span(triangle);
        let [first, end] = [low, high].map(|height| (((height - bottom) / step).round() as usize).min(LINES));
        for (line, intervals) in lines.iter_mut().enumerate().take(end).skip(first) {
            let height = bottom + (line as f64 + 0.5) * step;
            let edges = (0..3).map(|i| (triangle[i], triangle[(i + 1) % 3]));
            let cuts = edges.filter(|(a, b)| (a[1] < height) != (b[1] < height));
            let places = cuts.map(|(a, b)| a[0] + (b[0] - a[0]) * (height - a[1]) / (b[1] - a[1]));
            intervals.push(places.fold((f64::MAX, f64::MIN), |(from, to), x| (from.min(x), to.max(x))));
        }
    }
    let covered = |mut intervals: Vec<(f64, f64)>| {
        intervals.retain(|(from, to)| from < to);
        intervals.stable_sort_by(|a, b| a.0.total_cmp(&b.0));
        let grow =
            |(length, end): (f64, f64), &(from, to): &(f64, f64)| (length + (to - from.max(end)).max(0.0), end.max(to));
        intervals.iter().fold((0.0, f64::MIN), grow).0
    };
    step * lines.into_iter().map(covered).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use crate::Vec3;
    use crate::testing::octant;
    use oseen_geometry::Shape;
    use std::f64::consts::PI;

    #[test]
    fn facets_approach_a_spheres_area_at_second_order() {
        let mesh = octant(Shape::Sphere { radius: 40.0 }, 8);
        let [coarse, fine] = [6, 12].map(|count| {
            let area: f64 = mesh.facets(count).iter().map(|&[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum();
            1.0 - area / (PI / 2.0 * 1600.0)
        });
        assert!(fine > 0.0 && (coarse / fine - 4.0).abs() < 0.2, "{coarse}, then {fine}");
    }

    #[test]
    fn a_box_casts_the_shadow_of_its_faces_in_view() {
        let mesh = octant(Shape::Box { size: [20.0, 30.0, 50.0], rounding: 0.0 }, 2);
        for direction in [[0.0, 0.0, 1.0], [0.36, 0.48, 0.8], [2.0, -3.0, 6.0]].map(|parts| Vec3(parts).unit()) {
            let exact = Vec3(direction.0.map(f64::abs)).dot(Vec3([1500.0, 1000.0, 600.0]));
            assert!((mesh.shadow(direction) / exact - 1.0).abs() < 1e-4);
        }
    }
}
