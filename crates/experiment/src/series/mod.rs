//! One layered sphere in any light, by Mie's series. Its error is round-off, and for an electron that of the last degree.

mod near;
mod surface;

use crate::light::{Form, Lighting};
use crate::measure::Meter;
use crate::pattern::pattern;
use crate::problem::Problem;
use crate::reply::{Line, Powers, Reply, not_finite};
use crate::sizes::degree_in_range;
use crate::source::Layered;
use near::Lit;
use oseen_adapt::estimate::Convergence;
use oseen_fem::light::Light;
use oseen_geometry::Vec3;
use oseen_multipole::addition::Addition;
use oseen_multipole::basis::Basis;
use oseen_multipole::cluster::Excited;
use oseen_multipole::incident::electron_speed;
use oseen_numerics::dense::Mat;
use oseen_numerics::{Code, Complex64, Error, Monitor, Result, parallel};

/// The highest degrees: with all orders m, with multipoles about another point, and for the surface in a plane wave.
const HIGHEST_FULL: usize = 120;
const HIGHEST_SHIFTED: usize = 50;
const HIGHEST_ON_SURFACE: usize = 400;
const BATCH: usize = 64;
/// Of each wave: its coefficients in four lights, in the four parts of [`Excited`] and in copies.
const BYTES_PER_WAVE: f64 = 600.0;

/// Whether the problem is one sphere, and asks for nothing that the route of T-matrices alone gives.
pub fn serves(problem: &Problem) -> bool {
    let [particle] = &problem.particles[..] else { return false };
    let is_turned = matches!(problem.light, Light::Random) && particle.centre != Vec3::default();
    Layered::new(problem, particle.kind).is_some()
        && !problem.wanted.matrix
        && !(is_turned && problem.wanted.measured.multipoles > 0)
}

struct Series<'a> {
    problem: &'a Problem,
    lighting: Lighting<'a>,
    sphere: Layered<'a>,
    /// In the light's axes.
    centre: Vec3,
}

impl<'a> Series<'a> {
    fn new(problem: &'a Problem) -> Result<Self> {
        let sphere = Layered::new(problem, problem.particles[0].kind).expect("it serves only spheres").checked()?;
        let lighting = Lighting::new(problem);
        Ok(Self { problem, centre: lighting.placement(0).centre, lighting, sphere })
    }

    fn basis(&self, sample: usize) -> Basis {
        let (k, radius) = (self.problem.wavenumber(sample), self.sphere.radius());
        let degree = self.sphere.at(sample, 0.0).degree();
        match self.lighting.form {
            Form::Plane => Basis { degree, orders: 1 },
            Form::Beam(_) => Basis::full(degree),
            Form::Electron(electron) => {
                // Its field varies along the path as exp(i omega z / v), and the terms then fall as (radius / distance)^2l.
                let along = k * radius / (self.problem.medium[sample] * electron_speed(electron.energy));
                let more = along + 25.0 / (electron.distance(self.centre) / radius).ln();
                let most = if self.is_shifted() { HIGHEST_SHIFTED } else { HIGHEST_FULL };
                Basis::full((degree + more.min(1e3) as usize).min(degree_in_range(k * radius, most).max(degree)))
            }
        }
    }

    /// Whether multipoles are wanted about another point than the centre.
    fn is_shifted(&self) -> bool {
        self.problem.wanted.measured.multipoles > 0 && self.centre != Vec3::default()
    }

    fn check(&self, degree: usize) -> Result<()> {
        let is_plane = matches!(self.lighting.form, Form::Plane);
        let limits = [
            (!is_plane, HIGHEST_FULL, "a beam or an electron"),
            (self.is_shifted(), HIGHEST_SHIFTED, "multipoles about another point than its centre"),
            (self.problem.wanted.surface, if is_plane { HIGHEST_ON_SURFACE } else { HIGHEST_SHIFTED }, "its surface"),
        ];
        let Some((_, most, subject)) = limits.into_iter().find(|limit| limit.0 && degree > limit.1) else {
            return Ok(());
        };
        let message = format!(
            "the sphere needs spherical waves up to the degree {degree}, but for {subject} the limit is {most}. Check that \
             its radius is in nanometres, or leave that out."
        );
        Err(Error::new(Code::TooLarge, message))
    }

    /// The sphere under the light's waves, with its last digits changed by so many units.
    fn lit<'s>(&'s self, sample: usize, incident: &'s Mat<Complex64>, basis: Basis, ulps: f64) -> Lit<'s> {
        let sphere = self.sphere.at(sample, ulps * f64::EPSILON);
        Lit { lighting: &self.lighting, sample, sphere, centre: self.centre, basis, incident }
    }

    fn line(&self, sample: usize, addition: &Addition) -> Result<Line> {
        let (wanted, k, basis) = (&self.problem.wanted, self.problem.wavenumber(sample), self.basis(sample));
        let incident = self.lighting.coefficients(sample, self.centre, basis);
        let meter = Meter { wanted, addition, k, enclosure: None };
        let measured = |lit: &Lit, degree: usize| -> (Powers, [Excited; 1]) {
            let fields = [lit.excited(degree)];
            (meter.fixed(&self.lighting, &fields), fields)
        };
        let [exact, others @ ..] = [0.0, 4.0, -4.0].map(|ulps| self.lit(sample, &incident, basis, ulps));
        let ((powers, fields), near) = (measured(&exact, basis.degree), exact.fields(&wanted.probes));
        let changes = others.each_ref().map(|other| powers.distance(&measured(other, basis.degree).0));
        // The recurrence of the angular functions loses digits as the square of the degree.
        let least = 1e-13 + f64::EPSILON * (basis.degree as f64).powi(2);
        let of_light = self.lighting.round_off(k * self.sphere.radius(), basis, &incident);
        let mut error_estimate = least + of_light + 10.0 * (changes[0] + changes[1]);
        if matches!(self.lighting.form, Form::Electron(_)) {
            let [lower, lowest] =
                [1, 2].map(|step| measured(&exact, basis.degree - step * (basis.degree / 6).max(1)).0);
            error_estimate += Convergence::MIXED.error_after(lower.distance(&lowest), powers.distance(&lower));
        }
        let changes = others.each_ref().map(|other| near::distance(&near, &other.fields(&wanted.probes)));
        let field_error_estimate = least + 10.0 * (changes[0] + changes[1]);
        if !(error_estimate + field_error_estimate).is_finite() {
            return Err(not_finite(self.problem.wavelengths[sample]));
        }
        Ok(Line {
            powers,
            error_estimate,
            fields: near::packed(&near),
            field_error_estimate,
            enhancement: if wanted.surface { surface::enhancement(&exact) } else { Default::default() },
            ..pattern(k, &self.lighting, wanted, &fields)
        })
    }
}

/// For one sphere beside an electron, at the wavelength of that index: the absorption and the emission of each azimuthal order
/// from 0 on, and their relative error.
pub fn orders(problem: &Problem, sample: usize) -> Result<(Vec<[f64; 2]>, f64)> {
    let series = Series::new(problem)?;
    let (basis, unit) = (series.basis(sample), problem.wavenumber(sample).powi(-2));
    series.check(basis.degree)?;
    let incident = series.lighting.coefficients(sample, series.centre, basis);
    let (fields, mut powers) =
        (series.lit(sample, &incident, basis, 0.0).excited(basis.degree), vec![[0.0; 2]; basis.degree + 1]);
    for (row, mode) in basis.modes().enumerate() {
        let [absorption, emission] = &mut powers[mode.m.unsigned_abs()];
        *absorption += unit * (incident[(row, 0)].conj() * fields.absorbed[(row, 0)]).re;
        *emission += unit * fields.scattered[(row, 0)].norm_sqr();
    }
    Ok((powers, series.line(sample, &Addition::new(1, 1))?.error_estimate))
}

pub fn solve(problem: &Problem, monitor: &dyn Monitor) -> Result<Reply> {
    let (series, wanted, count) = (Series::new(problem)?, &problem.wanted, problem.wavelengths.len());
    let largest =
        (0..count).map(|sample| series.basis(sample)).max_by_key(|basis| basis.degree).unwrap_or(Basis::full(1));
    series.check(largest.degree)?;
    let bytes = BYTES_PER_WAVE * largest.size() as f64;
    if bytes > problem.memory_limit {
        let remedy = "Check that the radius is in nanometres";
        return Err(oseen_fem::accuracy::Excess::Bytes(bytes).refusal("sphere", remedy, problem.memory_limit));
    }
    let degrees = if series.is_shifted() { [largest.degree, wanted.measured.multipoles] } else { [1; 2] };
    let (addition, mut lines) = (Addition::new(degrees[0].max(degrees[1]), degrees[0].min(degrees[1])), Vec::new());
    let batch = ((problem.memory_limit / bytes) as usize).clamp(1, BATCH);
    for first in (0..count).step_by(batch) {
        lines.extend(parallel::try_map(first..count.min(first + batch), |sample| series.line(sample, &addition))?);
        monitor.progress(lines.len() as f64 / count as f64);
    }
    let extinction = |sample: usize| lines[sample].powers.extinction();
    let peak = (0..count).fold(0, |best, sample| if extinction(sample) > extinction(best) { sample } else { best });
    let incident = |sample: usize| series.lighting.coefficients(sample, series.centre, series.basis(sample));
    let mut planes = Vec::new();
    for grid in &wanted.planes {
        let map = |&sample: &usize| series.lit(sample, &incident(sample), series.basis(sample), 0.0).map(grid);
        planes.push(if grid.samples.is_empty() { vec![map(&peak)] } else { grid.samples.iter().map(map).collect() });
    }
    let has_charge = wanted.surface && series.lighting.count == 1;
    let charge = has_charge.then(|| surface::charge(&series.lit(peak, &incident(peak), series.basis(peak), 0.0)));
    let obstacle = match series.lighting.form {
        Form::Electron(_) => {
            "The electron passes too near the sphere for the series: move it out, or loosen the tolerance."
        }
        Form::Beam(_) => "Round-off limits the series, as it does far outside a beam: loosen the tolerance.",
        Form::Plane => "Round-off limits the series there: loosen the tolerance.",
    };
    Ok(Reply { lines, obstacle: Some(obstacle.into()), planes, charge, ..Reply::default() })
}
