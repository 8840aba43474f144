//! The outlines of a lattice's bodies, seen from above, which the triangles of its cross section follow.

use crate::cell::Cell;
use oseen_geometry::curve::Curve;
use oseen_geometry::gap::separation;
use oseen_geometry::inclusion::{Body, Solid};
use oseen_geometry::planar::{Point, in_plane};
use oseen_mesh::planar::periodic::{self, Outlines, Triangle};
use oseen_numerics::error::invalid;
use oseen_numerics::{Error, Result};
use std::f64::consts::TAU;

/// A gap below this share of a body's radius gets a vertex, and beside a round body is graded.
pub const NARROW: f64 = 0.25;

/// The place on a curved outline that reaches farthest along a direction.
fn place_toward(body: &Body, direction: Point) -> f64 {
    let (own, [a, b]) = (direction * body.axis.conj(), body.half_sizes());
    Point::new(a * own.re, b * own.im).arg() / TAU
}

fn entangled(body: &Body, other: &Body) -> Error {
    let [first, second] = [body, other].map(Body::path);
    let message = format!(
        "{first} and {second} overhang one another and share some depths, which the mesh of the cell cannot follow. \
         Move them apart until, seen from above or from the side, they no longer overlap."
    );
    invalid(message)
}

/// What surrounds a body with a curved outline.
#[derive(Default)]
pub struct Neighbours {
    /// The gap to each that is level with it, and the direction of that.
    pub beside: Vec<(f64, Point)>,
    /// Those of them that are narrow, each with its place on the outline.
    pub narrow: Vec<(f64, Point, f64)>,
    /// The depths half way to the round ones above and below it.
    pub between: Vec<f64>,
}

impl Neighbours {
    fn of(cell: &Cell, bodies: &[Body], index: usize) -> Result<Self> {
        let (body, margin, mut found) = (&bodies[index], cell.lattice.margin(), Self::default());
        let reach = if body.is_round() { 4.0 } else { 1.0 + NARROW } * body.radius();
        for (number, original) in bodies.iter().enumerate() {
            let copies = cell.copies_near(original, in_plane(body.centre), reach + original.radius());
            for (_, other) in copies.filter(|(shift, _)| number != index || *shift != [0, 0]) {
                let (gap, direction) = separation(body, &other);
                let (start, end) = (body.depths[0].max(other.depths[0]), body.depths[1].min(other.depths[1]));
                if end - start <= margin {
                    let is_near = body.is_round() && other.is_round() && gap < body.radius() + other.radius();
                    found.between.extend(is_near.then_some((start + end) / 2.0));
                } else if gap >= -margin {
                    let gap = if gap > margin { gap } else { 0.0 };
                    found.beside.push((gap, direction));
                    found.narrow.extend(
                        (gap < NARROW * body.radius()).then(|| (gap, direction, place_toward(body, direction))),
                    );
                } else if body.is_round() {
                    return Err(entangled(body, &other));
                }
            }
        }
        Ok(found)
    }

    pub fn places(&self) -> Vec<f64> {
        self.narrow.iter().map(|gap| gap.2).collect()
    }
}

/// Adds the sharp edges of one of some bodies.
pub fn draw(cell: &Cell, bodies: &[Body], index: usize, outlines: &mut Outlines) -> Result<Neighbours> {
    let body = &bodies[index];
    let is_curved = matches!(body.solid, Solid::Round { .. } | Solid::Elliptic { .. });
    let neighbours = if is_curved { Neighbours::of(cell, bodies, index)? } else { Neighbours::default() };
    for edge in body.edges(cell.problem.ridge_length()) {
        match edge {
            Curve::Segment([from, to]) => outlines.add_segment(from, to),
            Curve::Ellipse { .. } => outlines.add_ellipse(edge, &neighbours.places()),
        }
    }
    if matches!(body.solid, Solid::Polygon { vertices } if vertices[0].len() == 4) && body.is_prism_around(body.centre)
    {
        outlines.points.push(in_plane(body.centre));
    }
    Ok(neighbours)
}

/// The length on which the field varies around a body.
pub fn feature(body: &Body) -> f64 {
    let [a, b] = body.half_sizes();
    if b.is_finite() { a.max(b) } else { 2.0 * a }
}

/// The triangles of the cell, or of the part between its mirrors. No side is longer than `width`, or near a body than
/// a few times its size, or than `near` gives for that body at that factor of its outline.
pub fn triangulate(
    cell: &Cell,
    bodies: &[Body],
    mut outlines: Outlines,
    width: f64,
    near: impl Fn(&Body, f64) -> f64,
) -> Result<Vec<Triangle>> {
    for axis in (0..2).filter(|axis| cell.mirrors >> axis & 1 == 1) {
        let [across, along] = [cell.lattice.vectors[axis], cell.lattice.vectors[1 - axis]];
        [0.0, 0.5].into_iter().for_each(|share| outlines.add_segment(across * share, across * share + along));
    }
    let size = |point: Point| {
        let beside = |(_, body): (_, Body)| {
            let (factor, [a, b]) = (body.outline_factor(point), body.half_sizes());
            (3.0 * feature(&body) + 2.0 * (factor - 1.0).max(0.0) * a.min(b)).min(near(&body, factor))
        };
        let copies = bodies.iter().flat_map(|body| cell.copies_near(body, point, width.min(cell.lattice.shortest())));
        copies.map(beside).fold(width, f64::min)
    };
    periodic::triangulate(cell.lattice, cell.mirrors, &outlines, size)
}
