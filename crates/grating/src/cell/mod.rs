//! The part of the pattern that is meshed: one cell of the lattice, or what its mirror planes leave of it.

mod mirrors;

use oseen_geometry::inclusion::Body;
use oseen_geometry::lattice::{Lattice, Shift};
use oseen_geometry::mirrors::among;
use oseen_geometry::planar::{Point, at_depth, in_plane};
use oseen_mesh::Vec3;
use oseen_stack::problem::Problem;

/// What a cell of the mesh is made of, and whose absorption it counts toward.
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

impl Region {
    pub fn of(body: &Body) -> Self {
        Self { material: body.material, owner: Owner::Inclusion(body.layer, body.inclusion) }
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
        let (faces, mut bodies) = (problem.faces(), problem.bodies());
        let [first, second] = problem.plane_lattice().vectors;
        let (lattice, is_grating) = (Lattice::reduced(first, second), problem.lattice.len() == 1);
        // Powers do not change when the whole pattern is moved, or a body by a lattice vector.
        let origin = in_plane(bodies[0].centre);
        for body in &mut bodies {
            body.centre = at_depth(lattice.folded(in_plane(body.centre) - origin), body.centre[2]);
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

    pub fn is_coherent(&self) -> bool {
        self.problem.layers.iter().all(|layer| layer.coherent)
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
        among(self.mirrors, |axis| {
            let spacing = self.lattice.vectors[axis].norm() / 2.0;
            let wall = (points[0][axis] / spacing).round() * spacing;
            points.iter().all(|point| (point[axis] - wall).abs() <= self.lattice.margin())
        })
    }

    /// The copy of a point that lies in the cell around the origin.
    pub fn folded(&self, point: Vec3) -> Vec3 {
        let shift = self.lattice.cell_of(in_plane(point));
        point - at_depth(self.lattice.vector(shift), 0.0)
    }

    /// The copies of a body whose outline may come within a distance of a point, each with its lattice vector.
    pub fn copies_near(&self, body: &Body, point: Point, distance: f64) -> impl Iterator<Item = (Shift, Body)> {
        let along = if body.half_sizes()[1].is_finite() { 0.0 } else { self.problem.ridge_length() / 2.0 };
        let shifts = self.lattice.shifts_near(point - in_plane(body.centre), body.radius().hypot(along) + distance);
        shifts.map(move |shift| (shift, body.moved(self.lattice.vector(shift))))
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
        self.bodies.iter().find(holds).map_or_else(|| self.host_at(point[2]), Region::of)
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
