//! The problem as TypeScript sends it, with every default filled in.

pub use crate::waveform::Waveform;
use serde::Deserialize;
use std::f64::consts::PI;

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

/// A Gaussian source that delivers its current above the ground. A charge that is there from the start is one whose
/// current is an impulse.
#[oseen_numerics::wire]
#[derive(Clone, Debug, Deserialize)]
pub struct Generator {
    pub position: Point,
    /// Along each axis.
    pub radii: Point,
    pub current: Waveform,
}

impl Generator {
    /// The source is the product of this along the three axes, the current and [`Self::density`].
    pub fn bell(&self, axis: usize, coordinate: f64) -> f64 {
        let exponent = ((coordinate - self.position[axis]) / self.radii[axis]).powi(2);
        // Subnormal numbers are slow.
        if exponent > 200.0 { 0.0 } else { (-exponent).exp() }
    }

    /// At the centre, per ampere, in 1/m^3.
    pub fn density(&self) -> f64 {
        let share_above_ground = (1.0 + libm::erf(self.position[2] / self.radii[2])) / 2.0;
        1.0 / (PI.powf(1.5) * self.radii.iter().product::<f64>() * share_above_ground)
    }

    /// A generous figure for `eps0 E` per coulomb at a height, in 1/m^2. The field of a Gaussian charge peaks at
    /// `0.43 Q / (4 pi eps0 a^2)`. An image or a reversal can double that, and the field far from it too.
    pub fn displacement_bound(&self, z: f64) -> f64 {
        let peak = 0.43 / (self.radii[0] * self.radii[2]);
        2.0 * peak.min((z - self.position[2]).powi(-2)) / (4.0 * PI)
    }
}

/// The field at which the air breaks down: `sea_level exp(-z / scale_height)`.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Threshold {
    pub sea_level: f64,
    pub scale_height: Option<f64>,
}

impl Threshold {
    /// What turns the field at a height into the reduced field, which breaks down at `sea_level` everywhere.
    pub fn reduction(&self, z: f64) -> f64 {
        self.scale_height.map_or(1.0, |height| (z / height).exp())
    }
}

#[oseen_numerics::wire]
#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Cloud {
    pub center: Point,
    pub semi_axes: Point,
    pub factor: f64,
    /// The thickness of the faces of a cloud that is a box.
    pub edge: Option<f64>,
}

impl Cloud {
    /// What multiplies the conductivity: `1 - (1 - factor) s`. The shape `s` is `exp(-q^2)`, where `q` is 1 on the
    /// ellipsoid. For a box it is the product over its six faces of `(1 + tanh(depth / edge)) / 2`.
    pub fn multiplier(&self, point: Point) -> f64 {
        let offsets = [0, 1, 2].map(|axis| (point[axis] - self.center[axis], self.semi_axes[axis]));
        let shape = if let Some(edge) = self.edge {
            let step = |depth: f64| (1.0 + (depth / edge).tanh()) / 2.0;
            offsets.iter().map(|(offset, half)| step(half - offset) * step(half + offset)).product()
        } else {
            let q: f64 = offsets.iter().map(|(offset, half)| (offset / half).powi(2)).sum();
            if q > 8.0 { 0.0 } else { (-q * q).exp() }
        };
        1.0 - (1.0 - self.factor) * shape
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
    /// The reduced field that a flash leaves where it has been. Without one, flashes follow Hager's rule.
    pub inner_field: Option<f64>,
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
    /// Whether the air goes on beyond `half_width`.
    pub is_open: bool,
    /// Whether to find out what the side walls change.
    pub checks_walls: bool,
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
    pub breakdown_field: Option<Threshold>,
    pub lightning: Option<Lightning>,
    pub tolerance: f64,
    pub published: Option<Published>,
    /// In bytes.
    pub memory_limit: f64,
}
