//! The inclusions in their places: whether they overlap, and their symmetry under a quarter turn.

use crate::problem::{Inclusion, Problem};
use oseen_geometry::inclusion::Body;
use oseen_geometry::lattice::Lattice;
use oseen_geometry::planar::{Point, in_plane};
use oseen_geometry::wording::rounded;
use oseen_geometry::{Shape, Vec3, gap};
use oseen_numerics::Result;
use oseen_numerics::error::invalid;

/// Of a length. Bodies that overlap by less than this share only touch.
const ROUND_OFF: f64 = 1e-9;
/// How many of the longer lattice vector an inclusion may reach from its centre.
const FARTHEST_REACH: f64 = 2.0;

impl Problem {
    /// Of a patterned stack, with its vectors as they were given.
    pub fn plane_lattice(&self) -> Lattice {
        let vector = |index: usize| self.lattice.get(index).map(|&[x, y]| Point::new(x, y));
        let first = vector(0).unwrap_or_default();
        Lattice { vectors: [first, vector(1).unwrap_or(first * Point::I)] }
    }

    /// The lattice vector along y, which a lattice with ridges has.
    pub fn ridge_length(&self) -> f64 {
        self.plane_lattice().vectors.iter().find(|it| it.re == 0.0).map_or(f64::INFINITY, |it| it.im.abs())
    }

    /// The inclusions of a layer whose top is at that depth.
    fn bodies_in(&self, layer: usize, top: f64) -> impl Iterator<Item = Body> {
        let bottom = top + self.layers[layer].thickness;
        let place = move |(inclusion, &Inclusion { shape, centre: [x, y, z], rotation, material })| {
            let (centre, axis) = (Vec3([x, y, top + z]), Point::cis(rotation));
            let body = Body { shape, centre, axis, depths: [top, bottom], material, layer, inclusion };
            let [high, low] = [-1.0, 1.0].map(|way| centre[2] + way * shape.reach(Vec3([0.0, 0.0, way])));
            if body.is_round() { Body { depths: [high.max(top), low.min(bottom)], ..body } } else { body }
        };
        self.layers[layer].inclusions.iter().enumerate().map(place)
    }

    /// The inclusions of all layers.
    pub fn bodies(&self) -> Vec<Body> {
        (0..self.layers.len()).zip(self.faces()).flat_map(|(layer, top)| self.bodies_in(layer, top)).collect()
    }

    /// Whether a quarter turn about one axis maps the pattern onto itself, and the s light onto the p.
    pub fn has_quarter_turn(&self) -> bool {
        let bodies = self.bodies();
        let is_kept = |body: &Body| {
            body.half_sizes()[0] == body.half_sizes()[1] && in_plane(body.centre) == in_plane(bodies[0].centre)
        };
        self.light.theta == 0.0 && matches!(*self.lattice, [[a, 0.0], [0.0, d]] if a == d) && bodies.iter().all(is_kept)
    }

    /// The bodies of one layer may touch one another and their own copies, but no more.
    pub fn check_apart(&self) -> Result<()> {
        // A ridge is a box that meets its own copy along y.
        let bounded = |body: Body| match body.shape {
            Shape::Ridge { width, height } => {
                Body { shape: Shape::Box { size: [width, self.ridge_length(), height], rounding: 0.0 }, ..body }
            }
            _ => body,
        };
        (0..self.layers.len()).try_for_each(|layer| {
            let bodies: Vec<Body> = self.bodies_in(layer, 0.0).map(bounded).collect();
            bodies.iter().try_for_each(|body| check_body(body, &bodies[..=body.inclusion], self.plane_lattice()))
        })
    }
}

fn check_body(body: &Body, others: &[Body], lattice: Lattice) -> Result<()> {
    let radius = |body: &Body| body.reach(Point::ONE).hypot(body.reach(Point::I));
    let check_gap = |other: &Body, gap: f64, size: f64| {
        if gap >= -ROUND_OFF * size {
            return Ok(());
        }
        let other = if other.inclusion == body.inclusion {
            "its own copy in a neighbouring cell".into()
        } else {
            format!("{}, or a copy of it in another cell", other.path())
        };
        let (path, depth) = (body.path(), rounded(-gap, 3));
        Err(invalid(format!(
            "{path} overlaps {other}, by {depth} nm. Make it smaller, or move it, or use a longer period."
        )))
    };
    // About the origin, a short lattice vector keeps its digits.
    let centred = body.moved(-in_plane(body.centre));
    let [first, second] = lattice.vectors.map(|vector| gap::in_layer(&centred, &centred.moved(vector)));
    check_gap(body, first.min(second), radius(body))?;
    if radius(body) > FARTHEST_REACH * lattice.vectors[0].norm().max(lattice.vectors[1].norm()) {
        let path = body.path();
        return Err(invalid(format!(
            "{path} reaches more than {FARTHEST_REACH} periods from its center. Make it shorter."
        )));
    }
    for other in others {
        let (offset, distance) = (lattice.folded(in_plane(body.centre - other.centre)), radius(body) + radius(other));
        let shifts = lattice.shifts_near(-offset, distance);
        for shift in shifts.filter(|&shift| other.inclusion != body.inclusion || shift != [0, 0]) {
            let pair = [other.moved(-in_plane(other.centre)), centred.moved(offset + lattice.vector(shift))];
            check_gap(other, gap::in_layer(&pair[0], &pair[1]), distance)?;
        }
    }
    Ok(())
}
