//! The part of the pattern that is meshed: one cell of the lattice, or what its mirror planes leave of it.

mod mirrors;

use oseen_geometry::inclusion::Body;
use oseen_geometry::lattice::{Lattice, Shift};
use oseen_geometry::mirrors::{among, axes, reflected};
use oseen_geometry::planar::{Point, at_depth, in_plane};
use oseen_mesh::Vec3;
use oseen_stack::problem::Problem;
use std::f64::consts::TAU;

/// What a cell of the mesh is made of, and whose absorption it counts toward.
#[derive(Clone, Copy, PartialEq)]
pub struct Region {
    pub material: usize,
    pub owner: Owner,
}

#[derive(Clone, Copy, PartialEq)]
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

impl Owner {
    /// Adds to what it absorbs. That of `below` is transmitted.
    pub fn absorb(self, powers: &mut oseen_stack::powers::Powers, power: f64) {
        match self {
            Self::Above => {}
            Self::Layer(layer) => powers.layers[layer] += power,
            Self::Inclusion(layer, inclusion) => powers.inclusions[layer][inclusion] += power,
            Self::Below => powers.transmittance += power,
        }
    }

    pub fn of(point: &oseen_stack::problem::ProfilePoint) -> Self {
        point.inclusion.map_or(Self::Layer(point.layer), |inclusion| Self::Inclusion(point.layer, inclusion))
    }
}

/// A point of the problem as the image of one in the mesh.
#[derive(Clone, Copy)]
pub struct Folded {
    pub point: Vec3,
    /// It is reflected in these mirrors, and then moved by a vector along which the pattern repeats.
    pub flips: usize,
    pub offset: Point,
}

pub struct Cell<'a> {
    pub problem: &'a Problem,
    /// [`Problem::faces`].
    pub faces: Vec<f64>,
    /// With two mirrors it is rectangular, and may hold two cells of the problem's.
    pub lattice: Lattice,
    /// The point of the problem that is the origin here.
    pub origin: Point,
    pub bodies: Vec<Body<'a>>,
    /// For each inclusion of each layer, the materials of the earlier ones that it overlaps.
    covered: Vec<Vec<Vec<usize>>>,
    /// 1 if x = 0 is a mirror plane of the pattern and the light, plus 2 if y = 0 is one.
    pub mirrors: usize,
}

impl<'a> Cell<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let (faces, mut bodies) = (problem.faces(), problem.bodies());
        let [first, second] = problem.plane_lattice().vectors;
        let (lattice, is_grating) = (Lattice::reduced(first, second), problem.lattice.len() == 1);
        let mut covered: Vec<Vec<Vec<usize>>> = vec![Vec::new(); problem.layers.len()];
        for (index, body) in bodies.iter().enumerate() {
            let earlier = bodies[index - body.inclusion..index].iter().filter(|it| problem.overlap(body, it) > 0.0);
            covered[body.layer].push(earlier.map(|other| other.material).collect());
        }
        let origin = in_plane(bodies[0].centre);
        for body in &mut bodies {
            body.centre = at_depth(lattice.folded(in_plane(body.centre) - origin), body.centre[2]);
        }
        let mut cell = Self { problem, faces, lattice, origin, bodies, covered, mirrors: 0 };
        if problem.method.symmetry != Some(false) {
            if is_grating {
                let is_mirror = !problem.tilted_axes()[1] && problem.keeps_crystals(|point| reflected(point, 1));
                cell.mirrors = if is_mirror { 2 } else { 0 };
            } else {
                mirrors::find(&mut cell);
            }
        }
        cell
    }

    /// The same cell with the materials and the faces of a problem that differs a little. Its bodies are left out.
    pub fn with_problem(&self, problem: &'a Problem) -> Self {
        Self { problem, faces: problem.faces(), bodies: Vec::new(), covered: Vec::new(), ..*self }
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

    /// Where the mesh, or a copy of it in a neighbouring cell, has a point of the problem.
    pub fn image_of(&self, point: Vec3) -> Folded {
        let moved = in_plane(point) - self.origin;
        let within = self.lattice.folded(moved);
        let within = if self.is_grating() { within.re.into() } else { within };
        let flips = among(self.mirrors, |axis| at_depth(within, 0.0)[axis] < 0.0);
        Folded { point: at_depth(axes(flips).fold(within, reflected), point[2]), flips, offset: moved - within }
    }

    /// The copies of a body whose outline may come within a distance of a point, each with its lattice vector.
    pub fn copies_near<'b>(
        &self,
        body: &Body<'b>,
        point: Point,
        distance: f64,
    ) -> impl Iterator<Item = (Shift, Body<'b>)> + use<'b> {
        let (body, lattice) = (*body, self.lattice);
        let shifts = lattice.shifts_near(point - in_plane(body.centre), self.problem.extent(&body) + distance);
        shifts.map(move |shift| (shift, body.moved(lattice.vector(shift))))
    }

    /// How many surfaces of a body, or of a copy, meet at a point.
    pub fn surfaces_at(&self, body: &Body, point: Vec3) -> usize {
        let margin = 4.0 * self.lattice.margin();
        self.copies_near(body, in_plane(point), margin).map(|it| it.1.surfaces_at(point, margin)).max().unwrap_or(0)
    }

    /// The sloped walls that pass over or under a point of their own layer, each with its body.
    pub fn walls_over(&self, point: Vec3) -> impl Iterator<Item = (Body<'a>, usize)> {
        let is_level =
            move |body: &&Body| body.sloped_walls() > 0 && body.depths[0] < point[2] && point[2] < body.depths[1];
        let copies =
            self.bodies.iter().filter(is_level).flat_map(move |body| self.copies_near(body, in_plane(point), 0.0));
        let walls = copies.flat_map(|(_, body)| (0..body.sloped_walls()).map(move |wall| (body, wall)));
        walls.filter(move |(body, wall)| body.is_under_wall(*wall, in_plane(point)))
    }

    /// The flat medium at a depth.
    pub fn host_at(&self, depth: f64) -> Region {
        match self.faces.partition_point(|&face| face <= depth) {
            0 => Region { material: self.problem.above, owner: Owner::Above },
            next if next == self.faces.len() => Region { material: self.problem.below, owner: Owner::Below },
            next => Region { material: self.problem.layers[next - 1].material, owner: Owner::Layer(next - 1) },
        }
    }

    /// What lies at a point, leaving out the round bodies. Where others overlap, the later one holds.
    pub fn region_at(&self, point: Vec3) -> Region {
        let holds = |body: &&Body| {
            (body.depths[0]..body.depths[1]).contains(&point[2])
                && self.copies_near(body, in_plane(point), 0.0).any(|it| it.1.is_prism_around(point))
        };
        let last = self.bodies.iter().filter(holds).max_by_key(|body| body.inclusion);
        last.map_or_else(|| self.host_at(point[2]), Region::of)
    }

    /// The same with the round bodies.
    pub fn material_at(&self, point: Vec3) -> Region {
        let holds = |body: &&Body| {
            let mut copies = self.copies_near(body, in_plane(point), 0.0).filter_map(|it| it.1.round());
            body.is_round()
                && copies.any(|it| (point - it.core()).length() < (it.surface_toward(point) - it.core()).length())
        };
        self.bodies.iter().find(holds).map_or_else(|| self.region_at(point), Region::of)
    }

    pub fn samples(&self) -> std::ops::Range<usize> {
        0..self.problem.wavelengths.len()
    }

    pub fn is_conductor(&self, material: usize) -> bool {
        self.problem.materials[material].is_none()
    }

    /// The largest wavenumber in a material, with a decay counted at half its rate. It is zero in a perfect conductor.
    pub fn wavenumber_in(&self, material: usize) -> f64 {
        let at = |material: usize, sample: usize| {
            let index = self.problem.medium(material, sample).map_or(Point::ZERO, |medium| medium.index());
            self.problem.wavenumber(sample) * index.re.hypot(index.im / 2.0)
        };
        self.problem
            .principal(material)
            .flat_map(|it| self.samples().map(move |sample| at(it, sample)))
            .fold(0.0, f64::max)
    }

    /// The largest tangential wavenumber that propagates in a material at one wavelength.
    pub fn propagating(&self, material: usize, sample: usize) -> f64 {
        let media = self.problem.principal(material).filter_map(|it| self.problem.medium(it, sample));
        self.problem.wavenumber(sample) * media.map(|medium| (medium.eps * medium.mu).re).fold(0.0, f64::max).sqrt()
    }

    /// About how many harmonics have a tangential wavenumber below that.
    pub fn harmonics_within(&self, radius: f64) -> f64 {
        match self.is_grating() {
            true => 2.0 * radius * self.lattice.shortest() / TAU,
            false => radius * radius * self.problem.plane_lattice().area() / (2.0 * TAU),
        }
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

    /// Its eps and mu over those of each material that it meets, unless one of the two is a perfect conductor.
    pub fn contrasts(&self, body: &Body, sample: usize) -> impl Iterator<Item = Option<[Point; 2]>> {
        let problem = self.problem;
        let around =
            self.media_around(body).into_iter().chain(self.covered[body.layer][body.inclusion].iter().copied());
        let (others, own) = (around.flat_map(|it| problem.principal(it)), problem.principal(body.material));
        let pairs =
            others.flat_map(move |other| own.clone().map(move |own| [own, other].map(|it| problem.medium(it, sample))));
        pairs.map(|[own, other]| Some([own?.eps / other?.eps, own?.mu / other?.mu]))
    }

    /// At the worst wavelength.
    pub fn sharpness(&self, body: &Body) -> Sharpness {
        let is_mild = |ratio: &Point| ratio.re > 0.0 && (0.03..30.0).contains(&ratio.norm());
        let mut contrasts = self.samples().flat_map(|sample| self.contrasts(body, sample));
        if body.material == self.problem.layers[body.layer].material
            && self.covered[body.layer][body.inclusion].is_empty()
        {
            Sharpness::None
        } else if contrasts.all(|ratios| ratios.is_some_and(|it| it.iter().all(is_mild))) {
            Sharpness::Dielectric
        } else {
            Sharpness::Metal
        }
    }
}
