//! What fills the cube of one cell's size around each field value.

use super::layout::Plan;
use super::nodes::unit;
use super::timing::Family;
use super::yee::Lattice;
use crate::problem::{Material, Particle, Problem};
use oseen_geometry::OrientedBox;
use oseen_geometry::Shape;
use oseen_geometry::Vec3;
use oseen_numerics::error::invalid;
use oseen_numerics::{Result, parallel};

/// A cut cube is sampled at this many points along each side, each with a ramp across the surface.
const SAMPLES: usize = 4;
/// In cells. A surface farther from the middle of a cube misses it.
const HALF_DIAGONAL: f64 = 0.87;
/// A share of a cube that counts as none.
const TRACE: f64 = 1e-6;
/// In cells. Particles that reach deeper into each other overlap.
const OVERLAP: f64 = 0.01;

/// The number of a particle, and that of one of its layers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct LayerIndex {
    pub particle: u32,
    pub layer: u32,
}

impl LayerIndex {
    pub fn material(self, problem: &Problem) -> &Material {
        &problem.particles[self.particle as usize].layers[self.layer as usize].material
    }
}

pub enum Filling {
    Empty,
    Whole(LayerIndex),
    /// The surroundings have what these shares leave.
    Cut(Box<[(LayerIndex, f64)]>),
}

impl Filling {
    pub fn shares(&self) -> impl Iterator<Item = (LayerIndex, f64)> {
        let (whole, cut) = match self {
            Self::Empty => (None, &[][..]),
            Self::Whole(part) => (Some((*part, 1.0)), &[][..]),
            Self::Cut(shares) => (None, &shares[..]),
        };
        whole.into_iter().chain(cut.iter().copied())
    }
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
    extent: OrientedBox,
}

impl Member<'_> {
    /// Of a point in the grid's frame.
    fn distance(&self, point: Vec3, bound: bool) -> f64 {
        distance(self.particle, self.extent.frame.point_in(point), bound)
    }

    /// From its outermost surface.
    fn outside(&self, point: Vec3) -> f64 {
        self.distance(point, false) - self.particle.layers.last().map_or(0.0, |layer| layer.reach)
    }
}

fn samples(middle: Vec3, cell: f64) -> impl Iterator<Item = Vec3> {
    let offset = move |index: usize| ((index % SAMPLES) as f64 + 0.5) / SAMPLES as f64 - 0.5;
    (0..SAMPLES.pow(3)).map(move |i| middle + Vec3([i, i / SAMPLES, i / (SAMPLES * SAMPLES)].map(offset)) * cell)
}

fn check_apart(present: &[&Member], middle: Vec3, cell: f64) -> Result<()> {
    for point in samples(middle, cell) {
        let holds = |member: &&&Member| member.outside(point) < -OVERLAP * cell;
        if let [a, b, ..] = present.iter().filter(holds).map(|member| member.number).collect::<Vec<_>>()[..] {
            let fault = format!("particles[{}] and particles[{}] overlap.", a.min(b), a.max(b));
            return Err(invalid(format!("{fault} Move them apart, or make one a coating.")));
        }
    }
    Ok(())
}

fn fill(problem: &Problem, members: &[Member], middle: Vec3, component: usize) -> Result<Filling> {
    let cell = problem.cell_size;
    let (mut shares, mut present) = (Vec::new(), Vec::new());
    for member in members.iter().filter(|member| member.extent.distance(middle) < cell) {
        let (bound, mut distances, mut within) = (member.distance(middle, true), Vec::new(), 0.0);
        for (layer, reach) in (0..).zip(member.particle.layers.iter().map(|layer| layer.reach)) {
            let share = if (bound - reach).abs() > HALF_DIAGONAL * cell {
                f64::from(bound < reach)
            } else {
                if distances.is_empty() {
                    distances.extend(samples(middle, cell).map(|point| member.distance(point, false)));
                }
                let ramp = |distance: &f64| (0.5 + (reach - distance) * SAMPLES as f64 / cell).clamp(0.0, 1.0);
                distances.iter().map(ramp).sum::<f64>() / distances.len() as f64
            };
            let part = LayerIndex { particle: member.number, layer };
            // A perfect conductor takes whole the cubes of whose edge it holds the middle half: any share would short one.
            let holds =
                |side: f64| member.distance(middle + unit(component) * (side * cell), false) < reach + TRACE * cell;
            if part.material(problem).is_conductor && holds(-0.25) && holds(0.25) {
                return Ok(Filling::Whole(part));
            }
            if share - within > TRACE {
                shares.push((part, share - within));
            }
            within = share;
        }
        if within > TRACE {
            present.push(member);
        }
    }
    if present.len() > 1 {
        check_apart(&present, middle, cell)?;
    }
    let conducting: f64 =
        shares.iter().filter(|share| share.0.material(problem).is_conductor).map(|share| share.1).sum();
    shares.retain(|share| !share.0.material(problem).is_conductor);
    let room = shares.iter().map(|share| share.1).sum::<f64>().max(1.0 - conducting);
    shares.iter_mut().for_each(|share| share.1 /= room);
    Ok(match shares[..] {
        [] => Filling::Empty,
        [(part, share)] if share > 1.0 - TRACE => Filling::Whole(part),
        _ => Filling::Cut(shares.into()),
    })
}

pub struct Fillings<'a> {
    members: Vec<Member<'a>>,
    cell: f64,
    /// By component and entry.
    pub cubes: [Vec<Filling>; 3],
}

impl<'a> Fillings<'a> {
    pub fn new(problem: &'a Problem, plan: &Plan, lattice: &Lattice, family: Family) -> Result<Self> {
        let member = |&number: &usize| {
            let particle = &problem.particles[number];
            let frame = plan.walls.frame.view(&particle.placement);
            Member { number: number as u32, particle, extent: OrientedBox { frame, ..particle.extent() } }
        };
        let (members, plane) = (plan.members.iter().map(member).collect::<Vec<_>>(), lattice.strides[0]);
        let cubes = |component: usize| -> Result<Vec<Filling>> {
            let middles = [0, 1, 2].map(|axis| Lattice::is_middle(family, component, axis));
            let planes = parallel::try_map((0..lattice.entries()).step_by(plane), |first| {
                let at = |entry: usize| fill(problem, &members, lattice.position(entry, middles), component);
                (first..first + plane).map(at).collect::<Result<Vec<_>>>()
            })?;
            Ok(planes.into_iter().flatten().collect())
        };
        Ok(Self { cubes: [cubes(0)?, cubes(1)?, cubes(2)?], members, cell: problem.cell_size })
    }

    /// That of the nearest surface, or zero where it has none.
    pub fn normal(&self, point: Vec3) -> Vec3 {
        let nearness = |member: &Member| {
            let distance = member.distance(point, false);
            member.particle.layers.iter().map(|layer| (distance - layer.reach).abs()).fold(f64::MAX, f64::min)
        };
        let slope = |distance: &dyn Fn(Vec3) -> f64| {
            let at = |axis: usize, sign: f64| distance(point + unit(axis) * (sign * self.cell / 2.0));
            Vec3([0, 1, 2].map(|axis| at(axis, 1.0) - at(axis, -1.0)))
        };
        let near = || self.members.iter().filter(|member| member.extent.distance(point) < 2.0 * self.cell);
        // Where particles touch, their common surface has no edge. In a gap between them its slope cancels.
        if near().filter(|member| member.outside(point).abs() < self.cell).count() > 1 {
            let common = slope(&|point| near().map(|member| member.outside(point)).fold(f64::MAX, f64::min));
            if common.length() > 0.4 * self.cell {
                return common.unit();
            }
        }
        let Some(member) = near().min_by(|a, b| nearness(a).total_cmp(&nearness(b))) else { return Vec3::default() };
        let slope = slope(&|point| member.distance(point, false));
        if slope.length() > TRACE * self.cell { slope.unit() } else { Vec3::default() }
    }
}
