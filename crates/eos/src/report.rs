//! What a run of either scheme gives.

use serde::Serialize;

/// Values in time, from time 0 on. They travel apart from the rest, as bytes.
#[derive(Default)]
pub struct Traces {
    /// Inside the particles, at each step.
    pub energy: Vec<f64>,
    /// For each probe: the total Ex, Ey, Ez at each step.
    pub probes: Vec<Vec<f64>>,
    /// For each snapshot that was taken: the total Ex, Ey, Ez at each point.
    pub snapshots: Vec<Vec<f64>>,
}

/// Spectra are energies per unit of k, times π, as `Source::spectrum` is. They have one value per wavenumber.
#[oseen_numerics::wire]
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Report {
    #[serde(skip)]
    pub traces: Traces,
    pub time_step: f64,
    /// The step of each snapshot that was taken.
    pub snapshot_steps: Vec<usize>,
    /// The scattered field's for a plane wave, and the whole field's for a dipole.
    pub radiated: Vec<f64>,
    /// For each particle.
    pub absorbed: Vec<Vec<f64>>,
    /// The energy at the end over its peak, or 1 if the pulse had not passed by then.
    pub remainder: f64,
    /// For each probe, the magnitude of its field's transform.
    pub probe_spectra: Vec<Vec<f64>>,
    /// The last steps, over which the transforms were faded out.
    #[serde(skip)]
    pub fading: usize,
    /// Field values on the grids.
    pub unknowns: usize,
    pub warnings: Vec<String>,
}
