//! The outlines and the levels of a slab. Each round body stands in a column, whose outline is its own, enlarged.

use crate::cell::Cell;
use crate::slabs::{Slab, distinct, subdivided};
use oseen_geometry::Shape;
use oseen_geometry::curve::Curve;
use oseen_geometry::gap::separation;
use oseen_geometry::inclusion::Body;
use oseen_geometry::planar::{Point, at_depth, in_plane};
use oseen_mesh::planar::periodic::{self, Outlines, Triangle};
use oseen_mesh::{Limit, Vec3};
use oseen_numerics::error::invalid;
use oseen_numerics::{Error, Result};
use std::f64::consts::TAU;

/// Wavelengths in a cell.
pub const WAVES: f64 = 0.7;
/// A gap below this share of a body's radius is graded.
const NARROW: f64 = 0.25;
const PRISMS: Limit = Limit { things: "prisms", most: 2e4 };

pub struct Column {
    pub body: Body,
    /// Of its outline over the body's.
    pub factor: f64,
    pub depths: [f64; 2],
}

/// A narrow gap beside a round body.
pub struct Contact {
    pub middle: Vec3,
    pub gap: f64,
    pub body: Body,
}

pub struct SlabLayout {
    pub bodies: Vec<Body>,
    pub columns: Vec<Column>,
    pub contacts: Vec<Contact>,
    pub triangles: Vec<Triangle>,
    pub levels: Vec<f64>,
}

fn outline(body: &Body, factor: f64) -> Curve {
    let [a, b] = body.half_sizes();
    Curve::Ellipse { centre: in_plane(body.centre), axes: [body.axis * a * factor, body.axis * Point::I * b * factor] }
}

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

/// What surrounds a body.
struct Neighbours {
    /// The gap to each that is level with it, and the direction of that.
    beside: Vec<(f64, Point)>,
    /// The depths half way to those above and below it.
    between: Vec<f64>,
}

fn neighbours(cell: &Cell, bodies: &[Body], index: usize) -> Result<Neighbours> {
    let (body, margin) = (&bodies[index], cell.lattice.margin());
    let mut found = Neighbours { beside: Vec::new(), between: Vec::new() };
    for (number, original) in bodies.iter().enumerate() {
        let copies = cell.copies_near(original, in_plane(body.centre), 4.0 * body.radius() + original.radius());
        for (_, other) in copies.filter(|(shift, _)| number != index || *shift != [0, 0]) {
            let (gap, direction) = separation(body, &other);
            let (start, end) = (body.depths[0].max(other.depths[0]), body.depths[1].min(other.depths[1]));
            if end - start > margin {
                if gap < -margin && body.is_round() {
                    return Err(entangled(body, &other));
                }
                found.beside.push((if gap > margin { gap } else { 0.0 }, direction));
            } else if body.is_round() && other.is_round() && gap < body.radius() + other.radius() {
                found.between.push((start + end) / 2.0);
            }
        }
    }
    Ok(found)
}

/// The length on which the field varies around a body.
fn feature(body: &Body) -> f64 {
    let [a, b] = body.half_sizes();
    if b.is_finite() { a.max(b) } else { 2.0 * a }
}

/// Cuts intervals that are long beside the `scale` at one of their ends.
fn graded(levels: &[f64], scale: &impl Fn(f64) -> f64) -> Vec<f64> {
    let mut all = vec![levels[0]];
    for pair in levels.windows(2) {
        let (length, scales) = (pair[1] - pair[0], [scale(pair[0]), scale(pair[1])]);
        if length > 3.0 * scales[0].min(scales[1]) {
            let cut = if scales[0] <= scales[1] { pair[0] + length / 3.0 } else { pair[1] - length / 3.0 };
            all.extend(&graded(&[pair[0], cut, pair[1]], scale)[1..]);
        } else {
            all.push(pair[1]);
        }
    }
    all
}

impl SlabLayout {
    /// Adds a body's outline, and its column. Returns the levels that its neighbours above and below ask for.
    fn draw(&mut self, cell: &Cell, index: usize, outlines: &mut Outlines) -> Result<Vec<f64>> {
        let body = self.bodies[index];
        let (centre, [a, b]) = (in_plane(body.centre), body.half_sizes());
        if let Shape::Ridge { .. } = body.shape {
            let half = Point::new(0.0, cell.problem.ridge_length() / 2.0);
            [-a, a].into_iter().for_each(|side| outlines.add_segment(centre + side - half, centre + side + half));
            return Ok(Vec::new());
        }
        if let Shape::Box { .. } = body.shape {
            outlines
                .add_polygon(&[[a, b], [-a, b], [-a, -b], [a, -b]].map(|[x, y]| centre + body.axis * Point::new(x, y)));
            outlines.points.push(centre);
            return Ok(Vec::new());
        }
        let Neighbours { beside, between } = neighbours(cell, &self.bodies, index)?;
        let narrow: Vec<_> = beside.iter().filter(|(gap, _)| *gap < NARROW * body.radius()).collect();
        let places: Vec<f64> = narrow.iter().map(|(_, direction)| place_toward(&body, *direction)).collect();
        let is_dome = matches!(body.shape, Shape::Hemisphere { .. });
        if is_dome || !body.is_round() {
            outlines.add_ellipse(outline(&body, 1.0), &places);
        }
        if body.is_round() {
            let room = beside.iter().map(|&(gap, direction)| gap / 3.0 / body.reach(direction));
            let factor = 1.0 + room.fold(if is_dome { 1.0 } else { 0.6 }, f64::min);
            outlines.add_ellipse(outline(&body, factor), &places);
            self.columns.push(Column { body, factor, depths: body.depths });
            for (&&(gap, direction), &place) in narrow.iter().zip(&places) {
                let middle = at_depth(outline(&body, 1.0).at(place) + direction * gap / 2.0, body.centre[2]);
                self.contacts.push(Contact { middle, gap, body });
            }
        }
        Ok(between)
    }

    /// Ends each column on the next of the `fixed` levels, or on one of its own if that is far.
    fn end_columns(&mut self, fixed: &[f64], margin: f64) {
        self.levels = fixed.to_vec();
        for Column { body, depths, .. } in &mut self.columns {
            self.levels.push(body.centre[2]);
            for (depth, way) in depths.iter_mut().zip([-1.0, 1.0]).filter(|it| *it.0 != body.centre[2]) {
                let distances = |levels: &[f64]| levels.iter().map(|level| way * (level - *depth)).collect::<Vec<_>>();
                let gap = distances(fixed).into_iter().filter(|&gap| gap > -margin).fold(f64::MAX, f64::min).max(0.0);
                let radius = body.radius();
                if gap < NARROW * radius {
                    let middle = at_depth(in_plane(body.centre), *depth + way * gap / 2.0);
                    self.contacts.push(Contact { middle, gap, body: *body });
                }
                let shared = distances(&self.levels).into_iter().find(|gap| (0.3 * radius..radius).contains(gap));
                *depth += way * if gap < 1.5 * radius { gap } else { shared.unwrap_or(0.7 * radius) };
                self.levels.push(*depth);
            }
        }
        self.levels = distinct(std::mem::take(&mut self.levels), margin);
    }

    pub fn new(cell: &Cell, slab: &Slab) -> Result<Self> {
        let margin = cell.lattice.margin();
        let bodies = cell.bodies.iter().filter(|body| slab.holds(body)).copied().collect();
        let mut layout =
            Self { bodies, columns: Vec::new(), contacts: Vec::new(), triangles: Vec::new(), levels: Vec::new() };
        let width = cell.cell_size(cell.lateral_wavenumber(slab), WAVES);
        let height = |depth: f64| cell.cell_size(cell.wavenumber_at(depth), WAVES);
        PRISMS.check(slab.rows(height) * 2.0 * cell.area() / width.min(cell.lattice.shortest()).powi(2))?;
        let (mut outlines, mut fixed) = (Outlines::default(), slab.levels.clone());
        for index in 0..layout.bodies.len() {
            fixed.extend(layout.draw(cell, index, &mut outlines)?);
        }
        for axis in (0..2).filter(|axis| cell.mirrors >> axis & 1 == 1) {
            let [across, along] = [cell.lattice.vectors[axis], cell.lattice.vectors[1 - axis]];
            [0.0, 0.5].into_iter().for_each(|share| outlines.add_segment(across * share, across * share + along));
        }
        layout.end_columns(&fixed, margin);

        let inside = |body: &Body| cell.cell_size(cell.wavenumber_in(body.material), WAVES);
        let size = |point: Point| {
            let near = |(_, body): (_, Body)| {
                let factor = body.outline_factor(point);
                let [a, b] = body.half_sizes();
                let own = if body.is_round() && factor < 2.0 + 1e-6 { 1.6 * inside(&body) } else { f64::MAX };
                (3.0 * feature(&body) + 2.0 * (factor - 1.0).max(0.0) * a.min(b)).min(own)
            };
            layout
                .bodies
                .iter()
                .flat_map(|body| cell.copies_near(body, point, width.min(cell.lattice.shortest())))
                .map(near)
                .fold(width, f64::min)
        };
        let triangles = periodic::triangulate(cell.lattice, cell.mirrors, &outlines, size)?;
        let scale = |depth: f64| {
            let beside =
                |body: &Body| feature(body) + (depth - body.depths[0]).abs().min((depth - body.depths[1]).abs());
            layout.bodies.iter().map(beside).fold(f64::MAX, f64::min)
        };
        let height = |depth: f64| {
            let level = layout.bodies.iter().filter(|body| body.depths[0] < depth && depth < body.depths[1]);
            level.map(inside).fold(height(depth), f64::min)
        };
        let levels = subdivided(&graded(&layout.levels, &scale), height);
        PRISMS.check((levels.len() * triangles.len()) as f64)?;
        Ok(Self { triangles, levels, ..layout })
    }
}
