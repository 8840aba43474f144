//! The part of the pattern that is meshed: one cell of the lattice, or what its mirror planes leave of it.

mod mirrors;

use crate::body::{Body, Point, at_depth, in_plane};
use crate::lattice::{Lattice, Shift};
use oseen_mesh::Vec3;
use oseen_stack::problem::{Inclusion, Problem, Shape};

/// What a piece of the mesh is made of, and whose absorption it counts toward.
#[derive(Clone, Copy)]
pub struct Region {
    pub material: usize,
    pub owner: Owner,
}

#[derive(Clone, Copy)]
pub enum Owner {
    Above,
    Layer(usize),
    Inclusion(usize, usize),
    Below,
}

/// How singular the field is at a body's edges and contacts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sharpness {
    None,
    Dielectric,
    Metal,
}

impl Body {
    pub fn region(&self) -> Region {
        Region { material: self.material, owner: Owner::Inclusion(self.layer, self.inclusion) }
    }
}

pub struct Cell<'a> {
    pub problem: &'a Problem,
    /// [`Problem::faces`].
    pub faces: Vec<f64>,
    /// With two mirrors it is rectangular, and may hold two cells of the problem's.
    pub lattice: Lattice,
    pub bodies: Vec<Body>,
    /// 1 if x = 0 is a mirror plane of the pattern and the light, plus 2 if y = 0 is one.
    pub mirrors: usize,
}

impl<'a> Cell<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let faces = problem.faces();
        let place = |layer: usize, (inclusion, it): (usize, &Inclusion)| {
            let depth = faces[layer] + it.centre[2];
            let [top, bottom] = match it.shape {
                Shape::Ellipsoid { semi_axes } => [depth - semi_axes[2], depth + semi_axes[2]],
                Shape::Hemisphere { radius, dome } => [depth + radius * dome.min(0.0), depth + radius * dome.max(0.0)],
                _ => [faces[layer], faces[layer + 1]],
            };
            let (centre, axis) = (Vec3([it.centre[0], it.centre[1], depth]), Point::cis(it.rotation));
            let depths = [top.max(faces[layer]), bottom.min(faces[layer + 1])];
            Body { shape: it.shape, centre, axis, depths, material: it.material, layer, inclusion }
        };
        let layers = problem.layers.iter().enumerate();
        let bodies = layers.flat_map(|(i, layer)| layer.inclusions.iter().enumerate().map(move |it| (i, it)));
        let mut bodies: Vec<Body> = bodies.map(|(layer, it)| place(layer, it)).collect();
        let vector = |index: usize| Point::new(problem.lattice[index][0], problem.lattice[index][1]);
        let is_grating = problem.lattice.len() == 1;
        let lattice = Lattice::reduced(vector(0), if is_grating { vector(0) * Point::I } else { vector(1) });
        // Powers do not change when the whole pattern is moved, or a body by a lattice vector.
        let origin = in_plane(bodies[0].centre);
        for body in &mut bodies {
            let offset = in_plane(body.centre) - origin;
            let [m, n] = lattice.coordinates(offset).map(f64::round);
            body.centre = at_depth(offset - lattice.vectors[0] * m - lattice.vectors[1] * n, body.centre[2]);
        }
        let mut cell = Self { problem, faces, lattice, bodies, mirrors: 0 };
        if problem.method.symmetry != Some(false) {
            if is_grating {
                cell.mirrors = if problem.tilt()[1] == 0.0 { 2 } else { 0 };
            } else {
                mirrors::find(&mut cell);
            }
        }
        cell
    }

    pub fn is_grating(&self) -> bool {
        self.problem.lattice.len() == 1
    }

    /// Of the mesh's top, or its width for a grating.
    pub fn area(&self) -> f64 {
        if self.is_grating() {
            self.lattice.shortest()
        } else {
            self.lattice.area() / f64::from(1 << self.mirrors.count_ones())
        }
    }

    /// The mirror planes that hold all of some points. There is one every half period.
    pub fn walls_through(&self, points: &[Vec3]) -> usize {
        let holds = |axis: &usize| {
            let spacing = self.lattice.vectors[*axis].norm() / 2.0;
            let wall = (points[0][*axis] / spacing).round() * spacing;
            points.iter().all(|point| (point[*axis] - wall).abs() <= self.lattice.margin())
        };
        (0..2).filter(holds).map(|axis| 1 << axis).sum::<usize>() & self.mirrors
    }

    /// The copy of a point that lies in the cell around the origin.
    pub fn folded(&self, point: Vec3) -> Vec3 {
        let shift = self.lattice.cell_of(in_plane(point));
        point - at_depth(self.lattice.vector(shift), 0.0)
    }

    /// The copies of a body whose outline may come within a distance of a point, each with its lattice vector.
    pub fn copies_near(&self, body: &Body, point: Point, distance: f64) -> impl Iterator<Item = (Shift, Body)> {
        let along = if body.half_sizes()[1].is_finite() { 0.0 } else { self.ridge_length() / 2.0 };
        let shifts = self.lattice.shifts_near(point - in_plane(body.centre), body.radius().hypot(along) + distance);
        shifts.map(move |shift| (shift, body.moved(self.lattice.vector(shift))))
    }

    /// The shortest lattice vector along y, which a lattice with ridges has.
    pub fn ridge_length(&self) -> f64 {
        let is_upright = |vector: &[f64; 2]| vector[0] == 0.0;
        self.problem.lattice.iter().find(|it| is_upright(it)).map_or(self.lattice.shortest(), |it| it[1].abs())
    }

    /// The flat medium at a depth.
    pub fn host_at(&self, depth: f64) -> Region {
        match self.faces.partition_point(|&face| face <= depth) {
            0 => Region { material: self.problem.above, owner: Owner::Above },
            next if next == self.faces.len() => Region { material: self.problem.below, owner: Owner::Below },
            next => Region { material: self.problem.layers[next - 1].material, owner: Owner::Layer(next - 1) },
        }
    }

    /// What lies at a point, leaving out the round bodies.
    pub fn region_at(&self, point: Vec3) -> Region {
        let holds = |body: &&Body| self.copies_near(body, in_plane(point), 0.0).any(|it| it.1.is_prism_around(point));
        self.bodies.iter().find(holds).map_or_else(|| self.host_at(point[2]), Body::region)
    }

    pub fn samples(&self) -> std::ops::Range<usize> {
        0..self.problem.wavelengths.len()
    }

    pub fn is_conductor(&self, material: usize) -> bool {
        self.problem.materials[material].is_none()
    }

    /// The largest wavenumber in a material, with a decay counted at half its rate. It is zero in a perfect conductor.
    pub fn wavenumber_in(&self, material: usize) -> f64 {
        let at = |sample: usize| {
            let index = self.problem.medium(material, sample).map_or(Point::ZERO, |medium| medium.index());
            self.problem.wavenumber(sample) * index.re.hypot(index.im / 2.0)
        };
        self.samples().map(at).fold(0.0, f64::max)
    }

    /// How fast a wave decays in a material, in nepers per nm. `None` is a perfect conductor.
    pub fn decay_rate(&self, material: usize, sample: usize) -> Option<f64> {
        Some(self.problem.medium(material, sample)?.index().im.abs() * self.problem.wavenumber(sample))
    }

    /// The materials beside a body, just above it and just below it.
    pub fn media_around(&self, body: &Body) -> [usize; 3] {
        let margin = self.lattice.margin();
        let [above, below] = [body.depths[0] - margin, body.depths[1] + margin].map(|z| self.host_at(z).material);
        [self.problem.layers[body.layer].material, above, below]
    }

    /// Its eps and mu over those of each of [`Self::media_around`], unless one of the two is a perfect conductor.
    pub fn contrasts(&self, body: &Body, sample: usize) -> impl Iterator<Item = Option<[Point; 2]>> {
        let own = self.problem.medium(body.material, sample);
        let others = self.media_around(body).map(|other| self.problem.medium(other, sample));
        others.into_iter().map(move |other| Some([own?.eps / other?.eps, own?.mu / other?.mu]))
    }

    /// At the worst wavelength.
    pub fn sharpness(&self, body: &Body) -> Sharpness {
        let is_mild = |ratio: &Point| ratio.re > 0.0 && (0.03..30.0).contains(&ratio.norm());
        let mut contrasts = self.samples().flat_map(|sample| self.contrasts(body, sample));
        if body.material == self.problem.layers[body.layer].material {
            Sharpness::None
        } else if contrasts.all(|ratios| ratios.is_some_and(|it| it.iter().all(is_mild))) {
            Sharpness::Dielectric
        } else {
            Sharpness::Metal
        }
    }
}
