//! Flat layers, exactly, and the Floquet harmonics that a pattern sends through them. See docs/periodic.md.
//!
//! Fields vary as `exp(+j omega t)` and lengths are in nm. z is the depth below the top of the first layer.

pub mod harmonic;
pub mod network;
pub mod pattern;
pub mod powers;
pub mod problem;
pub mod transfer_matrix;

use network::Network;
use oseen_numerics::{Result, abort};
use powers::{Answer, Solved};
use problem::Problem;

/// Round-off in a stack, per layer and per radian of its phase.
const ROUND_OFF: f64 = 8.0 * f64::EPSILON;

/// The error of the flat layers' powers at one wavelength.
pub fn round_off(problem: &Problem, sample: usize) -> f64 {
    let phase = |layer: &problem::Layer| {
        let index = problem.medium(layer.material, sample).map_or(0.0, |medium| medium.index().re.abs());
        1.0 + f64::from(layer.coherent) * index * problem.wavenumber(sample) * layer.thickness
    };
    ROUND_OFF * (1.0 + problem.layers.iter().map(phase).sum::<f64>())
}

/// The exact powers of a stack without its inclusions.
pub fn solve_flat(problem: &Problem) -> Result<Solved> {
    let answer = |sample: usize| {
        abort::poll();
        let network = Network::new(problem, sample, vec![problem.harmonic(sample, [0, 0])], &[]);
        let powers = network.powers(&[])?;
        let error_estimate = round_off(problem, sample) + powers.imbalance();
        Ok(Answer { powers, error_estimate })
    };
    Ok(Solved { answers: (0..problem.wavelengths.len()).map(answer).collect::<Result<_>>()?, ..Solved::default() })
}
