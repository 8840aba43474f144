//! The field of the source, and the result that goes with any scattered field.

use crate::exterior::waves::{OutgoingWaves, far_amplitude, radiated_width};
use crate::exterior::{BoundaryPoint, green};
use crate::problem::{PlanarResult, Problem, Source};
use oseen_geometry::planar::{Point, Pose, dot};
use oseen_numerics::{Complex64, Result};
use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

impl Source {
    /// The field at each point of a frame, and then its normal derivative.
    pub(crate) fn excitation(self, k: f64, pose: Pose, points: &[BoundaryPoint]) -> Vec<Complex64> {
        let pairs: Vec<[Complex64; 2]> = match self {
            Self::Plane { direction } => {
                let (phase, local) = (Complex64::cis(-k * dot(direction, pose.origin)), direction * pose.turn.conj());
                let pair = |point: &BoundaryPoint| {
                    let value = phase * Complex64::cis(-k * dot(local, point.position));
                    [value, value * Complex64::new(0.0, -k * dot(local, point.normal))]
                };
                points.iter().map(pair).collect()
            }
            Self::Line { position, axis } => {
                let source = BoundaryPoint {
                    position: pose.inward(position),
                    normal: axis.unwrap_or_default() * pose.turn.conj(),
                };
                let (kind, size) = if axis.is_some() { (1, 4.0 * SQRT_2 / k) } else { (0, 4.0) };
                let scaled = |value: Complex64| value * Complex64::new(0.0, size);
                green::kernel(k, points, source).map(|fields| fields[kind].map(scaled)).collect()
            }
        };
        [0, 1].into_iter().flat_map(|part| pairs.iter().map(move |pair| pair[part])).collect()
    }

    /// On a line source itself, where it is infinite, it counts as zero.
    pub(crate) fn field(self, k: f64, point: Point) -> Complex64 {
        if matches!(self, Self::Line { position, .. } if position == point) {
            return Complex64::ZERO;
        }
        self.excitation(k, Pose::at(point), &[BoundaryPoint { position: Point::ZERO, normal: Point::ZERO }])[0]
    }

    pub(crate) fn expansion(self) -> Option<OutgoingWaves> {
        let Self::Line { position, axis } = self else { return None };
        let dipole = |axis: Point| vec![-axis * FRAC_1_SQRT_2, Complex64::ZERO, axis.conj() * FRAC_1_SQRT_2];
        Some(OutgoingWaves { origin: position, coefficients: axis.map_or(vec![Complex64::ONE], dipole) })
    }
}

impl PlanarResult {
    /// From the absorbed widths and the scattered waves. It has no fields yet, and no estimates.
    pub(crate) fn new(
        problem: &Problem,
        k: f64,
        absorbed: &[f64],
        mut expansions: Vec<OutgoingWaves>,
        angles: &[f64],
    ) -> Result<Self> {
        expansions.extend(problem.source.expansion());
        let unit = problem.power_unit(k);
        Ok(Self {
            absorption: absorbed.iter().map(|width| width * unit).collect(),
            scattering: radiated_width(k, &expansions)?.max(0.0) * unit,
            field: Vec::new(),
            pattern: angles.iter().map(|&angle| far_amplitude(k, &expansions, angle) * unit.sqrt()).collect(),
            error_estimate: 0.0,
            field_error_estimate: 0.0,
        })
    }
}
