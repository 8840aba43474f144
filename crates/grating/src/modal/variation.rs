//! The variations that the route differentiates by, and the error of their derivatives.

use super::layers::Layers;
use super::motion::Walls;
use crate::cell::{Cell, Owner, Region};
use oseen_stack::powers::Powers;
use oseen_stack::problem::{Problem, Variation};
use std::ops::{AddAssign, Sub};

/// A derivative may have this many times the error of a power, and needs to have no less than the second.
const ALLOWANCE: f64 = 10.0;
const LEAST_GOAL: f64 = 1e-5;
/// It is measured against at least this share of the incident power per scale.
const FLOOR: f64 = 0.01;
/// A derivative errs as the residual of a basis does, and a power as its square. So the basis of the estimate gets the square
/// of what a derivative is allowed, and that of the result is better by this.
pub const BASIS_LEAD: f64 = 8.0;
/// Below this a basis is lost in round-off.
const LEAST_BASIS_ERROR: f64 = 1e-9;

pub fn allowed(problem: &Problem) -> f64 {
    (ALLOWANCE * problem.tolerance).max(LEAST_GOAL)
}

/// The error of the basis that serves the estimate. It falls as the order rises, since either may be what falls short.
pub fn basis_goal(problem: &Problem, rises: usize) -> f64 {
    (allowed(problem).powi(2).min(0.1 * problem.tolerance) / 64f64.powi(rises as i32)).max(LEAST_BASIS_ERROR)
}

/// Whether it leaves the harmonics, the light, the axes of the materials and the list of patterned layers as they are.
pub fn is_alike(problem: &Problem, Variation { problem: other, .. }: &Variation) -> bool {
    let beams = |it: &Problem| it.light.beams.iter().map(|beam| (beam.s, beam.p)).collect::<Vec<_>>();
    let axes = |it: &Problem| {
        let materials =
            it.layers.iter().flat_map(|layer| layer.inclusions.iter().map(|it| it.material).chain([layer.material]));
        materials.map(|material| it.axes(material).iter().map(|axis| axis.1.0).collect::<Vec<_>>()).collect::<Vec<_>>()
    };
    let is_there = |it: &Problem| it.layers.iter().map(|layer| layer.thickness > 0.0).collect::<Vec<_>>();
    other.lattice == problem.lattice
        && other.light.angles == problem.light.angles
        && beams(other) == beams(problem)
        && axes(other) == axes(problem)
        && is_there(other) == is_there(problem)
        && (0..problem.wavelengths.len()).all(|it| other.harmonic(it, [0, 0]).q == problem.harmonic(it, [0, 0]).q)
        && super::layers::obstacle(other).is_none()
}

/// A variation in the coordinates of the cell that is solved.
pub struct Varied<'a> {
    pub variation: &'a Variation,
    /// Whether another takes the opposite step, so that their mean is a central difference.
    pub is_paired: bool,
    pub layers: Layers<'a>,
    pub walls: Walls<'a>,
}

impl Varied<'_> {
    /// The group of each zone, and what each group is made of. Zones are one group if nothing tells them apart.
    pub fn groups(&self, zones: &[Vec<Region>]) -> (Vec<usize>, Vec<Vec<Region>>) {
        let Cell { problem, .. } = self.layers.cell;
        let varied = |&Region { owner, .. }: &Region| match owner {
            Owner::Inclusion(layer, inclusion) => {
                Region { material: problem.layers[layer].inclusions[inclusion].material, owner }
            }
            Owner::Layer(layer) => Region { material: problem.layers[layer].material, owner },
            Owner::Above | Owner::Below => unreachable!("a zone lies in the layers"),
        };
        let is_lossy = |material: usize| {
            problem
                .principal(material)
                .any(|it| self.layers.cell.samples().any(|sample| problem.eps(it, sample).im != 0.0))
        };
        let is_same =
            |(a, b): (&Region, &Region)| a.material == b.material && (a.owner == b.owner || !is_lossy(a.material));
        let mut groups = Vec::<Vec<Region>>::new();
        let group_of = |zone: &Vec<Region>| {
            let own: Vec<Region> = zone.iter().map(varied).collect();
            groups.iter().position(|group| group.iter().zip(&own).all(is_same)).unwrap_or_else(|| {
                groups.push(own);
                groups.len() - 1
            })
        };
        (zones.iter().map(group_of).collect(), groups)
    }
}

/// Moves the powers after a step by `to - from`, so that they differ from `to` as they did from `from`.
pub fn shift(after: &mut Powers, from: &Powers, to: &Powers) {
    fn add<T: Copy + Sub<Output = T> + AddAssign>(after: &mut [T], from: &[T], to: &[T]) {
        after.iter_mut().zip(from.iter().zip(to)).for_each(|(value, (&from, &to))| *value += to - from);
    }
    after.reflectance += to.reflectance - from.reflectance;
    after.transmittance += to.transmittance - from.transmittance;
    after.add_absorbed(to, 1.0);
    after.add_absorbed(from, -1.0);
    add(&mut after.phasors, &from.phasors, &to.phasors);
    add(&mut after.field, &from.field, &to.field);
    add(&mut after.magnitudes, &from.magnitudes, &to.magnitudes);
    for (order, (from, to)) in after.orders.iter_mut().zip(from.orders.iter().zip(&to.orders)) {
        order.reflectance += to.reflectance - from.reflectance;
        order.transmittance += to.transmittance - from.transmittance;
        add(order.amplitudes.as_flattened_mut(), from.amplitudes.as_flattened(), to.amplitudes.as_flattened());
    }
}

/// What a step does to every number of the powers.
pub struct Change(Vec<f64>);

impl Change {
    pub fn new(before: &Powers, after: &Powers) -> Self {
        let [before, after] = [before, after].map(Powers::numbers);
        // An order sets in within the step.
        Self(if before.len() == after.len() {
            after.iter().zip(before).map(|(a, b)| a - b).collect()
        } else {
            vec![f64::NAN]
        })
    }

    pub fn largest(&self) -> f64 {
        self.0.iter().map(|it| it.abs()).fold(0.0, |most, it| if it > most || it.is_nan() { it } else { most })
    }

    /// How far another is from it, over its own size or the floor.
    pub fn distance(&self, other: &Self, Variation { step, scale, .. }: &Variation) -> f64 {
        let difference = Self(self.0.iter().zip(&other.0).map(|(a, b)| a - b).collect());
        difference.largest() / self.largest().max(FLOOR * step.abs() / scale)
    }
}
