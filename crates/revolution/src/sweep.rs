//! One azimuthal order at many wavelengths, as a model for the reduced-basis sweep of [`oseen_adapt::sweep`].
//!
//! Both parities share the basis and the factors.

use crate::background::PlaneWaves;
use crate::layout::Layout;
use crate::sampling::{Case, RegionFields, SampledRegion};
use crate::scene::{Parity, Scene, Source, SpectralPoint};
use crate::space::{Space, azimuthal_weight};
use crate::system::{MeridianSystem, add_weighted};
use oseen_adapt::basis::{extend, length};
use oseen_adapt::sweep::{ReducedModel, Trial, TrialOf};
use oseen_mesh::planar::Location;
use oseen_numerics::dense::{
    Mat, Update, add_to_rows, append_columns, gather_rows, join_parts, lu_solve_all, multiply, paired, product,
    split_parts,
};
use oseen_numerics::method::Sweep;
use oseen_numerics::{Complex64, Error, Result};
use std::f64::consts::PI;

/// The size at which the basis starts afresh.
pub const MOST_VECTORS: usize = 80;
/// Full solves at one wavelength after which its residual is taken to be round-off.
const MOST_SOLVES: usize = 2;

/// What all azimuthal orders share.
pub struct Discretisation<'a> {
    pub scene: &'a Scene<'a>,
    pub layout: &'a Layout,
    pub space: &'a Space<'a>,
    pub regions: &'a [SampledRegion],
    pub dipole: Option<Location>,
    /// The residual that closes a wavelength, relative to the load of all azimuthal orders.
    pub target: f64,
    pub keeps_fields: bool,
}

/// One parity of one azimuthal order at one wavelength. Powers are in the units of the result.
pub struct Harmonic {
    /// In each core and coating.
    pub absorbed: Vec<f64>,
    /// Their sum without conjugates. It has a phase, which shows a shifted resonance even at its peak.
    pub absorption_phasor: Complex64,
    /// What the substrate and the matched layer take from the scattered field.
    pub outflow: f64,
    /// For each sampled region and then any dipole, by amplitude and by point of its grid.
    pub moments: Vec<Vec<Complex64>>,
    /// The unknowns, if they are kept.
    pub field: Vec<Complex64>,
    pub residual: f64,
}

struct Sweeper<'a> {
    shared: &'a Discretisation<'a>,
    m: usize,
    system: MeridianSystem<'a>,
    regions: Vec<RegionFields<'a>>,
    samples: &'a [SpectralPoint],
    /// For each sample, what its residual is measured against, and its full solves so far.
    scales: Vec<f64>,
    solves: Vec<usize>,
    /// The basis is orthonormal in this.
    metric: Vec<f64>,
    vectors: Mat<f64>,
    /// For each term: its product with the vectors, at its rows, and the projection of that.
    images: Vec<(Mat<f64>, Mat<f64>)>,
}

impl Discretisation<'_> {
    fn waves<'s>(&'s self, sample: &'s SpectralPoint) -> Option<PlaneWaves<'s>> {
        let Source::Wave(direction) = self.scene.source else { return None };
        Some(PlaneWaves { faces: &self.scene.faces, sample, direction, index: self.scene.source_index(sample) })
    }

    /// The size of the load of all azimuthal orders. That of a dipole has no limit, so its radiated part stands for it.
    fn scale(&self, sample: &SpectralPoint) -> f64 {
        let scene = self.scene;
        let Some(waves) = self.waves(sample) else {
            return (sample.k * scene.source_index(sample) / scene.power_unit(sample) / PI).sqrt();
        };
        let of = |&parity: &Parity| {
            parity.amplitude.powi(2) * self.regions.iter().map(|it| it.load_size(&waves, parity)).sum::<f64>()
        };
        scene.parities.iter().map(of).sum::<f64>().sqrt()
    }

    /// A dipole's source along rho, phi and z. Alone in the medium its field is `exp(-jkr) / kr` far broadside.
    fn dipole_moment(&self, m: usize, (sample, parity): Case) -> Option<[f64; 3]> {
        let Source::Dipole { moment: [rho, phi, z], .. } = self.scene.source else { return None };
        let strength = 4.0 * PI / (sample.k * self.scene.source_index(sample) * azimuthal_weight(m));
        Some(if parity.is_odd { [0.0, phi, 0.0] } else { [rho, 0.0, z] }.map(|part| part * strength))
    }
}

impl Sweeper<'_> {
    fn cases(&self, samples: &[usize]) -> Vec<Case<'_>> {
        let parities = &self.shared.scene.parities;
        samples.iter().flat_map(|&sample| parities.iter().map(move |&parity| (&self.samples[sample], parity))).collect()
    }

    /// The background field in each region.
    fn backgrounds(&self, cases: &[Case]) -> Vec<Mat<f64>> {
        let waves: Vec<_> =
            cases.iter().filter_map(|&(sample, parity)| Some((self.shared.waves(sample)?, parity))).collect();
        self.regions
            .iter()
            .map(|it| if waves.is_empty() { it.zeros(cases.len()) } else { it.background(&waves) })
            .collect()
    }

    fn loads(&self, cases: &[Case], backgrounds: &[Mat<f64>]) -> Mat<f64> {
        let space = self.shared.space;
        let mut loads = Mat::zeros(space.size, 2 * cases.len());
        if let Some(location) = self.shared.dipole {
            let moment = |axis: usize, index: usize| {
                self.shared.dipole_moment(self.m, cases[index]).map_or(0.0, |it| it[axis]).into()
            };
            let local = product(space.table_at(self.m, location).as_ref(), paired(3, cases.len(), moment).as_ref());
            add_to_rows(loads.as_mut(), &space.cells[location.cell].unknowns, local.as_ref());
            return loads;
        }
        for (region, background) in self.regions.iter().zip(backgrounds) {
            region.add_loads(&region.sources(background, cases), loads.as_mut());
        }
        loads
    }

    /// The Galerkin solutions for some loads, which become their residuals. Where the projected matrix is singular the
    /// solution stays zero, and the residual tells.
    fn galerkin(&self, cases: &[Case], loads: &mut Mat<f64>) -> Mat<f64> {
        let (count, parities) = (self.vectors.ncols(), self.shared.scene.parities.len());
        let (projected, mut solutions) =
            (product(self.vectors.transpose(), loads.as_ref()), Mat::zeros(count, loads.ncols()));
        let weights: Vec<Vec<_>> =
            cases.iter().map(|case| self.system.terms.iter().map(|it| it.weight(case.0)).collect()).collect();
        for first in (0..cases.len()).step_by(parities).filter(|_| count > 0) {
            let mut system = Mat::<Complex64>::zeros(count, count + parities);
            for ((_, projection), &weight) in self.images.iter().zip(&weights[first]) {
                add_weighted(&mut system, weight, projection);
            }
            (0..parities).for_each(|i| {
                system.col_as_slice_mut(count + i).copy_from_slice(&join_parts(projected.as_ref(), first + i))
            });
            if lu_solve_all(system.as_mut()).is_some() {
                let own = paired(count, parities, |row, i| system[(row, count + i)]);
                solutions.as_mut().subcols_mut(2 * first, 2 * parities).copy_from(own);
            }
        }
        // Terms with the same rows share one sum.
        let rows_of = |term: usize| &self.system.terms[term].matrix.rows.unknowns;
        let terms: Vec<usize> = (0..self.images.len()).filter(|_| count > 0).collect();
        for group in terms.chunk_by(|&a, &b| rows_of(a) == rows_of(b)) {
            let mut sum = Mat::zeros(rows_of(group[0]).len(), loads.ncols());
            for &index in group {
                let factor = |row: usize, case: usize| {
                    -weights[case][index] * Complex64::new(solutions[(row, 2 * case)], solutions[(row, 2 * case + 1)])
                };
                multiply(
                    sum.as_mut(),
                    Update::Add,
                    self.images[index].0.as_ref(),
                    paired(count, cases.len(), factor).as_ref(),
                );
            }
            add_to_rows(loads.as_mut(), rows_of(group[0]), sum.as_ref());
        }
        solutions
    }

    /// Of one sample, whose cases begin at `first`, relative to its scale.
    fn residual_norm(&self, sample: usize, residuals: &Mat<f64>, first: usize) -> f64 {
        let weights: Vec<f64> = self.system.energies(&self.samples[sample]).into_iter().map(f64::recip).collect();
        let norm = length(&weights, residuals.subcols(2 * first, 2 * self.shared.scene.parities.len()));
        if norm == 0.0 { 0.0 } else { norm / self.scales[sample] }
    }

    /// `totals` begin as the background fields.
    fn harmonics(&self, cases: &[Case], solutions: &Mat<f64>, mut totals: Vec<Mat<f64>>) -> Vec<Harmonic> {
        let (scene, scattered) = (self.shared.scene, product(self.vectors.as_ref(), solutions.as_ref()));
        self.regions.iter().zip(&mut totals).for_each(|(region, total)| region.add_fields(scattered.as_ref(), total));
        let moments: Vec<_> =
            self.regions.iter().zip(&totals).map(|(region, total)| region.moments(total, cases)).collect();
        let harmonic = |(case, &(sample, parity)): (usize, &Case)| {
            let unit = azimuthal_weight(self.m) * scene.power_unit(sample) / (sample.k * scene.source_index(sample));
            let (mut absorbed, mut absorption_phasor) = (vec![0.0; scene.fillings.len()], Complex64::ZERO);
            for (region, total) in self.regions.iter().zip(&totals) {
                let Some(filling) = region.sampled.region.filling else { continue };
                let (loss, phasor) = region.loss(total, cases, case);
                absorbed[filling] += unit * loss;
                absorption_phasor += unit * phasor;
            }
            let own = solutions.subcols(2 * case, 2);
            let outside =
                self.system.terms.iter().zip(&self.images).filter(|(term, _)| term.kind.region.filling.is_none());
            let losses =
                outside.map(|(term, (_, projection))| (term.weight(sample).im, projection)).filter(|it| it.0 != 0.0);
            let outflow = losses.map(|(loss, projection)| {
                let forms = product(own.transpose(), product(projection.as_ref(), own).as_ref());
                unit * loss * (forms[(0, 0)] + forms[(1, 1)])
            });
            let of_region = |(region, moments): (&RegionFields, &Mat<f64>)| {
                (0..region.components).flat_map(|it| join_parts(moments.as_ref(), it * cases.len() + case)).collect()
            };
            let dipole =
                self.shared.dipole_moment(self.m, (sample, parity)).map(|moment| moment.map(Complex64::from).to_vec());
            Harmonic {
                absorbed,
                absorption_phasor,
                outflow: outflow.sum(),
                moments: self.regions.iter().zip(&moments).map(of_region).chain(dipole).collect(),
                field: if self.shared.keeps_fields { join_parts(scattered.as_ref(), case) } else { Vec::new() },
                residual: 0.0,
            }
        };
        cases.iter().enumerate().map(harmonic).collect()
    }

    /// Adds the real and the imaginary part of each field to the basis.
    fn add(&mut self, fields: &[Vec<Complex64>]) {
        let first = self.vectors.ncols();
        for parts in fields.iter().map(|field| split_parts(field)) {
            extend(&self.metric, &mut self.vectors, parts.as_ref(), 1e-13 * length(&self.metric, parts.as_ref()));
        }
        let (vectors, count) = (&self.vectors, self.vectors.ncols());
        for (term, (image, projection)) in self.system.terms.iter().zip(&mut self.images) {
            let new = term.matrix.apply(vectors.get(.., first..));
            let tested = product(gather_rows(vectors.as_ref(), &term.matrix.rows.unknowns).transpose(), new.as_ref());
            let entry = |i: usize, j: usize| {
                if j >= first {
                    tested[(i, j - first)]
                } else if i >= first {
                    tested[(j, i - first)]
                } else {
                    projection[(i, j)]
                }
            };
            *projection = Mat::from_fn(count, count, entry);
            append_columns(image, new.as_ref());
        }
    }
}

impl ReducedModel for Sweeper<'_> {
    /// One for each parity.
    type Output = Vec<Harmonic>;
    type Residual = Mat<f64>;
    const TRIALS: usize = 12;

    fn solve_reduced(&self, samples: &[usize]) -> Result<Vec<TrialOf<Self>>> {
        let (cases, parities) = (self.cases(samples), self.shared.scene.parities.len());
        let backgrounds = self.backgrounds(&cases);
        let mut residuals = self.loads(&cases, &backgrounds);
        let solutions = self.galerkin(&cases, &mut residuals);
        let norms: Vec<f64> =
            samples.iter().enumerate().map(|(i, &it)| self.residual_norm(it, &residuals, i * parities)).collect();
        let is_accepted = |i: usize| norms[i] <= self.shared.target || self.solves[samples[i]] == MOST_SOLVES;
        let accepted: Vec<usize> = (0..cases.len()).filter(|case| is_accepted(case / parities)).collect();
        let chosen = |matrix: &Mat<f64>| {
            let mut kept = Mat::zeros(matrix.nrows(), matrix.ncols() / cases.len() * accepted.len());
            for index in 0..kept.ncols() {
                let (component, case) = (index / 2 / accepted.len(), accepted[index / 2 % accepted.len()]);
                kept.col_as_slice_mut(index)
                    .copy_from_slice(matrix.col_as_slice(2 * (component * cases.len() + case) + index % 2));
            }
            kept
        };
        let own: Vec<_> = accepted.iter().map(|&case| cases[case]).collect();
        let found = if own.is_empty() {
            Vec::new()
        } else {
            self.harmonics(&own, &chosen(&solutions), backgrounds.iter().map(chosen).collect())
        };
        let mut found = found.into_iter();
        let trial = |(i, &residual): (usize, &f64)| match is_accepted(i) {
            true => Trial::Accepted(found.by_ref().take(parities).map(|it| Harmonic { residual, ..it }).collect()),
            false => {
                let own = residuals.subcols(2 * i * parities, 2 * parities).to_owned();
                Trial::Rejected { excess: residual / self.shared.target, residual: own }
            }
        };
        Ok(norms.iter().enumerate().map(trial).collect())
    }

    fn enrich(&mut self, sample: usize, residuals: Mat<f64>, _: &[usize]) -> Result<Option<Self::Output>> {
        self.solves[sample] += 1;
        let wavelength = self.samples[sample].wavelength;
        let at_wavelength =
            |error: Error| Error { message: format!("at {wavelength} nm, {}.", error.message), ..error };
        let factors = self.system.factor(&self.samples[sample]).map_err(at_wavelength)?;
        let mut fields: Vec<_> =
            (0..residuals.ncols() / 2).map(|index| join_parts(residuals.as_ref(), index)).collect();
        fields.iter_mut().for_each(|field| factors.solve(field));
        self.add(&fields);
        Ok(None)
    }

    fn is_full(&self) -> bool {
        self.vectors.ncols() >= if self.shared.scene.problem.sweep == Sweep::Every { 1 } else { MOST_VECTORS }
    }

    fn restart(&mut self) {
        self.vectors = Mat::zeros(self.vectors.nrows(), 0);
        self.images.fill((Mat::new(), Mat::new()));
    }
}

/// The parities of order m at each sample, and the number of factorisations. `advance` is told of each share of the work.
pub fn sweep(
    shared: &Discretisation,
    m: usize,
    samples: &[SpectralPoint],
    advance: &dyn Fn(f64),
) -> Result<(Vec<Vec<Harmonic>>, usize)> {
    let Discretisation { scene, layout, space, regions, .. } = *shared;
    let system = MeridianSystem::new(scene, layout, space, m);
    let mut sweeper = Sweeper {
        shared,
        m,
        regions: regions.iter().map(|region| RegionFields::new(region, space, m, samples)).collect(),
        samples,
        scales: samples.iter().map(|sample| shared.scale(sample)).collect(),
        solves: vec![0; samples.len()],
        metric: system.energies(&samples[samples.len() / 2]),
        vectors: Mat::zeros(space.size, 0),
        images: vec![(Mat::new(), Mat::new()); system.terms.len()],
        system,
    };
    let done = std::cell::Cell::new(0.0);
    let harmonics =
        oseen_adapt::sweep::sweep(&mut sweeper, samples.len(), |share| advance(share - done.replace(share)))?;
    Ok((harmonics, sweeper.solves.iter().sum()))
}
