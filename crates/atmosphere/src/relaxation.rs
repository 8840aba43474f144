//! Solves `A u' + K u = b I(t)` at all times at once, by projecting it on a rational Krylov space.
//!
//! `A` is the capacitance and `K` the conductance. The projected system falls apart into decaying modes, whose
//! response to any current is known exactly, so there is no time step.

use crate::waveform::Waveform;
use oseen_numerics::dense::{Mat, Scalar, symmetric_eigen};
use oseen_numerics::{Code, Error, Result};

/// The basis never grows beyond this.
pub const MOST_VECTORS: usize = 120;
/// Of a field that is summed from the modes, relative to its first size.
const ROUND_OFF: f64 = 1e-10;

/// A pair of symmetric, positive definite operators. Vectors are zero on the walls; loads may hold anything there.
pub trait Network {
    /// `(capacitive A + conductive K) vector`
    fn apply(&self, capacitive: f64, conductive: f64, vector: &[f64]) -> Vec<f64>;

    /// Solves `(shift A + K) u = load` to a relative `tolerance` in energy, and counts its steps.
    fn solve(&self, shift: f64, load: &[f64], tolerance: f64) -> Result<(Vec<f64>, usize)>;
}

#[derive(Clone, Copy)]
pub struct Span {
    /// The shortest and longest time after a change at which the response must be accurate.
    pub ages: [f64; 2],
    /// Bounds on the decay rates.
    pub rates: [f64; 2],
}

impl Span {
    /// Shifts that fill the range of rates which matter ever more finely (van der Corput's order, in the logarithm).
    fn shift(&self, index: usize) -> f64 {
        let [low, high] = [1.0 / self.ages[1], 8.0 / self.ages[0]].map(|rate| rate.clamp(self.rates[0], self.rates[1]));
        low * (high / low).powf(f64::from((index as u8 + 1).reverse_bits()) / 256.0)
    }

    /// Ages no more than a factor of three apart.
    fn ladder(&self) -> Vec<f64> {
        let ratio = self.ages[1] / self.ages[0];
        let steps = ratio.ln().ceil().max(1.0);
        (0..=steps as usize).map(|step| self.ages[0] * ratio.powf(step as f64 / steps)).collect()
    }
}

/// What is left of charges is measured against at least this share of their first field.
pub const LEAST_REMAINDER: f64 = 1e-3;

pub enum Drive {
    /// `b`, starting from zero.
    Load(Vec<f64>),
    /// The charges at time zero. What is left of them must be accurate long after most has gone.
    Charges(Vec<f64>),
    /// The potential at time zero, left to decay.
    Release(Vec<f64>),
}

impl Drive {
    /// Of a source with that course in time.
    pub fn of(course: &Waveform, load: Vec<f64>) -> Self {
        if course.is_impulse() { Self::Charges(load) } else { Self::Load(load) }
    }
}

/// How far to go.
#[derive(Clone, Copy)]
pub struct Goal {
    pub span: Span,
    /// Relative, in energy.
    pub tolerance: f64,
    /// As many as memory allows.
    pub most_vectors: usize,
}

#[derive(Default)]
pub struct Relaxation {
    pub basis: Vec<Vec<f64>>,
    /// For each mode, its decay rate and its excited shape in the basis.
    modes: Vec<(f64, Vec<f64>)>,
    pub iterations: usize,
}

impl Relaxation {
    pub fn new(network: &dyn Network, drive: Drive, goal: Goal) -> Result<Self> {
        let (is_release, reference) = (!matches!(drive, Drive::Load(_)), goal.span.shift(0));
        let is_charges = matches!(drive, Drive::Charges(_));
        let response =
            |rate: f64, age: f64| if is_release { (-rate * age).exp() } else { -(-rate * age).exp_m1() / rate };
        // Even a release starts from a solve. That drops what dies at once, the field in the ionosphere above all.
        let load = match drive {
            Drive::Release(start) => network.apply(1.0, 0.0, &start),
            Drive::Load(load) | Drive::Charges(load) => load,
        };
        let (mut vector, iterations) = network.solve(reference, &load, goal.tolerance)?;
        let mut this = Self { iterations, ..Self::default() };
        let (mut capacitance, mut projected_load) = (Vec::<Vec<f64>>::new(), Vec::new());
        let (mut previous, mut change) = (Vec::<Vec<f64>>::new(), 1.0f64);
        while this.extend(network, reference, vector) {
            let count = this.basis.len();
            let charge = network.apply(1.0, 0.0, &this.basis[count - 1]);
            capacitance.push(this.basis.iter().map(|other| f64::dot(other, &charge)).collect());
            projected_load.push(f64::dot(&this.basis[count - 1], &load));
            // One vector alone can change little by chance, so they are judged in pairs.
            if count.is_multiple_of(2) {
                this.diagonalise(&capacitance, &projected_load, reference, goal.span)?;
                let ladder = goal.span.ladder().into_iter();
                let present: Vec<Vec<f64>> = ladder.map(|age| this.weights(|rate| response(rate, age))).collect();
                change = if is_charges {
                    // The energy of conduction would count only the ionosphere at first, so this is that of the field.
                    let floor = LEAST_REMAINDER.max(ROUND_OFF / goal.tolerance).powi(2);
                    largest_change(&previous, &present, floor, |weights| quadratic_form(&capacitance, weights))
                } else {
                    largest_change(&previous, &present, 1.0, |weights| f64::dot(weights, weights))
                };
                previous = present;
                if change <= goal.tolerance {
                    return Ok(this);
                }
            }
            if count >= goal.most_vectors.min(MOST_VECTORS) {
                let (code, remedy) = match count {
                    MOST_VECTORS => (Code::NotConverged, "Ask for times that span fewer decades"),
                    _ => (Code::TooLarge, "Raise memoryLimit with configure"),
                };
                let message =
                    format!("The course in time needs more than {count} vectors. {remedy}, or loosen tolerance.");
                return Err(Error::new(code, message));
            }
            // A late vector has a small weight in the result, so it need not be accurate.
            let steps;
            (vector, steps) = network.solve(goal.span.shift(count), &charge, (goal.tolerance / change).min(0.05))?;
            this.iterations += steps;
        }
        this.diagonalise(&capacitance, &projected_load, reference, goal.span)?;
        Ok(this)
    }

    /// Adds what is new in `vector`, orthonormal in `reference A + K`. If nothing is, the space is complete.
    fn extend(&mut self, network: &dyn Network, reference: f64, mut vector: Vec<f64>) -> bool {
        let energies = [(); 2].map(|()| {
            let image = network.apply(reference, 1.0, &vector);
            let (before, mut removed) = (f64::dot(&vector, &image), 0.0);
            for other in &self.basis {
                let overlap = f64::dot(other, &image);
                f64::add_scaled(&mut vector, -overlap, other);
                removed += overlap * overlap;
            }
            (before, before - removed)
        });
        let is_new = energies[1].1 > 1e-24 * energies[0].0;
        if is_new {
            let scale = energies[1].1.sqrt().recip();
            vector.iter_mut().for_each(|value| *value *= scale);
            self.basis.push(vector);
        }
        is_new
    }

    /// In this basis an eigenvalue of `A` is `1 / (reference + rate)`.
    fn diagonalise(&mut self, capacitance: &[Vec<f64>], load: &[f64], reference: f64, span: Span) -> Result<()> {
        if load.is_empty() {
            return Ok(());
        }
        let lower = Mat::from_fn(load.len(), load.len(), |i, j| reference * capacitance[i.max(j)][i.min(j)]);
        let (values, vectors) = symmetric_eigen(lower.as_ref())?;
        let modes = values.iter().enumerate().map(|(index, value)| {
            let rate = (reference / value.max(1e-16) - reference).clamp(span.rates[0] / 2.0, 2.0 * span.rates[1]);
            let shape = vectors.col_as_slice(index);
            let amplitude = f64::dot(shape, load) * (reference + rate);
            (rate, shape.iter().map(|entry| entry * amplitude).collect())
        });
        self.modes = modes.collect();
        Ok(())
    }

    /// The weight of each basis vector, given the response of a mode as a function of its rate.
    pub fn weights(&self, response: impl Fn(f64) -> f64) -> Vec<f64> {
        let mut weights = vec![0.0; self.basis.len()];
        for (rate, shape) in &self.modes {
            let factor = response(*rate);
            weights.iter_mut().zip(shape).for_each(|(weight, entry)| *weight += factor * entry);
        }
        weights
    }

    /// Adds the solution for that response to `target`.
    pub fn add_to(&self, target: &mut [f64], response: impl Fn(f64) -> f64) {
        self.weights(response)
            .iter()
            .zip(&self.basis)
            .for_each(|(&weight, vector)| f64::add_scaled(target, weight, vector));
    }
}

/// Of a symmetric matrix that is given by the rows of its lower triangle.
fn quadratic_form(lower: &[Vec<f64>], vector: &[f64]) -> f64 {
    let term =
        |(i, row): (usize, &Vec<f64>)| vector[i] * (2.0 * f64::dot(&row[..i], &vector[..i]) + row[i] * vector[i]);
    lower.iter().enumerate().map(term).sum::<f64>().abs()
}

/// Relative to the size at that age. Its energy is taken to be at least `floor` times that at the first age.
fn largest_change(previous: &[Vec<f64>], present: &[Vec<f64>], floor: f64, energy: impl Fn(&[f64]) -> f64) -> f64 {
    let least = (floor * energy(&present[0])).max(f64::MIN_POSITIVE);
    let changes = previous.iter().zip(present).map(|(old, new)| {
        let moved: Vec<f64> = new.iter().enumerate().map(|(i, weight)| weight - old.get(i).unwrap_or(&0.0)).collect();
        (energy(&moved) / energy(new).max(least)).sqrt()
    });
    changes.reduce(f64::max).unwrap_or(1.0)
}
