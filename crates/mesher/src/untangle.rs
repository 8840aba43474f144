//! Quadratic cells that do not fold. The middles of the edges on curved patches are put onto those, and the other nodes give way.
//!
//! The Jacobian determinant at a point is linear in the position of any one node. So for one node the sum of `exp(-k det)`
//! over points of its cells is convex, and Newton's method finds the place that about maximises the least determinant.

use crate::curve::CellMap;
use crate::gaps::MatchedFace;
use crate::improve::{Improver, tags_toward};
use crate::patches::Patches;
use crate::surface::Surface;
use crate::triangulation::{EDGES, determinant};
use oseen_geometry::Vec3;
use oseen_mesh::lagrange::Mapped;
use oseen_numerics::abort;
use std::collections::BTreeMap;
use std::sync::LazyLock;

/// The determinant over that of the straight cell, below which a cell's nodes are moved.
const SAFE: f64 = 0.35;
/// The points lie this share toward the middle. Where a body touches a face, the determinant is 0 on that line itself.
const INSET: f64 = 0.06;

/// The points at which a cell is checked: near its corners, the middles of its faces, and the quarters of its edges.
static POINTS: LazyLock<Vec<[f64; 4]>> = LazyLock::new(|| {
    let middle = |corners: u32| [0, 1, 2, 3].map(|own| f64::from(corners >> own & 1) / f64::from(corners.count_ones()));
    let quarter =
        |near: usize, far: usize| [0, 1, 2, 3].map(|own| 0.75 * f64::from(own == near) + 0.25 * f64::from(own == far));
    let quarters = EDGES.into_iter().flat_map(|[from, to]| [quarter(from, to), quarter(to, from)]);
    (1..15).map(middle).chain(quarters).map(|point| point.map(|weight| (1.0 - INSET) * weight + INSET / 4.0)).collect()
});

/// At each of those, the gradient in reference coordinates of the function of each of the ten nodes.
static GRADIENTS: LazyLock<Vec<[Vec3; 10]>> = LazyLock::new(|| {
    let hats = [[-1.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]].map(Vec3);
    let at = |point: &[f64; 4]| {
        std::array::from_fn(|node| match node.checked_sub(4).map(|edge| EDGES[edge]) {
            Some([from, to]) => (hats[from] * point[to] + hats[to] * point[from]) * 4.0,
            None => hats[node],
        })
    };
    POINTS.iter().map(at).collect()
});

/// A vertex with its position, or an edge with the offset of its middle from that of its chord.
pub struct Node {
    pub value: Vec3,
    pub patches: Vec<usize>,
    /// Whether it must stay under its match across a thin gap.
    is_matched: bool,
    cells: Vec<(usize, usize)>,
}

pub struct QuadraticCell {
    /// The corners, and then the [`EDGES`].
    pub nodes: [usize; 10],
    /// Its index in the triangulation, and the determinant that it has there.
    pub straight: usize,
    pub scale: f64,
    /// What following the patches exactly adds to its tangents at each point. It is empty if no edge lies on a curved one.
    corrections: Vec<[Vec3; 3]>,
}

/// Its first nodes are the triangulation's vertices.
pub struct QuadraticMesh {
    pub nodes: Vec<Node>,
    pub cells: Vec<QuadraticCell>,
}

/// A step of at most some `length` that lowers the sum of `exp(-steepness det)`. Each row has a determinant and its gradient.
fn newton_step(rows: &[(f64, Vec3)], steepness: f64, length: f64) -> Option<Vec3> {
    let least = rows.iter().map(|row| row.0).fold(f64::MAX, f64::min);
    // A deep fold would else be undone in many small steps.
    let steepness = steepness / (-3.0 * least).max(1.0);
    let weight = |row: &(f64, Vec3), step: Vec3| (-steepness * (row.0 + row.1.dot(step) - least)).exp();
    let (mut cost, mut gradient, mut hessian) = (0.0, Vec3::default(), [Vec3::default(); 3]);
    for (row, own) in rows.iter().map(|row| (row.1, weight(row, Vec3::default()))) {
        (cost, gradient) = (cost + own, gradient + row * own);
        (0..3).for_each(|axis| hessian[axis] = hessian[axis] + row * (own * steepness * row[axis]));
    }
    let damping = 0.01 * (0..3).map(|axis| hessian[axis][axis]).sum::<f64>();
    (0..3).for_each(|axis| hessian[axis].0[axis] += damping);
    let step = Vec3(Mapped { position: Vec3::default(), tangents: hessian }.gradients().map(|row| row.dot(gradient)));
    let steps = [1.0, 0.3].map(|share| step * (share * (length / step.length()).min(1.0)));
    steps.into_iter().find(|&step| rows.iter().map(|row| weight(row, step)).sum::<f64>() < 0.995 * cost)
}

impl QuadraticMesh {
    pub fn new(improver: &Improver, matched: &[MatchedFace]) -> Self {
        let (mesh, patches, mut edges) = (&improver.mesh, improver.patches, BTreeMap::new());
        let vertex = |vertex: usize| {
            let own = improver.patches_at(vertex);
            Node {
                value: patches.project(&own, mesh.points[vertex], improver.reach(vertex)),
                patches: own,
                is_matched: false,
                cells: Vec::new(),
            }
        };
        let mut nodes: Vec<Node> = (0..mesh.points.len()).map(vertex).collect();
        for from in improver.live_vertices() {
            let faces = mesh.tagged_faces(from);
            for to in mesh.neighbours(from).into_iter().filter(|&to| to > from) {
                let (own, [start, end]) =
                    (patches.union(tags_toward(&faces, to)), [from, to].map(|it| nodes[it].value));
                let middle = (start + end) * 0.5;
                let value =
                    if patches.are_flat(&own) { Vec3::default() } else { patches.middle(&own, [start, end]) - middle };
                edges.insert([from, to], nodes.len());
                nodes.push(Node { value, patches: own, is_matched: false, cells: Vec::new() });
            }
        }
        for (MatchedFace { top, bottom, axis }, side) in
            matched.iter().flat_map(|face| (0..3).map(move |side| (face, side)))
        {
            let edge = |from: &[usize; 3], to: &[usize; 3]| {
                let [from, to] = [from[side], to[(side + 1) % 3]];
                edges.get(&[from.min(to), from.max(to)]).copied()
            };
            nodes[bottom[side]].is_matched = true;
            let Some(bulge) = edge(top, top).map(|edge| nodes[edge].value) else { continue };
            for (other, share) in [(edge(top, bottom), 0.5), (edge(bottom, top), 0.5), (edge(bottom, bottom), 0.0)] {
                if let Some(node) =
                    other.map(|it| &mut nodes[it]).filter(|it| patches.are_flat(&it.patches) && !it.is_matched)
                {
                    (node.value, node.is_matched) = (bulge, share == 0.0);
                    node.value.0[*axis] *= share;
                }
            }
        }
        let mut cells = Vec::new();
        for straight in mesh.live() {
            let corners = mesh.cells[straight].corners;
            let own: [usize; 10] =
                std::array::from_fn(|node| match node.checked_sub(4).map(|it| EDGES[it].map(|end| corners[end])) {
                    Some([from, to]) => edges[&[from.min(to), from.max(to)]],
                    None => corners[node],
                });
            own.iter().enumerate().for_each(|(place, &node)| nodes[node].cells.push((cells.len(), place)));
            cells.push(QuadraticCell {
                nodes: own,
                straight,
                scale: determinant(mesh.positions(&mesh.cells[straight])),
                corrections: Vec::new(),
            });
        }
        let mut curved = Self { nodes, cells };
        for cell in 0..curved.cells.len() {
            let map = curved.map(cell, improver);
            curved.cells[cell].corrections = POINTS.iter().filter_map(|&point| map.corrections(point)).collect();
        }
        curved
    }

    pub fn map<'a>(&'a self, cell: usize, improver: &'a Improver) -> CellMap<'a> {
        let QuadraticCell { nodes, straight, .. } = self.cells[cell];
        let (values, edges) = (
            nodes.map(|node| self.nodes[node].value),
            std::array::from_fn(|edge| &self.nodes[nodes[4 + edge]].patches[..]),
        );
        CellMap::new(values, edges, improver.mesh.cells[straight].tags, improver.patches)
    }

    fn tangents(&self, cell: usize) -> impl Iterator<Item = ([Vec3; 3], &'static [Vec3; 10])> {
        let values = self.cells[cell].nodes.map(|node| self.nodes[node].value);
        let along = move |gradients: &[Vec3; 10], axis: usize| {
            (0..10).map(|node| values[node] * gradients[node][axis]).sum::<Vec3>()
        };
        let corrections = self.cells[cell].corrections.iter().chain(std::iter::repeat(&[Vec3([0.0; 3]); 3]));
        GRADIENTS
            .iter()
            .zip(corrections)
            .map(move |(gradients, more)| ([0, 1, 2].map(|axis| along(gradients, axis) + more[axis]), gradients))
    }

    /// At the points of a cell, over that of the straight one.
    pub fn determinants(&self, cell: usize) -> impl Iterator<Item = f64> {
        self.tangents(cell).map(move |([a, b, c], _)| a.cross(b).dot(c) / self.cells[cell].scale)
    }

    pub fn least_determinant(&self, cell: usize) -> f64 {
        self.determinants(cell).fold(f64::MAX, f64::min)
    }

    /// Damped Newton steps for one node, across `normal` if it has one.
    fn relax(&mut self, node: usize, normal: Vec3, steepness: f64) {
        let (mut rows, mut shortest) = (Vec::new(), f64::MAX);
        for &(cell, place) in &self.nodes[node].cells {
            for ([a, b, c], gradients) in self.tangents(cell) {
                let (own, scale) = (gradients[place], self.cells[cell].scale.recip());
                let slope = (b.cross(c) * own[0] + c.cross(a) * own[1] + a.cross(b) * own[2]) * scale;
                rows.push((a.cross(b).dot(c) * scale, slope - normal * normal.dot(slope)));
            }
            let corners = [0, 1, 2, 3].map(|corner| self.nodes[self.cells[cell].nodes[corner]].value);
            let own = EDGES.into_iter().enumerate().filter(|(edge, ends)| edge + 4 == place || ends.contains(&place));
            shortest = own.map(|(_, [from, to])| (corners[to] - corners[from]).length()).fold(shortest, f64::min);
        }
        let mut moved = Vec3::default();
        for _ in 0..3 {
            let Some(step) = newton_step(&rows, steepness, 0.05 * shortest) else { break };
            rows.iter_mut().for_each(|row| row.0 += row.1.dot(step));
            moved = moved + step;
        }
        self.nodes[node].value = self.nodes[node].value + moved;
    }

    /// Lets the inner edges of folded cells follow the curved patches at their ends, as they must in a thin coat.
    fn follow(&mut self, patches: &Patches, normals: &[Option<Vec3>]) {
        let folded: Vec<usize> = (0..self.cells.len()).filter(|&cell| self.least_determinant(cell) < -0.5).collect();
        for (cell, edge) in folded.into_iter().flat_map(|cell| (0..6).map(move |edge| (cell, edge))) {
            let (node, ends) =
                (self.cells[cell].nodes[4 + edge], EDGES[edge].map(|end| &self.nodes[self.cells[cell].nodes[end]]));
            let bulge = |end: &Node| {
                let surface = end.patches.iter().map(|&patch| &patches.surfaces[patch]).find(|it| !it.is_flat())?;
                let (distance, normal) = surface.distance((ends[0].value + ends[1].value) * 0.5);
                Some(normal * (ends.map(|it| surface.distance(it.value).0 / 2.0).into_iter().sum::<f64>() - distance))
            };
            if let (Some(first), Some(second), Some(normal)) = (bulge(ends[0]), bulge(ends[1]), normals[node]) {
                self.nodes[node].value = (first + second - normal * normal.dot(first + second)) * 0.5;
            }
        }
    }

    /// Moves the nodes that are free, or lie in one plane, until all cells are safe or nothing more is gained.
    pub fn untangle(&mut self, patches: &Patches) {
        let normal_of = |node: &Node| {
            let mut normals = node.patches.iter().map(|&patch| match patches.surfaces[patch] {
                Surface::Plane { normal, .. } => Some(normal),
                _ => None,
            });
            let first = normals.next().unwrap_or(Some(Vec3::default()))?;
            (!node.is_matched && normals.all(|other| other.is_some_and(|it| it.cross(first).length() < 1e-9)))
                .then_some(first)
        };
        let normals: Vec<Option<Vec3>> = self.nodes.iter().map(normal_of).collect();
        self.follow(patches, &normals);
        let mut suspects = Vec::from_iter(0..self.cells.len());
        for sweep in 0..40 {
            abort::poll();
            let safe = if sweep < 12 { SAFE } else { SAFE / 3.0 };
            let mut nodes: Vec<usize> = suspects
                .iter()
                .filter(|&&it| self.least_determinant(it) < safe)
                .flat_map(|&it| self.cells[it].nodes)
                .collect();
            nodes.sort_unstable_by(|a, b| b.cmp(a));
            nodes.dedup();
            suspects.clear();
            for (node, normal) in nodes.into_iter().filter_map(|node| Some((node, normals[node]?))) {
                let before = self.nodes[node].value;
                self.relax(node, normal, 5.0 + 2.0 * sweep as f64);
                suspects
                    .extend(self.nodes[node].cells.iter().map(|it| it.0).filter(|_| self.nodes[node].value != before));
            }
            suspects.sort_unstable();
            suspects.dedup();
        }
    }
}
