//! Local changes that make a mesh as coarse as its sizing allows, and mend its slivers: edges are split, collapsed and
//! removed, and vertices moved (Klingner and Shewchuk, Int. Meshing Roundtable 16, 2007). Each keeps to the patches.

use crate::patches::Patches;
use crate::quality::shape;
use crate::sizing::Sizing;
use crate::triangulation::{EDGES, Tag, Tetrahedron, Triangulation, UNTAGGED};
use oseen_geometry::Vec3;
use oseen_geometry::simplex::normal;
use oseen_numerics::abort;

/// An edge may be this many times as long as the mean size at its ends, and those sizes may differ by the second factor.
const LONGEST: f64 = 1.7;
const STEEPEST: f64 = 3.0;
/// The diagonal of a quadrangle turns by this many times as much as its sides.
const DIAGONAL: f64 = 1.48;
/// A cell of this quality is left as it is, and a collapse may leave one of the second.
const GOOD: f64 = 0.4;
const FAIR: f64 = 0.25;
/// The factor on the quality of a cell whose corners all lie on one smooth part of a surface. Curving it would make it flat.
const CAP: f64 = 0.1;

/// Where a vertex may go.
#[derive(PartialEq)]
pub enum Freedom {
    Space,
    Surface,
    /// Toward these two neighbours.
    Curve([usize; 2]),
    None,
}

#[derive(Clone, Default)]
struct Vertex {
    size: f64,
    /// Of each curved patch that it lies on, with that patch's solid. Those of flat ones follow.
    normals: Vec<(usize, Vec3)>,
    /// It stays where it is, and no edge between two such is split for its length.
    is_pinned: bool,
    /// The count of changes around it when it was last tried in vain: to remove it, its edges, and to move it.
    tried: [usize; 3],
}

pub struct Improver<'a> {
    pub mesh: Triangulation,
    pub patches: &'a Patches,
    pub sizing: Sizing,
    /// The longest edge in a region, at a height.
    largest: &'a dyn Fn(usize, f64) -> f64,
    turn: f64,

    vertices: Vec<Vertex>,
}

/// The tags of those among a vertex's tagged faces that have one neighbour too.
pub fn tags_toward(faces: &[([usize; 2], Tag)], neighbour: usize) -> impl Iterator<Item = Tag> + Clone {
    faces.iter().filter(move |face| face.0.contains(&neighbour)).map(|face| face.1)
}

/// Whether the tagged faces at an edge are any but two of one tag.
pub fn is_feature(mut tags: impl Iterator<Item = Tag>) -> bool {
    tags.next().is_some_and(|first| tags.next() != Some(first) || tags.next().is_some())
}

impl<'a> Improver<'a> {
    pub fn new(
        mesh: Triangulation,
        patches: &'a Patches,
        sizing: Sizing,
        largest: &'a dyn Fn(usize, f64) -> f64,
        turn: f64,
        pinned: &[usize],
    ) -> Self {
        let mut improver =
            Self { vertices: vec![Vertex::default(); mesh.points.len()], mesh, patches, sizing, largest, turn };
        pinned.iter().for_each(|&vertex| improver.vertices[vertex].is_pinned = true);
        improver.refresh_all();
        improver
    }

    fn is_pinned(&self, edge: [usize; 2]) -> bool {
        edge.iter().all(|&end| self.vertices[end].is_pinned)
    }

    /// Whether a vertex lies on one of the two sides of a thin gap.
    fn is_in_gap(&self, faces: &[([usize; 2], Tag)]) -> bool {
        faces.iter().any(|face| self.patches.is_twin(face.1))
    }

    pub fn patches_at(&self, vertex: usize) -> Vec<usize> {
        self.patches.union(self.mesh.tagged_faces(vertex).into_iter().map(|face| face.1))
    }

    fn refresh(&mut self, vertex: usize) {
        self.vertices.resize(self.mesh.points.len(), Vertex::default());
        abort::poll();
        let point = self.mesh.points[vertex];
        let of = |patch: usize| Some((self.patches.solid_of(patch)?, self.patches.surfaces[patch].distance(point).1));
        self.vertices[vertex].normals = self.patches_at(vertex).into_iter().filter_map(of).collect();
        self.vertices[vertex].size = self.sizing.at(point);
    }

    pub fn refresh_all(&mut self) {
        for vertex in self.live_vertices() {
            self.refresh(vertex);
        }
    }

    /// The latest first, so that those of the boundaries are the last to go.
    pub fn live_vertices(&self) -> Vec<usize> {
        (0..self.mesh.points.len()).rev().filter(|&vertex| !self.mesh.around[vertex].is_empty()).collect()
    }

    pub fn freedom(&self, vertex: usize, faces: &[([usize; 2], Tag)]) -> Freedom {
        let mut features: Vec<usize> =
            faces.iter().flat_map(|face| face.0).filter(|&it| is_feature(tags_toward(faces, it))).collect();
        features.sort_unstable();
        features.dedup();
        let has_all = |&end: &usize| faces.iter().all(|face| tags_toward(faces, end).any(|tag| tag == face.1));
        match features[..] {
            _ if faces.is_empty() => Freedom::Space,
            _ if self.vertices[vertex].is_pinned => Freedom::None,
            [] if faces.iter().all(|face| face.1 == faces[0].1) => Freedom::Surface,
            [first, second] if features.iter().all(has_all) => Freedom::Curve([first, second]),
            _ => Freedom::None,
        }
    }

    fn is_cap(&self, corners: [usize; 4]) -> bool {
        let normals = corners.map(|corner| &self.vertices[corner].normals);
        let is_near = |(solid, own): (usize, Vec3), others: &Vec<(usize, Vec3)>| {
            others.iter().any(|other| other.0 == solid && other.1.dot(own) > 0.45)
        };
        let is_smooth = |own: &&&Vec<(usize, Vec3)>| own.iter().all(|other| other.1.dot(own[0].1) > 0.98);
        normals.iter().all(|own| !own.is_empty())
            && normals.iter().filter(is_smooth).any(|own| normals.iter().all(|others| is_near(own[0], others)))
    }

    fn quality(&self, cell: &Tetrahedron) -> f64 {
        let own = shape(self.mesh.positions(cell));
        if own > 0.0 && self.is_cap(cell.corners) { CAP * own } else { own }
    }

    /// The least quality of some cells. It stops at the first that is no better than `floor`.
    fn worst(&self, cells: impl Iterator<Item = Tetrahedron>, floor: f64) -> f64 {
        let mut least = f64::MAX;
        for cell in cells {
            least = least.min(self.quality(&cell));
            if least <= floor {
                break;
            }
        }
        least
    }

    fn worst_around(&self, vertex: usize, floor: f64) -> f64 {
        self.worst(self.mesh.around[vertex].iter().map(|&cell| self.mesh.cells[cell]), floor)
    }

    /// The length of an edge in a region, over the longest that it may have.
    fn stretch(&self, [from, to]: [usize; 2], region: usize) -> f64 {
        let [start, end] = [from, to].map(|it| self.mesh.points[it]);
        let [first, second] = [from, to].map(|it| self.vertices[it].size);
        let longest = (LONGEST * (first + second) / 2.0).min((self.largest)(region, (start[2] + end[2]) / 2.0));
        ((end - start).length() / longest).max(first.max(second) / first.min(second) / STEEPEST)
    }

    /// How far a face is from its curved patches, over what is allowed: by the turn of their normals, and by its own tilt.
    fn misfit(&self, face: [usize; 3], tag: Tag) -> f64 {
        let corners = face.map(|corner| self.mesh.points[corner]);
        let (centre, up) = (corners.into_iter().sum::<Vec3>() * (1.0 / 3.0), normal(corners).unit());
        let curved =
            self.patches.sets[tag].iter().map(|&patch| &self.patches.surfaces[patch]).filter(|it| !it.is_flat());
        let of = |surface: &crate::surface::Surface| {
            let [a, b, c] = corners.map(|corner| surface.distance(corner + (centre - corner) * 0.01).1);
            let turn = a.dot(b).min(b.dot(c)).min(c.dot(a)).clamp(-1.0, 1.0).acos();
            let tilt = (a + b + c).unit().dot(up).abs().min(1.0).acos();
            let around =
                (0..3).map(|it| surface.azimuth_between([corners[it], corners[(it + 1) % 3]])).fold(0.0, f64::max);
            (turn / (DIAGONAL * self.turn)).max(around / (1.35 * self.turn)).max(tilt / (0.6 * self.turn))
        };
        curved.map(of).fold(0.0, f64::max)
    }

    /// Whether the surfaces stay what they are, and are followed well enough, if a vertex moves onto a neighbour.
    fn keeps_surfaces(&self, from: usize, to: usize, faces: &[([usize; 2], Tag)], allowed: f64) -> bool {
        let mut dying = self.mesh.around[from].iter().map(|&cell| &self.mesh.cells[cell]).filter(|cell| cell.has(to));
        if dying.any(|cell| cell.tag_opposite(from) != UNTAGGED && cell.tag_opposite(to) != UNTAGGED) {
            return false;
        }
        let others = if faces.is_empty() { Vec::new() } else { self.mesh.tagged_faces(to) };
        let pinches = |&third: &usize| {
            let is_face = faces.iter().any(|face| face.0.contains(&to) && face.0.contains(&third));
            third != to && !is_face && tags_toward(&others, third).next().is_some()
        };
        let mut kept = faces.iter().filter(|face| !face.0.contains(&to));
        !faces.iter().flat_map(|face| &face.0).any(pinches)
            && kept.all(|&([a, b], tag)| self.misfit([to, a, b], tag) <= allowed)
    }

    fn misfit_around(&self, vertex: usize, faces: &[([usize; 2], Tag)]) -> f64 {
        faces.iter().map(|&([a, b], tag)| self.misfit([vertex, a, b], tag)).fold(1.0, f64::max)
    }

    /// Collapses a vertex onto the neighbour that leaves the best cells, if they are fair or no worse than now.
    fn try_removing(&mut self, vertex: usize) -> bool {
        let faces = self.mesh.tagged_faces(vertex);
        let mut targets = self.mesh.neighbours(vertex);
        match self.freedom(vertex, &faces) {
            Freedom::Space => {}
            Freedom::Surface => targets.retain(|&it| tags_toward(&faces, it).next().is_some()),
            Freedom::Curve(ends) => targets = ends.to_vec(),
            Freedom::None => return false,
        }
        let (before, mut best) = (self.worst_around(vertex, 0.0), None);
        let (mut floor, mut misfit) = (0.0, None);
        for target in targets {
            let apart = (self.mesh.points[target] - self.mesh.points[vertex]).length();
            let is_needless = self.is_in_gap(&faces)
                || apart < 0.15 * self.vertices[vertex].size.min((self.largest)(usize::MAX, f64::MAX));
            let least =
                (if is_needless { 0.5 * before.min(if self.is_in_gap(&faces) { 0.05 } else { 1.0 }) } else { before })
                    .min(FAIR)
                    .max(floor)
                    .max(1e-7);
            let cells =
                self.mesh.around[vertex].iter().map(|&cell| self.mesh.cells[cell]).filter(|cell| !cell.has(target));
            let after = self.worst(cells.clone().map(|cell| cell.with(vertex, target)), least);
            // A sliver goes even if that leaves edges which must be split again.
            let allowed = if before < 0.03 && after > 2.0 * before || self.is_in_gap(&faces) { 1.5 } else { 1.0 };
            let fits = |cell: Tetrahedron| {
                let mut new = cell.corners.into_iter().filter(|&it| it != vertex);
                new.all(|it| {
                    self.stretch([target, it], cell.region) <= allowed
                        || self.mesh.containing(&[target, it]).next().is_some()
                })
            };
            if after > least && cells.clone().all(fits) {
                let allowed = allowed.min(1.15) * *misfit.get_or_insert_with(|| self.misfit_around(vertex, &faces));
                if self.keeps_surfaces(vertex, target, &faces, allowed) {
                    (best, floor) = (Some(target), after);
                }
            }
        }
        best.inspect(|&target| self.mesh.collapse(vertex, target)).is_some()
    }

    /// Replaces the cells around an edge by cones from one of the vertices around it, if those are better.
    fn try_flipping(&mut self, edge @ [from, to]: [usize; 2]) -> bool {
        let cells: Vec<Tetrahedron> = self.mesh.containing(&edge).map(|cell| self.mesh.cells[cell]).collect();
        let before = self.worst(cells.iter().copied(), 0.0);
        let mut faces = self.mesh.tagged_faces(from);
        faces.retain(|face| face.0.contains(&to));
        if before >= GOOD || is_feature(faces.iter().map(|face| face.1)) {
            return false;
        }
        let mut ring: Vec<usize> = match faces.is_empty() {
            true => cells.iter().flat_map(|cell| cell.corners).collect(),
            false => faces.iter().flat_map(|face| face.0).collect(),
        };
        ring.retain(|it| !edge.contains(it));
        ring.sort_unstable();
        ring.dedup();
        let (mut best, mut floor) = (None, 1.02 * before.max(1e-7));
        for &apex in &ring {
            let others = cells.iter().filter(|cell| !cell.has(apex));
            let after = self.worst(others.clone().flat_map(|cell| edge.map(|end| cell.with(end, apex))), floor);
            let longest = if before < 0.1 { 1.5 } else { self.stretch(edge, cells[0].region).max(1.0) };
            let is_new = |it: usize| !cells.iter().any(|cell| cell.has(apex) && cell.has(it));
            let fits = |cell: &Tetrahedron| {
                cell.corners.into_iter().all(|it| !is_new(it) || self.stretch([apex, it], cell.region) <= longest)
            };
            if after > floor && after < f64::MAX && others.clone().all(fits) {
                (best, floor) = (Some(apex), after);
            }
        }
        let Some(apex) = best else { return false };
        let allowed = self.misfit_around(from, &faces);
        let middle = self.mesh.split(&edge, (self.mesh.points[from] + self.mesh.points[to]) * 0.5);
        let is_kept = self.keeps_surfaces(middle, apex, &self.mesh.tagged_faces(middle), allowed);
        self.mesh.collapse(middle, if is_kept { apex } else { from });
        self.vertices.resize(self.mesh.points.len(), Vertex::default());
        is_kept
    }

    /// Replaces two cells by the three around the edge between their far corners, if those are better.
    fn try_opening(&mut self, cell: usize, opposite: usize) -> bool {
        let own = self.mesh.cells[cell];
        let Some(other) = self.mesh.beyond(cell, opposite).filter(|_| own.tags[opposite] == UNTAGGED) else {
            return false;
        };
        let (face, beyond) = (own.face(opposite), self.mesh.cells[other]);
        let far = beyond.corners.into_iter().find(|it| !face.contains(it)).unwrap_or(face[0]);
        let before = 1.02 * self.worst([own, beyond].into_iter(), 0.0).max(1e-7);
        let longest = if before < 0.1 { 1.5 } else { 1.0 };
        if self.worst(face.into_iter().map(|it| own.with(it, far)), before) <= before
            || self.stretch([own.corners[opposite], far], own.region) > longest
        {
            return false;
        }
        let middle = self.mesh.split(&face, self.mesh.points[face[0]]);
        self.mesh.collapse(middle, far);
        self.vertices.resize(self.mesh.points.len(), Vertex::default());
        true
    }

    /// Moves a vertex as far toward its patches as its cells allow.
    fn settle(&mut self, vertex: usize) {
        let (patches, start) = (self.patches_at(vertex), self.mesh.points[vertex]);
        let step = self.patches.project(&patches, start, self.reach(vertex)) - start;
        if self.patches.are_flat(&patches) || step.length() < 1e-7 * self.reach(vertex) {
            return;
        }
        let floor = (0.3 * self.worst_around(vertex, 0.0)).min(0.02);
        for share in [1.0, 0.5, 0.25] {
            self.mesh.points[vertex] = start + step * share;
            if self.worst_around(vertex, floor) > floor {
                self.mesh.move_point(vertex, start + step * share);
                return self.refresh(vertex);
            }
        }
        self.mesh.points[vertex] = start;
    }

    /// The length of the longest edge at a vertex.
    pub fn reach(&self, vertex: usize) -> f64 {
        let corners = self.mesh.around[vertex].iter().flat_map(|&cell| self.mesh.cells[cell].corners);
        corners.map(|it| (self.mesh.points[it] - self.mesh.points[vertex]).length()).fold(0.0, f64::max)
    }

    /// Tries a few steps that may better the worst cell at a vertex, and takes the best.
    fn try_moving(&mut self, vertex: usize) -> bool {
        let (faces, start) = (self.mesh.tagged_faces(vertex), self.mesh.points[vertex]);
        let (patches, before) = (self.patches.union(faces.iter().map(|face| face.1)), self.worst_around(vertex, 0.0));
        if before >= if self.patches.are_flat(&patches) { GOOD } else { FAIR } {
            return false;
        }
        let toward = |other: usize| self.mesh.points[other] - start;
        let neighbours = self.mesh.neighbours(vertex);
        let steps: Vec<Vec3> = match self.freedom(vertex, &faces) {
            Freedom::None => return false,
            Freedom::Curve(ends) => {
                ends.into_iter().flat_map(|end| [0.4, 0.15].map(|share| toward(end) * share)).collect()
            }
            _ => {
                let cells = self.mesh.around[vertex].iter().map(|&cell| &self.mesh.cells[cell]);
                let worst =
                    cells.min_by(|a, b| self.quality(a).total_cmp(&self.quality(b))).expect("a vertex has cells");
                let face = worst.face(worst.corners.iter().position(|&it| it == vertex).unwrap_or(0));
                let (up, nearest) = (
                    normal(face.map(toward)).unit(),
                    face.map(|it| toward(it).length()).into_iter().fold(f64::MAX, f64::min),
                );
                let away = up * (-nearest * up.dot(toward(face[0])).signum());
                let centre = neighbours.iter().map(|&it| toward(it)).sum::<Vec3>() * (neighbours.len() as f64).recip();
                let along = face.into_iter().flat_map(|it| [toward(it) * 0.25, toward(it).unit() * (-0.25 * nearest)]);
                [centre, centre * 0.4, away * 0.5, away * 0.2, away * 0.06].into_iter().chain(along).collect()
            }
        };
        let (mut best, mut floor, reach) = (None, 1.03 * before.max(1e-7), self.reach(vertex));
        let longest = |this: &Self| {
            let cells = this.mesh.around[vertex].iter().map(|&cell| &this.mesh.cells[cell]);
            cells.flat_map(|cell| cell.corners.map(|it| this.stretch([vertex, it], cell.region))).fold(1.0, f64::max)
        };
        let (misfit, stretch) =
            (self.misfit_around(vertex, &faces), longest(self).max(if before < 0.1 { 1.3 } else { 1.0 }));
        for step in steps {
            self.mesh.points[vertex] = self.patches.project(&patches, start + step, 2.0 * reach);
            let after = self.worst_around(vertex, floor);
            if after > floor && longest(self) <= stretch && self.misfit_around(vertex, &faces) <= misfit {
                (best, floor) = (Some(self.mesh.points[vertex]), after);
            }
        }
        self.mesh.points[vertex] = start;
        let Some(point) = best else { return false };
        self.mesh.move_point(vertex, point);
        self.refresh(vertex);
        true
    }

    /// Puts a vertex into an edge, where the two halves are equally long for their sizes.
    pub fn split(&mut self, edge @ [from, to]: [usize; 2]) -> usize {
        let [first, second] = edge.map(|end| self.vertices[end].size.min(1e12).sqrt());
        let (start, share) = (self.mesh.points[from], (first / (first + second)).clamp(0.3, 0.7));
        let vertex = self.mesh.split(&edge, start + (self.mesh.points[to] - start) * share);
        self.refresh(vertex);
        self.settle(vertex);
        vertex
    }

    /// Splits the edges that are more than `allowed` times too long, the longest first.
    fn split_long(&mut self, allowed: f64) -> usize {
        let stretch = |edge: [usize; 2]| {
            self.mesh.containing(&edge).map(|it| self.stretch(edge, self.mesh.cells[it].region)).fold(0.0, f64::max)
        };
        let length = |[from, to]: [usize; 2]| (self.mesh.points[to] - self.mesh.points[from]).length();
        let mut long: Vec<_> = self
            .mesh
            .edges()
            .into_iter()
            .filter(|&it| !self.is_pinned(it) && stretch(it) > allowed)
            .map(|it| (length(it), it))
            .collect();
        long.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        long.iter().for_each(|&(_, edge)| _ = self.split(edge));
        long.len()
    }

    /// Tries one kind of change at every vertex whose cells have changed since it last failed there.
    fn pass(&mut self, kind: usize, change: fn(&mut Self, usize) -> bool) -> usize {
        let mut count = 0;
        for vertex in self.live_vertices() {
            abort::poll();
            if self.vertices[vertex].tried[kind] == self.mesh.changes[vertex] || self.mesh.around[vertex].is_empty() {
                continue;
            } else if change(self, vertex) {
                count += 1;
            } else {
                self.vertices[vertex].tried[kind] = self.mesh.changes[vertex];
            }
        }
        count
    }

    /// Flips in the poor cells whose first corner is this vertex.
    fn try_flips(&mut self, vertex: usize) -> bool {
        let mut has_changed = false;
        for cell in self.mesh.around[vertex].clone() {
            let own = self.mesh.cells[cell];
            if own.corners[0] == vertex && self.mesh.around[vertex].contains(&cell) && self.quality(&own) < GOOD {
                has_changed |= EDGES.into_iter().any(|edge| self.try_flipping(edge.map(|end| own.corners[end])))
                    || (0..4).any(|opposite| {
                        self.mesh.around[vertex].contains(&cell)
                            && self.mesh.cells[cell].corners == own.corners
                            && self.try_opening(cell, opposite)
                    });
            }
        }
        has_changed
    }

    /// Splits the longest inner edge of each sliver, and keeps the new vertex if it can be moved so as to help.
    fn split_slivers(&mut self) {
        let slivers: Vec<_> =
            self.mesh.live().map(|cell| self.mesh.cells[cell]).filter(|cell| self.quality(cell) < 0.08).collect();
        for cell in slivers {
            let length = |&[from, to]: &[usize; 2]| (self.mesh.points[to] - self.mesh.points[from]).length();
            let mut edges = EDGES.map(|edge| edge.map(|end| cell.corners[end]));
            edges.sort_unstable_by(|a, b| length(b).total_cmp(&length(a)));
            for edge in edges.into_iter().filter(|&edge| !self.is_pinned(edge)).collect::<Vec<_>>() {
                if self.mesh.containing(&cell.corners).next().is_none() {
                    break;
                }
                let before = self.worst(self.mesh.containing(&edge).map(|cell| self.mesh.cells[cell]), 0.0);
                let vertex = self.split(edge);
                _ = (0..4).all(|_| self.try_moving(vertex));
                if self.worst_around(vertex, 0.0) < 1.5 * before {
                    self.mesh.collapse(vertex, edge[0]);
                }
            }
        }
    }

    /// So many rounds of all the changes. The mesh stops growing at `most` cells.
    pub fn improve(&mut self, rounds: usize, most: usize) {
        for round in 0..rounds {
            _ = (0..20).all(|_| self.pass(0, Self::try_removing) * 50 > self.mesh.count() / 6);
            self.live_vertices().into_iter().for_each(|vertex| self.settle(vertex));
            _ = (0..2).all(|_| self.pass(1, Self::try_flips) > 0);
            self.pass(2, Self::try_moving);
            if round + 2 < rounds {
                _ = (0..12)
                    .all(|_| self.mesh.count() < most && self.split_long(if round < 2 { 1.25 } else { 1.55 }) > 0);
            }
            if round + 1 < rounds && (round > 1 || rounds < 4) {
                self.split_slivers();
            }
        }
    }
}
