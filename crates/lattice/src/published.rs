//! The recipe of Celepcikay, Wilton, Jackson and Capolino, Radio Science 43, RS6S01 (2008).
//!
//! For each point it finds the smallest split that loses only `L` digits to cancellation (their section 4), and
//! estimates how many terms give `S` digits (section 5). The terms are then summed one at a time.

use crate::array::{Array, Kind};
use crate::batch::{CHUNK, for_each_chunk};
use crate::cell::{Vector, combine, dot, norm};
use crate::free_space::{CylindricalWave, FreeSpace};
use crate::harmonics::Disc;
use crate::point::{Folded, Folder};
use crate::profiles::EwaldProfile;
use crate::screened::Screened;
use crate::{Convention, Lattice, Method, Output, Plan, Problem, Request};
use oseen_numerics::error::invalid;
use oseen_numerics::special::Lanes;
use oseen_numerics::{Code, Complex64, Error, Result};
use pulp::Scalar;
use serde::{Deserialize, Serialize};
use std::f64::consts::{LN_10, PI, TAU};

/// The digits of double precision, which `S + L` cannot exceed.
const WORKING_DIGITS: f64 = 16.0;
const MOST_TERMS: f64 = 1e6;
/// The exponent beyond which terms overflow.
const LARGEST_GROWTH: f64 = 650.0;

/// The sums run from minus to plus these indices, along each lattice vector.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Limits {
    /// `[M, N]`
    pub spatial: [u32; 2],
    /// `[P, Q]`
    pub spectral: [u32; 2],
}

#[oseen_numerics::wire]
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct RecipeProblem {
    pub lattice: Lattice,
    pub k: Complex64,
    pub bloch: [f64; 2],
    pub convention: Convention,
    pub point: [f64; 3],
    /// `S`
    pub digits: u32,
    /// `L`
    pub lost_digits: f64,
    /// Replaces the estimated limits.
    pub limits: Option<Limits>,
}

/// A split, and the magnitudes of the two terms of index zero, which are absent if they overflow.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct LeadingTerms {
    pub split: f64,
    pub spatial_term: Option<f64>,
    pub spectral_term: Option<f64>,
}

#[oseen_numerics::wire]
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Recipe {
    /// At `E_opt`, which converges fastest.
    pub optimal: LeadingTerms,
    /// At `E_L`, which the sums use.
    pub limited: LeadingTerms,
    pub limits: Limits,
    pub value: Complex64,
}

/// Every step of the recipe for one point.
pub fn recipe(problem: &RecipeProblem) -> Result<Recipe> {
    let RecipeProblem { lattice, k, bloch, convention, point, digits, lost_digits, limits } = *problem;
    let method = Method::Published { lost_digits };
    let array = Array::new(&Problem {
        lattice,
        k,
        bloch,
        bloch_imag: [0.0; 2],
        bloch_z: Complex64::ZERO,
        convention,
        digits,
        method,
        memory_limit: f64::INFINITY,
    })?;
    let published = Published::new(array, digits, lost_digits)?;
    let site = Site::new(&published, "point", point)?;
    let split = site.limited_split();
    let limits = limits.unwrap_or_else(|| site.limits(split));
    let value = site.sum(split, limits)?;
    Ok(Recipe {
        optimal: site.leading_terms(published.optimal_split()),
        limited: site.leading_terms(split),
        limits,
        value,
    })
}

pub struct Published {
    array: Array,
    digits: f64,
    lost_digits: f64,
    /// The `gamma` of least magnitude.
    grazing: Complex64,
    condition: f64,
}

impl Published {
    pub fn new(array: Array, digits: u32, lost_digits: f64) -> Result<Self> {
        let digits = f64::from(digits);
        if array.k.re == 0.0 || array.k.im != 0.0 || array.bloch_imag != [0.0; 2] {
            return Err(invalid(
                "the published scheme assumes a real, positive k and a real Bloch vector. Use the default scheme.",
            ));
        }
        if !(digits >= 1.0 && lost_digits >= 1.0 && digits + lost_digits <= WORKING_DIGITS) {
            return Err(invalid(format!(
                "digits is {digits} and lostDigits is {lost_digits}, but each must be at least 1, and their sum at \
                 most the {WORKING_DIGITS} digits of double precision."
            )));
        }
        let [a, b] = array.cell.given;
        if dot(a, b).abs() > 1e-12 * norm(a) * norm(b) {
            return Err(invalid(format!(
                "lattice.vectors {a:?} and {b:?} are not perpendicular, but the published summation limits hold for \
                 rectangular grids only. Use the default scheme."
            )));
        }
        let disc = Disc::new(&array, (array.k.re + TAU / array.cell.shortest()).powi(2))?;
        let gammas = disc.harmonics.iter().map(|harmonic| harmonic.gamma);
        let grazing = gammas.fold(array.leading_gamma(), |a, b| if b.norm() < a.norm() { b } else { a });
        let condition = 1.0 + 2.0 * array.wavenumber_bound() * array.cell.radius() + disc.grazing.condition;
        Ok(Self { array, digits, lost_digits, grazing, condition })
    }

    fn optimal_split(&self) -> f64 {
        PI.sqrt() / self.array.cell.length()
    }

    pub fn describe(&self) -> Plan {
        Plan {
            split: None,
            spatial_terms: 0,
            spectral_terms: 0,
            far_height: None,
            condition: self.condition,
            error_estimate: 0.1f64.powf(self.digits).max(f64::EPSILON * self.condition),
            bytes: size_of::<Self>(),
            warnings: vec![format!(
                "The published summation limits are estimates, and may fall short of {} digits.",
                self.digits
            )],
        }
    }

    pub fn evaluate(&self, points: &[[f64; 3]], request: Request, output: Output) -> Result<()> {
        if request.derivatives > 0 || request.regular {
            return Err(invalid(
                "the published scheme covers the value alone. For derivatives or the regular part use the default scheme.",
            ));
        }
        for_each_chunk(points, output, CHUNK, |first, points, Output([values, ..])| {
            for ((index, &point), place) in (first..).zip(points).zip(values.as_chunks_mut().0) {
                let site = Site::new(self, &format!("point {index}"), point)?;
                let split = site.limited_split();
                let value = site.sum(split, site.limits(split))?;
                *place = [value.re, value.im];
            }
            Ok(())
        })
    }
}

/// The recipe at one point.
struct Site<'a> {
    published: &'a Published,
    array: &'a Array,
    point: Folded,
    /// The distance to the nearest source.
    distance: f64,
    /// The paper's estimate of `|G|`: the larger of the nearest source's field and the most nearly grazing harmonic.
    estimate: f64,
    label: String,
}

impl<'a> Site<'a> {
    fn new(published: &'a Published, name: &str, given: [f64; 3]) -> Result<Self> {
        let array = &published.array;
        let point = Folder::new(array, false).fold(given).map_err(|fault| fault.error(name, given))?;
        let distance = norm(point.offset).hypot(point.height);
        let source = FreeSpace::new(array).at(Lanes::splat(Scalar, distance * distance), 0)[0].lane(0).norm();
        let harmonic = match array.kind {
            Kind::Chain if point.height == 0.0 => 0.0,
            Kind::Chain => {
                CylindricalWave::new(published.grazing).at(Lanes::splat(Scalar, point.height), 0)[0].lane(0).norm()
            }
            Kind::Lines | Kind::Grid => 0.5 / published.grazing.norm(),
        };
        let estimate = source.max(harmonic / array.cell.size);
        Ok(Self { published, array, point, distance, estimate, label: format!("{name}, {given:?},") })
    }

    /// `E_L`: the largest of `E_opt` and the two splits that hold the leading terms to `10^L` times the estimate.
    fn limited_split(&self) -> f64 {
        let (kind, size, distance) = (self.array.kind, self.array.cell.size, self.distance);
        let (k, kz) = (self.array.k.re, self.array.leading_gamma().im);
        let allowed = 10f64.powf(self.published.lost_digits) * self.estimate;
        // Solves zeta^2 - (K / zeta)^2 = ln(allowed * factor) by iteration. The split is wavenumber / 2 zeta.
        let solve = |wavenumber: f64, length: f64, factor: &dyn Fn(f64, f64) -> f64| {
            let big_k = 0.5 * wavenumber * length;
            let zeta = (0..60).fold(2.0, |zeta: f64, _| {
                let logarithm = (allowed * factor(zeta, zeta * zeta + (big_k / zeta).powi(2))).ln();
                (0.5 * (logarithm + logarithm.hypot(2.0 * big_k))).sqrt()
            });
            0.5 * wavenumber / zeta
        };
        let spatial = match kind {
            Kind::Lines => solve(k, distance, &|zeta, _| 4.0 * PI * zeta * zeta),
            Kind::Chain | Kind::Grid => solve(k, distance, &|zeta, s| 8.0 * PI.powf(1.5) * s * zeta / k),
        };
        let spectral = match kind {
            // An evanescent leading harmonic does not grow.
            _ if kz <= 0.0 => 0.0,
            Kind::Chain => solve(kz, self.point.height, &|zeta, _| 4.0 * PI * size * zeta * zeta),
            Kind::Lines | Kind::Grid => solve(kz, self.point.height, &|zeta, s| 2.0 * PI.sqrt() * kz * size * s / zeta),
        };
        self.published.optimal_split().max(spatial).max(spectral)
    }

    fn limits(&self, split: f64) -> Limits {
        let (cell, k, h) = (&self.array.cell, self.array.k.re, self.point.height);
        let (growth, y) = ((0.5 * k / split).powi(2), (h * split).powi(2));
        // The paper's factor beta is 2 in one dimension and 4 in two, where it is shared by twice as many terms.
        let t = 2.0 * 0.1f64.powf(self.published.digits) * self.estimate;
        let spatial = match self.array.kind {
            Kind::Lines => exponent((PI * t).ln() - growth),
            Kind::Chain | Kind::Grid => exponent((PI.powf(1.5) * t / split).ln() - 2.0 * growth) - growth,
        };
        let spectral = match self.array.kind {
            Kind::Chain => exponent((PI * t * cell.size).ln() + y),
            Kind::Lines | Kind::Grid => exponent((PI.sqrt() * t * cell.size * split).ln() + 2.0 * y) + y,
        };
        // Where the radicand is negative the asymptotic estimate fails, and the paper takes at least one term.
        let limit = |shift: f64, radicand: f64, step: f64| {
            (((shift.abs() + radicand.max(0.0).sqrt()) / step) as u32).max(u32::from(radicand < 0.0))
        };
        let mut limits = Limits { spatial: [0; 2], spectral: [0; 2] };
        for (axis, &vector) in cell.given[..cell.dimensions].iter().enumerate() {
            let period = norm(vector);
            let along_and_across =
                |v: Vector| (dot(v, vector) / period, (v[0] * vector[1] - v[1] * vector[0]) / period);
            let ((x, y), (kx, ky)) = (along_and_across(self.point.offset), along_and_across(self.array.bloch));
            limits.spatial[axis] = limit(x, spatial / (split * split) - h * h - y * y, period);
            limits.spectral[axis] = limit(kx, k * k + 4.0 * split * split * spectral - ky * ky, TAU / period);
        }
        limits
    }

    fn spatial_term(&self, screened: &Screened, index: Vector) -> Complex64 {
        let source = combine(self.array.cell.given, index);
        let offset = [self.point.offset[0] - source[0], self.point.offset[1] - source[1]];
        let square = Lanes::splat(Scalar, dot(offset, offset) + self.point.height.powi(2));
        self.array.phase(source) * screened.at(square, 0)[0].lane(0)
    }

    fn spectral_term(&self, split: f64, index: Vector) -> Complex64 {
        let (array, h) = (self.array, self.point.height);
        // The limits follow the caller's order of the vectors, and the reduced basis may have swapped them.
        let swapped = array.cell.vectors[0] != array.cell.given[0];
        let (q, gamma) = array.harmonic(if swapped { [index[1], index[0]] } else { index });
        let profile = EwaldProfile::new(array.kind, gamma, split, h).at(Lanes::splat(Scalar, h))[0].lane(0);
        Complex64::cis(-dot(q, self.point.offset)) * profile / array.cell.size
    }

    fn screened(&self, split: f64) -> Screened {
        Screened::new(self.array.k, self.array.kind == Kind::Lines, split, WORKING_DIGITS * LN_10)
    }

    fn leading_terms(&self, split: f64) -> LeadingTerms {
        let finite = (0.5 * self.array.k.re / split).powi(2) < LARGEST_GROWTH;
        let magnitude = |term: Complex64| Some(term.norm()).filter(|size| size.is_finite());
        LeadingTerms {
            split,
            spatial_term: finite.then(|| self.spatial_term(&self.screened(split), [0.0; 2])).and_then(magnitude),
            spectral_term: finite.then(|| self.spectral_term(split, [0.0; 2])).and_then(magnitude),
        }
    }

    /// The value, in the caller's convention.
    fn sum(&self, split: f64, limits: Limits) -> Result<Complex64> {
        self.check(split, limits)?;
        let indices = |[m, n]: [u32; 2]| {
            let (m, n) = (m as i32, n as i32);
            (-n..=n).flat_map(move |j| (-m..=m).map(move |i| [f64::from(i), f64::from(j)]))
        };
        let screened = self.screened(split);
        let spatial: Complex64 = indices(limits.spatial).map(|index| self.spatial_term(&screened, index)).sum();
        let spectral: Complex64 = indices(limits.spectral).map(|index| self.spectral_term(split, index)).sum();
        let phase = self.array.phase(combine(self.array.cell.vectors, self.point.cell));
        Ok(self.array.convention.convert(phase * (spatial + spectral)))
    }

    fn check(&self, split: f64, limits: Limits) -> Result<()> {
        let label = &self.label;
        if self.array.cell.dimensions == 1 && limits.spatial[1].max(limits.spectral[1]) > 0 {
            return Err(invalid("limits has a second index above 0, but this lattice repeats along x alone."));
        }
        let count = |limit: [u32; 2]| limit.map(|index| 2.0 * f64::from(index) + 1.0).iter().product::<f64>();
        let terms = count(limits.spatial) + count(limits.spectral);
        if terms > MOST_TERMS {
            let message = format!(
                "{label} needs {terms:.1e} terms in the published scheme, and the limit is {MOST_TERMS:e}. \
                 Use the default scheme."
            );
            return Err(Error::new(Code::TooLarge, message));
        }
        // The series of exponential integrals cancel by these exponents, which the recipe does not limit.
        let growth = (0.5 * self.array.k.re / split).powi(2);
        let exponent = match self.array.kind {
            Kind::Lines => growth,
            Kind::Chain => {
                let leading = growth - (4.0 * PI * self.array.cell.size * growth.max(1.0) * self.estimate).ln();
                leading.max(0.0) + (self.point.height * split).powi(2)
            }
            Kind::Grid => 0.0,
        };
        if exponent > (WORKING_DIGITS - self.published.digits + 1.0) * LN_10 || growth > LARGEST_GROWTH {
            let message = format!(
                "{label} is too far from the sources for the published scheme, whose series cancel there. \
                 Use the default scheme."
            );
            return Err(Error::new(Code::NotConverged, message));
        }
        Ok(())
    }
}

/// The root of `exp(-x) / x = V`, from `ln V`, by Newton's method in `ln x`.
fn exponent(logarithm: f64) -> f64 {
    let start = if logarithm < -1.0 { (-logarithm).ln() } else { -logarithm };
    (0..30).fold(start, |s, _| s - (s.exp() + s + logarithm) / (s.exp() + 1.0)).exp()
}
