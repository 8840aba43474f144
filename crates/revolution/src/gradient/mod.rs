//! Derivatives of the absorption and the outflow by adjoint solves. See docs/gradients.md.
//!
//! With the factors w of the weak form on the six amplitudes, the contrasts s and the background b, each of the two powers is
//! the value of the Lagrangian
//!
//! `L = integral of Im(w) |e + b|^2 + Re l (s b - w e)`,
//!
//! whose first term is taken over the particles, or over the rest with b = 0. At the solution e and its adjoint l, L does not
//! change with either. So a derivative is that of L alone, while the mesh moves with the surfaces and keeps its cells.
//! That is exact for the discrete problem. The costly part of it is the same for every variation.

mod density;
mod motion;
pub mod variation;

use crate::beam::AngularSpectrum;
use crate::excitation::{Excitation, PlaneWave};
use crate::layout::Layout;
use crate::sampling::SampledRegion;
use crate::scene::{Region, Scene, Source, SpectralPoint};
use crate::space::{Space, azimuthal_weight};
use crate::sweep::adjoint::GOALS;
use crate::sweep::{Accepted, Sweeper};
use density::{Densities, FIELDS, MaterialFactors, ROW_BLOCK, Weights};
use motion::Motion;
use oseen_numerics::dense::{Mat, Scalar, Update, add_to_rows, gather_rows, joined, multiply, paired, product};
use oseen_numerics::simd::dispatch;
use oseen_numerics::{Complex64, Result, abort};
use std::collections::BTreeMap;

/// The derivatives of the absorption and of the outflow.
pub type Slopes = [f64; GOALS];

fn weights(sample: &SpectralPoint, region: Region) -> Weights {
    let of = |it: crate::scene::Constants| -> [Complex64; 6] {
        std::array::from_fn(|i| if i < 3 { -sample.k * sample.k * it.eps[i] } else { it.mu.inv() })
    };
    let (own, around) = (of(sample.constants(region)), of(sample.layers[region.layer].into()));
    Weights { own, contrast: std::array::from_fn(|i| around[i] - own[i]) }
}

/// The factor from a loss in the weak form to a result, but for the azimuthal weight.
fn unit(scene: &Scene, sample: &SpectralPoint) -> f64 {
    scene.power_unit(sample) / (sample.k * scene.source_index(sample))
}

/// From the values of a polynomial at some points to its derivatives there.
fn differentiation(points: &[f64]) -> Mat<f64> {
    let others = |own: usize| points.iter().enumerate().filter(move |it| it.0 != own).map(move |it| points[own] - it.1);
    let span = points[points.len() - 1] - points[0];
    let products: Vec<f64> = (0..points.len()).map(|own| others(own).map(|it| 4.0 * it / span).product()).collect();
    Mat::from_fn(points.len(), points.len(), |i, j| match i == j {
        true => others(i).map(f64::recip).sum(),
        false => products[i] / products[j] / (points[i] - points[j]),
    })
}

/// What one cell needs at every azimuthal order and wavelength, as in [`Densities`].
struct CellTables {
    cell: usize,
    points: Mat<f64>,
    matched: Option<Mat<f64>>,
    /// A row for each function of V, whose numbers these are.
    motion: Mat<f64>,
    functions: Vec<usize>,
}

pub struct Gradient<'a> {
    scene: &'a Scene<'a>,
    space: &'a Space<'a>,
    /// Those that any variation changes.
    cells: Vec<CellTables>,
    /// For the radial and the axial component of V: a row for each function, and a column for each variation.
    velocities: [Mat<f64>; 2],
}

/// One region's background on its grid, and the factors on its change, as in [`Densities`].
struct OnGrid<'a> {
    sampled: &'a SampledRegion,
    amplitudes: usize,
    values: Mat<f64>,
    factors: Mat<f64>,
}

/// Some wavelengths of one azimuthal order.
struct Batch<'a> {
    sweeper: &'a Sweeper<'a>,
    samples: Vec<SpectralPoint>,
    /// The same in each variation.
    varied: Vec<Vec<SpectralPoint>>,
    cases: usize,
}

impl Batch<'_> {
    /// Its rows go by amplitude, and then by point.
    fn background(&self, light: &dyn Excitation, samples: &[SpectralPoint], region: &OnGrid) -> Mat<f64> {
        let own = light.background(self.sweeper.system.m, samples, &region.sampled.grid, region.amplitudes);
        let own = own.expect("only waves and beams are varied");
        own.blend.map(|blend| product(own.fields.as_ref(), blend.as_ref())).unwrap_or(own.fields)
    }

    fn on_grid<'r>(&self, light: &dyn Excitation, sampled: &'r SampledRegion) -> OnGrid<'r> {
        let mut all = self.varied.iter().flatten().chain(&self.samples);
        let amplitudes =
            if all.any(|it| sampled.contrasts(it)[3] != Complex64::ZERO || it.constants(sampled.region).mu.im != 0.0) {
                6
            } else {
                3
            };
        let (size, count, grid) = (sampled.interpolation.ncols(), sampled.grid.heights.len(), &sampled.grid);
        let [values, factors] = [FIELDS, GOALS].map(|each| Mat::zeros(size, 2 * each * amplitudes * self.cases));
        let mut region = OnGrid { sampled, amplitudes, values, factors };
        let fields = self.background(light, &self.samples, &region);
        let heights: Vec<f64> = grid.heights.iter().map(|it| it.0).collect();
        let [radial, axial] = [&grid.radii, &heights].map(|points| differentiation(points).transpose().to_owned());
        for (amplitude, index) in (0..amplitudes).flat_map(|it| (0..2 * self.cases).map(move |index| (it, index))) {
            let own = &fields.col_as_slice(index)[amplitude * size..][..size];
            let first = 2 * FIELDS * (amplitude * self.cases + index / 2) + index % 2;
            region.values.col_as_slice_mut(first).copy_from_slice(own);
            for (point, (radius, height)) in (0..size).map(|point| (point / count, point % count)).enumerate() {
                let across = radial.col_as_slice(radius).iter().zip(own[height..].iter().step_by(count));
                region.values[(point, first + 2)] = across.map(|(a, b)| a * b).sum();
                region.values[(point, first + 4)] =
                    f64::dot(axial.col_as_slice(height), &own[radius * count..][..count]);
            }
        }
        region
    }
}

impl<'a> Gradient<'a> {
    /// For the scene's variations, of which there must be some.
    pub fn new(scene: &'a Scene, layout: &Layout, space: &'a Space) -> Result<Self> {
        let Motion { coefficients, cells } = Motion::new(scene, layout, space)?;
        let changes_layers = scene.variations.iter().any(|it| it.changes_layers);
        let tables = |(index, motion): (usize, motion::CellMotion)| {
            let (cell, factors) = (&space.cells[index], layout.exterior.matched_factors(space.cells[index].centre));
            let rows = cell.points.len().next_multiple_of(ROW_BLOCK);
            let of_point = |row: usize, part: usize| [cell.weights[row], cell.points[row].position.re.recip()][part];
            let matched = |at: &dyn Fn(Complex64) -> [Complex64; 3]| {
                let all: Vec<_> = cell.points.iter().map(|point| at(point.position)).collect();
                paired(rows, 6, |row, i| {
                    all.get(row).map_or(Complex64::ZERO, |it| if i < 3 { it[i] } else { it[i - 3].inv() })
                })
            };
            (changes_layers || factors.is_none()).then(|| CellTables {
                cell: index,
                points: Mat::from_fn(
                    rows,
                    2,
                    |row, part| if row < cell.points.len() { of_point(row, part) } else { 0.0 },
                ),
                matched: factors.map(|at| matched(&at)),
                motion: Mat::from_fn(motion.values.len(), 3 * rows, |function, place| {
                    motion.values[function].get(place % rows).map_or(0.0, |it| it.0[place / rows])
                }),
                functions: motion.functions,
            })
        };
        let component =
            |axis| Mat::from_fn(coefficients.nrows() / 2, coefficients.ncols(), |i, j| coefficients[(2 * i + axis, j)]);
        let cells = cells.into_iter().enumerate().filter_map(tables).collect();
        Ok(Self { scene, space, cells, velocities: [0, 1].map(component) })
    }

    /// The factors on V's coefficients, and on the weights of each region. Those on the backgrounds go into `regions`.
    fn integrate(
        &self,
        batch: &Batch,
        fields: &Mat<f64>,
        regions: &mut [OnGrid],
    ) -> (Mat<f64>, BTreeMap<Region, Vec<MaterialFactors>>) {
        let (system, cases, rows) = (&batch.sweeper.system, batch.cases, self.cells[0].points.nrows());
        let (mut on_velocities, mut by_region) =
            (Mat::zeros(self.velocities[0].nrows(), 2 * GOALS * cases), BTreeMap::new());
        let [mut values, mut background] = [(); 2].map(|()| Mat::zeros(rows, 6 * fields.ncols()));
        let (mut on_motion, mut on_background) =
            (Mat::zeros(3 * rows, 2 * GOALS * cases), Mat::zeros(rows, 12 * GOALS * cases));
        let changes_background = self.scene.variations.iter().any(|it| it.changes_layers || it.changes_light);
        for tables in &self.cells {
            abort::poll();
            let (cell, width) = (&self.space.cells[tables.cell], fields.ncols());
            let (own, count) = (gather_rows(fields.as_ref(), &cell.unknowns), cell.points.len());
            for (amplitude, functions) in
                (0..6).map(|it| (it, system.functions(it..it + 1))).filter(|it| !it.1.is_empty())
            {
                let table = self.space.table(system.m, cell, amplitude, functions.clone());
                let target = values.get_mut(..count, amplitude * width..(amplitude + 1) * width);
                multiply(target, Update::Replace, table.transpose(), own.get(functions, ..));
            }
            let region = regions.iter_mut().find(|it| it.sampled.region == cell.region).map(|region| {
                let sampled = region.sampled;
                let place = sampled.cells.partition_point(|&it| it < tables.cell);
                (region, sampled.interpolation.subrows(place * count, count))
            });
            let amplitudes = region.as_ref().map_or(0, |it| it.0.amplitudes);
            if let Some((region, interpolation)) = &region {
                let target = background.get_mut(..count, ..amplitudes * width);
                multiply(target, Update::Replace, *interpolation, region.values.as_ref());
            }
            let (weights, on_materials): &mut (Vec<_>, Vec<_>) = by_region.entry(cell.region).or_insert_with(|| {
                let own = (0..cases).map(|case| weights(&batch.samples[case / batch.sweeper.count], cell.region));
                (own.collect(), vec![MaterialFactors::default(); GOALS * cases])
            });
            dispatch(Densities {
                fields: values.as_ref(),
                background: background.subcols(0, amplitudes * width),
                matched: tables.matched.as_ref().map(Mat::as_ref),
                points: tables.points.as_ref(),
                weights,
                goal: usize::from(cell.region.filling.is_none()),
                on_motion: &mut on_motion,
                on_background: &mut on_background,
                on_materials,
            });
            let local = product(tables.motion.as_ref(), on_motion.as_ref());
            add_to_rows(on_velocities.as_mut(), &tables.functions, local.as_ref());
            if let Some((region, interpolation)) = region.filter(|_| changes_background) {
                let own = on_background.get(..count, ..region.factors.ncols());
                multiply(region.factors.as_mut(), Update::Add, interpolation.transpose(), own);
            }
        }
        (on_velocities, by_region.into_iter().map(|(region, it)| (region, it.1)).collect())
    }

    /// Adds what the changes of the backgrounds give. `sums` has a row for each variation, and goes by case and goal.
    fn add_backgrounds(&self, batch: &Batch, regions: &[OnGrid], sums: &mut Mat<f64>) {
        for (index, varied) in
            self.scene.variations.iter().enumerate().filter(|it| it.1.changes_layers || it.1.changes_light)
        {
            let light: &dyn Excitation = match varied.scene.source {
                Source::Wave(direction) => &PlaneWave { scene: &varied.scene, direction },
                Source::Beam(beam) => &AngularSpectrum::in_scene(&varied.scene, beam, self.space.order),
                _ => unreachable!("only waves and beams are varied"),
            };
            for region in regions {
                let size = region.values.nrows();
                let fields = batch.background(light, &batch.varied[index], region);
                for (amplitude, part) in
                    (0..region.amplitudes).flat_map(|it| (0..2 * batch.cases).map(move |part| (it, part)))
                {
                    let (place, sign) = (amplitude * batch.cases + part / 2, [1.0, -1.0][part % 2]);
                    let before = region.values.col_as_slice(2 * FIELDS * place + part % 2);
                    let change: Vec<f64> =
                        fields.col_as_slice(part)[amplitude * size..].iter().zip(before).map(|(a, b)| a - b).collect();
                    for goal in 0..GOALS {
                        let factors = region.factors.col_as_slice(2 * (GOALS * place + goal) + part % 2);
                        sums[(index, part / 2 * GOALS + goal)] +=
                            sign * f64::dot(factors, &change) / varied.variation.step;
                    }
                }
            }
        }
    }

    /// The same for the admittances of the outgoing waves.
    fn add_outgoing(&self, batch: &Batch, coordinates: &Mat<f64>, sums: &mut Mat<f64>) {
        let Sweeper { system, outgoing, count, .. } = batch.sweeper;
        let Some(waves) = &system.outgoing else { return };
        let amplitudes = joined(&product(outgoing.projection.as_ref(), coordinates.as_ref()));
        for (index, varied) in self.scene.variations.iter().enumerate().filter(|it| it.1.changes_layers) {
            for case in 0..batch.cases {
                let [before, after] =
                    [&batch.samples, &batch.varied[index]].map(|it| waves.admittances(&it[case / count]));
                for (wave, (before, after)) in before.iter().zip(after).enumerate() {
                    let (change, e) = ((after - before) / varied.variation.step, amplitudes[(wave, FIELDS * case)]);
                    for goal in 0..GOALS {
                        let loss = if goal == 1 { change.im * e.norm_sqr() } else { 0.0 };
                        sums[(index, GOALS * case + goal)] +=
                            loss - (change * e * amplitudes[(wave, FIELDS * case + 1 + goal)]).re;
                    }
                }
            }
        }
    }

    /// For each case of one azimuthal order, the derivatives by each variation, but for those of [`Self::complete`].
    pub fn of_order(&self, sweeper: &Sweeper, light: &dyn Excitation, accepted: &Accepted) -> Vec<Vec<Slopes>> {
        let (Accepted { solutions, adjoints, .. }, variations) = (accepted, &self.scene.variations);
        let samples: Vec<_> = accepted.samples.iter().map(|&it| sweeper.samples[it].clone()).collect();
        let varied =
            variations.iter().map(|it| samples.iter().map(|sample| it.scene.sample(sample.index)).collect()).collect();
        let batch = &Batch { sweeper, cases: samples.len() * sweeper.count, samples, varied };
        let coordinates = Mat::from_fn(solutions.nrows(), 2 * FIELDS * batch.cases, |row, index| {
            match (index / 2 / FIELDS, index % (2 * FIELDS)) {
                (case, part @ ..2) => solutions[(row, 2 * case + part)],
                (case, part) => adjoints[(row, 2 * GOALS * case + part - 2)],
            }
        });
        let inside = sweeper.shared.regions.iter().filter(|it| it.region.filling.is_some());
        let mut regions: Vec<_> = inside.map(|it| batch.on_grid(light, it)).collect();
        let (on_velocities, on_materials) =
            self.integrate(batch, &product(sweeper.vectors.as_ref(), coordinates.as_ref()), &mut regions);

        let mut sums = Mat::zeros(variations.len(), GOALS * batch.cases);
        for (axis, velocities) in self.velocities.iter().enumerate() {
            let factors = on_velocities.subcols(axis * GOALS * batch.cases, GOALS * batch.cases);
            multiply(sums.as_mut(), Update::Add, velocities.transpose(), factors);
        }
        for (&region, all) in &on_materials {
            for (sample, all) in all.chunks(GOALS * sweeper.count).enumerate() {
                let before = weights(&batch.samples[sample], region);
                for (index, varied) in variations.iter().enumerate() {
                    let after = weights(&batch.varied[index][sample], region);
                    for (column, [of_own, of_contrast]) in (sample * all.len()..).zip(all) {
                        let part = |i: usize| {
                            of_own[i] * (after.own[i] - before.own[i])
                                + of_contrast[i] * (after.contrast[i] - before.contrast[i])
                        };
                        sums[(index, column)] += (0..6).map(part).sum::<Complex64>().re / varied.variation.step;
                    }
                }
            }
        }
        self.add_backgrounds(batch, &regions, &mut sums);
        self.add_outgoing(batch, &coordinates, &mut sums);
        let of_case = |case: usize| {
            let unit = azimuthal_weight(sweeper.system.m) * unit(self.scene, &batch.samples[case / sweeper.count]);
            (0..variations.len()).map(|index| [0, 1].map(|goal| unit * sums[(index, GOALS * case + goal)])).collect()
        };
        (0..batch.cases).map(of_case).collect()
    }

    /// Adds what the change of the light's intensity does to some powers.
    pub fn complete(scene: &Scene, sample: &SpectralPoint, powers: Slopes, all: &mut [Slopes]) {
        for (varied, slopes) in scene.variations.iter().zip(all) {
            let ratio = unit(&varied.scene, &varied.scene.sample(sample.index)) / unit(scene, sample);
            slopes
                .iter_mut()
                .zip(powers)
                .for_each(|(slope, power)| *slope += power * (ratio - 1.0) / varied.variation.step);
        }
    }
}
