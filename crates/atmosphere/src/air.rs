//! The conductivity of cloudless air, and the fair-weather field in it.

use crate::EPSILON;
use crate::problem::{Conductivity, Problem};
use oseen_numerics::Result;
use oseen_numerics::error::invalid;
use oseen_numerics::quadrature::gauss_legendre;
use oseen_numerics::sort::StableSort;
use std::f64::consts::{LN_10, PI};
use std::ops::RangeInclusive;

/// Conductivities in S/m, wide enough for any gas and narrow enough that no product overflows.
const PLAUSIBLE: RangeInclusive<f64> = 1e-30..=1e10;
/// The resistance is tabulated on so many even layers, which kinks divide further.
const LAYERS: usize = 512;

impl Conductivity {
    fn logarithm(&self, z: f64) -> f64 {
        match self {
            Self::Constant { sigma0 } => sigma0.ln(),
            Self::Exponential { sigma0, scale_height } => sigma0.ln() + z / scale_height,
            Self::Log10Polynomial { coefficients_km, factor } => {
                factor.ln() + LN_10 * coefficients_km.iter().rev().fold(0.0, |sum, term| sum * z / 1e3 + term)
            }
            Self::Table { heights, values } => {
                let row = heights.partition_point(|&height| height <= z).clamp(1, heights.len() - 1) - 1;
                values[row].ln() + (z - heights[row]) * self.table_slope(row)
            }
        }
    }

    fn table_slope(&self, row: usize) -> f64 {
        let Self::Table { heights, values } = self else { return 0.0 };
        let row = row.min(heights.len() - 2);
        (values[row + 1].ln() - values[row].ln()) / (heights[row + 1] - heights[row])
    }

    /// In S/m.
    pub fn at(&self, z: f64) -> f64 {
        self.logarithm(z).exp()
    }

    /// The derivative of `ln sigma`, in 1/m. At a kink it is the mean of both sides.
    pub fn slope(&self, z: f64) -> f64 {
        match self {
            Self::Constant { .. } => 0.0,
            Self::Exponential { scale_height, .. } => scale_height.recip(),
            Self::Log10Polynomial { coefficients_km, .. } => {
                let terms = coefficients_km.iter().enumerate().skip(1).rev();
                LN_10 / 1e3 * terms.fold(0.0, |sum, (power, term)| sum * z / 1e3 + power as f64 * term)
            }
            Self::Table { heights, .. } => {
                let sides = [heights.partition_point(|&h| h < z), heights.partition_point(|&h| h <= z)];
                sides.iter().map(|next| self.table_slope(next.saturating_sub(1)) / 2.0).sum()
            }
        }
    }

    /// The heights strictly inside the box at which the slope jumps, each with the size of the jump.
    pub fn kinks(&self, top: f64) -> Vec<(f64, f64)> {
        let Self::Table { heights, .. } = self else { return Vec::new() };
        let jump = |row: usize| (heights[row], (self.table_slope(row) - self.table_slope(row - 1)).abs());
        (1..heights.len() - 1).map(jump).filter(|&(z, jump)| z > 0.0 && z < top && jump * top > 1e-10).collect()
    }
}

/// The steady state without generators or clouds.
pub struct FairWeather<'a> {
    conductivity: &'a Conductivity,
    /// Heights, each with the resistance of the column below it in ohm m^2.
    column: Vec<(f64, f64)>,
    rule: Vec<(f64, f64)>,
    /// Downwards, in A/m^2.
    pub current_density: f64,
    /// The least and the greatest conductivity.
    pub range: [f64; 2],
}

impl<'a> FairWeather<'a> {
    pub fn new(problem: &'a Problem) -> Result<Self> {
        let Problem { conductivity, height, .. } = problem;
        let mut heights: Vec<f64> = (0..=LAYERS).map(|layer| height * layer as f64 / LAYERS as f64).collect();
        heights.extend(conductivity.kinks(*height).iter().map(|&(z, _)| z));
        heights.stable_sort_by(f64::total_cmp);
        let (column, range) = (vec![(0.0, 0.0)], [f64::INFINITY, 0.0]);
        let mut fair = Self { conductivity, column, rule: gauss_legendre(10), current_density: 0.0, range };
        for z in heights {
            let sigma = conductivity.at(z);
            if !PLAUSIBLE.contains(&sigma) {
                let message = format!(
                    "conductivity is {sigma:.3e} S/m at a height of {z:.0} m, but must lie between {:e} and {:e}. \
                     Lengths are in metres, and only coefficientsKm takes kilometres.",
                    PLAUSIBLE.start(),
                    PLAUSIBLE.end()
                );
                return Err(invalid(message));
            }
            fair.range = [fair.range[0].min(sigma), fair.range[1].max(sigma)];
            fair.column.push((z, fair.resistance(z)));
        }
        fair.current_density = problem.ionosphere_potential / fair.resistance(*height);
        Ok(fair)
    }

    fn resistance(&self, z: f64) -> f64 {
        let (base, below) = self.column[self.column.partition_point(|&(height, _)| height <= z).max(1) - 1];
        let mean: f64 =
            self.rule.iter().map(|(at, weight)| weight / self.conductivity.at(base + at * (z - base))).sum();
        below + mean * (z - base)
    }

    /// A bound on the length over which a disturbance falls off sideways by a factor of e, in m.
    ///
    /// That length is `1 / k` for the least `k` with `-(c u')' = k^2 c u` between the plates, where `c` is `eps0` at
    /// first and `sigma` in the end. The sum of all `1 / k^2` is the integral of `c` times the Green's function at its
    /// source, which is the resistances to the two plates in parallel.
    pub fn spreading_length(&self) -> f64 {
        let layers = self.column.windows(2).map(|ends| {
            let (thickness, sigma) = (ends[1].0 - ends[0].0, self.conductivity.at((ends[0].0 + ends[1].0) / 2.0));
            (thickness * sigma, thickness / sigma, ends[1].1)
        });
        let (mut above, mut sum) = (0.0, 0.0);
        for (conductance, resistance, below) in layers.rev().filter(|layer| layer.0 > 0.0) {
            above += resistance;
            sum += conductance / (above.recip() + below.recip());
        }
        sum.sqrt().max(self.column[self.column.len() - 1].0 / PI)
    }

    /// In C/m^3.
    pub fn charge_density(&self, z: f64) -> f64 {
        -EPSILON * self.field(z) * self.conductivity.slope(z)
    }

    pub fn potential(&self, z: f64) -> f64 {
        self.current_density * self.resistance(z)
    }

    /// The vertical component.
    pub fn field(&self, z: f64) -> f64 {
        -self.current_density / self.conductivity.at(z)
    }
}
