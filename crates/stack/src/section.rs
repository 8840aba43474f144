//! One wave in the flat layers between two slabs, half-spaces or incoherent layers.

use crate::problem::{Medium, Problem};
use crate::transfer_matrix::{CoherentStack, Field, HalfSpace, Slice, Wave};
use oseen_numerics::Complex64;
use std::ops::Range;

/// The depths between which a route stands for the stack, and the admittances of the two ports.
#[derive(Clone, Copy)]
pub struct Slab {
    pub depths: [f64; 2],
    pub admittances: [f64; 2],
}

/// What lies beyond an end of a coherent stack.
#[derive(Clone, Copy)]
pub enum Termination {
    Above,
    Below,
    Port(usize),
    /// An incoherent layer, which lets that share of the power through to the neighbouring coherent stack.
    Incoherent {
        layer: usize,
        survival: f64,
    },
}

#[derive(Clone, Copy)]
pub struct End {
    pub beyond: Termination,
    pub depth: f64,
    /// What lies beyond, and how far it reaches. A port has neither.
    pub medium: Option<Medium>,
    reach: f64,
    half_space: HalfSpace,
}

pub struct Section {
    pub stack: CoherentStack,
    pub ends: [End; 2],
    /// The layer of each slice.
    pub layers: Vec<usize>,
}

/// The parts of layers between two depths, as the layer and the thickness.
pub fn parts_between(problem: &Problem, faces: &[f64], Range { start, end }: Range<f64>) -> Vec<(usize, f64)> {
    let part = |layer: usize| {
        let (top, bottom) = (faces[layer], faces[layer + 1]);
        let is_whole = start <= top && bottom <= end;
        (layer, if is_whole { problem.layers[layer].thickness } else { bottom.min(end) - top.max(start) })
    };
    let first = faces.partition_point(|&face| face < start).saturating_sub(1);
    let layers = (first..problem.layers.len()).take_while(|&layer| faces[layer] <= end);
    layers.map(part).filter(|part| part.1 > 0.0).collect()
}

/// The flat layers above a slab, or below the last one.
pub struct Gap<'a> {
    problem: &'a Problem,
    sample: usize,
    depths: [f64; 2],
    /// The number and the admittance of the port at each end that has one.
    ports: [Option<(usize, f64)>; 2],
    parts: Vec<(usize, f64)>,
}

impl<'a> Gap<'a> {
    /// `slabs` go from the top down, and may reach into the half-spaces.
    pub fn around(problem: &'a Problem, sample: usize, slabs: &[Slab]) -> Vec<Self> {
        let faces = problem.faces();
        let gap = |index: usize| {
            let (upper, lower) = (index.checked_sub(1).map(|it| slabs[it]), slabs.get(index));
            let (start, end) = (upper.map_or(f64::MIN, |it| it.depths[1]), lower.map_or(f64::MAX, |it| it.depths[0]));
            let top = if upper.is_some() { start } else { end.min(0.0) };
            Self {
                problem,
                sample,
                depths: [top, if lower.is_some() { end } else { start.max(faces[faces.len() - 1]) }],
                ports: [
                    upper.map(|it| (2 * index - 1, it.admittances[1])),
                    lower.map(|it| (2 * index, it.admittances[0])),
                ],
                parts: parts_between(problem, &faces, start..end),
            }
        };
        (0..=slabs.len()).map(gap).collect()
    }

    /// It is infinite if a half-space is part of it.
    pub fn thickness(&self) -> f64 {
        if self.ports.contains(&None) { f64::INFINITY } else { self.depths[1] - self.depths[0] }
    }

    fn end(&self, wave: Wave, side: usize) -> End {
        let depth = self.depths[side];
        if let Some((port, admittance)) = self.ports[side] {
            let half_space = HalfSpace::port(admittance);
            return End { beyond: Termination::Port(port), depth, medium: None, reach: 0.0, half_space };
        }
        let (beyond, material) =
            [(Termination::Above, self.problem.above), (Termination::Below, self.problem.below)][side];
        let medium = self.problem.medium(material, self.sample);
        End { beyond, depth, medium, reach: f64::INFINITY, half_space: wave.half_space(medium) }
    }

    fn slice(&self, &(layer, thickness): &(usize, f64)) -> Slice {
        Slice { medium: self.problem.medium(self.problem.layers[layer].material, self.sample), thickness }
    }

    fn section(&self, wave: Wave, ends: [End; 2], parts: &[(usize, f64)]) -> Section {
        let slices = parts.iter().map(|part| self.slice(part)).collect();
        let stack = CoherentStack::new(wave, ends.map(|end| end.half_space), slices);
        Section { stack, ends, layers: parts.iter().map(|part| part.0).collect() }
    }

    /// For a wave that propagates in no incoherent layer.
    pub fn whole(&self, wave: Wave) -> Section {
        self.section(wave, [0, 1].map(|side| self.end(wave, side)), &self.parts)
    }

    /// From the top down. They end at each incoherent layer in which the wave propagates, and so has a phase to lose.
    pub fn sections(&self, wave: Wave) -> Vec<Section> {
        let (mut sections, mut top, mut first, mut depth) = (Vec::new(), self.end(wave, 0), 0, self.depths[0]);
        for (index, part @ &(layer, reach)) in self.parts.iter().enumerate() {
            let medium = self.slice(part).medium;
            if !self.problem.layers[layer].coherent && medium.is_some_and(|it| wave.normal_squared(it).re > 0.0) {
                let beyond = Termination::Incoherent { layer, survival: survival(wave, medium, reach) };
                let end = End { beyond, depth, medium, reach, half_space: wave.half_space(medium) };
                sections.push(self.section(wave, [top, end], &self.parts[first..index]));
                (top, first) = (End { depth: depth + reach, ..end }, index + 1);
            }
            depth += reach;
        }
        sections.push(self.section(wave, [top, self.end(wave, 1)], &self.parts[first..]));
        sections
    }
}

/// It is exactly 1 without loss.
fn survival(wave: Wave, medium: Option<Medium>, thickness: f64) -> f64 {
    medium.map_or(0.0, |medium| (2.0 * wave.k * wave.normal(medium).im * thickness).exp())
}

impl Section {
    /// The medium and the field at a depth, if the wave is there. A point on a face belongs to what is below.
    ///
    /// What arrives from an incoherent layer is left out there, since it is what leaves another section.
    pub fn field_at(&self, arriving: [Complex64; 2], depth: f64) -> Option<(Medium, Field)> {
        let side = match depth {
            _ if depth < self.ends[0].depth => 0,
            _ if depth >= self.ends[1].depth => 1,
            _ => return self.stack.field_at(arriving, depth - self.ends[0].depth),
        };
        let (End { beyond, medium, reach, half_space: HalfSpace([e, h]), .. }, wave) =
            (self.ends[side], self.stack.wave);
        let distance = (depth - self.ends[side].depth).abs();
        if distance > reach || (distance == reach && side == 1) {
            return None;
        }
        let outward = self.stack.leaving(arriving, side) * wave.passage(medium, distance);
        let is_lit = matches!(beyond, Termination::Above) && arriving[0] != Complex64::ZERO;
        let inward = if is_lit { arriving[0] * wave.passage(medium, -distance) } else { Complex64::ZERO };
        Some((medium?, [e * (outward + inward), h * if side == 0 { inward - outward } else { outward }]))
    }

    /// Adds its loss per nm to each point of the problem's profile.
    pub fn add_profile(&self, problem: &Problem, arriving: [Complex64; 2], weight: f64, profile: &mut [f64]) {
        for (point, sum) in problem.outputs.profile.iter().zip(profile).filter(|it| it.0.inclusion.is_none()) {
            let found = self.field_at(arriving, point.depth);
            *sum += found.map_or(0.0, |(medium, field)| weight * self.stack.wave.loss_density(medium, field));
        }
    }
}
