//! An electron that crosses the substrate beside the bodies. Its field in the bare substrate is the background.
//!
//! That field depends on the height and on the distance R from the path. It is tabulated in `ln R`, and the trapezoidal rule
//! around the axis gives its azimuthal orders.
//!
//! The bodies' share of the loss is the work of the scattered field on the electron. By reciprocity that is the overlap of
//! their sources with the field of an electron that flies the other way.

use crate::excitation::{Background, Excitation};
use crate::harmonic::Harmonic;
use crate::sampling::{SampledRegion, knot_count};
use crate::scene::{Electron, Grid, Scene, SpectralPoint};
use crate::sommerfeld::{HankelTransform, RadialField};
use crate::space::azimuthal_weight;
use oseen_numerics::chebyshev::Knots;
use oseen_numerics::dense::{Mat, Scalar, product};
use oseen_numerics::{Complex64, Result, parallel};
use std::f64::consts::{LN_10, PI};

pub struct Crossing<'a> {
    scene: &'a Scene<'a>,
    distance: f64,
    nepers: f64,
    /// In `ln R`.
    knots: Knots,
    grids: Vec<Grid>,
    /// For each wavelength: the field at the heights of each grid, of the electron and of its reverse.
    tables: Vec<(f64, Vec<[RadialField; 2]>)>,
}

/// What takes a function of R to order m at the radii of a grid: as a part along R, as that turned to phi, and along z.
type Projection = [Mat<Complex64>; 3];

impl<'a> Crossing<'a> {
    /// Its accuracy rises with the `order` of the elements, so the changes between orders show its error too.
    pub fn new(
        scene: &'a Scene,
        electron: Electron,
        samples: &[SpectralPoint],
        regions: &[SampledRegion],
        order: usize,
    ) -> Result<Self> {
        let (distance, nepers) = (electron.distance, LN_10 * (order + 2) as f64);
        let grids: Vec<Grid> = regions.iter().map(|region| region.grid.clone()).collect();
        let radii = || grids.iter().flat_map(|grid| &grid.radii);
        let nearest = radii().map(|rho| (rho - distance).abs()).fold(f64::MAX, f64::min);
        let farthest = radii().map(|rho| rho + distance).fold(0.0, f64::max);
        let densest = |it: &SpectralPoint| it.layers.iter().map(|it| it.index().re).fold(0.0, f64::max) * it.k;
        let wavenumber = samples.iter().map(|it| densest(it).max(electron.wavenumber(it))).fold(0.0, f64::max);
        let span = (farthest / nearest).ln();
        let waves = knot_count([0.0, farthest * span.min(4.0)], wavenumber, (-nepers).exp());
        let knots = Knots::between(nearest.ln(), farthest.ln(), waves + (0.25 * nepers * (1.0 + span)) as usize);
        let distances: Vec<f64> = knots.points.iter().map(|it| it.exp()).collect();
        let transform = HankelTransform::new(&scene.faces, samples, &distances, nepers)?;
        let of_sample = |sample: &SpectralPoint| {
            let k_z = sample.k / electron.velocity;
            let both = |grid: &Grid| [k_z, -k_z].map(|k_z| transform.field(&scene.faces, sample, k_z, &grid.heights));
            (sample.k, grids.iter().map(both).collect())
        };
        let tables = parallel::map(samples, of_sample);
        Ok(Self { scene, distance, nepers, knots, grids, tables })
    }

    fn table(&self, sample: &SpectralPoint) -> &[[RadialField; 2]] {
        &self.tables.iter().find(|it| it.0 == sample.k).expect("every sample has a table").1
    }

    fn projection(&self, m: usize, grid: &Grid) -> Projection {
        let mut sums = [0; 3].map(|_| Mat::<Complex64>::zeros(grid.radii.len(), self.knots.points.len()));
        for (row, &rho) in grid.radii.iter().enumerate() {
            // Order n falls as the n-th power of the ratio of rho and the distance, and the rule mistakes `2 count - m` for m.
            let count = m + 4 + self.knots.points.len() / 2 + (self.nepers / (rho / self.distance).ln().abs()) as usize;
            for step in 0..count {
                let phi = PI * (step as f64 + 0.5) / count as f64;
                let (away, turn) = (rho - Complex64::from_polar(self.distance, phi), Complex64::cis(m as f64 * phi));
                let (unit, weight) = (away / away.norm(), if m == 0 { 1.0 } else { 2.0 } / count as f64);
                let factors = [unit.re * turn.re, unit.im * turn.im, turn.re];
                for (knot, share) in self.knots.blend(away.norm().ln()).into_iter().enumerate() {
                    (0..3).for_each(|part| sums[part][(row, knot)].re += weight * share * factors[part]);
                }
            }
        }
        sums
    }

    /// For each sample, the share of order m in the loss. `harmonics` hold the moments of the sources.
    pub fn losses(&self, m: usize, samples: &[SpectralPoint], harmonics: &[Vec<Harmonic>]) -> Vec<f64> {
        let projections: Vec<_> = self.grids.iter().map(|grid| self.projection(m, grid)).collect();
        let loss = |(sample, harmonics): (&SpectralPoint, &Vec<Harmonic>)| {
            let regions = self.table(sample).iter().zip(&projections).zip(&harmonics[0].moments);
            let overlaps = regions.map(|(([_, reverse], projection), moments)| {
                Complex64::dot(moments, &amplitudes(projection, reverse, 6)[..moments.len()])
            });
            -overlaps.sum::<Complex64>().im * azimuthal_weight(m) * self.scene.power_unit(sample)
                / sample.medium_wavenumber()
        };
        samples.iter().zip(harmonics).map(loss).collect()
    }
}

/// The first so many of the six amplitudes, each at the points of a grid.
fn amplitudes(projection: &Projection, field: &RadialField, components: usize) -> Vec<Complex64> {
    let (size, mut values) = (projection[0].nrows() * field[0].ncols(), Vec::new());
    for (factor, part) in [(0, 0), (1, 0), (2, 1), (1, 2), (0, 2)].into_iter().take(components) {
        let own = product(projection[factor].as_ref(), field[part].as_ref());
        values.extend((0..size).map(|point| own[(point / own.ncols(), point % own.ncols())]));
    }
    values.resize(components * size, Complex64::ZERO);
    values
}

impl Excitation for Crossing<'_> {
    fn parities(&self, _: usize) -> Vec<bool> {
        vec![false]
    }

    /// The field at the distance of the axis, or of the outer rim, stands for that of a whole region.
    fn load_size(&self, sample: &SpectralPoint, regions: &[SampledRegion]) -> f64 {
        let of = |(region, [field, _]): (&SampledRegion, &[RadialField; 2])| {
            let middle = self.distance.max(region.grid.radii[region.grid.radii.len() - 1]).ln();
            let row = self.knots.points.partition_point(|&it| it < middle).min(self.knots.points.len() - 1);
            let [radial, axial, curl] = field.each_ref().map(|it| it.row(row).squared_norm_l2() / it.ncols() as f64);
            region.load_size(sample, [radial, 0.0, axial, 0.0, curl, 0.0])
        };
        regions.iter().zip(self.table(sample)).map(of).sum()
    }

    fn background(&self, m: usize, samples: &[SpectralPoint], grid: &Grid, components: usize) -> Option<Background> {
        let region = self.grids.iter().position(|it| it.radii == grid.radii && it.heights == grid.heights)?;
        let projection = self.projection(m, grid);
        let of = |sample| amplitudes(&projection, &self.table(sample)[region][0], components);
        Some(Background::of_cases(&samples.iter().map(of).collect::<Vec<_>>()))
    }
}
