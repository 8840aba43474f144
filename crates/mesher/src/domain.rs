//! What is to be meshed, and the steps from that to a mesh.

use crate::boundary::{Boundary, SLACK, encloses, spelled};
use crate::gaps::{MatchedFace, match_faces};
use crate::graded::{GradedMesh, cell_of};
use crate::improve::{Improver, is_feature, tags_toward};
use crate::patches::{Patches, SIDES};
use crate::sizing::Sizing;
use crate::smoothed::FacetTree;
use crate::triangulation::{EDGES, Triangulation};
use crate::untangle::QuadraticMesh;
use oseen_geometry::mirrors::axes;
use oseen_geometry::{Vec3, bounds};
use oseen_mesh::{Limit, Mesh};
use oseen_numerics::{Code, Error, Result, abort};
use std::collections::BTreeSet;

const CELLS: Limit = Limit { things: "cells", most: 2e5 };
/// Surfaces whose normals differ by more than 32 degrees make a sharp edge. This is the cosine.
const SHARP: f64 = 0.85;
/// Cells that are still folded are split so many times.
const MENDINGS: usize = 6;
/// What may stay folded, over the volume of the solids. It is counted twice, where bodies touch in a point.
const FOLDED: f64 = 2e-6;

pub struct Domain<'a> {
    /// Where they overlap, the later one holds.
    pub solids: &'a [Boundary],
    /// The lowest and the highest corner of the box. Only the part of it on the positive side of the `mirrors` is meshed.
    pub bounds: [Vec3; 2],
    pub mirrors: usize,
    /// The heights of the layers' faces within the box.
    pub faces: &'a [f64],
    /// The longest edge in a solid or, for any larger index, around them at a height.
    pub largest: &'a dyn Fn(usize, f64) -> f64,
    /// Further points, each with the size of the cells there.
    pub seeds: &'a [(Vec3, f64)],
    /// The radians by which a normal may turn along an edge, and the degree of the cells' maps.
    pub turn: f64,
    pub degree: usize,
    /// It may refuse some solids that all hold one cell.
    pub check_overlap: &'a dyn Fn(&[usize]) -> Result<()>,
}

/// The part of a convex polygon where one coordinate is not negative (Sutherland and Hodgman).
fn clipped(polygon: &[Vec3], axis: usize) -> Vec<Vec3> {
    let mut kept = Vec::new();
    for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        kept.extend((from[axis] >= 0.0).then_some(from));
        if from[axis] * to[axis] < 0.0 {
            let mut crossing = from + (to - from) * (from[axis] / (from[axis] - to[axis]));
            crossing.0[axis] = 0.0;
            kept.push(crossing);
        }
    }
    kept
}

impl Domain<'_> {
    fn part(&self) -> [Vec3; 2] {
        let [mut low, high] = self.bounds;
        axes(self.mirrors).for_each(|axis| low.0[axis] = 0.0);
        [low, high]
    }

    /// A point that is nearly in a plane is put into it.
    fn snapped(patches: &Patches, mut point: Vec3, slack: f64) -> Vec3 {
        for &(axis, offset) in patches.planes.iter().filter(|_| slack > 0.0) {
            point.0[axis] = if (point[axis] - offset).abs() <= slack { offset } else { point[axis] };
        }
        point
    }

    /// The corners of boxes that are halved until they are as small as the cells there, each with that size.
    fn lattice(&self, sizing: &Sizing) -> Result<Vec<(Vec3, f64)>> {
        let [low, high] = self.part();
        let heights: Vec<f64> = [high[2]].into_iter().chain(self.faces.iter().copied()).chain([low[2]]).collect();
        let slab = |pair: &[f64]| [Vec3([low[0], low[1], pair[1]]), Vec3([high[0], high[1], pair[0]])];
        let (mut open, mut points): (Vec<_>, _) = (heights.windows(2).map(slab).collect(), Vec::new());
        while let Some([low, high]) = open.pop() {
            CELLS.check(points.len() as f64 / 2.0)?;
            let (middle, sides) = ((low + high) * 0.5, high - low);
            let size = sizing.at(middle).min(0.7 * (self.largest)(usize::MAX, middle[2]));
            let axis = (0..3).fold(0, |longest, axis| if sides[axis] > sides[longest] { axis } else { longest });
            if sides[axis] > 1.2 * size {
                let at_middle =
                    |corner: Vec3| Vec3([0, 1, 2].map(|it| if it == axis { middle[it] } else { corner[it] }));
                open.extend([[low, at_middle(high)], [at_middle(low), high]]);
            } else {
                let corner =
                    |bits: usize| Vec3([0, 1, 2].map(|it| if bits >> it & 1 == 0 { low[it] } else { high[it] }));
                points.extend((0..8).map(|bits| (corner(bits), size)));
            }
        }
        Ok(points)
    }

    /// A triangulation that conforms to the facets and the layers, and its vertices at the solids' tips.
    fn conforming(
        &self,
        patches: &Patches,
        trees: &[FacetTree],
        sizing: &Sizing,
        slack: f64,
    ) -> Result<(Triangulation, Vec<usize>)> {
        let (mut mesh, mut triangles) = (Triangulation::of_box(self.part()), Vec::new());
        for (point, size) in self.lattice(sizing)? {
            if trees.iter().all(|tree| tree.within(point, 0.3 * size).is_none()) {
                mesh.insert(point, slack, 0.0);
            }
        }
        let (mut welder, mut vertices) = (crate::weld::Welder::new(slack), Vec::new());
        for facet in trees.iter().flat_map(|tree| &tree.facets) {
            CELLS.check(mesh.count() as f64)?;
            let snapped = facet.map(|corner| Self::snapped(patches, corner, 3.0 * slack)).to_vec();
            let mut vertex = |point: Vec3| {
                let number = welder.number(point);
                vertices.extend((number == vertices.len()).then(|| mesh.insert(point, slack, 0.0)));
                vertices[number]
            };
            let polygon = axes(self.mirrors).fold(snapped, |polygon, axis| clipped(&polygon, axis));
            let corners: Vec<usize> =
                polygon.into_iter().map(|point| vertex(Self::snapped(patches, point, 3.0 * slack))).collect();
            triangles.extend((2..corners.len()).map(|last| [corners[0], corners[last - 1], corners[last]]));
        }
        let tips = self.solids.iter().flat_map(|solid| &solid.tips);
        let tips = tips
            .filter_map(|&tip| welder.find(Self::snapped(patches, tip, 3.0 * slack)))
            .map(|it| vertices[it])
            .collect();
        self.faces.iter().for_each(|&height| mesh.cut_at(height));
        for &[a, b, c] in &triangles {
            CELLS.check(mesh.count() as f64)?;
            [[a, b], [b, c], [c, a]].into_iter().for_each(|side| mesh.recover_segment(side, slack));
            mesh.recover_triangle([a, b, c], slack);
        }
        Ok((mesh, tips))
    }

    /// Gives each cell its region, and each face between regions or in a plane its tag.
    fn classify(&self, mesh: &mut Triangulation, patches: &mut Patches, trees: &[FacetTree], slack: f64) -> Result<()> {
        let (cells, outside): (Vec<usize>, _) = (mesh.live().collect(), self.solids.len());
        let boxes: Vec<_> = self.solids.iter().map(Boundary::bounds).collect();
        for &cell in &cells {
            abort::poll();
            // Uneven weights keep the ray from this point off the edges of a symmetric body.
            let point: Vec3 = mesh
                .positions(&mesh.cells[cell])
                .into_iter()
                .zip([0.2341, 0.2573, 0.2459, 0.2627])
                .map(|(it, weight)| it * weight)
                .sum();
            let is_near =
                |solid: usize| (0..3).all(|axis| (boxes[solid].0[axis]..boxes[solid].1[axis]).contains(&point[axis]));
            let holders: Vec<usize> =
                (0..outside).filter(|&solid| is_near(solid) && encloses(&trees[solid], point)).collect();
            if (0..4).all(|corner| mesh.height(cell, corner) > 30.0 * slack) {
                (self.check_overlap)(&holders)?;
            }
            mesh.cells[cell].region = holders.last().copied().unwrap_or(outside);
        }
        for (cell, opposite) in cells.into_iter().flat_map(|cell| (0..4).map(move |opposite| (cell, opposite))) {
            let (own, beyond) = (mesh.cells[cell], mesh.beyond(cell, opposite));
            let corners = own.face(opposite).map(|corner| mesh.points[corner]);
            let holds = |&plane: &usize| {
                corners.iter().all(|it| (it[patches.planes[plane].0] - patches.planes[plane].1).abs() < 1e-6 * slack)
            };
            let mut set: Vec<usize> = (0..patches.planes.len()).filter(holds).collect();
            let middle = corners.into_iter().sum::<Vec3>() * (1.0 / 3.0);
            let patch = |solid: usize, facet: usize| patches.starts[solid] + self.solids[solid].facets[facet].patch;
            if let Some(other) = beyond.map(|other| mesh.cells[other].region).filter(|&other| other != own.region) {
                // The face bounds the solid that holds. The other one may touch it there.
                let [first, last] = [own.region.min(other), own.region.max(other)];
                let holder = if last == outside { first } else { last };
                set.extend(
                    (last < outside)
                        .then(|| trees[first].within(middle, 3.0 * slack))
                        .flatten()
                        .map(|it| patch(first, it.0)),
                );
                set.push(patch(holder, trees[holder].nearest(middle).0));
            } else if beyond.is_none() && own.region < outside {
                set.extend(trees[own.region].within(middle, 3.0 * slack).map(|it| patch(own.region, it.0)));
            }
            mesh.cells[cell].tags[opposite] = patches.tag_of(set);
        }
        Ok(())
    }

    /// Splits folded cells until there are none, or their folds are negligible.
    fn untangled(&self, improver: &mut Improver, matched: &[MatchedFace]) -> Result<QuadraticMesh> {
        let allowed = FOLDED * self.solids.iter().map(Boundary::volume).fold(0.0, f64::max)
            / f64::from(1 << self.mirrors.count_ones());
        let mut before = f64::INFINITY;
        for mending in 0.. {
            let mut curved = QuadraticMesh::new(improver, matched);
            curved.untangle(improver.patches);
            let fold = |cell: usize| {
                curved.determinants(cell).map(|it| (-it).max(0.0)).sum::<f64>() * curved.cells[cell].scale.abs() / 84.0
            };
            let folded: Vec<usize> =
                (0..curved.cells.len()).filter(|&cell| curved.least_determinant(cell) <= 0.005).collect();
            let volume: f64 = folded.iter().map(|&cell| fold(cell)).sum();
            if folded.is_empty() || mending >= 2 && volume <= allowed {
                return Ok(curved);
            } else if mending == MENDINGS
                || volume > allowed && volume > before
                || mending == 0 && 20 * folded.len() > curved.cells.len() + 500
            {
                let worst = folded.iter().max_by(|&&a, &&b| fold(a).total_cmp(&fold(b))).unwrap_or(&0);
                let place = spelled(curved.nodes[curved.cells[*worst].nodes[0]].value);
                return Err(Error::new(Code::NotConverged, format!("the cells near {place} fold")));
            }
            before = if mending == 0 { 3.0 * volume } else { volume.max(0.3 * before) };
            let mut edges = BTreeSet::new();
            for cell in folded.into_iter().map(|cell| &curved.cells[cell]) {
                let ends = |edge: usize| EDGES[edge].map(|end| cell.nodes[end]);
                let length =
                    |edge: usize| (curved.nodes[ends(edge)[0]].value - curved.nodes[ends(edge)[1]].value).length();
                let node = |edge: usize| &curved.nodes[cell.nodes[4 + edge]];
                // The edge that bulges most on a patch, or else the longest.
                let rank = |edge: usize| {
                    f64::from(!improver.patches.are_flat(&node(edge).patches)) * node(edge).value.length()
                        + 1e-4 * length(edge)
                };
                let edge = (0..6).max_by(|&a, &b| rank(a).total_cmp(&rank(b))).unwrap_or(0);
                let [from, to] = ends(edge);
                edges.insert([from.min(to), from.max(to)]);
                [from, to]
                    .into_iter()
                    .for_each(|end| improver.sizing.add(curved.nodes[end].value, 0.55 * length(edge)));
            }
            improver.refresh_all();
            edges.into_iter().for_each(|edge| _ = improver.split(edge));
            improver.improve(2, CELLS.most as usize);
        }
        unreachable!("the last mending returns")
    }

    /// The edges at which the normals of the surfaces or of their mirror images differ, and the corners among them.
    fn sharp(&self, improver: &Improver, tips: &[usize]) -> BTreeSet<[usize; 2]> {
        let (mesh, patches, mut sharp) = (&improver.mesh, improver.patches, BTreeSet::new());
        let planes_at = |vertex: usize| {
            axes(self.mirrors).filter(|&axis| mesh.points[vertex][axis] == 0.0).map(|it| 1 << it).sum::<usize>()
        };
        for from in improver.live_vertices() {
            let (faces, mut count) = (mesh.tagged_faces(from), 0);
            for to in mesh.neighbours(from).into_iter().filter(|&to| is_feature(tags_toward(&faces, to))) {
                let (own, shared) = (patches.union(tags_toward(&faces, to)), planes_at(from) & planes_at(to));
                let [start, end] = [from, to].map(|it| mesh.points[it]);
                let middle = patches.middle(&own, [start, end]);
                let normals: Vec<Vec3> =
                    own.iter().filter(|&&it| it >= SIDES).map(|&it| patches.surfaces[it].distance(middle).1).collect();
                let differs = |&a: &Vec3| {
                    normals.iter().any(|&b| {
                        axes(shared).map(|it| 1 << it).chain([0]).any(|it| a.dot(b.reflected(it)).abs() < SHARP)
                    })
                };
                if normals.iter().any(differs) {
                    sharp.insert([from.min(to), from.max(to)]);
                    count += 1 << (planes_at(from) & !shared).count_ones();
                }
            }
            sharp.extend((tips.contains(&from) || count != 0 && count != 2).then_some([from; 2]));
        }
        sharp
    }

    /// The error is `NotConverged` if cells stay folded. Finer facets may then help.
    pub fn mesh(&self) -> Result<GradedMesh> {
        let all = self.solids.iter().flat_map(|solid| solid.vertices.points.iter().copied());
        let (low, high) = bounds(all.clone());
        let sizes = all.zip(self.solids.iter().flat_map(|solid| solid.sizes.iter().copied()));
        // The field falls off over a body's own size, whatever its shape.
        let own_sizes = self
            .solids
            .iter()
            .map(Boundary::bounds)
            .map(|(low, high)| ((low + high) * 0.5, 0.3 * (high - low).length()));
        let sizing = Sizing::new(sizes.chain(own_sizes).chain(self.seeds.iter().copied()).collect());
        let (slack, trees) =
            (SLACK * (high - low).length() / 2.0, Vec::from_iter(self.solids.iter().map(Boundary::tree)));
        let mut patches = Patches::new(self.part(), self.faces, self.solids);
        let (mut straight, tips) = self.conforming(&patches, &trees, &sizing, slack)?;
        self.classify(&mut straight, &mut patches, &trees, slack)?;
        let mut improver = Improver::new(straight, &patches, sizing, self.largest, self.turn, &tips);
        improver.improve(6, CELLS.most as usize);
        CELLS.check(improver.mesh.count() as f64)?;
        let Improver { mesh: mut straight, sizing, .. } = improver;
        let matched = match_faces(&mut straight, &mut patches, self.solids.len(), slack);
        let pinned: Vec<usize> =
            matched.iter().flat_map(|it| [it.top, it.bottom]).flatten().chain(tips.iter().copied()).collect();
        let mut improver = Improver::new(straight, &patches, sizing, self.largest, self.turn, &pinned);
        improver.improve(if matched.is_empty() { 0 } else { 5 }, CELLS.most as usize);
        let curved = self.untangled(&mut improver, &matched)?;
        let mut used = improver.live_vertices();
        used.reverse();
        let number = |vertex: usize| used.partition_point(|&other| other < vertex);
        let cell = |cell: usize| {
            let (straight, map) = (&improver.mesh.cells[curved.cells[cell].straight], curved.map(cell, &improver));
            cell_of(straight.corners.map(number), straight.region, self.degree, |weights| map.at(weights))
        };
        let mesh = Mesh {
            vertices: used.iter().map(|&vertex| curved.nodes[vertex].value).collect(),
            cells: (0..curved.cells.len()).map(cell).collect(),
            degree: self.degree,
            shell: self.solids.len(),
            mirrors: self.mirrors,
        };
        let sharp = self.sharp(&improver, &tips).into_iter().map(|edge| edge.map(number)).collect();
        Ok(GradedMesh { mesh, stretch: vec![Vec3::default(); used.len()], sharp })
    }
}
