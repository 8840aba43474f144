//! Closed surfaces of triangles from a file. They are mended where that needs no guess, and else refused with the place.

use super::{SLACK, encloses};
use crate::smoothed::FacetTree;
use crate::weld::Welder;
use oseen_geometry::simplex::normal;
use oseen_geometry::{Vec3, bounds};
use oseen_numerics::error::invalid;
use oseen_numerics::{Result, abort};
use std::collections::{BTreeMap, BTreeSet};

/// Its triangles are counterclockwise from outside.
#[derive(Clone)]
pub struct ClosedSurface {
    pub points: Vec<Vec3>,
    pub triangles: Vec<[usize; 3]>,
}

pub fn spelled(point: Vec3) -> String {
    let [x, y, z] = point.0.map(|value| (value * 1e3).round() / 1e3 + 0.0);
    format!("[{x}, {y}, {z}] nm")
}

pub fn sides([a, b, c]: [usize; 3]) -> [[usize; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

/// Where a segment passes through a triangle, if it does so by more than `slack`.
fn piercing([from, to]: [Vec3; 2], triangle: [Vec3; 3], slack: f64) -> Option<Vec3> {
    let up = normal(triangle).unit();
    let [first, second] = [from, to].map(|end| up.dot(end - triangle[0]));
    let point = from + (to - from) * (first / (first - second));
    let is_within = |side: usize| {
        let [a, b] = [triangle[side], triangle[(side + 1) % 3]];
        normal([a, b, point]).dot(up) > -slack * (b - a).length()
    };
    (first * second < 0.0 && first.abs().min(second.abs()) > slack && (0..3).all(is_within)).then_some(point)
}

impl ClosedSurface {
    /// Joins corners that coincide, and drops triangles that repeat or have two equal corners. It trusts the rest.
    pub fn welded(triangles: &[[Vec3; 3]]) -> Self {
        let (low, high) = bounds(triangles.iter().flatten().copied());
        let (mut welder, mut known) = (Welder::new(SLACK * (high - low).length().max(1e-9)), BTreeSet::new());
        let mut triangles: Vec<[usize; 3]> = triangles.iter().map(|it| it.map(|point| welder.number(point))).collect();
        triangles.retain(|&(mut corners)| {
            corners.sort_unstable();
            corners[0] != corners[1] && corners[1] != corners[2] && known.insert(corners)
        });
        Self { points: welder.points, triangles }
    }

    /// The same, with all triangles turned outward. `name` is what messages call the surface.
    pub fn mended(triangles: &[[Vec3; 3]], name: &str) -> Result<Self> {
        let mut surface = Self::welded(triangles);
        surface.check_edges(name)?;
        surface.check_crossings(name)?;
        surface.orient(name)?;
        Ok(surface)
    }

    pub fn corners(&self, triangle: usize) -> [Vec3; 3] {
        self.triangles[triangle].map(|corner| self.points[corner])
    }

    pub fn size(&self) -> f64 {
        let (low, high) = bounds(self.points.iter().copied());
        (high - low).length()
    }

    /// The triangles at each edge.
    pub fn edges(&self) -> BTreeMap<[usize; 2], Vec<usize>> {
        let mut edges = BTreeMap::<_, Vec<usize>>::new();
        for (triangle, &corners) in self.triangles.iter().enumerate() {
            sides(corners).into_iter().for_each(|[a, b]| edges.entry([a.min(b), a.max(b)]).or_default().push(triangle));
        }
        edges
    }

    fn check_edges(&self, name: &str) -> Result<()> {
        if self.triangles.is_empty() {
            return Err(invalid(format!("{name} has no triangle with an area. Save it again.")));
        }
        let Some((edge, triangles)) = self.edges().into_iter().find(|it| it.1.len() != 2) else { return Ok(()) };
        let [from, to] = edge.map(|end| spelled(self.points[end]));
        Err(invalid(match triangles.len() {
            1 => format!(
                "{name} is open: the edge from {from} to {to} has a triangle on one side only. Close the hole, or export \
                 the body as a solid."
            ),
            count => format!(
                "{name} branches: {count} triangles meet at the edge from {from} to {to}. Remove the walls inside the body, \
                 or give each material a closed surface of its own."
            ),
        }))
    }

    fn check_crossings(&self, name: &str) -> Result<()> {
        let tree = FacetTree::new((0..self.triangles.len()).map(|triangle| self.corners(triangle)).collect());
        let slack = SLACK * self.size();
        for edge in self.edges().into_keys() {
            abort::poll();
            let ends = edge.map(|end| self.points[end]);
            let mut others = tree.boxes.near(&ends, 0.0);
            others.retain(|&other| !edge.iter().any(|end| self.triangles[other].contains(end)));
            if let Some(point) = others.into_iter().find_map(|other| piercing(ends, tree.facets[other], slack)) {
                return Err(invalid(format!(
                    "{name} crosses itself at {}. Join its parts by a union before you export it.",
                    spelled(point)
                )));
            }
        }
        Ok(())
    }

    /// Neighbours run through their edge in opposite directions, and a shell within another one faces inward.
    fn orient(&mut self, name: &str) -> Result<()> {
        let (edges, mut is_done, mut shells) = (self.edges(), vec![false; self.triangles.len()], Vec::new());
        while let Some(first) = is_done.iter().position(|done| !done) {
            let (mut shell, mut next) = (vec![first], 0);
            is_done[first] = true;
            while let Some(&triangle) = shell.get(next) {
                next += 1;
                for [a, b] in sides(self.triangles[triangle]) {
                    let other = edges[&[a.min(b), a.max(b)]].iter().sum::<usize>() - triangle;
                    let runs_alike = sides(self.triangles[other]).contains(&[a, b]);
                    if runs_alike && is_done[other] {
                        let place = spelled(self.points[a]);
                        return Err(invalid(format!("{name} has no inside: it turns over at {place}. Draw it again.")));
                    } else if runs_alike {
                        self.triangles[other].swap(0, 1);
                    }
                    shell.extend((!std::mem::replace(&mut is_done[other], true)).then_some(other));
                }
            }
            shells.push(shell);
        }
        let trees: Vec<_> =
            shells.iter().map(|it| FacetTree::new(it.iter().map(|&it| self.corners(it)).collect())).collect();
        for (number, (shell, tree)) in shells.iter().zip(&trees).enumerate() {
            let [a, b, c] = tree.facets[0];
            let volume: f64 = tree.facets.iter().map(|&facet| normal(facet).dot(facet[0] - a) / 6.0).sum();
            if volume.abs() <= (SLACK * self.size()) * (b - a).dot(b - a) {
                return Err(invalid(format!("{name} has no thickness at {}. Give the body a volume.", spelled(a))));
            }
            let point = a * 0.3137 + b * 0.2718 + c * 0.4145;
            let depth = (0..trees.len()).filter(|&other| other != number && encloses(&trees[other], point)).count();
            if (volume > 0.0) == (depth % 2 == 1) {
                shell.iter().for_each(|&triangle| self.triangles[triangle].swap(0, 1));
            }
        }
        Ok(())
    }
}
