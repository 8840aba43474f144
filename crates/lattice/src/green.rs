//! A plan for one lattice, wavenumber and Bloch vector.

use crate::array::Array;
use crate::batch::{self, Request};
use crate::crystal::Crystal;
use crate::harmonics::HARMONIC_BYTES;
use crate::published::Published;
use crate::sums::Sums;
use crate::table::Table;
use crate::tabulate::tabulate;
use crate::{Lattice, Method, Output, Problem, TableRange};
use oseen_numerics::error::invalid;
use oseen_numerics::{Complex64, Monitor, Result};
use serde::Serialize;

/// What a plan chose, and how far its results can be trusted.
#[oseen_numerics::wire]
#[derive(Clone, Debug, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Plan {
    /// Ewald's `E`. It is absent for a direct sum, and for the published scheme, where it varies with the point.
    pub split: Option<f64>,
    pub spatial_terms: usize,
    pub spectral_terms: usize,
    /// From this height on, the plain spectral sum is used alone.
    pub far_height: Option<f64>,
    /// The factor by which rounding errors of the inputs are amplified in the central cell.
    pub condition: f64,
    /// The error there, relative to the size of the function around a point.
    pub error_estimate: f64,
    /// About how much memory the plan and its table take.
    pub bytes: usize,
    pub warnings: Vec<String>,
}

enum Scheme {
    Planned { sums: Box<Sums>, table: Option<Table> },
    Published(Box<Published>),
    Crystal(Box<Crystal>),
}

/// A periodic Green's function, ready to be evaluated.
pub struct Green {
    scheme: Scheme,
    plan: Plan,
    /// In the caller's convention.
    k: Complex64,
    digits: u32,
}

impl Green {
    pub fn new(problem: &Problem) -> Result<Self> {
        let digits = problem.digits;
        if !(1..=15).contains(&digits) {
            return Err(invalid(format!("digits is {digits}, but double precision allows 1 to 15.")));
        }
        let (plan, scheme) = match (problem.method, problem.lattice) {
            (Method::Planned { split }, Lattice::PointCrystal { vectors }) => {
                let crystal = Box::new(Crystal::new(vectors, problem, split)?);
                (describe_crystal(&crystal, digits), Scheme::Crystal(crystal))
            }
            (Method::Planned { split }, _) => {
                let sums = Box::new(Sums::new(Array::new(problem)?, digits, split)?);
                (describe(&sums, digits), Scheme::Planned { sums, table: None })
            }
            (Method::Published { lost_digits }, _) => {
                let published = Box::new(Published::new(Array::new(problem)?, digits, lost_digits)?);
                (published.describe(), Scheme::Published(published))
            }
        };
        Ok(Self { scheme, plan, k: problem.k, digits })
    }

    /// Builds a table for [`Self::use_table`] of this plan, or of another for the same problem.
    pub fn tabulate(&self, range: TableRange, monitor: &dyn Monitor) -> Result<Table> {
        match &self.scheme {
            Scheme::Planned { sums, .. } => tabulate(sums, range, self.digits, monitor),
            Scheme::Crystal(_) => {
                Err(invalid("table is for heights above a lattice, which a crystal does not have. Leave it out."))
            }
            Scheme::Published(_) => {
                Err(invalid("table cannot be combined with the published scheme. Drop one of them."))
            }
        }
    }

    /// From now on, interpolates wherever the table covers a point and the derivatives that are asked for.
    pub fn use_table(&mut self, new: Table) {
        if let Scheme::Planned { table, .. } = &mut self.scheme {
            self.plan.bytes += new.bytes();
            *table = Some(new);
        }
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The function at `points`, which holds `x, y, z` of each observer relative to the source at the origin.
    pub fn evaluate(&self, points: &[f64], request: Request, output: Output) -> Result<()> {
        let (triples, rest) = points.as_chunks();
        if !rest.is_empty() {
            return Err(invalid(format!(
                "points holds {} numbers, which is not a multiple of 3. Give x, y and z for every point.",
                points.len()
            )));
        }
        if request.derivatives > 2 || !output.fits(triples.len(), request.derivatives) {
            return Err(invalid("derivatives must be 0, 1 or 2, and the output must have room for exactly those."));
        }
        match &self.scheme {
            Scheme::Planned { sums, table } => batch::evaluate(sums, table.as_ref(), triples, request, output),
            Scheme::Crystal(crystal) => crystal.evaluate(triples, request, output),
            Scheme::Published(published) => published.evaluate(triples, request, output),
        }
    }

    /// Like [`Self::evaluate`] with two derivatives, but the Hessian becomes the dyadic `(I + grad grad / k^2) G`.
    pub fn dyadic(&self, points: &[f64], regular: bool, Output([value, gradient, hessian]): Output) -> Result<()> {
        if self.k == Complex64::ZERO {
            return Err(invalid("k is 0, but the dyadic function divides by k^2. Evaluate the Hessian instead."));
        }
        self.evaluate(points, Request { derivatives: 2, regular }, Output([value, gradient, hessian]))?;
        let factor = self.k.inv().powi(2);
        for (matrix, &[re, im]) in hessian.as_chunks_mut::<18>().0.iter_mut().zip(value.as_chunks().0) {
            for (place, entry) in matrix.as_chunks_mut::<2>().0.iter_mut().enumerate() {
                let diagonal = if place % 4 == 0 { Complex64::new(re, im) } else { Complex64::ZERO };
                let dyadic = factor * Complex64::new(entry[0], entry[1]) + diagonal;
                *entry = [dyadic.re, dyadic.im];
            }
        }
        match hessian.iter().position(|number| !number.is_finite()) {
            Some(place) => Err(invalid(format!(
                "the dyadic function overflows at point {}, because it divides by k^2. Evaluate the Hessian instead.",
                place / 18
            ))),
            None => Ok(()),
        }
    }
}

/// A plan with only its accuracy filled in. `grazing` is the condition of the worst harmonic, and its name.
fn accuracy(digits: u32, phase: f64, grazing: (f64, &str), cancellation: f64) -> Plan {
    let (tolerance, condition) = (0.1f64.powi(digits as i32), 1.0 + phase + grazing.0);
    let (inherited, cancelled) = (f64::EPSILON * condition, f64::EPSILON * (8.0 + cancellation.min(40.0).exp()));
    let error_estimate = tolerance.max(inherited + cancelled);
    let mut warnings = Vec::new();
    if error_estimate > tolerance {
        let cause = if cancelled > inherited {
            "rounding errors grow as the terms cancel, most where the field is weak between the sources".into()
        } else if grazing.0 > 3.0 * phase {
            format!("harmonic {} is near a Wood anomaly, which amplifies the rounding of k and bloch", grazing.1)
        } else {
            "the phase across a cell amplifies the rounding of k and bloch".into()
        };
        warnings.push(format!("The relative error may reach {error_estimate:.0e}, short of {digits} digits: {cause}."));
    }
    Plan { condition, error_estimate, warnings, ..Plan::default() }
}

fn describe_crystal(crystal: &Crystal, digits: u32) -> Plan {
    Plan {
        split: crystal.screened.as_ref().map(|screened| screened.split),
        spatial_terms: crystal.sources.len(),
        spectral_terms: crystal.harmonics.len(),
        bytes: size_of_val(&crystal.sources[..]) + size_of_val(&crystal.harmonics[..]),
        ..accuracy(digits, crystal.phase, (crystal.grazing.0, &crystal.grazing.1), crystal.cancellation)
    }
}

fn describe(sums: &Sums, digits: u32) -> Plan {
    let (tuning, grazing) = (&sums.tuning, sums.grazing());
    let phase = 2.0 * sums.array.wavenumber_bound() * sums.array.cell.radius();
    let spectral_terms = sums.near.as_ref().map_or(0, |near| near.disc.harmonics.len());
    Plan {
        split: tuning.split,
        spatial_terms: sums.spatial.len(),
        spectral_terms,
        far_height: Some(tuning.far_height),
        bytes: size_of::<Sums>()
            + sums.spatial.bytes()
            + HARMONIC_BYTES * (spectral_terms + sums.far.disc.harmonics.len() / 4),
        ..accuracy(digits, phase, (grazing.condition, &grazing.name), tuning.cancellation)
    }
}
