//! The mirror planes that a lattice of inclusions shares with the light.

use crate::body::{Body, Point, in_plane};
use crate::cell::Cell;
use crate::lattice::Lattice;
use oseen_stack::problem::Shape;

/// The image of a point in the plane where that coordinate is zero.
fn reflected(point: Point, axis: usize) -> Point {
    if axis == 0 { -point.conj() } else { point.conj() }
}

/// Whether the image of a body is one of its own copies. Two inclusions that are each other's image do not count,
/// since they absorb unequally when the field has no parity.
fn is_own_image(lattice: Lattice, body: &Body, axis: usize) -> bool {
    let ([a, b], turn) = (body.half_sizes(), reflected(body.axis, axis) / body.axis);
    let is_aligned = match body.shape {
        Shape::Box { .. } if a == b => turn.powi(4).im.abs() < 1e-9 && turn.powi(4).re > 0.0,
        _ => a == b || turn.im.abs() < 1e-9,
    };
    is_aligned && lattice.shift_at(reflected(in_plane(body.centre), axis) - in_plane(body.centre)).is_some()
}

/// Sets the cell's mirrors, and makes its lattice rectangular if it has any. They pass through the first body.
pub fn find(cell: &mut Cell) {
    let (lattice, tilt) = (cell.lattice, cell.problem.tilt());
    let is_mirror = |axis: usize| {
        let keeps_lattice = lattice.vectors.iter().all(|&vector| lattice.shift_at(reflected(vector, axis)).is_some());
        tilt[axis] == 0.0 && keeps_lattice && cell.bodies.iter().all(|body| is_own_image(lattice, body, axis))
    };
    let mirrors = usize::from(is_mirror(0)) + 2 * usize::from(is_mirror(1));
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
