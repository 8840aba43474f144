//! The patches of a surface of triangles: its flat faces or, if it stands for a smooth body, all between its true edges.

use super::closed::{ClosedSurface, sides};
use super::{Boundary, Facet, Resolution, SLACK};
use crate::smoothed::{FacetTree, SmoothedFacets};
use crate::surface::Surface;
use oseen_geometry::simplex::normal;
use oseen_geometry::{Placement, Vec3};
use oseen_numerics::abort;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Facets that meet at more than 35 degrees make a true edge. This is the cosine.
const CREASE: f64 = 0.819;
/// A flat part that is this many times wider than all that joins it smoothly is a true face.
const WIDE: f64 = 3.0;

struct Triangles<'a> {
    surface: &'a ClosedSurface,
    edges: BTreeMap<[usize; 2], Vec<usize>>,
    normals: Vec<Vec3>,
}

impl Triangles<'_> {
    fn neighbours(&self, triangle: usize) -> impl Iterator<Item = usize> {
        let all =
            sides(self.surface.triangles[triangle]).into_iter().flat_map(|[a, b]| &self.edges[&[a.min(b), a.max(b)]]);
        all.copied().filter(move |&other| other != triangle)
    }

    fn is_smooth(&self, first: usize, second: usize) -> bool {
        self.normals[first].dot(self.normals[second]) > CREASE
    }

    /// Connected groups, each grown from its largest triangle. `joins` is asked about (that one, a member, its neighbour).
    fn groups(&self, joins: impl Fn(usize, usize, usize) -> bool) -> Vec<Vec<usize>> {
        let areas: Vec<f64> = (0..self.normals.len()).map(|it| normal(self.surface.corners(it)).length()).collect();
        let (mut seeds, mut is_taken, mut groups) =
            (Vec::from_iter(0..areas.len()), vec![false; areas.len()], Vec::new());
        seeds.sort_unstable_by(|&a, &b| areas[b].total_cmp(&areas[a]).then(a.cmp(&b)));
        for seed in seeds {
            let (mut group, mut next) =
                (Vec::from_iter((!std::mem::replace(&mut is_taken[seed], true)).then_some(seed)), 0);
            while let Some(&member) = group.get(next) {
                next += 1;
                for other in self.neighbours(member).filter(|&other| joins(seed, member, other)) {
                    group.extend((!std::mem::replace(&mut is_taken[other], true)).then_some(other));
                }
            }
            groups.extend((!group.is_empty()).then_some(group));
        }
        groups
    }

    fn is_in_plane(&self, of: usize, triangle: usize, slack: f64) -> bool {
        let origin = self.surface.corners(of)[0];
        self.surface.corners(triangle).iter().all(|&corner| self.normals[of].dot(corner - origin).abs() <= slack)
    }

    /// For each triangle, whether it belongs to a true flat face among the `flat` groups.
    fn in_true_faces(&self, flat: &[Vec<usize>]) -> Vec<bool> {
        let mut owners = vec![0; self.normals.len()];
        flat.iter().enumerate().for_each(|(group, all)| all.iter().for_each(|&triangle| owners[triangle] = group));
        let mut perimeters = vec![0.0; flat.len()];
        for (&[a, b], triangles) in self.edges.iter().filter(|(_, it)| owners[it[0]] != owners[it[it.len() - 1]]) {
            let length = (self.surface.points[b] - self.surface.points[a]).length();
            triangles.iter().for_each(|&triangle| perimeters[owners[triangle]] += length);
        }
        let area = |group: &Vec<usize>| group.iter().map(|&it| normal(self.surface.corners(it)).length()).sum::<f64>();
        let widths: Vec<f64> = flat.iter().zip(perimeters).map(|(group, perimeter)| area(group) / perimeter).collect();
        let is_face = |(group, all): (usize, &Vec<usize>)| {
            let mut joined =
                all.iter().flat_map(|&it| self.neighbours(it).filter(move |&other| self.is_smooth(it, other)));
            all.len() > 4 || joined.all(|other| owners[other] == group || widths[group] > WIDE * widths[owners[other]])
        };
        let are_faces: Vec<bool> = flat.iter().enumerate().map(is_face).collect();
        owners.iter().map(|&group| are_faces[group]).collect()
    }

    /// At a corner of a triangle, from those of `around` that no true edge parts from it. Max's weights are exact on a
    /// sphere (J. Graph. Tools 4, 1999). A true face keeps its own normal.
    fn normal_at(&self, triangle: usize, vertex: usize, around: &[usize], in_true_face: &[bool]) -> Vec3 {
        let (mut fan, mut next) = (vec![triangle], 0);
        while let Some(&member) = fan.get(next) {
            next += 1;
            let joined = self.neighbours(member).filter(|&it| around.contains(&it) && self.is_smooth(member, it));
            fan.extend(joined.filter(|it| !fan.contains(it)).collect::<Vec<_>>());
        }
        let weighted = |&member: &usize| {
            let others = self.surface.triangles[member].into_iter().filter(|&it| it != vertex);
            let squares = others.map(|it| (self.surface.points[it] - self.surface.points[vertex]).length().powi(2));
            normal(self.surface.corners(member)) * squares.product::<f64>().recip()
        };
        let mean = fan.iter().map(weighted).sum::<Vec3>().unit();
        let is_tip = fan.iter().any(|&member| mean.dot(self.normals[member]) < CREASE);
        match fan.iter().find(|&&member| in_true_face[member]) {
            Some(&face) => self.normals[face],
            // At a tip each direction has its own normal.
            None if is_tip => self.normals[triangle],
            None => mean,
        }
    }
}

impl Boundary {
    /// In the coordinates of a `frame`. With a `resolution` its facets are curved through their normals.
    pub fn faceted(given: &ClosedSurface, frame: &Placement, resolution: Option<Resolution>) -> Self {
        let points: Vec<Vec3> = given.points.iter().map(|&point| frame.point_in(point)).collect();
        let (surface, slack) = (&ClosedSurface { points, triangles: given.triangles.clone() }, SLACK * given.size());
        let normals = (0..surface.triangles.len()).map(|triangle| normal(surface.corners(triangle)).unit()).collect();
        let all = Triangles { surface, edges: surface.edges(), normals };
        let flat = all.groups(|seed, _, other| all.is_in_plane(seed, other, slack));
        let (mut boundary, mut around) = (Self::empty(given.size() / 4.0), vec![Vec::new(); surface.points.len()]);
        let numbers: Vec<usize> =
            surface.points.iter().map(|&point| boundary.add_vertex(point, f64::INFINITY)).collect();
        surface
            .triangles
            .iter()
            .enumerate()
            .for_each(|(triangle, it)| it.iter().for_each(|&it| around[it].push(triangle)));
        let (in_true_face, mut patches_at) = (all.in_true_faces(&flat), vec![Vec::new(); boundary.sizes.len()]);
        for group in
            if resolution.is_some() { all.groups(|_, member, other| all.is_smooth(member, other)) } else { flat }
        {
            let patch = boundary.patches.len();
            for corners in group.iter().map(|&it| surface.triangles[it].map(|corner| numbers[corner])) {
                corners.iter().for_each(|&corner| patches_at[corner].push(patch));
                let has_area = normal(corners.map(|it| boundary.vertices.points[it])).length() > slack * slack;
                boundary.facets.extend(has_area.then_some(Facet { corners, patch }));
            }
            let Some(Resolution { turn, .. }) =
                resolution.filter(|_| !group.iter().all(|&it| all.is_in_plane(group[0], it, slack)))
            else {
                boundary.patches.push(Surface::through(surface.corners(group[0])[0], all.normals[group[0]]));
                continue;
            };
            let at_corners = |&it: &usize| {
                surface.triangles[it].map(|vertex| all.normal_at(it, vertex, &around[vertex], &in_true_face))
            };
            let (normals, mut first_normals): (Vec<[Vec3; 3]>, _) =
                (group.iter().map(at_corners).collect(), BTreeMap::new());
            for (&triangle, normals) in group.iter().zip(&normals) {
                let (corners, vertices) = (surface.corners(triangle), surface.triangles[triangle]);
                for [from, to] in sides([0, 1, 2]) {
                    let radius = (corners[to] - corners[from]).length() / (normals[to] - normals[from]).length();
                    let size = &mut boundary.sizes[numbers[vertices[from]]];
                    *size = size.min((radius * turn).max((corners[to] - corners[from]).length()));
                    let is_kink =
                        first_normals.entry(vertices[from]).or_insert(normals[from]).dot(normals[from]) < 0.999;
                    boundary.tips.extend(is_kink.then_some(corners[from]));
                }
            }
            let tree = FacetTree::new(group.iter().map(|&triangle| surface.corners(triangle)).collect());
            boundary.patches.push(Surface::Smoothed(Arc::new(SmoothedFacets { tree, normals })));
        }
        // A corner, where three patches meet, gets cells as large as its distance from the next.
        patches_at.iter_mut().for_each(Vec::dedup);
        let corners: Vec<usize> = (0..patches_at.len()).filter(|&vertex| patches_at[vertex].len() > 2).collect();
        for &corner in &corners {
            abort::poll();
            let apart = |&other: &usize| (boundary.vertices.points[other] - boundary.vertices.points[corner]).length();
            let nearest = corners.iter().filter(|&&other| other != corner).map(apart).fold(given.size(), f64::min);
            boundary.sizes[corner] = boundary.sizes[corner].min(nearest);
        }
        boundary
    }
}
