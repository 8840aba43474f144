//! The fields at the quadrature points of the particles: the load that the light puts on them, and what they absorb and
//! radiate.
//!
//! With the background field b, the scattered one e solves `A e = integral of s(b) . v` for all v, where
//! `s(E) = (k^2 (eps - eps_b) a, (1 / mu_b - 1 / mu) c)` acts on the six amplitudes. By reciprocity the far field is the
//! integral of `s(b + e)` against the plane wave that comes from its direction.
//!
//! Within one layer plane waves are smooth, so each region needs them only on a small Chebyshev grid. The transpose of that
//! interpolation takes s to the grid, where it makes the region's moments.
//!
//! A matrix of fields has columns by amplitude, then by field, and then for the real and the imaginary part.

use crate::background::{PlaneWaves, amplitude_recipe, bessel, radial_factors};
use crate::scene::{Parity, Region, Scene, SpectralPoint};
use crate::space::Space;
use oseen_geometry::planar::{Point, bounds};
use oseen_numerics::Complex64;
use oseen_numerics::chebyshev::Knots;
use oseen_numerics::dense::{Mat, MatMut, MatRef, Update, add_to_rows, column_mut, gather_rows, multiply, product};
use std::collections::BTreeMap;

/// The points of a region's grid go by radius, and then by height.
#[derive(Clone)]
pub struct Grid {
    pub radii: Vec<f64>,
    /// Each with its layer.
    pub heights: Vec<(f64, usize)>,
}

/// A field at one wavelength.
pub type Case<'a> = (&'a SpectralPoint, Parity);

pub struct SampledRegion {
    pub region: Region,
    cells: Vec<usize>,
    pub grid: Grid,
    /// From the grid to the quadrature points.
    interpolation: Mat<f64>,
    weights: Vec<f64>,
    /// At each point, if the region borders a perfect conductor: a function that falls from 1 on that to 0, and its gradient.
    cutoff: Vec<(f64, Point)>,
    is_conductor: bool,
}

/// Chebyshev points that give `exp(j wavenumber x)` to an `accuracy`.
fn knots(low: f64, high: f64, wavenumber: f64, accuracy: f64) -> Knots {
    let (mut count, mut error) = (0, 2.0);
    while error > accuracy || count < 3 {
        count += 1;
        error *= wavenumber * (high - low) / 4.0 / count as f64;
    }
    Knots::between(low, high, count)
}

/// The two real columns of a complex field.
fn parts(matrix: &Mat<f64>, index: usize) -> impl Iterator<Item = Complex64> {
    matrix
        .col_as_slice(2 * index)
        .iter()
        .zip(matrix.col_as_slice(2 * index + 1))
        .map(|(&re, &im)| Complex64::new(re, im))
}

fn set(matrix: &mut Mat<f64>, index: usize, values: impl Iterator<Item = Complex64>) {
    let (re, im) = matrix.as_mut().subcols_mut(2 * index, 2).split_at_col_mut(1);
    let [re, im] = [re, im].map(|part| column_mut(part, 0));
    re.iter_mut().zip(im).zip(values).for_each(|((re, im), value)| (*re, *im) = (value.re, value.im));
}

/// The regions of the particles, and the cells around their perfect conductors.
pub fn sampled_regions(scene: &Scene, space: &Space, samples: &[SpectralPoint]) -> Vec<SampledRegion> {
    let mut on_conductor = vec![0.0; space.mesh.vertices.len()];
    let conducting = space.mesh.cells.iter().filter(|cell| scene.is_conductor(cell.subdomain));
    conducting.flat_map(|cell| &cell.corners).for_each(|&vertex| on_conductor[vertex] = 1.0);
    let borders = |cell: usize| space.mesh.cells[cell].corners.iter().any(|&vertex| on_conductor[vertex] > 0.0);
    let mut by_region = BTreeMap::<Region, Vec<usize>>::new();
    for (index, cell) in
        space.cells.iter().enumerate().filter(|(index, cell)| cell.region.filling.is_some() || borders(*index))
    {
        by_region.entry(cell.region).or_default().push(index);
    }
    let largest = |index: &dyn Fn(&SpectralPoint) -> f64| samples.iter().map(|it| it.k * index(it)).fold(0.0, f64::max);
    let along =
        largest(&|sample| [false, true].into_iter().filter_map(|side| sample.real_index(side)).fold(0.0, f64::max));
    let sampled = |(region, cells): (Region, Vec<usize>)| {
        let points: Vec<Point> =
            cells.iter().flat_map(|&cell| &space.cells[cell].points).map(|it| it.position).collect();
        let ([low, high], accuracy) = (bounds(points.iter().copied()), 0.1f64.powi(space.order as i32 + 1));
        let across = largest(&|sample| sample.layers[region.layer].index().norm()).max(along);
        let (radii, heights) = (knots(low.re, high.re, along, accuracy), knots(low.im, high.im, across, accuracy));
        let blends: Vec<_> = points.iter().map(|point| (radii.blend(point.re), heights.blend(point.im))).collect();
        let count = heights.points.len();
        let entry = |row: usize, index: usize| blends[row].0[index / count] * blends[row].1[index % count];
        let has_cutoff = cells.iter().any(|&cell| borders(cell));
        SampledRegion {
            region,
            interpolation: Mat::from_fn(points.len(), radii.points.len() * count, entry),
            grid: Grid { radii: radii.points, heights: heights.points.iter().map(|&z| (z, region.layer)).collect() },
            weights: cells.iter().flat_map(|&cell| space.cells[cell].weights.iter().copied()).collect(),
            cutoff: cells.iter().filter(|_| has_cutoff).flat_map(|&cell| space.linear(cell, &on_conductor)).collect(),
            is_conductor: scene.is_conductor(region),
            cells,
        }
    };
    by_region.into_iter().map(sampled).collect()
}

impl SampledRegion {
    /// The factors of s.
    fn contrasts(&self, sample: &SpectralPoint) -> [Complex64; 6] {
        let (own, around) = (sample.constants(self.region), sample.layers[self.region.layer]);
        std::array::from_fn(|i| {
            if i < 3 { (own.eps[i] - around.eps) * sample.k * sample.k } else { around.mu.inv() - own.mu.inv() }
        })
    }

    /// The square of the size of the load that a wave of all azimuthal orders puts on it, in the dual of the energy norm.
    ///
    /// A weak scatterer is measured by its small contrast, and a strong one by the background field.
    pub fn load_size(&self, waves: &PlaneWaves, parity: Parity) -> f64 {
        let (sample, profile) = (waves.sample, waves.profile(parity.is_odd, &self.grid.heights));
        let (own, around) = (sample.constants(self.region), sample.layers[self.region.layer]);
        let size = |(i, contrast): (usize, Complex64)| {
            // The weights of that amplitude in the energy: of the region, of its layer, and of vacuum.
            let [own, around, vacuum] = match i {
                ..3 => [own.eps[i].norm(), around.eps.norm(), 1.0].map(|eps| eps * sample.k * sample.k),
                _ => [own.mu.norm(), around.mu.norm(), 1.0].map(f64::recip),
            };
            let mean = profile.iter().map(|field| field[i].norm_sqr()).sum::<f64>() / profile.len() as f64;
            mean * (contrast.norm_sqr() / own.max(vacuum)).min(around * around / vacuum)
        };
        self.contrasts(sample).into_iter().enumerate().map(size).sum::<f64>() * self.weights.iter().sum::<f64>()
    }
}

/// A region with the functions of one azimuthal order.
pub struct RegionFields<'a> {
    pub sampled: &'a SampledRegion,
    space: &'a Space<'a>,
    m: usize,
    /// 3, or 6 where the curls are needed too.
    pub components: usize,
    /// [`Space::table`] of each cell.
    tables: Vec<Mat<f64>>,
}

impl<'a> RegionFields<'a> {
    pub fn new(sampled: &'a SampledRegion, space: &'a Space, m: usize, samples: &[SpectralPoint]) -> Self {
        let is_magnetic = samples.iter().any(|sample| sampled.contrasts(sample)[3] != Complex64::ZERO);
        let components = if is_magnetic || !sampled.cutoff.is_empty() { 6 } else { 3 };
        let tables = sampled.cells.iter().map(|&cell| space.table(m, &space.cells[cell], 0..components)).collect();
        Self { sampled, space, m, components, tables }
    }

    /// The background field at the points.
    pub fn background(&self, waves: &[(PlaneWaves, Parity)]) -> Mat<f64> {
        let (grid, m) = (&self.sampled.grid, self.m);
        let mut values = Mat::zeros(grid.radii.len() * grid.heights.len(), 2 * self.components * waves.len());
        for (case, (wave, parity)) in waves.iter().enumerate() {
            let factors = |rho: &f64| {
                let values = bessel(m.saturating_sub(1), 3, wave.radial_wavenumber() * rho);
                radial_factors(
                    m,
                    if m == 0 { [values[1], values[0], values[1]] } else { [values[0], values[1], values[2]] },
                )
            };
            let (radial, profile): (Vec<_>, _) =
                (grid.radii.iter().map(factors).collect(), wave.profile(parity.is_odd, &grid.heights));
            for (component, (part, factor, sign)) in
                amplitude_recipe(parity.is_odd).into_iter().enumerate().take(self.components)
            {
                let radial = radial.iter().map(|factors| factors[factor] * sign * parity.amplitude);
                set(
                    &mut values,
                    component * waves.len() + case,
                    radial.flat_map(|it| profile.iter().map(move |field| it * field[part])),
                );
            }
        }
        product(self.sampled.interpolation.as_ref(), values.as_ref())
    }

    /// s of some fields at the points, times the weights of those.
    pub fn sources(&self, fields: &Mat<f64>, cases: &[Case]) -> Mat<f64> {
        let mut sources = Mat::zeros(fields.nrows(), fields.ncols());
        for (case, (sample, _)) in cases.iter().enumerate() {
            for (component, contrast) in self.sampled.contrasts(sample).into_iter().enumerate().take(self.components) {
                let index = component * cases.len() + case;
                set(
                    &mut sources,
                    index,
                    parts(fields, index).zip(&self.sampled.weights).map(|(it, w)| it * contrast * w),
                );
            }
        }
        sources
    }

    /// Each cell's unknowns, its first point, and for each amplitude its table.
    fn by_cell(&self) -> impl Iterator<Item = (&[usize], usize, impl Iterator<Item = (usize, MatRef<'_, f64>)>)> {
        self.sampled.cells.iter().zip(&self.tables).enumerate().map(|(number, (&cell, table))| {
            let count = table.ncols() / self.components;
            let tables =
                (0..self.components).map(move |component| (component, table.subcols(component * count, count)));
            (self.space.cells[cell].unknowns.as_slice(), number * count, tables)
        })
    }

    /// Adds the integrals of sources against every function.
    pub fn add_loads(&self, sources: &Mat<f64>, mut loads: MatMut<'_, f64>) {
        let (columns, mut local) = (loads.ncols(), Mat::zeros(self.tables[0].nrows(), loads.ncols()));
        for (unknowns, first, tables) in self.by_cell() {
            for (component, table) in tables {
                let update = if component == 0 { Update::Replace } else { Update::Add };
                multiply(
                    local.as_mut(),
                    update,
                    table,
                    sources.submatrix(first, component * columns, table.ncols(), columns),
                );
            }
            add_to_rows(loads.as_mut(), unknowns, local.as_ref());
        }
    }

    /// Adds some fields of the mesh to those at the points.
    pub fn add_fields(&self, scattered: MatRef<'_, f64>, fields: &mut Mat<f64>) {
        for (unknowns, first, tables) in self.by_cell() {
            let (local, columns) = (gather_rows(scattered, unknowns), scattered.ncols());
            for (component, table) in tables {
                let target = fields.as_mut().submatrix_mut(first, component * columns, table.ncols(), columns);
                multiply(target, Update::Add, table.transpose(), local.as_ref());
            }
        }
    }

    pub fn zeros(&self, cases: usize) -> Mat<f64> {
        Mat::zeros(self.sampled.weights.len(), 2 * self.components * cases)
    }

    /// The integral of `Im (|c|^2 / mu - k^2 eps |a|^2)` for one of some total fields, and the same without conjugates.
    pub fn loss(&self, total: &Mat<f64>, cases: &[Case], case: usize) -> (f64, Complex64) {
        let (sample, mut sums) = (cases[case].0, (0.0, Complex64::ZERO));
        let own = sample.constants(self.sampled.region);
        for component in 0..self.components {
            let loss = if component < 3 { -sample.k * sample.k * own.eps[component].im } else { own.mu.inv().im };
            for (value, weight) in parts(total, component * cases.len() + case).zip(&self.sampled.weights) {
                sums = (sums.0 + loss * weight * value.norm_sqr(), sums.1 + loss * weight * value * value);
            }
        }
        sums
    }

    /// The moments of some total fields.
    ///
    /// In a perfect conductor s would multiply the error of the field by a huge contrast. Its currents are found outside
    /// instead: their overlap with a wave T is the weak form of the total field, tested with T times the cutoff.
    pub fn moments(&self, total: &Mat<f64>, cases: &[Case]) -> Mat<f64> {
        let SampledRegion { cutoff, weights, is_conductor, region, interpolation, .. } = self.sampled;
        let mut sources = if *is_conductor { self.zeros(cases.len()) } else { self.sources(total, cases) };
        for (case, (sample, _)) in cases.iter().enumerate().filter(|_| !is_conductor) {
            let (own, column) = (sample.constants(*region), |component: usize| 2 * (component * cases.len() + case));
            for (row, (&(share, slope), weight)) in cutoff.iter().zip(weights).enumerate() {
                let at = |i: usize| Complex64::new(total[(row, column(i))], total[(row, column(i) + 1)]);
                let c = [3, 4, 5].map(|i| at(i) / own.mu);
                let turned = [c[1] * slope.im, c[0] * slope.im - c[2] * slope.re, -c[1] * slope.re];
                for i in 0..6 {
                    let value = if i < 3 {
                        turned[i] - share * sample.k * sample.k * own.eps[i] * at(i)
                    } else {
                        share * c[i - 3]
                    };
                    sources[(row, column(i))] += weight * value.re;
                    sources[(row, column(i) + 1)] += weight * value.im;
                }
            }
        }
        product(interpolation.transpose(), sources.as_ref())
    }
}
