//! One azimuthal order at many wavelengths, as a model for the reduced-basis sweep of [`oseen_adapt::sweep`].
//!
//! All the fields of an [`Excitation`] share the basis and the factors. The loads of all wavelengths are combinations of a
//! few vectors, and residuals are measured in a [`Sketch`]. So a wavelength that needs no new vector costs nothing of the
//! mesh's size.

pub mod adjoint;

use crate::excitation::Excitation;
use crate::layout::Layout;
use crate::outgoing::SphericalBoundary;
use crate::reduction::{Sketch, extend_symmetric};
use crate::region_basis::{RegionBasis, parts};
use crate::sampling::{SampledRegion, sampled_regions};
use crate::scene::{Scene, SpectralPoint};
use crate::space::{Family, Space};
use crate::system::{MeridianSystem, add_weighted, weighted_products};
use oseen_adapt::basis::{extend, length};
use oseen_adapt::sweep::{ReducedModel, Trial, TrialOf};
use oseen_mesh::planar::Location;
use oseen_numerics::dense::{
    Mat, Update, add_to_rows, append_columns, gather_rows, join_parts, joined, lu_solve_all, multiply, paired, product,
    split_parts,
};
use oseen_numerics::method::Sweep;
use oseen_numerics::sparse::Factors;
use oseen_numerics::{Complex64, Error, Result, parallel};

/// The size at which the basis starts afresh, and what each field of an excitation adds to that.
pub const MOST_VECTORS: usize = 70;
pub const VECTORS_PER_FIELD: usize = 8;
/// The error of a power over the residual. On random spheres and bodies it is about 0.1 in the median, but up to 8 for a
/// power that is a small part of the extinction.
pub const ERROR_PER_RESIDUAL: f64 = 15.0;
/// Full solves at one wavelength after which its residual is taken to be round-off.
const MOST_SOLVES: usize = 2;
/// The error of the background's few fields, over the residual that is allowed.
const BACKGROUND_SHARE: f64 = 0.03;

/// On the error that a weak load leaves. See [`Excitation::is_tested_by_itself`].
const WEAK_MARGIN: f64 = 3.0;

/// What all azimuthal orders share.
pub struct Discretisation<'a> {
    pub scene: &'a Scene<'a>,
    pub layout: &'a Layout,
    pub space: &'a Space<'a>,
    pub regions: Vec<SampledRegion>,
    pub boundary: Option<SphericalBoundary>,
    pub dipole: Option<Location>,
    /// The residual that closes a wavelength, relative to the load of all azimuthal orders.
    pub target: f64,
    pub keeps_moments: bool,
}

impl<'a> Discretisation<'a> {
    /// For a relative `error` of the sweeps. It has no dipole, and keeps the moments.
    pub fn new(
        scene: &'a Scene,
        layout: &'a Layout,
        space: &'a Space,
        excitation: &dyn Excitation,
        samples: &[SpectralPoint],
        error: f64,
    ) -> Self {
        let more_knots = |bounds, accuracy| excitation.more_knots(samples, bounds, accuracy);
        let (regions, boundary) = parallel::join(
            || sampled_regions(scene, space, samples, &more_knots),
            || layout.exterior.ball().map(|ball| SphericalBoundary::new(ball, space)),
        );
        let target = error / ERROR_PER_RESIDUAL;
        Self { scene, layout, space, regions, boundary, dipole: None, target, keeps_moments: true }
    }
}

/// Some long vectors, the loads or the images of the basis under one term, with their projection and their sketch.
pub struct Columns {
    vectors: Mat<f64>,
    pub projection: Mat<f64>,
    sketch: Mat<f64>,
}

impl Columns {
    fn empty() -> Self {
        Self { vectors: Mat::new(), projection: Mat::new(), sketch: Mat::new() }
    }
}

/// The reduced model. Complex vectors are pairs of real columns.
pub struct Sweeper<'a> {
    pub shared: &'a Discretisation<'a>,
    pub system: MeridianSystem<'a>,
    pub regions: Vec<RegionBasis<'a>>,
    pub samples: &'a [SpectralPoint],
    /// The cases of each sample.
    pub count: usize,
    /// For each sample: the weights of the terms, what its residual is measured against, and its factorisations so far.
    pub weights: Vec<Vec<Complex64>>,
    scales: Vec<f64>,
    solves: Vec<usize>,
    /// The basis is orthonormal in this.
    metric: Vec<f64>,
    sketch: Sketch,
    pub vectors: Mat<f64>,
    /// Its projection has a column for each vector of the basis.
    loads: Columns,
    /// For each case, the factors on the loads.
    pub load_factors: Vec<Vec<Complex64>>,
    /// For each term. They keep no long vectors, which would take a fifth of the memory.
    pub images: Vec<Columns>,
    /// The traces of the outgoing waves, with a projection like that of the loads, and each sample's admittances.
    pub outgoing: Columns,
    pub admittances: Vec<Vec<Complex64>>,
}

impl<'a> Sweeper<'a> {
    fn new(shared: &'a Discretisation, excitation: &dyn Excitation, m: usize, samples: &'a [SpectralPoint]) -> Self {
        let Discretisation { scene, layout, space, .. } = *shared;
        let parities = excitation.parities(m);
        let system = MeridianSystem::new(scene, layout, space, shared.boundary.as_ref(), m, Family::of(m, &parities));
        let cases = || samples.iter().flat_map(|sample| parities.iter().map(move |&is_odd| (sample, is_odd)));
        let basis_of = |region: &'a SampledRegion| {
            let background = &|components: usize| excitation.background(m, samples, &region.grid, components);
            RegionBasis::new(
                scene,
                region,
                &system,
                samples,
                background,
                BACKGROUND_SHARE * shared.target,
                shared.keeps_moments,
            )
        };
        let (regions, mut loads): (Vec<_>, _) = (shared.regions.iter().map(basis_of).collect(), Mat::new());
        regions.iter().for_each(|region| append_columns(&mut loads, region.loads(&system).as_ref()));
        if let Some(location) = shared.dipole {
            loads = Mat::zeros(space.size, 3);
            add_to_rows(
                loads.as_mut(),
                &space.cells[location.cell].unknowns,
                space.functions_at(location).table(m, 3).as_ref(),
            );
        }
        let factors_of = |(case, (sample, is_odd))| match excitation.point_source(m, sample, is_odd) {
            Some(moment) => moment.map(Complex64::from).to_vec(),
            None => regions.iter().flat_map(|region| region.load_factors(sample, case)).collect(),
        };
        let metric = system.energies(samples);
        let sketch = Sketch::new(&metric);
        let traces = system.outgoing.as_ref().map_or(Mat::new(), |it| it.traces.clone());
        let admittances = |sample| system.outgoing.as_ref().map_or(Vec::new(), |it| it.admittances(sample));
        let mut sweeper = Self {
            outgoing: Columns {
                sketch: sketch.apply(space.outer_unknowns.iter().copied(), traces.as_ref()),
                projection: Mat::zeros(traces.ncols(), 0),
                vectors: traces,
            },
            admittances: samples.iter().map(admittances).collect(),
            shared,
            count: parities.len(),
            samples,
            weights: samples.iter().map(|sample| system.terms.iter().map(|it| it.weight(sample)).collect()).collect(),
            scales: samples.iter().map(|sample| excitation.load_size(sample, &shared.regions).sqrt()).collect(),
            solves: vec![0; samples.len()],
            vectors: Mat::zeros(space.size, 0),
            loads: Columns {
                sketch: sketch.apply(0..space.size, loads.as_ref()),
                projection: Mat::zeros(loads.ncols(), 0),
                vectors: loads,
            },
            load_factors: cases().enumerate().map(factors_of).collect(),
            images: system.terms.iter().map(|_| Columns::empty()).collect(),
            metric,
            sketch,
            regions,
            system,
        };
        if excitation.is_tested_by_itself() {
            let all = Vec::from_iter(0..samples.len());
            let loads = sweeper.residual_norms(&all, &Mat::zeros(0, 2 * samples.len() * sweeper.count));
            sweeper
                .scales
                .iter_mut()
                .zip(loads)
                .for_each(|(scale, load)| *scale /= (WEAK_MARGIN * load).clamp(1e-3, 1.0));
        }
        sweeper
    }

    pub fn cases(&self, samples: &[usize]) -> Vec<usize> {
        samples.iter().flat_map(|sample| sample * self.count..(sample + 1) * self.count).collect()
    }

    fn load_factors(&self, cases: &[usize]) -> Mat<f64> {
        paired(self.loads.vectors.ncols(), cases.len(), |row, index| self.load_factors[cases[index]][row])
    }

    /// The coordinates of the Galerkin solutions.
    fn galerkin(&self, samples: &[usize]) -> Mat<f64> {
        let loads = product(self.loads.projection.transpose(), self.load_factors(&self.cases(samples)).as_ref());
        self.solve_projected(samples, &loads)
    }

    /// Each sample has equally many loads. Where the projected matrix is singular its solutions stay zero, and the residual tells.
    fn solve_projected(&self, samples: &[usize], loads: &Mat<f64>) -> Mat<f64> {
        let (count, cases) = (self.vectors.ncols(), loads.ncols() / 2 / samples.len());
        let mut solutions = Mat::zeros(count, loads.ncols());
        for (index, &sample) in samples.iter().enumerate().filter(|_| count > 0) {
            let (mut system, first) = (Mat::<Complex64>::zeros(count, count + cases), index * cases);
            let outgoing = weighted_products(self.outgoing.projection.transpose(), &self.admittances[sample]);
            system.as_mut().subcols_mut(0, count).copy_from(outgoing);
            for (image, &weight) in self.images.iter().zip(&self.weights[sample]) {
                add_weighted(system.as_mut(), weight, &image.projection);
            }
            for i in 0..cases {
                system
                    .col_as_slice_mut(count + i)
                    .iter_mut()
                    .zip(parts(loads, first + i))
                    .for_each(|(to, it)| *to = it);
            }
            if lu_solve_all(system.as_mut()).is_some() {
                let own = paired(count, cases, |row, i| system[(row, count + i)]);
                solutions.as_mut().subcols_mut(2 * first, 2 * cases).copy_from(own);
            }
        }
        solutions
    }

    /// Some vectors, one for each case of some samples, times minus the weight of one term.
    fn weighted(&self, term: usize, samples: &[usize], vectors: &Mat<f64>) -> Mat<f64> {
        let mut factors = vectors.clone();
        for case in 0..vectors.ncols() / 2 {
            let weight = -self.weights[samples[case / self.count]][term];
            for (row, value) in parts(vectors, case).map(|it| it * weight).enumerate() {
                (factors[(row, 2 * case)], factors[(row, 2 * case + 1)]) = (value.re, value.im);
            }
        }
        factors
    }

    /// The factors on the traces of the outgoing waves in the residuals of some solutions.
    fn outgoing_factors(&self, samples: &[usize], solutions: &Mat<f64>) -> Mat<f64> {
        let amplitudes = joined(&product(self.outgoing.projection.as_ref(), solutions.as_ref()));
        let admittance = |wave: usize, case: usize| self.admittances[samples[case / self.count]][wave];
        paired(amplitudes.nrows(), amplitudes.ncols(), |wave, case| -admittance(wave, case) * amplitudes[(wave, case)])
    }

    /// For each sample, relative to its scale.
    fn residual_norms(&self, samples: &[usize], solutions: &Mat<f64>) -> Vec<f64> {
        let mut sums = product(self.loads.sketch.as_ref(), self.load_factors(&self.cases(samples)).as_ref());
        for (term, image) in self.images.iter().enumerate().filter(|_| solutions.nrows() > 0) {
            let factors = self.weighted(term, samples, solutions);
            multiply(sums.as_mut(), Update::Add, image.sketch.as_ref(), factors.as_ref());
        }
        multiply(
            sums.as_mut(),
            Update::Add,
            self.outgoing.sketch.as_ref(),
            self.outgoing_factors(samples, solutions).as_ref(),
        );
        let norm = |(index, &sample): (usize, &usize)| {
            let norm = length(&[1.0; Sketch::ROWS], sums.subcols(2 * index * self.count, 2 * self.count));
            if norm == 0.0 { 0.0 } else { norm / self.scales[sample] }
        };
        samples.iter().enumerate().map(norm).collect()
    }

    /// Of one sample's cases.
    fn residuals(&self, sample: usize, solutions: &Mat<f64>) -> Mat<f64> {
        let mut sums = product(self.loads.vectors.as_ref(), self.load_factors(&self.cases(&[sample])).as_ref());
        let fields = product(self.vectors.as_ref(), solutions.as_ref());
        for (index, term) in self.system.terms.iter().enumerate().filter(|_| solutions.nrows() > 0) {
            let own = self.weighted(index, &[sample], &term.matrix.apply(fields.as_ref()));
            add_to_rows(sums.as_mut(), &term.matrix.rows.unknowns, own.as_ref());
        }
        let own = product(self.outgoing.vectors.as_ref(), self.outgoing_factors(&[sample], solutions).as_ref());
        add_to_rows(sums.as_mut(), &self.shared.space.outer_unknowns, own.as_ref());
        sums
    }

    /// Corrects the solutions of one sample by a factorisation, and any adjoints by the same.
    fn enrich(&mut self, sample: usize, solutions: &Mat<f64>) -> Result<()> {
        self.solves[sample] += 1;
        let wavelength = self.samples[sample].wavelength;
        let at_wavelength =
            |error: Error| Error { message: format!("at {wavelength} nm, {}.", error.message), ..error };
        let factors = self.system.factor(&self.samples[sample]).map_err(at_wavelength)?;
        self.correct(&factors, &self.residuals(sample, solutions), self.scales[sample]);
        if self.has_adjoints() {
            let (residuals, scale) = self.adjoints(&[sample], &self.galerkin(&[sample])).residuals(self);
            self.correct(&factors, &residuals, scale);
        }
        Ok(())
    }

    fn has_adjoints(&self) -> bool {
        !self.shared.scene.variations.is_empty() && self.vectors.ncols() > 0
    }

    /// Adds the real and the imaginary parts of the corrections to the basis. `scale` is what the residuals are measured against.
    fn correct(&mut self, factors: &Factors<Complex64>, residuals: &Mat<f64>, scale: f64) {
        let (first, count) = (self.vectors.ncols(), residuals.ncols() / 2);
        // Cases that together leave a quarter of the target need no vectors.
        let least = 0.25 * self.shared.target * scale / (count as f64).sqrt();
        let sketched = self.sketch.apply(0..residuals.nrows(), residuals.as_ref());
        for case in (0..count).filter(|case| length(&[1.0; Sketch::ROWS], sketched.subcols(2 * case, 2)) > least) {
            let mut field = join_parts(residuals.as_ref(), case);
            factors.solve(&mut field);
            let parts = split_parts(&field);
            extend(&self.metric, &mut self.vectors, parts.as_ref(), 1e-13 * length(&self.metric, parts.as_ref()));
        }
        let (vectors, new) = (self.vectors.as_ref(), self.vectors.get(.., first..));
        for (term, image) in self.system.terms.iter().zip(&mut self.images) {
            let (rows, own) = (&term.matrix.rows.unknowns, term.matrix.apply(new));
            extend_symmetric(&mut image.projection, &product(gather_rows(vectors, rows).transpose(), own.as_ref()));
            append_columns(&mut image.sketch, self.sketch.apply(rows.iter().copied(), own.as_ref()).as_ref());
        }
        append_columns(&mut self.loads.projection, product(self.loads.vectors.transpose(), new).as_ref());
        let on_sphere = gather_rows(new, &self.shared.space.outer_unknowns);
        append_columns(
            &mut self.outgoing.projection,
            product(self.outgoing.vectors.transpose(), on_sphere.as_ref()).as_ref(),
        );
        self.regions.iter_mut().for_each(|region| region.add(&self.system, new));
    }
}

/// The solutions at some samples, each with its relative residual.
pub struct Accepted {
    pub samples: Vec<usize>,
    pub residuals: Vec<f64>,
    /// The coordinates of each of their cases.
    pub solutions: Mat<f64>,
    /// Those of their [`adjoint::Adjoints`], if the scene has variations and the basis is not empty.
    pub adjoints: Mat<f64>,
}

/// Reads one result for each accepted sample.
pub type Observable<'a, T> = &'a dyn Fn(&Sweeper, &Accepted) -> Vec<T>;

struct Observed<'a, T>(Sweeper<'a>, Observable<'a, T>);

impl<T> ReducedModel for Observed<'_, T> {
    type Output = T;
    /// The coordinates of the solutions.
    type Residual = Mat<f64>;
    const TRIALS: usize = 12;

    fn solve_reduced(&self, samples: &[usize]) -> Result<Vec<TrialOf<Self>>> {
        let Self(sweeper, observe) = self;
        let (solutions, width, target) = (sweeper.galerkin(samples), 2 * sweeper.count, sweeper.shared.target);
        let mut norms = sweeper.residual_norms(samples, &solutions);
        let adjoints = sweeper.has_adjoints().then(|| sweeper.adjoints(samples, &solutions));
        for (norm, other) in norms.iter_mut().zip(adjoints.iter().flat_map(|it| it.residual_norms(sweeper))) {
            *norm = if other > *norm { other } else { *norm };
        }
        let is_accepted = |&i: &usize| norms[i] <= target || sweeper.solves[samples[i]] == MOST_SOLVES;
        let mut accepted =
            Accepted { samples: Vec::new(), residuals: Vec::new(), solutions: Mat::new(), adjoints: Mat::new() };
        for i in (0..samples.len()).filter(is_accepted) {
            accepted.samples.push(samples[i]);
            accepted.residuals.push(norms[i]);
            append_columns(&mut accepted.solutions, solutions.subcols(width * i, width));
            if let Some(adjoints) = &adjoints {
                let width = adjoint::GOALS * width;
                append_columns(&mut accepted.adjoints, adjoints.coordinates.subcols(width * i, width));
            }
        }
        let mut found = if accepted.samples.is_empty() { Vec::new() } else { observe(sweeper, &accepted) }.into_iter();
        let trial = |i: usize| match is_accepted(&i).then(|| found.next()).flatten() {
            Some(output) => Trial::Accepted(output),
            None => {
                Trial::Rejected { excess: norms[i] / target, residual: solutions.subcols(width * i, width).to_owned() }
            }
        };
        Ok((0..samples.len()).map(trial).collect())
    }

    fn enrich(&mut self, sample: usize, solutions: Mat<f64>, _: &[usize]) -> Result<Option<T>> {
        self.0.enrich(sample, &solutions).map(|()| None)
    }

    fn is_full(&self) -> bool {
        let Sweeper { shared, vectors, count, .. } = &self.0;
        vectors.ncols()
            >= if shared.scene.problem.sweep == Sweep::Every { 1 } else { MOST_VECTORS + VECTORS_PER_FIELD * count }
    }

    fn restart(&mut self) {
        let Sweeper { vectors, loads, outgoing, images, regions, .. } = &mut self.0;
        for matrix in [vectors, &mut loads.projection, &mut outgoing.projection] {
            matrix.truncate(matrix.nrows(), 0);
        }
        images.fill_with(Columns::empty);
        regions.iter_mut().for_each(RegionBasis::restart);
    }
}

/// What is observed of order m at each sample, and the number of factorisations. `advance` is told of each share of the work.
pub fn sweep<T>(
    shared: &Discretisation,
    excitation: &dyn Excitation,
    m: usize,
    samples: &[SpectralPoint],
    observe: Observable<T>,
    advance: &dyn Fn(f64),
) -> Result<(Vec<T>, usize)> {
    let (mut model, done) =
        (Observed(Sweeper::new(shared, excitation, m, samples), observe), std::cell::Cell::new(0.0));
    let outputs = oseen_adapt::sweep::sweep(&mut model, samples.len(), |share| advance(share - done.replace(share)))?;
    Ok((outputs, model.0.solves.iter().sum()))
}
