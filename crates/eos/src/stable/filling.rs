//! What fills the cube of one cell's size around each site. The sites are the nodes for E, and the cells' middles for H.

use super::extent::Extent;
use super::layout::{Plan, extent_of};
use super::nodes::unit;
use super::timing::Family;
use super::yee::Lattice;
use crate::problem::{Material, Particle, Problem};
use oseen_mesh::Vec3;
use oseen_mesh::solid::Shape;
use oseen_numerics::{Code, Error, Result, parallel};

/// A cut cube is sampled at this many points along each side, each with a ramp across the surface.
const SAMPLES: usize = 4;
/// A share of a cube that counts as none.
const TRACE: f64 = 1e-6;
/// In cells. Particles that reach deeper into each other overlap.
const OVERLAP: f64 = 0.01;

/// The number of a particle, and that of one of its layers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Part {
    pub particle: u32,
    pub layer: u32,
}

impl Part {
    pub fn material(self, problem: &Problem) -> &Material {
        &problem.particles[self.particle as usize].layers[self.layer as usize].material
    }
}

/// Flat layers that stand for the surfaces through a cube. The surroundings fill the rest.
pub struct Laminate {
    pub shares: Vec<(Part, f64)>,
    pub normal: Vec3,
}

pub enum Filling {
    Empty,
    Whole(Part),
    Cut(Box<Laminate>),
}

/// The distance of a point from a particle's core, negative within.
/// A `bound` is never farther from 0 than that, and otherwise the value is right near the surfaces.
fn distance(particle: &Particle, point: Vec3, bound: bool) -> f64 {
    let (Shape::Ellipsoid { semi_axes }, 1) = (particle.shape, particle.layers.len()) else {
        return particle.shape.radius_at(point) - particle.shape.inner_radius();
    };
    let scaled = |power: i32| Vec3([0, 1, 2].map(|axis| point[axis] / semi_axes[axis].powi(power))).length();
    let level = scaled(1);
    (level - 1.0) * if bound || level == 0.0 { particle.shape.inner_radius() } else { level / scaled(2) }
}

/// A particle as the grid sees it.
struct Member<'a> {
    number: u32,
    particle: &'a Particle,
    extent: Extent,
}

impl Member<'_> {
    /// Of a point in the grid's frame.
    fn distance(&self, point: Vec3, bound: bool) -> f64 {
        distance(self.particle, self.extent.within(point), bound)
    }
}

fn samples(site: Vec3, cell: f64) -> impl Iterator<Item = Vec3> {
    let offset = move |index: usize| ((index % SAMPLES) as f64 + 0.5) / SAMPLES as f64 - 0.5;
    (0..SAMPLES.pow(3)).map(move |i| site + Vec3([i, i / SAMPLES, i / (SAMPLES * SAMPLES)].map(offset)) * cell)
}

fn check_apart(present: &[&Member], site: Vec3, cell: f64) -> Result<()> {
    for point in samples(site, cell) {
        let holds = |member: &&&Member| {
            member
                .particle
                .layers
                .last()
                .is_some_and(|last| member.distance(point, false) < last.reach - OVERLAP * cell)
        };
        if let [a, b, ..] = present.iter().filter(holds).map(|member| member.number).collect::<Vec<_>>()[..] {
            let fault = format!("particles[{}] and particles[{}] overlap.", a.min(b), a.max(b));
            return Err(Error::new(Code::InvalidInput, format!("{fault} Move them apart, or make one a coating.")));
        }
    }
    Ok(())
}

fn fill(problem: &Problem, members: &[Member], site: Vec3) -> Result<Filling> {
    let cell = problem.cell_size;
    let (mut shares, mut present) = (Vec::new(), Vec::new());
    // The surface that divides the cube most evenly gives the normal.
    let (mut evenness, mut divider) = (-1.0, None);
    for member in members.iter().filter(|member| member.extent.distance(site) < cell) {
        let (bound, mut distances, mut within) = (member.distance(site, true), Vec::new(), 0.0);
        for (layer, reach) in (0..).zip(member.particle.layers.iter().map(|layer| layer.reach)) {
            let share = if (bound - reach).abs() > cell {
                f64::from(bound < reach)
            } else {
                if distances.is_empty() {
                    distances.extend(samples(site, cell).map(|point| member.distance(point, false)));
                }
                let ramp = |distance: &f64| (0.5 + (reach - distance) * SAMPLES as f64 / cell).clamp(0.0, 1.0);
                distances.iter().map(ramp).sum::<f64>() / distances.len() as f64
            };
            if share - within > TRACE {
                shares.push((Part { particle: member.number, layer }, share - within));
            }
            if share * (1.0 - share) > evenness {
                (evenness, divider) = (share * (1.0 - share), Some(member));
            }
            within = share;
        }
        if within > TRACE {
            present.push(member);
        }
    }
    if present.len() > 1 {
        check_apart(&present, site, cell)?;
    }
    // A perfect conductor takes a cube whole or not at all: any share of it would short the whole cube.
    let conducts = |share: &(Part, f64)| share.0.material(problem).is_conductor;
    let conducting: f64 = shares.iter().filter(|share| conducts(share)).map(|share| share.1).sum();
    if let Some(&(part, _)) = shares.iter().find(|share| conducts(share)).filter(|_| conducting >= 0.5) {
        return Ok(Filling::Whole(part));
    }
    shares.retain(|share| !conducts(share));
    let room = shares.iter().map(|share| share.1).sum::<f64>().max(1.0 - conducting);
    shares.iter_mut().for_each(|share| share.1 /= room);
    Ok(match (shares.as_slice(), divider) {
        ([], _) | (_, None) => Filling::Empty,
        (&[(part, share)], _) if share > 1.0 - TRACE => Filling::Whole(part),
        (_, Some(member)) => {
            let at = |axis: usize, sign: f64| member.distance(site + unit(axis) * (sign * cell / 2.0), false);
            let slope = Vec3([0, 1, 2].map(|axis| at(axis, 1.0) - at(axis, -1.0)));
            let normal = if slope.length() > TRACE * cell { slope.unit() } else { unit(0) };
            Filling::Cut(Box::new(Laminate { shares, normal }))
        }
    })
}

/// The filling of every entry's site.
pub fn fillings(problem: &Problem, plan: &Plan, lattice: &Lattice, family: Family) -> Result<Vec<Filling>> {
    let member = |&number: &usize| {
        let (particle, frame) = (&problem.particles[number], &plan.walls);
        let (centre, axes) = (frame.within(particle.centre), particle.axes.map(|axis| frame.direction_within(axis)));
        Member { number: number as u32, particle, extent: Extent { centre, axes, ..extent_of(particle) } }
    };
    let members: Vec<Member> = plan.members.iter().map(member).collect();
    let plane = lattice.strides[0];
    let planes = parallel::try_map((0..lattice.entries()).step_by(plane), |first| {
        let at = |entry: usize| {
            let indices = lattice.indices(entry);
            let site = Vec3([0, 1, 2].map(|axis| lattice.coordinate(axis, indices[axis], family == Family::Magnetic)));
            fill(problem, &members, site)
        };
        (first..first + plane).map(at).collect::<Result<Vec<_>>>()
    })?;
    Ok(planes.into_iter().flatten().collect())
}
