//! The outlines and the levels of a slab. Each round body stands in a column, whose outline is its own, enlarged.

use crate::cell::Cell;
use crate::outlines::{self, NARROW, feature};
use crate::slabs::{Slab, distinct, subdivided};
use oseen_geometry::inclusion::{Body, RoundBody};
use oseen_geometry::planar::{at_depth, in_plane};
use oseen_mesh::planar::periodic::{Outlines, Triangle};
use oseen_mesh::{Limit, Vec3};
use oseen_numerics::Result;

/// Wavelengths in a cell.
pub const WAVES: f64 = 0.7;
const PRISMS: Limit = Limit { things: "prisms", most: 2e4 };

pub struct Column<'a> {
    pub body: Body<'a>,
    pub round: RoundBody,
    /// Of its outline over the body's.
    pub factor: f64,
    pub depths: [f64; 2],
}

/// A narrow gap beside a round body.
pub struct Contact<'a> {
    pub middle: Vec3,
    pub gap: f64,
    pub body: Body<'a>,
}

pub struct SlabLayout<'a> {
    pub bodies: Vec<Body<'a>>,
    pub columns: Vec<Column<'a>>,
    pub contacts: Vec<Contact<'a>>,
    pub triangles: Vec<Triangle>,
    pub levels: Vec<f64>,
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

impl<'a> SlabLayout<'a> {
    /// Adds a body's outline, and its column. Returns the levels that its neighbours above and below ask for.
    fn draw(&mut self, cell: &Cell, index: usize, outlines: &mut Outlines) -> Result<Vec<f64>> {
        let (body, neighbours) = (self.bodies[index], outlines::draw(cell, &self.bodies, index, outlines)?);
        if let Some(round) = body.round() {
            let room = neighbours.beside.iter().map(|&(gap, direction)| gap / 3.0 / body.reach(direction));
            let factor = 1.0 + room.fold(if body.has_edges() { 1.0 } else { 0.6 }, f64::min);
            outlines.add_ellipse(body.ellipse(factor), &neighbours.places());
            self.columns.push(Column { body, round, factor, depths: body.depths });
            for &(gap, direction, place) in &neighbours.narrow {
                let middle = at_depth(body.ellipse(1.0).at(place) + direction * gap / 2.0, body.centre[2]);
                self.contacts.push(Contact { middle, gap, body });
            }
        }
        Ok(neighbours.between)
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

    pub fn new(cell: &Cell<'a>, slab: &Slab) -> Result<Self> {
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
        layout.end_columns(&fixed, margin);

        let inside = |body: &Body| cell.cell_size(cell.wavenumber_in(body.material), WAVES);
        let near = |body: &Body, factor: f64| {
            if body.is_round() && factor < 2.0 + 1e-6 { 1.6 * inside(body) } else { f64::MAX }
        };
        let triangles = outlines::triangulate(cell, &layout.bodies, outlines, width, near)?;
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
