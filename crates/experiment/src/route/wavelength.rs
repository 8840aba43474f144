//! The result at one wavelength, and its error: from how it moves when the elements or the degrees are made coarser.

use super::layout::Layout;
use crate::kinds::placement_of;
use crate::measure::Meter;
use crate::pattern::pattern;
use crate::reply::{Line, Powers, not_finite};
use crate::source::Graded;
use oseen_adapt::estimate::Convergence;
use oseen_fem::problem::Particle;
use oseen_multipole::addition::Addition;
use oseen_multipole::basis::Basis;
use oseen_multipole::cluster::{Cluster, Excited, Member};
use oseen_multipole::tmatrix::TMatrix;
use oseen_multipole::waves::electric_size;
use oseen_numerics::dense::Mat;
use oseen_numerics::{Complex64, Result};

const ROUND_OFF: f64 = 1e-11;
/// On the ratio of the first wave that is left out to that of two degrees less. Powers fall as its square.
const FALL_MARGIN: f64 = 2.0;

/// Relative errors.
#[derive(Clone, Copy, Default)]
pub struct Errors {
    pub elements: f64,
    pub degree: f64,
    pub residual: f64,
}

impl Errors {
    pub fn total(self) -> f64 {
        self.elements.hypot(self.residual) + self.degree + ROUND_OFF
    }
}

pub struct Answer {
    pub line: Line,
    pub errors: Errors,
    /// About the origin, if it is wanted.
    pub matrix: Option<Mat<Complex64>>,
}

struct Variant {
    fields: Vec<Excited>,
    powers: Powers,
    matrix: Option<Mat<Complex64>>,
}

/// The Frobenius norm of the difference of two matrices within the first `size` waves, over that of the first matrix.
/// Entries that one lacks are 0.
pub fn distance(first: &Mat<Complex64>, second: &Mat<Complex64>, size: usize) -> f64 {
    let (mut difference, mut whole) = (0.0, f64::MIN_POSITIVE);
    for column in 0..first.ncols() {
        for (row, entry) in first.col_as_slice(column).iter().enumerate() {
            let other = if row.max(column) < second.nrows() { second[(row, column)] } else { Complex64::ZERO };
            difference += (entry - other).norm_sqr() * f64::from(row.max(column) < size);
            whole += entry.norm_sqr();
        }
    }
    (difference / whole).sqrt()
}

pub struct Solver<'a> {
    pub layout: &'a Layout<'a>,
    pub addition: &'a Addition,
}

impl Solver<'_> {
    /// With one T-matrix for each kind.
    fn variant(&self, sample: usize, matrices: &[&TMatrix]) -> Result<Variant> {
        let Layout { problem, lighting, placements, radii, enclosure, .. } = self.layout;
        let k = problem.wavenumber(sample);
        let members = problem.particles.iter().zip(placements);
        let members =
            members.map(|(it, &placement)| Member { matrix: matrices[it.kind], placement, radius: radii[it.kind] });
        let cluster =
            Cluster::new(k, members.collect(), self.addition).ok_or_else(|| not_finite(problem.wavelengths[sample]))?;
        let meter = Meter { wanted: &problem.wanted, addition: self.addition, k, enclosure: *enclosure };
        if !self.layout.is_random() {
            let fields = cluster.solve(&|centre, degree| lighting.coefficients(sample, centre, Basis::full(degree)));
            let mut powers = meter.fixed(lighting, &fields);
            // The torque is wanted about the user's centre, which need not be that of the T-matrix.
            for ((torque, &force), particle) in
                powers.measured.torque.iter_mut().zip(&powers.measured.force).zip(&problem.particles)
            {
                *torque =
                    *torque - placement_of(particle).turn_out(problem.kinds[particle.kind].centre).cross(force) * k;
            }
            return Ok(Variant { powers, fields, matrix: None });
        }
        let fields = match enclosure {
            Some(enclosure) => cluster.solve_waves(enclosure.centre, enclosure.degree),
            None => cluster.solve(&|_, degree| oseen_multipole::tmatrix::identity(degree)),
        };
        let matrix = problem.wanted.matrix.then(|| meter.enclosed(&fields).1);
        Ok(Variant { powers: meter.random(&fields), fields: Vec::new(), matrix })
    }

    /// The error that is left in the first of three variants. Their T-matrices count within the first `size` waves.
    fn error(convergence: Convergence, variants: [&Variant; 3], size: usize) -> f64 {
        let [latest, earlier] = [0, 1].map(|i| {
            let (finer, coarser) = (variants[i], variants[i + 1]);
            let of_entries =
                finer.matrix.as_ref().zip(coarser.matrix.as_ref()).map_or(0.0, |(a, b)| distance(a, b, size));
            let of_powers = finer.powers.distance(&coarser.powers);
            if of_entries > of_powers { of_entries } else { of_powers }
        });
        convergence.error_after(earlier, latest)
    }

    pub fn solve(&self, sample: usize, kinds: &[Graded]) -> Result<Answer> {
        let (layout, problem) = (self.layout, self.layout.problem);
        let of_order = |step: usize| {
            self.variant(
                sample,
                &kinds.iter().map(|it| &it.matrices[step.min(it.matrices.len() - 1)]).collect::<Vec<_>>(),
            )
        };
        let is_coupled = layout.nearness.iter().any(|&nearness| nearness > 0.0);
        // Near a source the error falls slowly, and shows better over several degrees.
        let of_degree = |step: usize| {
            let lowered = |Graded { matrices, .. }: &Graded| {
                let degree = matrices[0].degree();
                matrices[0].truncated(degree - step * if is_coupled { (degree / 6).max(1) } else { 1 })
            };
            self.variant(sample, &kinds.iter().map(lowered).collect::<Vec<_>>().iter().collect::<Vec<_>>())
        };
        let (best, mut errors) = (of_order(0)?, Errors::default());
        let least = if is_coupled { Convergence::MIXED } else { Convergence::SMOOTH };
        let size = problem.wanted.degree.map_or(usize::MAX, |degree| Basis::full(degree).size());
        if kinds.iter().any(|it| it.matrices.len() > 1) {
            let convergence = kinds.iter().fold(least, |most, it| most.at_least(it.convergence));
            errors.elements = Self::error(convergence, [&best, &of_order(1)?, &of_order(2)?], size);
        }
        // The entries of one particle about its own centre do not depend on where its matrix is cut.
        let size = if layout.enclosure.is_none() && size < usize::MAX { 0 } else { size };
        // In distant light the waves themselves fall quickly with the degree, whatever the particle makes of them.
        let fall = |(kind, radius): (&Graded, &f64)| {
            let [next, earlier] = [1, -1].map(|step| {
                electric_size(
                    kind.matrices[0].degree().saturating_add_signed(step),
                    problem.wavenumber(sample) * radius,
                )
            });
            FALL_MARGIN * next / earlier
        };
        let fall = if is_coupled { 1.0 } else { kinds.iter().zip(&layout.radii).map(fall).fold(0.0, f64::max) };
        errors.degree = Self::error(
            Convergence { of_earlier: least.of_earlier.min(fall), ..least },
            [&best, &of_degree(1)?, &of_degree(2)?],
            size,
        );
        errors.residual =
            kinds.iter().map(|it| it.residual).fold(0.0, f64::max) * problem.wanted.measured.amplification();
        let round_off = |(member, particle): (&Excited, &Particle)| {
            let size = problem.wavenumber(sample) * layout.radii[particle.kind];
            layout.lighting.round_off(size, member.basis, &member.incident)
        };
        errors.residual += best.fields.iter().zip(&problem.particles).map(round_off).reduce(f64::min).unwrap_or(0.0);
        if !errors.total().is_finite() {
            return Err(not_finite(problem.wavelengths[sample]));
        }
        let far = pattern(problem.wavenumber(sample), &layout.lighting, &problem.wanted, &best.fields);
        Ok(Answer {
            line: Line { powers: best.powers, error_estimate: errors.total(), ..far },
            errors,
            matrix: best.matrix,
        })
    }
}
