//! Refinement toward sharp edges and narrow gaps. Cutting an edge cuts every tetrahedron around it and around its
//! copies, so the mesh stays conforming and periodic.

use super::fill::VertexCounter;
use super::layout::{Contact, SlabLayout};
use super::tetrahedron::{Barycentric, Tetrahedron, unit};
use crate::cell::{Cell, Sharpness};
use oseen_geometry::planar::in_plane;
use oseen_mesh::Vec3;
use oseen_mesh::planar::periodic::{Vertex, key};
use oseen_numerics::sort::StableSort;
use std::collections::BTreeMap;

const EDGES: [[usize; 2]; 6] = [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]];

/// The thickness of a layer of cells over that of the next.
const RATIO: f64 = 0.33;

/// The new vertex of each edge that is cut, and its share of the way from the first end.
type Cuts = BTreeMap<Vec<Vertex>, (usize, f64)>;

fn along([from, to]: [usize; 2], share: f64) -> Barycentric {
    [0, 1, 2, 3].map(|i| unit(from)[i] * (1.0 - share) + unit(to)[i] * share)
}

/// All tetrahedra take their cuts in the same order, so they divide a shared face alike.
fn divide(whole: Tetrahedron, cuts: &Cuts, all: &mut Vec<Tetrahedron>) {
    let cut = |edge: [usize; 2]| cuts.get(&key(&edge.map(|end| whole.corners[end].0))).map(|&cut| (cut, edge));
    let Some(((number, share), edge)) = EDGES.into_iter().filter_map(cut).min_by_key(|it| it.0.0) else {
        return all.push(whole);
    };
    let corner = ((number, whole.corners[edge[0]].0.1), whole.lifted(along(edge, share)));
    for end in edge {
        let mut part = whole.clone();
        part.corners[end] = corner;
        divide(part.sorted(), cuts, all);
    }
}

struct EdgeSplitter<'a> {
    all: Vec<Tetrahedron>,
    numbers: &'a mut VertexCounter,
}

impl EdgeSplitter<'_> {
    /// `share` gets whether each end of an edge `is_marked`, and its middle.
    fn cut(&mut self, is_marked: &dyn Fn(Vec3) -> bool, share: impl Fn([bool; 2], &dyn Fn() -> Vec3) -> Option<f64>) {
        let (mut marks, mut wanted) = (BTreeMap::new(), BTreeMap::new());
        for cell in &self.all {
            let marked =
                [0, 1, 2, 3].map(|i| *marks.entry(cell.corners[i].0.0).or_insert_with(|| is_marked(cell.position(i))));
            for edge in EDGES {
                if let Some(share) = share(edge.map(|end| marked[end]), &|| cell.at(along(edge, 0.5))) {
                    let length = (cell.position(edge[0]) - cell.position(edge[1])).length() as f32;
                    wanted.entry(key(&edge.map(|end| cell.corners[end].0))).or_insert((length, share));
                }
            }
        }
        // The longest go first, which leaves the short diagonals.
        let mut wanted: Vec<_> = wanted.into_iter().collect();
        wanted.stable_sort_by(|a, b| b.1.0.total_cmp(&a.1.0));
        let cuts = wanted.into_iter().map(|(edge, (_, share))| (edge, (self.numbers.take(1), share))).collect();
        for whole in std::mem::take(&mut self.all) {
            divide(whole, &cuts, &mut self.all);
        }
    }

    /// Halves the edges that leave the marked set and come back to it.
    fn separate(&mut self, is_marked: &dyn Fn(Vec3) -> bool) {
        self.cut(is_marked, |ends, middle| (ends == [true; 2] && !is_marked(middle())).then_some(0.5));
    }

    fn crowd(&mut self, pull: impl Fn(Vec3) -> f64) {
        let mut known = BTreeMap::new();
        let mut crowded = |cell: Tetrahedron| {
            let pulls =
                [0, 1, 2, 3].map(|i| *known.entry(cell.corners[i].0.0).or_insert_with(|| pull(cell.position(i))));
            cell.crowded(pulls)
        };
        self.all = std::mem::take(&mut self.all).into_iter().map(&mut crowded).collect();
    }

    /// Wraps the marked set in a layer of cells that are thinner by [`RATIO`].
    fn wrap(&mut self, is_marked: &dyn Fn(Vec3) -> bool) {
        self.cut(is_marked, |[from, to], _| (from != to).then_some(if from { RATIO } else { 1.0 - RATIO }));
    }
}

/// Layers toward a gap d, in which the field varies over `sqrt(d r)`.
fn layers_at(cell: &Cell, contact: &Contact, order: usize) -> usize {
    let needed = (4.0 * contact.gap / contact.body.radius()).sqrt().ln() / RATIO.ln();
    (needed.round() as usize).min(if cell.sharpness(&contact.body) == Sharpness::Metal { order / 2 } else { order / 5 })
}

/// Crowding costs no unknowns and does most of the work. Layers follow at the orders where it falls behind.
pub fn graded(
    cell: &Cell,
    layout: &SlabLayout,
    order: usize,
    all: Vec<Tetrahedron>,
    numbers: &mut VertexCounter,
) -> Vec<Tetrahedron> {
    let (mut splitter, margin) = (EdgeSplitter { all, numbers }, 4.0 * cell.lattice.margin());
    let bodies: Vec<_> = layout.bodies.iter().map(|body| (body, cell.sharpness(body))).collect();
    // Of the bodies with so many surfaces through a point.
    let sharpness = |point: Vec3, surfaces: usize| {
        let meets = |body| {
            cell.copies_near(body, in_plane(point), margin).any(|it| it.1.surfaces_at(point, margin) >= surfaces)
        };
        bodies.iter().filter(|it| meets(it.0)).map(|it| it.1).max().unwrap_or(Sharpness::None)
    };
    let is_on_edge = |point: Vec3| sharpness(point, 2) > Sharpness::None;
    let is_metal_corner = |point: Vec3| sharpness(point, 3) == Sharpness::Metal;
    splitter.separate(&is_on_edge);
    splitter.separate(&is_metal_corner);
    splitter.crowd(|point| if is_metal_corner(point) { 1.0 - 0.7 / order as f64 } else { 0.0 });
    (0..order.saturating_sub(3) / 3).for_each(|_| splitter.wrap(&is_metal_corner));
    splitter.crowd(|point| {
        let slope = match sharpness(point, 2) {
            Sharpness::None => return 0.0,
            Sharpness::Dielectric => 5.0,
            Sharpness::Metal => 0.2,
        };
        (1.0 - slope / (order * order) as f64).max(0.0)
    });
    (0..order / 9).for_each(|_| splitter.wrap(&is_on_edge));

    let layers: Vec<usize> = layout.contacts.iter().map(|contact| layers_at(cell, contact, order)).collect();
    for layer in 0..layers.iter().copied().max().unwrap_or(0) {
        splitter.wrap(&|point: Vec3| {
            layout.contacts.iter().zip(&layers).filter(|it| *it.1 > layer).any(|(contact, _)| {
                let (offset, reach) = (point - contact.middle, 0.6 * contact.gap + margin);
                offset[2].abs() <= reach && cell.lattice.shifts_near(in_plane(offset), reach).next().is_some()
            })
        });
    }
    splitter.all
}
