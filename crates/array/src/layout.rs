//! The particles of a cell in their host: which are alike, how near they come to things, and their mirror planes.

use crate::route::interfaces;
use oseen_geometry::inclusion::Solid;
use oseen_geometry::mirrors::{UPRIGHT, among};
use oseen_lattice::multipoles::MultipoleSums;
use oseen_mesh::Vec3;
use oseen_numerics::error::invalid;
use oseen_numerics::{Error, Result};
use oseen_stack::problem::Problem;
use std::f64::consts::FRAC_PI_2;

/// How far from a whole number a count of lattice vectors or of right angles may be.
const SLACK: f64 = 1e-11;

/// What equal particles have in common.
pub struct Kind {
    pub semi_axes: [f64; 3],
    pub material: usize,
    /// The factor by which the field that returns to it falls from one degree to the next.
    pub ratio: f64,
    /// The same for the terms that a Taylor series about its centre leaves out. It is zero for a sphere.
    pub taylor_ratio: f64,
}

pub struct Particle {
    pub kind: usize,
    /// Along the layers from the first particle, and the depth in the stack.
    pub centre: Vec3,
    pub rotation: f64,
    /// Its layer, and its number there.
    pub name: [usize; 2],
}

pub struct Layout<'a> {
    pub problem: &'a Problem,
    pub host: usize,
    /// The sets of electric walls among the mirror planes that the light excites. Each is a problem of its own.
    pub classes: Vec<usize>,
    pub lattice: [[f64; 2]; 2],
    pub kinds: Vec<Kind>,
    pub particles: Vec<Particle>,
    /// The place of the first particle along the layers.
    pub origin: Vec3,
    /// The depths between which the particles lie.
    pub slab: [f64; 2],
    /// The least distance from an interface to the images of its echoes in a particle. With none it is infinite.
    pub echo_depth: f64,
    /// Those of the planes x = 0 (1) and y = 0 (2) that hold every centre and map the problem to itself.
    pub mirrors: usize,
    /// The least and the largest wavenumber.
    pub band: [f64; 2],
}

impl Kind {
    pub fn radius(&self) -> f64 {
        self.semi_axes.into_iter().fold(0.0, f64::max)
    }

    fn least(&self) -> f64 {
        self.semi_axes.into_iter().fold(f64::MAX, f64::min)
    }

    pub fn is_sphere(&self) -> bool {
        self.radius() == self.least()
    }

    /// The radius within which its own field has its singularities.
    fn focus(&self) -> f64 {
        (self.radius().powi(2) - self.least().powi(2)).sqrt()
    }

    /// Notes an interface at a gap above or below it, and returns the distance at which their images gather.
    fn face(&mut self, gap: f64) -> f64 {
        let [a, b, c] = self.semi_axes;
        let to_focus = gap + c - (c * c - a.min(b).powi(2)).max(0.0).sqrt();
        let depth = (gap * (gap + 2.0 * a.max(b).powi(2) / c)).sqrt().min(to_focus);
        // Polynomials converge up to the confocal ellipsoid through the image.
        let confocal = |axis: f64| (axis * axis + (c + gap + depth).powi(2) - c * c).sqrt();
        self.ratio =
            self.ratio.max((self.radius() + self.least()) / (confocal(self.radius()) + confocal(self.least())));
        depth
    }

    /// Notes a particle of some radius and focus, whose centre is at a distance.
    fn neighbour(&mut self, [radius, focus]: [f64; 2], distance: f64) {
        let own = self.radius();
        let to_plane = (distance * distance + own * own - radius * radius) / (2.0 * distance);
        self.ratio = self.ratio.max(own / (to_plane + (to_plane * to_plane - own * own).sqrt()));
        self.taylor_ratio = self.taylor_ratio.max(self.focus() / (distance - focus));
    }
}

fn is_whole(number: f64) -> bool {
    (number - number.round()).abs() < SLACK
}

/// The same ellipsoid, with no rotation if it needs none.
fn straightened([a, b, c]: [f64; 3], rotation: f64) -> ([f64; 3], f64) {
    match rotation / FRAC_PI_2 {
        quarters if a == b || is_whole(quarters / 2.0) => ([a, b, c], 0.0),
        quarters if is_whole(quarters) => ([b, a, c], 0.0),
        _ => ([a, b, c], rotation),
    }
}

fn unsuited() -> Error {
    let message = "the array route needs a lattice of spheres or ellipsoids that are clear of each other and of the \
                   interfaces. Leave out method.route.";
    invalid(message)
}

impl<'a> Layout<'a> {
    /// For a problem that has no [`crate::obstacle`].
    pub fn new(problem: &'a Problem) -> Result<Self> {
        let (faces, mut kinds, mut particles) = (problem.faces(), Vec::<Kind>::new(), Vec::<Particle>::new());
        let (mut slab, mut origin) = ([f64::MAX, f64::MIN], None);
        for (layer, (own, top)) in problem.layers.iter().zip(&faces).enumerate() {
            for (number, inclusion) in own.inclusions.iter().enumerate() {
                let Solid::Round { shape } = inclusion.solid else { return Err(unsuited()) };
                let semi_axes = shape.semi_axes().ok_or_else(unsuited)?;
                let ((semi_axes, rotation), material) =
                    (straightened(semi_axes, inclusion.rotation), inclusion.material);
                let known = kinds.iter().position(|kind| (kind.semi_axes, kind.material) == (semi_axes, material));
                let [x, y, depth] = inclusion.centre;
                let centre = Vec3([x, y, top + depth]) - *origin.get_or_insert(Vec3([x, y, 0.0]));
                slab = [slab[0].min(centre[2] - semi_axes[2]), slab[1].max(centre[2] + semi_axes[2])];
                particles.push(Particle {
                    kind: known.unwrap_or(kinds.len()),
                    centre,
                    rotation,
                    name: [layer, number],
                });
                kinds.extend(known.is_none().then_some(Kind { semi_axes, material, ratio: 0.0, taylor_ratio: 0.0 }));
            }
        }
        let host = problem.layers[particles.first().ok_or_else(unsuited)?.name[0]].material;
        let lattice = problem.lattice.as_slice().try_into().map_err(|_| unsuited())?;
        let mut layout = Self {
            problem,
            host,
            classes: Vec::new(),
            lattice,
            kinds,
            particles,
            origin: origin.unwrap_or_default(),
            slab,
            echo_depth: f64::INFINITY,
            mirrors: 0,
            band: [0.0; 2],
        };
        let wavenumbers = (0..problem.wavelengths.len()).map(|sample| layout.wavenumber(sample));
        layout.band = wavenumbers.fold([f64::MAX, 0.0], |[low, high], k| [low.min(k), high.max(k)]);
        layout.note_faces();
        layout.note_neighbours()?;
        layout.mirrors = among(UPRIGHT, |axis| layout.is_mirror(axis));
        layout.classes = layout.excited_classes();
        if layout.kinds.iter().all(|kind| kind.ratio < 1.0) { Ok(layout) } else { Err(unsuited()) }
    }

    fn note_faces(&mut self) {
        for depth in interfaces(self.problem, self.host) {
            for particle in &self.particles {
                let kind = &mut self.kinds[particle.kind];
                let gap = (particle.centre[2] - depth).abs() - kind.semi_axes[2];
                self.echo_depth = self.echo_depth.min(kind.face(gap.max(0.0)));
            }
        }
    }

    fn note_neighbours(&mut self) -> Result<()> {
        let grid = MultipoleSums::new(self.lattice, 0)?;
        let reach = grid.source_spacing();
        for (own, other) in self.particles.iter().flat_map(|own| self.particles.iter().map(move |other| (own, other))) {
            let (Vec3([x, y, z]), far) = (own.centre - other.centre, &self.kinds[other.kind]);
            let sizes = [far.radius(), far.focus()];
            let distances = grid.sources_near([x, y], reach).map(|step| Vec3([x + step[0], y + step[1], z]).length());
            let nearest = distances.filter(|&distance| distance > 0.0).fold(f64::MAX, f64::min);
            if nearest <= sizes[0] + self.kinds[own.kind].radius() {
                return Err(unsuited());
            }
            self.kinds[own.kind].neighbour(sizes, nearest);
        }
        Ok(())
    }

    fn is_mirror(&self, axis: usize) -> bool {
        self.problem.method.symmetry != Some(false)
            && !self.problem.tilted_axes()[axis]
            && self.problem.plane_lattice().is_own_image(axis, SLACK)
            && self.particles.iter().all(|particle| particle.centre[axis] == 0.0 && particle.rotation == 0.0)
    }

    fn excited_classes(&self) -> Vec<usize> {
        let polarized = self.problem.polarized_axes();
        let excited = [0, 1].into_iter().filter(|&axis| polarized[axis]);
        let mut classes: Vec<usize> = excited.map(|axis| self.mirrors & 1 << axis).collect();
        classes.dedup();
        classes
    }

    /// The sets of a particle's own electric walls that belong to a class.
    pub fn parities(&self, class: usize) -> impl Iterator<Item = usize> {
        (0..8).filter(move |walls| walls & self.mirrors == class)
    }

    /// The host's real permittivity and permeability.
    pub fn medium(&self, sample: usize) -> [f64; 2] {
        self.problem.medium(self.host, sample).map_or([1.0; 2], |medium| [medium.eps.re, medium.mu.re])
    }

    pub fn index(&self, sample: usize) -> f64 {
        self.medium(sample).into_iter().product::<f64>().sqrt()
    }

    pub fn wavenumber(&self, sample: usize) -> f64 {
        self.index(sample) * self.problem.wavenumber(sample)
    }

    pub fn area(&self) -> f64 {
        self.problem.plane_lattice().area()
    }
}
