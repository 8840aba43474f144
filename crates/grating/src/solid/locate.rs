//! From a point to the tetrahedron that holds it.

use super::tetrahedron::{Barycentric, Tetrahedron, unit};
use crate::cell::Cell;
use crate::cutting::Simplex;
use oseen_geometry::lattice::Shift;
use oseen_geometry::planar::{at_depth, in_plane, length};
use oseen_mesh::{Vec3, bounds};
use oseen_numerics::sort::StableSort;

pub struct Locator<'a> {
    cell: &'a Cell<'a>,
    /// Each with the middle and the half sizes of a box around it.
    all: Vec<(&'a Tetrahedron, Vec3, Vec3)>,
}

impl<'a> Locator<'a> {
    pub fn new(cell: &'a Cell, shapes: impl Iterator<Item = &'a Tetrahedron>) -> Self {
        let boxed = |shape: &'a Tetrahedron| {
            let middle = |pair: usize| shape.at([0, 1, 2, 3].map(|i| (unit(pair / 4)[i] + unit(pair % 4)[i]) / 2.0));
            let (low, high) = bounds((0..16).filter(|pair| pair / 4 <= pair % 4).map(middle));
            // A curved cell bulges a little beyond its corners and the middles of its edges.
            (shape, (low + high) * 0.5, (high - low) * 0.6)
        };
        Self { cell, all: shapes.map(boxed).collect() }
    }

    /// The number of the tetrahedron, the lattice vector to its copy, and the coordinates there. A conductor has none.
    pub fn find(&self, point: Vec3) -> Option<(usize, Shift, Barycentric)> {
        let lattice = self.cell.lattice;
        if self.cell.is_conductor(self.cell.material_at(point).material) {
            return None;
        }
        let mut near = Vec::new();
        for (index, &(_, middle, half)) in
            self.all.iter().enumerate().filter(|(_, it)| (point[2] - it.1[2]).abs() <= it.2[2])
        {
            for shift in lattice.shifts_near(in_plane(point - middle), length(in_plane(half))) {
                let moved = point - at_depth(lattice.vector(shift), 0.0);
                let share = (0..3).map(|axis| (moved - middle)[axis].abs() / half[axis]).fold(0.0, f64::max);
                near.extend((share <= 1.0).then_some((share, index, shift, moved)));
            }
        }
        near.stable_sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut best = (f64::MAX, None);
        for (_, index, shift, moved) in near {
            let (weights, miss) = self.all[index].0.locate(moved);
            if miss < best.0 {
                best = (miss, Some((index, shift, weights)));
            }
            if miss < lattice.margin() {
                break;
            }
        }
        best.1
    }
}
