//! Refinement toward sharp edges and narrow gaps.

use super::layout::{Contact, SlabLayout};
use super::tetrahedron::Tetrahedron;
use crate::cell::{Cell, Sharpness};
use crate::cutting::{EdgeSplitter, Simplex, VertexCounter};
use oseen_geometry::planar::in_plane;
use oseen_mesh::Vec3;
use oseen_numerics::Result;
use std::collections::BTreeMap;

/// The thickness of a layer of cells over that of the next.
const RATIO: f64 = 0.33;

impl EdgeSplitter<'_, Tetrahedron, 4> {
    fn crowd(&mut self, pull: impl Fn(Vec3) -> f64) {
        let mut known = BTreeMap::new();
        let mut crowded = |cell: Tetrahedron| {
            let pulls =
                [0, 1, 2, 3].map(|i| *known.entry(cell.corners[i].0.0).or_insert_with(|| pull(cell.position(i))));
            cell.crowded(pulls)
        };
        self.all = std::mem::take(&mut self.all).into_iter().map(&mut crowded).collect();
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
) -> Result<Vec<Tetrahedron>> {
    let (mut splitter, margin) = (EdgeSplitter { all, numbers }, 4.0 * cell.lattice.margin());
    splitter.follow_slopes(cell)?;
    for shape in splitter.all.iter_mut().filter(|shape| cell.walls_over(shape.centre()).next().is_some()) {
        shape.region = cell.region_at(shape.centre());
    }
    let bodies: Vec<_> = layout.bodies.iter().map(|body| (body, cell.sharpness(body))).collect();
    // Of the bodies with so many surfaces through a point.
    let sharpness = |point: Vec3, surfaces: usize| {
        bodies
            .iter()
            .filter(|it| cell.surfaces_at(it.0, point) >= surfaces)
            .map(|it| it.1)
            .max()
            .unwrap_or(Sharpness::None)
    };
    let is_on_edge = |point: Vec3| sharpness(point, 2) > Sharpness::None;
    let is_metal_corner = |point: Vec3| sharpness(point, 3) == Sharpness::Metal;
    splitter.separate(&is_on_edge);
    splitter.separate(&is_metal_corner);
    splitter.crowd(|point| if is_metal_corner(point) { 1.0 - 0.7 / order as f64 } else { 0.0 });
    (0..order.saturating_sub(3) / 3).for_each(|_| splitter.wrap(&is_metal_corner, RATIO));
    splitter.crowd(|point| {
        let slope = match sharpness(point, 2) {
            Sharpness::None => return 0.0,
            Sharpness::Dielectric => 5.0,
            Sharpness::Metal => 0.2,
        };
        (1.0 - slope / (order * order) as f64).max(0.0)
    });
    (0..order / 9).for_each(|_| splitter.wrap(&is_on_edge, RATIO));

    let layers: Vec<usize> = layout.contacts.iter().map(|contact| layers_at(cell, contact, order)).collect();
    for layer in 0..layers.iter().copied().max().unwrap_or(0) {
        let is_in_gap = |point: Vec3| {
            layout.contacts.iter().zip(&layers).filter(|it| *it.1 > layer).any(|(contact, _)| {
                let (offset, reach) = (point - contact.middle, 0.6 * contact.gap + margin);
                offset[2].abs() <= reach && cell.lattice.shifts_near(in_plane(offset), reach).next().is_some()
            })
        };
        splitter.wrap(&is_in_gap, RATIO);
    }
    Ok(splitter.all)
}
