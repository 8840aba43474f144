//! What a run is asked for. TypeScript has checked it.

use crate::messages::rounded;
use crate::source::Source;
use oseen_geometry::{OrientedBox, Placement, Shape, Vec3};
use serde::{Deserialize, Serialize};

/// Adds `strength / (frequency² − k² − i damping k)` to a response. A Drude term has `frequency` 0.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct Pole {
    pub strength: f64,
    pub frequency: f64,
    pub damping: f64,
}

/// A relative permittivity or permeability: a positive constant and its poles.
#[oseen_numerics::wire]
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Response {
    pub infinity: f64,
    pub poles: Vec<Pole>,
}

/// dJ/dt = (alpha − beta ρ) E − gamma J, where ρ is the charge that J has moved.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Deserialize)]
pub struct Current {
    pub alpha: f64,
    pub beta: f64,
    pub gamma: f64,
}

/// An instantaneous polarisation `P_i = Σ chi2[i][j][k] E_j E_k + chi3 |E|² E_i`.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Deserialize)]
pub struct Susceptibility {
    pub chi2: [[[f64; 3]; 3]; 3],
    /// The directions to which its indices refer.
    pub axes: [Vec3; 3],
    pub chi3: f64,
}

#[oseen_numerics::wire]
#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Material {
    pub eps: Response,
    pub mu: Response,
    pub current: Option<Current>,
    pub nonlinear: Option<Susceptibility>,
    /// A perfect conductor, whose `eps` and `mu` are 1 and mean nothing.
    pub is_conductor: bool,
}

/// The core of a particle or one of its coatings.
#[oseen_numerics::wire]
#[derive(Deserialize)]
pub struct Layer {
    /// Its path in the user's problem, such as `particles[0].coatings[1]`.
    pub name: String,
    /// From the surface of the core to the outside of this layer.
    pub reach: f64,
    pub material: Material,
}

#[oseen_numerics::wire]
#[derive(Deserialize)]
pub struct Particle {
    pub shape: Shape,
    pub placement: Placement,
    /// From the core outward.
    pub layers: Vec<Layer>,
}

impl Particle {
    /// The box around it and its coatings.
    pub fn extent(&self) -> OrientedBox {
        let coating = self.layers.last().map_or(0.0, |layer| layer.reach);
        OrientedBox { frame: self.placement, halves: Vec3(self.shape.half_sizes().map(|half| half + coating)) }
    }
}

#[oseen_numerics::wire]
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Scheme {
    Stable,
    Published,
}

/// When a run ends. Its steps count from time 0, though it starts earlier if the pulse does.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum End {
    Steps(usize),
    Time(f64),
    /// Once the pulse has passed, the last snapshot is taken, and the energy is below `decay` times its peak.
    Decayed,
}

/// The field at all `points`, at the step nearest to each of the ascending `times`.
#[oseen_numerics::wire]
#[derive(Default, Deserialize)]
pub struct Snapshots {
    pub times: Vec<f64>,
    pub points: Vec<Vec3>,
}

/// The user's units, for messages.
#[oseen_numerics::wire]
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Units {
    /// The speed of light in the surroundings.
    pub speed: f64,
    /// With a leading space, or empty.
    pub time_name: String,
}

#[oseen_numerics::wire]
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Problem {
    pub scheme: Scheme,
    pub particles: Vec<Particle>,
    pub source: Source,
    pub cell_size: f64,
    pub time_step: Option<f64>,
    pub end: End,
    /// The share of its peak energy at which the field has died away.
    pub decay: f64,
    pub probes: Vec<Vec3>,
    pub snapshots: Snapshots,
    /// At which to give spectra.
    pub wavenumbers: Vec<f64>,
    pub units: Units,
    /// In bytes.
    pub memory_limit: f64,
}

impl Problem {
    /// A time in the user's unit, with that unit.
    pub fn time_text(&self, time: f64) -> String {
        format!("{}{}", rounded(time / self.units.speed), self.units.time_name)
    }
}
