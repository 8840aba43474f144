//! The meshes of a problem at one level of refinement.

mod cost;
mod interactions;
mod subject;

pub use cost::{MOST_OUTER_STEPS, MOST_SNAPSHOTS};
pub use interactions::Interactions;
pub use subject::Subject;

use crate::fem::PML_STRETCH;
use crate::mesh::particle::{EdgeLengths, Sizing, add_particle};
use crate::mesh::{Mesh, Side, Subdomain, corners, matter_outline, surround};
use crate::problem::{Band, Boundary, Method, Problem, Source};
use crate::scene::{PlacedParticle, Scene};
pub use oseen_adapt::control::Level;
use oseen_geometry::planar::{Point, Pose, length};
use oseen_mesh::planar::CELLS;
use oseen_numerics::abort;
use oseen_numerics::error::invalid;
use oseen_numerics::{Code, Result};

/// The phase of a wave across a cell, in radians.
const PHASE: f64 = 3.0;
/// An imported mesh is split until no edge has more.
const MOST_PHASE: f64 = 10.0;
/// The length of an edge over its distance from another particle or from the source.
const CROWDING: f64 = 1.5;
/// The share of the tolerance at which the PML and the waves between particles are cut off.
pub const TRUNCATION: f64 = 1e-3;
/// Factors on the sizes that curvature allows, tried in turn until no cell is folded.
const CAUTIONS: [f64; 5] = [1.0, 0.7, 0.45, 0.25, 0.12];

/// Some wavelengths of a problem, and how to solve them.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub problem: &'a Problem,
    pub subject: &'a Subject,
    /// The meshes serve all of these.
    pub samples: &'a [usize],
    pub method: Method,
    pub tolerance: f64,
    /// [`Subject::size`]
    pub size: f64,
}

/// A body in its place.
pub struct Member {
    pub body: usize,
    pub pose: Pose,
    /// What to add to the regions of its mesh.
    pub first_region: usize,
    /// Of a circle about its origin that holds its matter.
    pub radius: f64,
}

/// The share of the energy at a corner that no mesh can resolve.
#[derive(Clone, Copy, Default)]
pub struct Unresolved {
    pub share: f64,
    pub place: Point,
}

pub struct Layout {
    pub meshes: Vec<Mesh>,
    pub members: Vec<Member>,
    pub pairs: Interactions,
    pub order: usize,
    /// Of the disc of medium, if there is one.
    pub radius: f64,
    /// For each sample of the task.
    pub unresolved: Vec<Unresolved>,
}

impl<'a> Task<'a> {
    pub fn new(problem: &'a Problem, subject: &'a Subject, samples: &'a [usize]) -> Self {
        Self { problem, subject, samples, method: problem.method, tolerance: problem.tolerance, size: subject.size() }
    }

    fn medium_size(&self) -> f64 {
        self.method.mesh_size.unwrap_or(PHASE / self.problem.band(self.samples).high)
    }

    fn edge_lengths(&self, material: Option<usize>) -> EdgeLengths {
        let mut size = EdgeLengths { surface: f64::INFINITY, bulk: 4.0 * self.size };
        let Some(material) = material else { return size };
        if let Some(given) = self.method.mesh_size {
            return EdgeLengths { surface: given, bulk: given.min(size.bulk) };
        }
        for &sample in self.samples {
            let index = self.problem.coefficients(material, sample).index();
            let by_wave = PHASE / (self.problem.wavenumber(sample) * index.norm());
            // Polynomials follow a decay more easily than an oscillation.
            let is_opaque = -index.im > 0.5 * index.norm();
            size.surface = size.surface.min(if is_opaque { 2.0 * by_wave } else { by_wave });
            size.bulk = size.bulk.min(if is_opaque { f64::INFINITY } else { by_wave });
        }
        size
    }

    /// Meshes a particle, more finely where it faces a neighbour or the source.
    ///
    /// A mesh of all particles has a `frame`. That of one alone is in its own, and numbers its regions from 0.
    fn add_particle(
        &self,
        mesh: &mut Mesh,
        scene: &Scene,
        index: usize,
        frame: Option<Pose>,
        caution: f64,
    ) -> Result<()> {
        abort::poll();
        let particle = &scene.particles[index];
        let others = scene.particles.iter().enumerate().filter(|&(other, _)| other != index).map(|(_, other)| other);
        let neighbours: Vec<(&PlacedParticle, Pose)> = others
            .filter(|other| particle.least_gap(other) < particle.radius())
            .map(|other| (other, particle.pose.within(other.pose)))
            .collect();
        let crowding = |point: Point| {
            let to_source = match self.problem.source {
                Source::Line { position, .. } => length(point - particle.pose.inward(position)),
                Source::Plane { .. } => f64::INFINITY,
            };
            let distances = neighbours.iter().map(|(other, pose)| other.distance(pose.outward(point)));
            CROWDING * distances.fold(to_source, f64::min)
        };
        let layers = particle.layers.iter().map(|layer| self.edge_lengths(layer.material)).collect();
        let sizing = Sizing { layers, medium: self.medium_size(), crowding: &crowding, caution };
        match frame {
            Some(frame) => add_particle(mesh, particle, particle.pose.within(frame), particle.first_region, &sizing),
            None => add_particle(mesh, particle, Pose::at(Point::ZERO), 0, &sizing),
        }
    }

    /// Each particle in its own shell. Those whose meshes come out equal share one.
    fn shells(&self, scene: &Scene) -> Result<(Vec<Mesh>, Vec<Member>)> {
        let (mut meshes, mut members) = (Vec::<Mesh>::new(), Vec::<Member>::new());
        let (mut kinds, mut cells) = (Vec::new(), 0);
        for (index, particle) in scene.particles.iter().enumerate() {
            let mesh = first_unfolded(&format!("particles[{index}]"), |caution| {
                let mut mesh = Mesh::default();
                self.add_particle(&mut mesh, scene, index, None, caution)?;
                surround::add_shell(&mut mesh).map(|()| mesh)
            })?;
            let twin = (0..meshes.len()).find(|&i| kinds[i] == particle.kind && meshes[i].vertices == mesh.vertices);
            let (body, radius) = (twin.unwrap_or(meshes.len()), particle.radius());
            members.push(Member { body, pose: particle.pose, first_region: particle.first_region, radius });
            if twin.is_none() {
                cells += mesh.cells.len();
                kinds.push(particle.kind);
                meshes.push(mesh);
            }
            CELLS.check(cells as f64)?;
        }
        Ok((meshes, members))
    }

    /// Surrounds a mesh with a disc of the medium, and that with a PML if one is asked for. Returns the disc's radius.
    fn add_surroundings(&self, mesh: &mut Mesh, level: Level) -> Result<f64> {
        let (Band { low, high }, inner) = (self.problem.band(self.samples), mesh.radius());
        let longest = mesh.border().iter().map(|&edge| mesh.chord_length(edge)).fold(0.0, f64::max);
        let mut radius = inner + (1.5 * longest).max(0.25 * inner.min(self.medium_size()));
        if self.method.boundary == Boundary::Absorbing {
            // The reflection falls as the fourth power of the radius.
            radius = radius.max((0.5 / low + inner) * self.tolerance.powf(-0.25) / 2.0)
                * 1.2f64.powi(level.refinement as i32 + level.order as i32 - self.first_level().order as i32);
        }
        let circle = surround::add_disc(mesh, radius, self.medium_size().min(radius))?;
        if self.method.boundary == Boundary::Pml {
            let depth = (0.1 * TRUNCATION * self.tolerance).ln() / (2.0 * low * PML_STRETCH.im);
            let (mut radii, mut step) = (vec![radius], mesh.chord_length(circle[0]).min(2.0 / high));
            while radii[radii.len() - 1] < radius + depth {
                radii.push(radii[radii.len() - 1] + step);
                step *= 1.7;
            }
            surround::add_pml(mesh, circle, &radii[1..]);
        }
        Ok(radius)
    }

    /// A user's mesh with its open boundary, and how often it must be split for the waves.
    fn complete(&self, given: &Mesh, level: Level) -> Result<(Mesh, f64, usize)> {
        let excess = |side: &Side| {
            let size = match side.inside {
                Subdomain::Conductor => f64::INFINITY,
                Subdomain::Matter { material, .. } if self.method.mesh_size.is_none() => {
                    self.edge_lengths(Some(material)).bulk
                }
                _ => self.medium_size(),
            };
            given.chord_length(side.edge) / size
                * if self.method.mesh_size.is_some() { 1.0 } else { PHASE / MOST_PHASE }
        };
        let splits = given.sides().iter().map(excess).fold(1.0, f64::max).log2().ceil() as usize;
        let (mut mesh, mut radius) = (given.clone(), 0.0);
        if self.method.boundary != Boundary::Rbci {
            radius = self.add_surroundings(&mut mesh, level)?;
        } else if surround::lacks_shell(&mesh) {
            surround::add_shell(&mut mesh)?;
        }
        if mesh.first_folded(-1e-9).is_some() {
            return Err(invalid(
                "mesh: its border is too strongly curved for the cells that must go around it. Mesh the border more \
                 finely, or include a ring of the medium.",
            ));
        }
        Ok((mesh, radius, splits))
    }

    pub fn layout(&self, level: Level) -> Result<Layout> {
        let alone = |mesh: Mesh, origin: Point| {
            let radius = matter_outline(&mesh).map(length).fold(0.0, f64::max);
            (vec![mesh], vec![Member { body: 0, pose: Pose::at(origin), first_region: 0, radius }])
        };
        let (mut radius, mut splits) = (0.0, 0);
        let (mut meshes, members) = match self.subject {
            Subject::Mesh(given, middle) => {
                let mesh;
                (mesh, radius, splits) = self.complete(given, level)?;
                alone(mesh, *middle)
            }
            Subject::Particles(scene) if self.method.boundary == Boundary::Rbci => self.shells(scene)?,
            Subject::Particles(scene) => {
                let frame = Pose::at(scene.bounds().iter().sum::<Point>() / 2.0);
                let mesh = first_unfolded("The space around the particles", |caution| {
                    let mut mesh = Mesh::default();
                    for index in 0..scene.particles.len() {
                        self.add_particle(&mut mesh, scene, index, Some(frame), caution)?;
                    }
                    radius = self.add_surroundings(&mut mesh, level)?;
                    Ok(mesh)
                })?;
                alone(mesh, frame.origin)
            }
        };
        splits += level.refinement;
        CELLS.check(meshes.iter().map(|mesh| mesh.cells.len() as f64).sum::<f64>() * 4_f64.powf(splits as f64))?;
        let (mut unresolved, depth) = (vec![Unresolved::default(); self.samples.len()], level.order + level.refinement);
        for (body, mesh) in meshes.iter_mut().enumerate() {
            (0..splits).for_each(|_| mesh.split_all());
            let corners = corners::find(mesh, self.problem, self.samples);
            let pose = members.iter().find(|member| member.body == body).expect("each body has a member").pose;
            for corner in &corners {
                for (worst, singularity) in unresolved.iter_mut().zip(&corner.singularities) {
                    let share = singularity.unresolved(depth);
                    if share > worst.share {
                        *worst = Unresolved { share, place: pose.outward(mesh.vertices[corner.vertex]) };
                    }
                }
            }
            corners::grade(mesh, &corners, depth);
        }
        let pairs = Interactions::new(&members, self.problem.band(self.samples), TRUNCATION * self.tolerance);
        Ok(Layout { meshes, members, pairs, order: level.order, radius, unresolved })
    }
}

/// The first mesh without folded cells that `build` makes, as it is asked to be ever more cautious.
fn first_unfolded(what: &str, mut build: impl FnMut(f64) -> Result<Mesh>) -> Result<Mesh> {
    for caution in CAUTIONS {
        match build(caution) {
            Ok(mesh) if mesh.first_folded(0.02).is_none() => return Ok(mesh),
            // The chords of a coarse outline may cross.
            Err(error) if error.code != Code::InvalidInput => return Err(error),
            _ => {}
        }
    }
    Err(invalid(format!("{what} cannot be meshed without folded cells. Widen its narrowest part, or import a mesh.")))
}
