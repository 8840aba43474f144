//! The total field of one azimuthal order in one [sampled region](crate::sampling), at all wavelengths.
//!
//! It is a combination of a few real fields: first those that span the background, and then the vectors of the reduced
//! basis. The loss is then a small quadratic form of its coordinates, and the moments a small linear one.
//!
//! Cases are those of [`crate::excitation`]. Complex vectors are pairs of real columns.

use crate::excitation::Background;
use crate::reduction::{extend_symmetric, low_rank};
use crate::sampling::SampledRegion;
use crate::scene::{Scene, SpectralPoint};
use crate::system::{Integrand, MeridianSystem, add_weighted};
use oseen_adapt::basis::weighted;
use oseen_numerics::Complex64;
use oseen_numerics::dense::{
    Mat, MatRef, Scalar, Update, add_to_rows, append_columns, gather_rows, join_parts, joined, multiply, product,
};

/// One of the six amplitudes of each of the real fields.
struct Amplitude {
    /// [`crate::space::Space::table`] of each cell.
    tables: Vec<Mat<f64>>,
    /// At the quadrature points, and the integrals of their products.
    values: Mat<f64>,
    gram: Mat<f64>,
    /// On the grid. Beside a conductor, also those of the weak form's terms in eps and in `1 / mu`.
    moments: [Mat<f64>; 3],
}

pub struct RegionBasis<'a> {
    pub sampled: &'a SampledRegion,
    integrands: &'a [Integrand],
    /// Three, or six where the curls are needed too.
    amplitudes: Vec<Amplitude>,
    /// The real fields that span the backgrounds, on the grid, and the coordinates of each case's.
    on_grid: Mat<f64>,
    background: Mat<f64>,
    keeps_moments: bool,
}

/// The integral of `Im (|c|^2 / mu - k^2 eps |a|^2)`, the same without conjugates, and the moments, by amplitude and by
/// point of the grid.
pub struct Response {
    pub loss: f64,
    pub loss_phasor: Complex64,
    pub moments: Vec<Complex64>,
}

impl<'a> RegionBasis<'a> {
    /// `background` gives so many amplitudes, which are kept to an `accuracy`.
    pub fn new(
        scene: &Scene,
        sampled: &'a SampledRegion,
        system: &MeridianSystem,
        samples: &[SpectralPoint],
        background: &dyn Fn(usize) -> Option<Background>,
        accuracy: f64,
        keeps_moments: bool,
    ) -> Self {
        let is_magnetic = samples.iter().any(|sample| sampled.contrasts(sample)[3] != Complex64::ZERO);
        let (all, has_curls) = (Integrand::all(scene, sampled.region), is_magnetic || !sampled.cutoff.is_empty());
        let (integrands, count) = if has_curls { (all, 6) } else { (&all[..all.len() - 1], 3) };
        let amplitude = |component: usize| {
            let (space, functions) = (system.space, system.functions(component..component + 1));
            let table = |&cell: &usize| space.table(system.m, &space.cells[cell], component, functions.clone());
            Amplitude {
                tables: sampled.cells.iter().map(table).collect(),
                values: Mat::new(),
                gram: Mat::new(),
                moments: [0; 3].map(|_| Mat::new()),
            }
        };
        let (points, k) = (sampled.interpolation.ncols(), samples[0].k);
        let Background { mut fields, blend } =
            background(count).unwrap_or(Background { fields: Mat::zeros(count * points, 0), blend: None });
        let scale_curls = |fields: &mut Mat<f64>, factor: f64| {
            for index in 0..fields.ncols() {
                fields.col_as_slice_mut(index)[3 * points..].iter_mut().for_each(|it| *it *= factor);
            }
        };
        // A curl counts as much as its field, once it is divided by k.
        scale_curls(&mut fields, k.recip());
        let [mut on_grid, coordinates] = low_rank(fields, accuracy);
        scale_curls(&mut on_grid, k);
        let background = blend.map(|it| product(coordinates.as_ref(), it.as_ref())).unwrap_or(coordinates);
        let at_points = |i: usize| product(sampled.interpolation.as_ref(), on_grid.subrows(i * points, points));
        let (values, amplitudes) = ((0..count).map(at_points).collect(), (0..count).map(amplitude).collect());
        let mut basis = Self { sampled, integrands, amplitudes, on_grid, background, keeps_moments };
        basis.append(values);
        basis
    }

    /// Takes in more fields, given for each amplitude at the quadrature points.
    fn append(&mut self, fields: Vec<Mat<f64>>) {
        let SampledRegion { cutoff, weights, interpolation, .. } = self.sampled;
        for (i, (amplitude, new)) in self.amplitudes.iter_mut().zip(&fields).enumerate() {
            let mut sources = vec![weighted(weights, new.as_ref())];
            append_columns(&mut amplitude.values, new.as_ref());
            extend_symmetric(&mut amplitude.gram, &product(amplitude.values.transpose(), sources[0].as_ref()));
            if !cutoff.is_empty() {
                let of_eps = |row: usize, index: usize| if i < 3 { cutoff[row].0 * new[(row, index)] } else { 0.0 };
                let of_mu = |row: usize, index: usize| {
                    let ((share, slope), c) = (cutoff[row], [3, 4, 5].map(|it| fields[it][(row, index)]));
                    let turned = [c[1] * slope.im, c[0] * slope.im - c[2] * slope.re, -c[1] * slope.re];
                    if i < 3 { turned[i] } else { share * c[i - 3] }
                };
                for term in [&of_eps as &dyn Fn(usize, usize) -> f64, &of_mu] {
                    sources.push(Mat::from_fn(new.nrows(), new.ncols(), |row, index| weights[row] * term(row, index)));
                }
            }
            for (moments, sources) in amplitude.moments.iter_mut().zip(sources).filter(|_| self.keeps_moments) {
                append_columns(moments, product(interpolation.transpose(), sources.as_ref()).as_ref());
            }
        }
    }

    /// Each cell's unknowns that have one of the amplitudes, its table, and its first point.
    fn by_cell<'s>(
        &'s self,
        system: &'s MeridianSystem,
        component: usize,
    ) -> impl Iterator<Item = (&'s [usize], &'s Mat<f64>, usize)> {
        let functions = system.functions(component..component + 1);
        let cells = self.sampled.cells.iter().zip(&self.amplitudes[component].tables).enumerate();
        cells.map(move |(number, (&cell, table))| {
            (&system.space.cells[cell].unknowns[functions.clone()], table, number * table.ncols())
        })
    }

    /// Takes in more vectors of the reduced basis.
    pub fn add(&mut self, system: &MeridianSystem, vectors: MatRef<'_, f64>) {
        let at_points = |component: usize| {
            let mut values = Mat::zeros(self.sampled.weights.len(), vectors.ncols());
            for (unknowns, table, first) in self.by_cell(system, component).filter(|it| !it.0.is_empty()) {
                let own = values.as_mut().subrows_mut(first, table.ncols());
                multiply(own, Update::Add, table.transpose(), gather_rows(vectors, unknowns).as_ref());
            }
            values
        };
        self.append((0..self.amplitudes.len()).map(at_points).collect());
    }

    /// Drops the vectors of the reduced basis.
    pub fn restart(&mut self) {
        let rank = self.background.nrows();
        for Amplitude { values, gram, moments, .. } in &mut self.amplitudes {
            gram.truncate(rank, rank);
            moments.iter_mut().chain([values]).for_each(|it| it.truncate(it.nrows(), rank.min(it.ncols())));
        }
    }

    /// Real vectors that span the loads: for each integrand, the integrals of the background's fields against every function.
    pub fn loads(&self, system: &MeridianSystem) -> Mat<f64> {
        let rank = self.background.nrows();
        let mut loads = Mat::zeros(system.space.size, rank * self.integrands.len());
        for (index, integrand) in self.integrands.iter().enumerate().filter(|_| rank > 0) {
            for component in integrand.components() {
                let sources = weighted(&self.sampled.weights, self.amplitudes[component].values.subcols(0, rank));
                for (unknowns, table, first) in self.by_cell(system, component).filter(|it| !it.0.is_empty()) {
                    let local = product(table.as_ref(), sources.subrows(first, table.ncols()));
                    add_to_rows(loads.as_mut().subcols_mut(index * rank, rank), unknowns, local.as_ref());
                }
            }
        }
        loads
    }

    fn background_of(&self, case: usize) -> Vec<Complex64> {
        if self.background.nrows() == 0 { Vec::new() } else { join_parts(self.background.as_ref(), case) }
    }

    /// The factors on [`Self::loads`] that make the load of one case.
    pub fn load_factors(&self, sample: &SpectralPoint, case: usize) -> Vec<Complex64> {
        let (contrasts, background) = (self.sampled.contrasts(sample), self.background_of(case));
        let of = |integrand: &Integrand| contrasts[integrand.components().start];
        self.integrands.iter().map(of).flat_map(|contrast| background.iter().map(move |it| it * contrast)).collect()
    }

    /// The same for the derivative of a particle's loss by the scattered field, as far as that comes from the background.
    pub fn loss_factors(&self, sample: &SpectralPoint, case: usize) -> Vec<Complex64> {
        let (background, share) =
            (self.background_of(case), if self.sampled.region.filling.is_some() { 2.0 } else { 0.0 });
        let of = |integrand: &Integrand| integrand.components().start;
        let losses = self.integrands.iter().map(of).map(|i| share * self.weights(sample, i)[1 + i / 3].im);
        losses.flat_map(|loss| background.iter().map(move |it| it.conj() * loss)).collect()
    }

    /// The coordinates of the total fields of some cases, given those of the scattered ones.
    fn totals(&self, case: impl Fn(usize) -> usize, solutions: MatRef<'_, f64>) -> Mat<f64> {
        let rank = self.background.nrows();
        let mut totals = Mat::zeros(rank + solutions.nrows(), solutions.ncols());
        totals.as_mut().subrows_mut(rank, solutions.nrows()).copy_from(solutions);
        for index in (0..totals.ncols()).filter(|_| rank > 0) {
            let own = self.background.col_as_slice(2 * case(index / 2) + index % 2);
            totals.col_as_slice_mut(index)[..rank].copy_from_slice(own);
        }
        totals
    }

    /// The factors on the three [`Amplitude::moments`] of one amplitude. The second or the third weighs its loss too.
    fn weights(&self, sample: &SpectralPoint, component: usize) -> [Complex64; 3] {
        let own = sample.constants(self.sampled.region);
        [self.sampled.contrasts(sample)[component], -sample.k * sample.k * own.eps[component % 3], own.mu.inv()]
    }

    /// For each of some wavelengths with the first of its cases, two matrices over those cases: the integrals of one's
    /// background against another's sources, and the loss between their total fields. `solutions` is as for [`Self::responses`].
    pub fn reactions(&self, samples: &[(usize, &SpectralPoint)], solutions: &Mat<f64>) -> Vec<[Mat<Complex64>; 2]> {
        let (rank, points) = (self.background.nrows(), self.sampled.interpolation.ncols());
        let (size, width) = (rank + solutions.nrows(), solutions.ncols() / samples.len());
        let tested = |(i, amplitude): (usize, &Amplitude)| -> Vec<Mat<f64>> {
            let terms = amplitude.moments.iter().filter(|it| it.ncols() > 0 && !self.sampled.is_conductor);
            terms.map(|it| product(self.on_grid.subrows(i * points, points).transpose(), it.as_ref())).collect()
        };
        let tested: Vec<_> = self.amplitudes.iter().enumerate().map(tested).collect();
        let of_sample = |(index, &(first, sample)): (usize, &(usize, &SpectralPoint))| {
            let (mut sources, mut gram) = (Mat::zeros(rank, size), Mat::zeros(size, size));
            for (i, (amplitude, tested)) in self.amplitudes.iter().zip(&tested).enumerate() {
                let weights = self.weights(sample, i);
                tested.iter().zip(weights).for_each(|(part, weight)| add_weighted(sources.as_mut(), weight, part));
                for j in 0..size {
                    f64::add_scaled(gram.col_as_slice_mut(j), weights[1 + i / 3].im, amplitude.gram.col_as_slice(j));
                }
            }
            let totals = self.totals(|case| first + case, solutions.subcols(index * width, width));
            let (images, totals) = (joined(&product(gram.as_ref(), totals.as_ref())), joined(&totals));
            let moments = product(sources.as_ref(), totals.as_ref());
            let conjugates = Mat::from_fn(size, width / 2, |i, j| totals[(i, j)].conj());
            [
                product(totals.subrows(0, rank).transpose(), moments.as_ref()),
                product(conjugates.transpose(), images.as_ref()),
            ]
        };
        samples.iter().enumerate().map(of_sample).collect()
    }

    /// For some cases, each with its wavelength, whose scattered fields have the coordinates `solutions`.
    ///
    /// In a perfect conductor s would multiply the error of the field by a huge contrast. Its currents are found outside
    /// instead: their overlap with a wave T is the weak form of the total field, tested with T times the cutoff.
    pub fn responses(&self, cases: &[(usize, &SpectralPoint)], solutions: &Mat<f64>) -> Vec<Response> {
        let (points, totals) = (self.sampled.interpolation.ncols(), self.totals(|it| cases[it].0, solutions.as_ref()));
        let moments = || vec![Complex64::ZERO; if self.keeps_moments { self.amplitudes.len() * points } else { 0 }];
        let mut all: Vec<_> =
            cases.iter().map(|_| Response { loss: 0.0, loss_phasor: Complex64::ZERO, moments: moments() }).collect();
        for (i, amplitude) in self.amplitudes.iter().enumerate().filter(|_| !self.sampled.is_conductor) {
            let images = product(amplitude.gram.as_ref(), totals.as_ref());
            let terms = amplitude.moments.iter().filter(|it| it.ncols() > 0);
            let moments: Vec<_> = terms.map(|it| product(it.as_ref(), totals.as_ref())).collect();
            for (case, (response, (_, sample))) in all.iter_mut().zip(cases).enumerate() {
                let weights = self.weights(sample, i);
                let loss = weights[1 + i / 3].im;
                for (value, image) in parts(&totals, case).zip(parts(&images, case)) {
                    response.loss += loss * (value.conj() * image).re;
                    response.loss_phasor += loss * value * image;
                }
                for (moments, weight) in moments.iter().zip(weights) {
                    let sums = response.moments[i * points..].iter_mut();
                    sums.zip(parts(moments, case)).for_each(|(sum, moment)| *sum += weight * moment);
                }
            }
        }
        all
    }
}

/// The complex vector whose parts are the columns `2 index` and `2 index + 1`.
pub fn parts(matrix: &Mat<f64>, index: usize) -> impl Iterator<Item = Complex64> {
    let [re, im] = [0, 1].map(|part| matrix.col_as_slice(2 * index + part));
    re.iter().zip(im).map(|(&re, &im)| Complex64::new(re, im))
}
