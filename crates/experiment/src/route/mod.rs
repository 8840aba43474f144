//! The route of T-matrices: rounds of rising degrees and orders, each for the wavelengths that still miss the tolerance.

mod layout;
mod wavelength;

use crate::problem::Problem;
use crate::progress::{ROUND, Span};
use crate::reply::{Matrices, Reply, Work};
use crate::source::{self, Demand, Source};
use layout::Layout;
use oseen_fem::accuracy::Excess;
use oseen_multipole::addition::Addition;
use oseen_multipole::basis::Basis;
use oseen_numerics::dense::Mat;
use oseen_numerics::error::beyond_limit;
use oseen_numerics::packed::pack_complex;
use oseen_numerics::{Code, Complex64, Error, Monitor, Result, parallel};
use wavelength::{Answer, Errors, Solver, distance};

/// Of the dense system of a cluster, whose time grows as their cube.
const MOST_UNKNOWNS: usize = 10_000;
const MOST_WAVELENGTHS: usize = 64;
/// Shares of the tolerance: for the sweeps of the elements, and for the entries that are cut from a T-matrix.
const SWEEP_SHARE: f64 = 0.3;
const CUT_SHARE: f64 = 0.2;

struct Route<'a> {
    layout: &'a Layout<'a>,
    /// By kind.
    sources: Vec<Box<dyn Source + 'a>>,
    degrees: Vec<usize>,
    work: Work,
}

impl Route<'_> {
    /// The bytes that a round keeps, and those of each wavelength that is being solved.
    fn bytes(&self) -> Result<[f64; 2]> {
        let Layout { problem, enclosure, .. } = self.layout;
        let unknowns: usize = problem.particles.iter().map(|it| Basis::full(self.degrees[it.kind]).size()).sum();
        let remedy = "Use fewer particles or wavelengths, wider gaps or a looser tolerance";
        if unknowns > MOST_UNKNOWNS {
            let excess = beyond_limit(unknowns as f64, "spherical waves", MOST_UNKNOWNS as f64);
            return Err(Error::new(Code::TooLarge, format!("the particles need {excess}. {remedy}.")));
        }
        let enclosed = Basis::full(enclosure.map_or(self.degrees[0], |it| it.degree)).size() as f64;
        let outer = if self.layout.is_random() { enclosed } else { 0.0 };
        // The matrices of the answers, and their copies in the reply.
        let kept = 64.0 * f64::from(problem.wanted.matrix) * outer * outer * problem.wavelengths.len() as f64;
        let each = 16.0 * (7.0 * (unknowns as f64).powi(2) + 10.0 * unknowns as f64 * outer + 8.0 * outer * outer);
        if kept + each > problem.memory_limit {
            return Err(Excess::Bytes(kept + each).refusal("cluster", remedy, problem.memory_limit));
        }
        Ok([kept, each])
    }

    fn round(&mut self, samples: &[usize], monitor: &dyn Monitor) -> Result<Vec<Answer>> {
        let (layout, problem, [kept, each]) = (self.layout, self.layout.problem, self.bytes()?);
        let tolerance = SWEEP_SHARE * problem.tolerance.min(1e-2) / problem.wanted.measured.amplification();
        let (memory_limit, mut done) = ((problem.memory_limit - kept) / self.sources.len() as f64, 0.0);
        for (kind, source) in self.sources.iter_mut().enumerate() {
            let (degree, nearness) = (self.degrees[kind], layout.nearness[kind]);
            let demand = Demand { degree, samples, tolerance: tolerance.max(1e-11), nearness, memory_limit };
            let end = done + ROUND / self.degrees.len() as f64;
            let work = source.prepare(&demand, &Span(monitor, [done, end]))?;
            (self.work, done) = (self.work.and(work), if work.unknowns > 0 { end } else { done });
        }
        let highest = self.degrees.iter().copied().max().unwrap_or(1);
        let outer = layout.enclosure.map_or(0, |it| it.degree).max(problem.wanted.measured.multipoles);
        let (addition, mut answers) = (Addition::new(highest.max(outer), highest), Vec::new());
        let (solver, sources) = (Solver { layout, addition: &addition }, &self.sources);
        for batch in samples.chunks((((problem.memory_limit - kept) / each) as usize).clamp(1, MOST_WAVELENGTHS)) {
            answers.extend(parallel::try_map(batch, |&sample| {
                solver.solve(sample, &sources.iter().map(|source| source.graded(sample)).collect::<Result<Vec<_>>>()?)
            })?);
            Span(monitor, [done, 1.0]).progress(answers.len() as f64 / samples.len() as f64);
        }
        let unknowns = problem.particles.iter().map(|it| Basis::full(self.degrees[it.kind]).size()).sum();
        self.work = self.work.and(Work { unknowns, ..Work::default() });
        Ok(answers)
    }

    /// Lowers the larger of these errors. It is false if nothing can.
    fn refine(&mut self, worst: Errors, goal: f64) -> bool {
        // An error that nothing lowers makes it idle to work on much smaller ones.
        let (mut is_finer, idle) = (false, 0.01 * worst.total());
        if worst.degree > (0.3 * goal).max(idle) {
            for (kind, (degree, source)) in self.degrees.iter_mut().zip(&self.sources).enumerate() {
                let fall = self.layout.nearness[kind].powi(2).max(0.03);
                let more = ((0.2 * goal / worst.degree).ln() / fall.ln()).ceil() as usize;
                let next = (*degree + more.clamp(1, *degree / 2 + 1)).min(source.highest_degree());
                (is_finer, *degree) = (is_finer || next > *degree, next);
            }
        }
        if worst.elements > (if is_finer { 0.7 } else { 0.3 } * goal).max(idle) {
            self.sources.iter_mut().for_each(|source| is_finer |= source.refine(worst.elements / goal));
        }
        is_finer
    }
}

/// Why a round that cannot be improved misses the tolerance.
fn obstacle(problem: &Problem, errors: Errors) -> &'static str {
    if errors.degree > errors.total() / 2.0 {
        "The particles are too large, or too near each other or the electron, for spherical waves: loosen the tolerance, \
         or widen the gaps."
    } else if errors.residual > errors.elements {
        "Round-off sets the limit, as it does far below the wavelength and far outside a beam: loosen the tolerance."
    } else if problem.method.order.is_some() || problem.method.mesh_size.is_some() {
        "Leave method.order and method.meshSize out, so that the tolerance can choose them."
    } else {
        "No automatic mesh and order can reach it: round the edges of a metal, add loss, or loosen the tolerance."
    }
}

/// The T-matrices at the given degree, or at the least one that leaves out no more than its share of the tolerance.
fn matrices(problem: &Problem, answers: &mut [Answer]) -> Option<Matrices> {
    let all: Vec<Mat<Complex64>> = answers.iter_mut().map(|answer| answer.matrix.take()).collect::<Option<_>>()?;
    let cut = |matrix: &Mat<Complex64>, degree: usize| {
        let size = Basis::full(degree).size().min(matrix.nrows());
        distance(matrix, &matrix.get(..size, ..size).to_owned(), usize::MAX)
    };
    let needed = |matrix| (1..).find(|&degree| cut(matrix, degree) <= CUT_SHARE * problem.tolerance);
    let degree = problem.wanted.degree.or_else(|| all.iter().filter_map(needed).max())?;
    let (size, truncation): (_, Vec<f64>) =
        (Basis::full(degree).size(), all.iter().map(|it| cut(it, degree)).collect());
    if problem.wanted.degree.is_none() {
        answers.iter_mut().zip(&truncation).for_each(|(answer, error)| answer.line.error_estimate += error);
    }
    let by_rows = |matrix: Mat<Complex64>| {
        let entry = |row: usize, column: usize| {
            if row.max(column) < matrix.nrows() { matrix[(row, column)] } else { Complex64::ZERO }
        };
        pack_complex((0..size * size).map(|place| entry(place / size, place % size)).collect())
    };
    Some(Matrices { degree, entries: all.into_iter().map(by_rows).collect(), truncation })
}

pub fn solve(problem: &Problem, monitor: &dyn Monitor) -> Result<Reply> {
    let layout = &Layout::new(problem)?;
    let sources = (0..problem.kinds.len()).map(|kind| source::of_kind(problem, kind)).collect::<Result<Vec<_>>>()?;
    let highest = |kind: usize| sources[kind].highest_degree();
    if let Some(index) = problem.particles.iter().position(|it| layout.least_degree(it.kind) > highest(it.kind)) {
        let message = format!(
            "particles[{index}] is too large for a T-matrix, which would need spherical waves beyond the degree {}. Check \
             that sizes are in nanometres, or solve one orientation.",
            highest(problem.particles[index].kind)
        );
        return Err(Error::new(Code::TooLarge, message));
    }
    let degrees = (0..sources.len()).map(|kind| layout.first_degree(kind).min(highest(kind))).collect();
    let mut route = Route { layout, sources, degrees, work: Work::default() };
    let is_cut = problem.wanted.matrix && problem.wanted.degree.is_none();
    let goal = problem.tolerance * if is_cut { 1.0 - CUT_SHARE } else { 1.0 };
    let (mut open, mut done): (Vec<usize>, _) = ((0..problem.wavelengths.len()).collect(), ROUND);
    let mut answers = route.round(&open, &Span(monitor, [0.0, done]))?;
    let obstacle = loop {
        open.retain(|&sample| answers[sample].errors.total() > goal);
        let worst = open.iter().map(|&sample| answers[sample].errors).reduce(|a, b| Errors {
            elements: a.elements.max(b.elements),
            degree: a.degree.max(b.degree),
            residual: a.residual.max(b.residual),
        });
        let Some(worst) = worst else { break None };
        if !route.refine(worst, goal) {
            break Some(obstacle(problem, worst).into());
        }
        let end = done + ROUND * (1.0 - done);
        let finer = match route.round(&open, &Span(monitor, [done, end])) {
            Err(error) if error.code == Code::TooLarge => break Some(format!("For a finer solve {}", error.message)),
            outcome => outcome?,
        };
        open.iter().zip(finer).for_each(|(&sample, answer)| answers[sample] = answer);
        done = end;
    };
    let matrices = matrices(problem, &mut answers);
    let lines = answers.into_iter().map(|answer| answer.line).collect();
    Ok(Reply { lines, obstacle, matrices, work: route.work, ..Reply::default() })
}
