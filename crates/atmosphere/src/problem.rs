//! The problem as TypeScript sends it, with every default filled in.

pub use crate::waveform::Waveform;
use serde::Deserialize;

pub type Point = [f64; 3];

#[oseen_numerics::wire]
#[derive(Clone, Debug, Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Conductivity {
    Constant {
        sigma0: f64,
    },
    Exponential {
        sigma0: f64,
        scale_height: f64,
    },
    /// `factor 10^p(z in km)`, with the constant term first.
    Log10Polynomial {
        coefficients_km: Vec<f64>,
        factor: f64,
    },
    /// Linear in `ln sigma`. The heights ascend, and cover the box.
    Table {
        heights: Vec<f64>,
        values: Vec<f64>,
    },
}

/// A Gaussian source that delivers its current above the ground.
#[oseen_numerics::wire]
#[derive(Clone, Debug, Deserialize)]
pub struct Generator {
    pub position: Point,
    pub radius: f64,
    pub current: Waveform,
}

impl Generator {
    /// The source is the product of this along the three axes, the current and [`Self::density`].
    pub fn bell(&self, axis: usize, coordinate: f64) -> f64 {
        let exponent = ((coordinate - self.position[axis]) / self.radius).powi(2);
        // Subnormal numbers are slow.
        if exponent > 200.0 { 0.0 } else { (-exponent).exp() }
    }

    /// At the centre, per ampere, in 1/m^3.
    pub fn density(&self) -> f64 {
        let share_above_ground = (1.0 + libm::erf(self.position[2] / self.radius)) / 2.0;
        1.0 / (std::f64::consts::PI.powf(1.5) * self.radius.powi(3) * share_above_ground)
    }
}

#[oseen_numerics::wire]
#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Cloud {
    pub center: Point,
    pub semi_axes: Point,
    pub factor: f64,
}

impl Cloud {
    /// What multiplies the conductivity: `1 - (1 - factor) exp(-q^2)`, where `q` is 1 on the ellipsoid.
    pub fn multiplier(&self, point: Point) -> f64 {
        let q: f64 = (0..3).map(|axis| ((point[axis] - self.center[axis]) / self.semi_axes[axis]).powi(2)).sum();
        if q > 8.0 { 1.0 } else { 1.0 - (1.0 - self.factor) * (-q * q).exp() }
    }
}

/// A tensor grid on which the field is wanted at one time.
#[oseen_numerics::wire]
#[derive(Clone, Debug, Deserialize)]
pub struct Grid {
    pub coordinates: [Vec<f64>; 3],
    pub time: f64,
}

#[oseen_numerics::wire]
#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Lightning {
    /// Of the arcs, around the generators.
    pub spacing: f64,
    pub max_flashes: usize,
}

/// The settings of Huang's scheme. Every time in the problem is a multiple of the step.
#[oseen_numerics::wire]
#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Published {
    pub intervals: [usize; 3],
    pub graded: bool,
    pub time_step: f64,
    pub mu: f64,
}

#[oseen_numerics::wire]
#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Problem {
    pub half_width: [f64; 2],
    pub height: f64,
    pub ionosphere_potential: f64,
    pub conductivity: Conductivity,
    pub generators: Vec<Generator>,
    pub clouds: Vec<Cloud>,
    pub times: Vec<f64>,
    pub probes: Vec<Point>,
    /// Further times at which the probes are read, outside the error control. They ascend.
    pub history: Vec<f64>,
    pub grids: Vec<Grid>,
    pub breakdown_field: Option<f64>,
    pub lightning: Option<Lightning>,
    pub tolerance: f64,
    pub published: Option<Published>,
    /// In bytes.
    pub memory_limit: f64,
}
