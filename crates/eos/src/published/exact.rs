//! The exact fields that the analysis compares with.

use super::grid::{Field, halves, joined};
use super::interior::Medium;
use crate::source::{Emitter, Pulse, Source};
use oseen_geometry::Vec3;

fn gaussian(amplitude: f64, centre: f64, width: f64) -> Pulse {
    Pulse::Gaussian { amplitude, centre, width, frequency: 0.0, phase: 0.0 }
}

/// The source outside the cube. Its place and time are those of the paper's Figure 2.4, which gives no shape.
pub fn outer_dipole() -> Source {
    let emitter = Emitter::Dipole { position: Vec3([-2.0, 0.0, 0.0]), orientation: Vec3([0.0, 0.0, 1.0]) };
    Source { emitter, pulse: gaussian(1.0, 1.5, 0.7) }
}

/// The field E = a f(t − s·x), B = s×a f(t − s·x) inside the cube.
///
/// Maxwell's equations hold with J = j f′ and ρ = (s·j) f′, where j = −εa − s×(s×a)/μ. Without a current, `s` and `a`
/// are those of a free wave, so that j vanishes.
pub struct Manufactured {
    medium: Medium,
    pulse: Pulse,
    amplitude: Vec3,
    slowness: Vec3,
    flow: Vec3,
}

impl Manufactured {
    pub fn new(medium: Medium) -> Self {
        let (direction, transverse) = (Vec3([2.0, 3.0, 6.0]).unit(), Vec3([6.0, 2.0, -3.0]).unit());
        let (along, pace) = if medium.current.is_some() { (0.5, 0.8) } else { (0.0, 1.0) };
        let (amplitude, slowness) = (transverse + direction * along, direction * (pace / medium.speed()));
        let flow = amplitude * -medium.eps - slowness.cross(slowness.cross(amplitude)) * (1.0 / medium.mu);
        // Late enough that nothing is in the cube at time 0, and about as strong as the dipole's field.
        Self { medium, pulse: gaussian(0.15, 3.0 + slowness.length(), 0.7), amplitude, slowness, flow }
    }

    fn shape(&self, position: Vec3, time: f64) -> [f64; 3] {
        self.pulse.at(time - self.slowness.dot(position))
    }

    pub fn field(&self, position: Vec3, time: f64) -> Field {
        let electric = self.amplitude * self.shape(position, time)[0];
        joined([electric, self.slowness.cross(electric)])
    }

    /// The integral of J over time, whose normal part is the surface charge.
    pub fn displacement(&self, position: Vec3, time: f64) -> Vec3 {
        self.flow * self.shape(position, time)[0]
    }

    pub fn charge(&self, position: Vec3, time: f64) -> f64 {
        self.slowness.dot(self.flow) * self.shape(position, time)[1]
    }

    /// ∂J/∂t − αE + γJ.
    pub fn linear_forcing(&self, position: Vec3, time: f64) -> Vec3 {
        let Some(law) = self.medium.current else { return Vec3::default() };
        let [value, rate, curvature] = self.shape(position, time);
        self.flow * (curvature + law.gamma * rate) - self.amplitude * (law.alpha * value)
    }

    /// What must be added to the current's whole law for J to obey it.
    pub fn forcing(&self, position: Vec3, time: f64) -> Vec3 {
        let nonlinear = self.medium.current.map_or(0.0, |law| law.beta * self.charge(position, time));
        self.linear_forcing(position, time) + halves(&self.field(position, time))[0] * nonlinear
    }
}
