//! The time step, and the coarse step at which the retarded sums are taken.

use crate::messages::rounded;
use crate::problem::{Layer, Material, Pole, Problem, Susceptibility};
use oseen_numerics::Result;
use oseen_numerics::error::invalid;

/// The default step, over the stable limit.
const SAFETY: f64 = 0.95;
/// The most radians that a pole may turn in one step.
const LARGEST_TURN: f64 = 1.0;

/// The electric field on the edges of the cells, or the magnetic one on their faces.
#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    Electric,
    Magnetic,
}

impl Family {
    pub const BOTH: [Self; 2] = [Self::Electric, Self::Magnetic];

    /// The material's response far above all its poles.
    pub fn infinity(self, material: &Material) -> f64 {
        if self == Self::Electric { material.eps.infinity } else { material.mu.infinity }
    }

    /// The poles, and with the Drude term that is the linear part of a current, that current's `beta`.
    pub fn poles(self, material: &Material) -> impl Iterator<Item = (Pole, Option<f64>)> {
        let (response, current) =
            if self == Self::Electric { (&material.eps, material.current) } else { (&material.mu, None) };
        let driven = current.map(|c| (Pole { strength: c.alpha, frequency: 0.0, damping: c.gamma }, Some(c.beta)));
        response.poles.iter().map(|&pole| (pole, None)).chain(driven).filter(|(pole, _)| pole.strength > 0.0)
    }

    pub fn nonlinear(self, material: &Material) -> Option<Susceptibility> {
        material.nonlinear.filter(|_| self == Self::Electric)
    }

    /// Whether the material's own field is kept in each strand that it is in.
    pub fn has_systems(self, material: &Material) -> bool {
        self.poles(material).next().is_some() || self.nonlinear(material).is_some()
    }

    /// Whether a steady current can flow in it.
    pub fn has_carriers(self, material: &Material) -> bool {
        (material.is_conductor && self == Self::Electric) || self.poles(material).any(|(pole, _)| pole.frequency == 0.0)
    }

    pub fn responds(self, material: &Material) -> bool {
        self.infinity(material) != 1.0 || self.has_systems(material)
    }
}

fn layers(problem: &Problem) -> impl Iterator<Item = &Layer> {
    problem.particles.iter().flat_map(|particle| &particle.layers)
}

/// The least ε times the least μ that the grid's fastest oscillation meets at this step, or 0 if either is negative.
fn least_product(problem: &Problem, step: f64) -> f64 {
    let at_nyquist = |family: Family, material: &Material| {
        let softening = |(pole, _): (Pole, _)| pole.strength / (4.0 / (step * step) - pole.frequency.powi(2)).max(0.0);
        (family.infinity(material) - family.poles(material).map(softening).sum::<f64>()).max(0.0)
    };
    let least = |family| layers(problem).map(|layer| at_nyquist(family, &layer.material)).fold(1.0, f64::min);
    least(Family::Electric) * least(Family::Magnetic)
}

/// The longest step with 3 (step / cell)² ≤ εμ.
fn stable_limit(problem: &Problem) -> f64 {
    let (mut low, mut high) = (0.0, problem.cell_size);
    for _ in 0..60 {
        let step = (low + high) / 2.0;
        let is_stable = 3.0 * (step / problem.cell_size).powi(2) <= least_product(problem, step);
        *(if is_stable { &mut low } else { &mut high }) = step;
    }
    low
}

fn check_poles(problem: &Problem, step: f64) -> Result<()> {
    for (layer, family) in layers(problem).flat_map(|layer| Family::BOTH.map(|family| (layer, family))) {
        for (pole, beta) in family.poles(&layer.material) {
            // The frequency at which this pole alone brings the response to zero.
            let frequency = (pole.frequency.powi(2) + pole.strength / family.infinity(&layer.material)).sqrt();
            if frequency * step <= LARGEST_TURN {
                continue;
            }
            let part = if beta.is_some() { "current is a pole" } else { "material has a pole" };
            let [period, given, needed] = [std::f64::consts::TAU / frequency, step, 0.99 * LARGEST_TURN / frequency];
            let [period, given, needed] = [period, given, needed].map(|time| problem.time_text(time));
            let fault =
                format!("{}.{part} with a period of {period}, which a step of {given} cannot resolve.", layer.name);
            let remedy =
                format!("Lower cellSize, give a timeStep of at most {needed}, or fold a far pole into epsInfinity.");
            return Err(invalid(format!("{fault} {remedy}")));
        }
    }
    Ok(())
}

/// The user's step if it is stable, or one a little under the limit.
pub fn time_step(problem: &Problem) -> Result<f64> {
    let without_poles = SAFETY * problem.cell_size * (least_product(problem, 0.0) / 3.0).sqrt();
    let limit = stable_limit(problem);
    if let Some(step) = problem.time_step.filter(|&step| step > limit) {
        let [step, most] = [step, 0.995 * limit].map(|time| problem.time_text(time));
        let fault =
            format!("timeStep is {step}, but cells of {} are stable only up to {most}.", rounded(problem.cell_size));
        return Err(invalid(format!("{fault} Lower it, or leave it out.")));
    }
    check_poles(problem, problem.time_step.unwrap_or(without_poles))?;
    Ok(problem.time_step.unwrap_or(SAFETY * limit))
}

/// The two steps. The moments that radiate are smoothed by a triangle two coarse steps wide, sampled at each coarse
/// step, sharpened, and taken as the coefficients of cubic B-splines. The walls interpolate the sums linearly.
#[derive(Clone, Copy)]
pub struct Clock {
    pub step: f64,
    /// Steps to a coarse step.
    pub every: usize,
}

impl Clock {
    pub fn coarse(self) -> f64 {
        self.every as f64 * self.step
    }

    /// The age of a smoothed moment when it is sampled.
    pub fn smoothing_delay(self, family: Family) -> f64 {
        self.coarse() - self.step * if family == Family::Electric { 1.0 } else { 0.5 }
    }

    /// The factor by which smoothing weakens a wavenumber.
    pub fn smoothing_gain(self, k: f64) -> f64 {
        ((k * self.coarse() / 2.0).sin() / (self.every as f64 * (k * self.step / 2.0).sin())).powi(2)
    }

    /// The weight of the second difference that undoes the triangle, the spline and the walls' interpolation to
    /// second order. It is half their variance, so the gain of the whole chain stays under 1 and the rest is absorbed.
    pub fn sharpening(self) -> f64 {
        1.0 / 3.0 - 1.0 / (12.0 * (self.every * self.every) as f64)
    }

    /// The age of a spline's coefficient when it is stored.
    pub fn delay(self, family: Family) -> f64 {
        self.smoothing_delay(family) + self.coarse()
    }

    /// For how many coarse steps ahead the stored coefficients give the field at this distance.
    pub fn foresight(self, distance: f64) -> f64 {
        ((distance - self.delay(Family::Magnetic)) / self.coarse() - 1.0 - 1e-9).floor()
    }
}
