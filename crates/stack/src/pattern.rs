//! The inclusions in their places: whether they overlap, and their symmetry under rotations.

use crate::problem::{Inclusion, Problem};
use oseen_geometry::inclusion::{Body, Solid};
use oseen_geometry::lattice::Lattice;
use oseen_geometry::outline::check_polygon;
use oseen_geometry::planar::{Point, at_depth, in_plane};
use oseen_geometry::wording::rounded;
use oseen_geometry::{Vec3, gap};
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
    fn bodies_in(&self, layer: usize, top: f64) -> impl Iterator<Item = Body<'_>> {
        let bottom = top + self.layers[layer].thickness;
        self.layers[layer].inclusions.iter().enumerate().map(move |(inclusion, own)| {
            let &Inclusion { ref solid, centre: [x, y, z], rotation, material } = own;
            let (centre, axis) = (Vec3([x, y, top + z]), Point::cis(rotation));
            let body = Body { solid, centre, axis, depths: [top, bottom], material, layer, inclusion };
            let Some(shape) = body.shape() else { return body };
            let [high, low] = [-1.0, 1.0].map(|way| centre[2] + way * shape.reach(Vec3([0.0, 0.0, way])));
            Body { depths: [high.max(top), low.min(bottom)], ..body }
        })
    }

    /// The inclusions of all layers.
    pub fn bodies(&self) -> Vec<Body<'_>> {
        (0..self.layers.len()).zip(self.faces()).flat_map(|(layer, top)| self.bodies_in(layer, top)).collect()
    }

    /// Whether a rotation or a reflection of the plane leaves every material as it is.
    pub fn keeps_crystals(&self, map: impl Fn(Point) -> Point) -> bool {
        let is_kept = |&(_, axis): &(usize, Vec3)| at_depth(map(in_plane(axis)), axis[2]).cross(axis).length() < 1e-12;
        self.crystals.iter().flat_map(|crystal| &crystal.axes).all(is_kept)
    }

    /// Whether a rotation about the first inclusion, by that fraction of a full turn, maps a lattice in normal light
    /// and each of its inclusions onto itself. The vectors may be off by as much as would not be noticed.
    pub fn has_rotation(&self, fold: u32) -> bool {
        let (lattice, bodies) = (self.plane_lattice(), self.bodies());
        let turn = |point: Point| point * Point::cis(std::f64::consts::TAU / f64::from(fold));
        let slack = (1e-3 * self.tolerance).min(1e-6) * lattice.shortest();
        self.lattice.len() == 2
            && self.tilted_axes() == [false; 2]
            && lattice.vectors.iter().all(|&vector| lattice.folded(turn(vector)).norm() <= slack)
            && self.keeps_crystals(turn)
            && bodies.iter().all(|body| body.moved(-in_plane(bodies[0].centre)).is_kept_by(turn, lattice))
    }

    /// How far a body of a lattice reaches from its centre, or a ridge within one cell.
    pub fn extent(&self, body: &Body) -> f64 {
        if body.is_ridge() && self.lattice.len() == 2 {
            body.radius().hypot(self.ridge_length() / 2.0)
        } else {
            body.radius()
        }
    }

    /// By how much a body overlaps its own copies or another's. It is negative if it does not, or far from doing so.
    pub fn overlap(&self, body: &Body, other: &Body) -> f64 {
        let (lattice, distance) = (self.plane_lattice(), self.extent(body) + self.extent(other));
        let offset = lattice.folded(in_plane(body.centre - other.centre));
        // About the origin, a short lattice vector keeps its digits.
        let [own, fixed] = [body, other].map(|it| it.moved(-in_plane(it.centre)));
        let is_self =
            |shift: Point| other.inclusion == body.inclusion && shift.re == 0.0 && (shift.im == 0.0 || body.is_ridge());
        let shifts =
            lattice.shifts_near(-offset, distance).map(|shift| lattice.vector(shift)).filter(|&it| !is_self(it));
        let gap = shifts.map(|shift| gap::in_layer(&fixed, &own.moved(offset + shift))).fold(distance, f64::min);
        -gap - ROUND_OFF * distance
    }

    /// Refuses what cannot be meshed: a round body that overlaps anything, and a polygon that crosses itself.
    ///
    /// Others may overlap. A warning names the first that overlaps its own copies, which is often a slip.
    pub fn check_pattern(&self) -> Result<Vec<String>> {
        let mut warnings = Vec::new();
        for layer in 0..self.layers.len() {
            let bodies: Vec<Body> = self.bodies_in(layer, 0.0).collect();
            for body in &bodies {
                warnings.extend(self.check_alone(body)?);
                for other in bodies[..body.inclusion].iter().filter(|other| other.is_round() || body.is_round()) {
                    let name = format!("{}, or a copy of it in another cell", other.path());
                    check_clear(body, &name, self.overlap(body, other))?;
                }
            }
        }
        warnings.truncate(1);
        Ok(warnings)
    }

    fn check_alone(&self, body: &Body) -> Result<Option<String>> {
        const COPY: &str = "its own copy in a neighbouring cell";
        let (lattice, path) = (self.plane_lattice(), body.path());
        if let Solid::Polygon { vertices: [top, _] } = body.solid
            && body.is_upright()
        {
            check_polygon(top, ROUND_OFF * body.radius(), &path, "vertices")?;
        }
        if let Solid::Ridge { sides } = body.solid {
            let spacing = lattice.vectors[0].re.abs().max(lattice.vectors[1].re.abs());
            let widest = sides.iter().map(|[left, right]| right - left).fold(0.0, f64::max);
            check_clear(body, COPY, widest - spacing * (1.0 + ROUND_OFF))?;
        } else if body.is_round() {
            let centred = body.moved(-in_plane(body.centre));
            let [first, second] = lattice.vectors.map(|vector| gap::in_layer(&centred, &centred.moved(vector)));
            check_clear(body, COPY, -first.min(second) - ROUND_OFF * body.radius())?;
        }
        if body.radius() > FARTHEST_REACH * lattice.vectors[0].norm().max(lattice.vectors[1].norm()) {
            return Err(invalid(format!(
                "{path} reaches more than {FARTHEST_REACH} periods from its center. Make it smaller, or use a longer period."
            )));
        }
        // The hulls of polygons that interlock, and the shadows of leaning ridges, overlap although the bodies do not.
        let is_told = !body.is_ridge() && !matches!(body.solid, Solid::Polygon { vertices } if vertices[0].len() > 4);
        let depth = if is_told { self.overlap(body, body) } else { 0.0 };
        if body.is_round() {
            check_clear(body, COPY, depth)?;
        }
        Ok((depth > 0.0).then(|| {
            let depth = rounded(depth, 3);
            format!("{path} overlaps {COPY}, by {depth} nm, and so they merge. If they should not, check its size and the period.")
        }))
    }
}

fn check_clear(body: &Body, other: &str, overlap: f64) -> Result<()> {
    if overlap <= 0.0 {
        return Ok(());
    }
    let (path, depth) = (body.path(), rounded(overlap, 3));
    Err(invalid(format!(
        "{path} overlaps {other}, by {depth} nm. Make it smaller, or move it, or use a longer period."
    )))
}
