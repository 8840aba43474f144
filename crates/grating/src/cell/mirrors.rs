//! The mirror planes that a lattice of inclusions shares with the light.

use crate::cell::Cell;
use oseen_geometry::lattice::COINCIDENT;
use oseen_geometry::mirrors::{UPRIGHT, among, reflected};
use oseen_geometry::planar::Point;

/// Sets the cell's mirrors, and makes its lattice rectangular if it has any. They pass through the first body.
pub fn find(cell: &mut Cell) {
    let (lattice, is_tilted) = (cell.lattice, cell.problem.tilted_axes());
    // Two inclusions that are each other's image do not count, since they absorb unequally if the field has no parity.
    let keeps_bodies = |axis: usize| {
        let image = |point: Point| reflected(point, axis);
        cell.problem.keeps_crystals(image) && cell.bodies.iter().all(|body| body.is_kept_by(image, lattice))
    };
    let mirrors =
        among(UPRIGHT, |axis| !is_tilted[axis] && lattice.is_own_image(axis, COINCIDENT) && keeps_bodies(axis));
    let [a, b] = lattice.vectors;
    let is_rectangular = a.im.abs().max(b.re.abs()) <= lattice.margin();
    if is_rectangular && mirrors > 0 {
        (cell.mirrors, cell.lattice.vectors) = (mirrors, [Point::new(a.re, 0.0), Point::new(0.0, b.im)]);
    } else if mirrors == 3 {
        // A centred lattice: its shortest vector that is along neither axis is half the diagonal of a rectangle.
        let is_oblique = |vector: &Point| vector.re.abs().min(vector.im.abs()) > lattice.margin();
        let half = [a, b].into_iter().filter(is_oblique).min_by(|u, v| u.norm().total_cmp(&v.norm())).unwrap_or(a);
        cell.lattice.vectors = [Point::new(2.0 * half.re.abs(), 0.0), Point::new(0.0, 2.0 * half.im.abs())];
        cell.bodies.extend(cell.bodies.clone().iter().map(|body| body.moved(half)));
        cell.mirrors = mirrors;
    }
}
