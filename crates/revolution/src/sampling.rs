//! The regions in which the scattered field has its sources, with their quadrature points.
//!
//! With the background field b, the scattered one e solves `A e = integral of s(b) . v` for all v, where
//! `s(E) = (k^2 (eps - eps_b) a, (1 / mu_b - 1 / mu) c)` acts on the six amplitudes. By reciprocity the far field is the
//! integral of `s(b + e)` against the plane wave that comes from its direction.
//!
//! Within one layer plane waves are smooth, so each region needs them only on a small Chebyshev grid. The transpose of that
//! interpolation takes s to the grid, where it makes the region's moments.

use crate::scene::{Grid, Region, Scene, SpectralPoint};
use crate::space::Space;
use oseen_geometry::planar::{Point, bounds};
use oseen_numerics::Complex64;
use oseen_numerics::chebyshev::Knots;
use oseen_numerics::dense::Mat;
use std::collections::BTreeMap;

pub struct SampledRegion {
    pub region: Region,
    pub cells: Vec<usize>,
    pub grid: Grid,
    /// From the grid to the quadrature points.
    pub interpolation: Mat<f64>,
    pub weights: Vec<f64>,
    /// At each point, if the region borders a perfect conductor: a function that falls from 1 on that to 0, and its gradient.
    pub cutoff: Vec<(f64, Point)>,
    pub is_conductor: bool,
}

/// How many Chebyshev points give `exp(j wavenumber x)` to an `accuracy`.
pub fn knot_count([low, high]: [f64; 2], wavenumber: f64, accuracy: f64) -> usize {
    let (mut count, mut error) = (0, 2.0);
    while error > accuracy || count < 3 {
        count += 1;
        error *= wavenumber * (high - low) / 4.0 / count as f64;
    }
    count
}

/// The radii and the heights that the light needs beyond a plane wave's, for a box and an accuracy.
pub type MoreKnots<'a> = &'a dyn Fn([Point; 2], f64) -> [usize; 2];

/// The regions of the particles, and the cells around their perfect conductors.
pub fn sampled_regions(
    scene: &Scene,
    space: &Space,
    samples: &[SpectralPoint],
    more_knots: MoreKnots,
) -> Vec<SampledRegion> {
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
    let sampled = |cells: Vec<usize>| {
        let cutoff = cells.iter().any(|&cell| borders(cell)).then_some(on_conductor.as_slice());
        SampledRegion::new(scene, space, samples, more_knots, cells, cutoff)
    };
    by_region.into_values().map(sampled).collect()
}

impl SampledRegion {
    /// Of some cells of one region. A `cutoff` is given by its values at the vertices.
    pub fn new(
        scene: &Scene,
        space: &Space,
        samples: &[SpectralPoint],
        more_knots: MoreKnots,
        cells: Vec<usize>,
        cutoff: Option<&[f64]>,
    ) -> Self {
        let region = space.cells[cells[0]].region;
        let largest =
            |index: &dyn Fn(&SpectralPoint) -> f64| samples.iter().map(|it| it.k * index(it)).fold(0.0, f64::max);
        let along =
            largest(&|sample| [false, true].into_iter().filter_map(|side| sample.real_index(side)).fold(0.0, f64::max));

        let points: Vec<Point> =
            cells.iter().flat_map(|&cell| &space.cells[cell].points).map(|it| it.position).collect();
        let ([low, high], accuracy) = (bounds(points.iter().copied()), 0.1f64.powi(space.order as i32 + 1));
        let across = largest(&|sample| sample.layers[region.layer].index().norm()).max(along);
        let more = more_knots([low, high], accuracy);
        let radii = Knots::between(low.re, high.re, knot_count([low.re, high.re], along, accuracy) + more[0]);
        let heights = Knots::between(low.im, high.im, knot_count([low.im, high.im], across, accuracy) + more[1]);
        let blends: Vec<_> = points.iter().map(|point| (radii.blend(point.re), heights.blend(point.im))).collect();
        let count = heights.points.len();
        let entry = |row: usize, index: usize| blends[row].0[index / count] * blends[row].1[index % count];
        Self {
            region,
            interpolation: Mat::from_fn(points.len(), radii.points.len() * count, entry),
            grid: Grid { radii: radii.points, heights: heights.points.iter().map(|&z| (z, region.layer)).collect() },
            weights: cells.iter().flat_map(|&cell| space.cells[cell].weights.iter().copied()).collect(),
            cutoff: cutoff
                .iter()
                .flat_map(|values| cells.iter().flat_map(|&cell| space.linear(cell, values)))
                .collect(),
            is_conductor: scene.is_conductor(region),
            cells,
        }
    }

    /// The factors of s.
    pub fn contrasts(&self, sample: &SpectralPoint) -> [Complex64; 6] {
        let (own, around) = (sample.constants(self.region), sample.layers[self.region.layer]);
        std::array::from_fn(|i| {
            if i < 3 { (own.eps[i] - around.eps) * sample.k * sample.k } else { around.mu.inv() - own.mu.inv() }
        })
    }

    /// The square of the size of the load that a background puts on it, in the dual of the energy norm. `squares` are the
    /// means of its six components.
    ///
    /// A weak scatterer is measured by its small contrast, and a strong one by the background field.
    pub fn load_size(&self, sample: &SpectralPoint, squares: [f64; 6]) -> f64 {
        let (own, around) = (sample.constants(self.region), sample.layers[self.region.layer]);
        let size = |(i, contrast): (usize, Complex64)| {
            // The weights of that amplitude in the energy: of the region, of its layer, and of vacuum.
            let [own, around, vacuum] = match i {
                ..3 => [own.eps[i].norm(), around.eps.norm(), 1.0].map(|eps| eps * sample.k * sample.k),
                _ => [own.mu.norm(), around.mu.norm(), 1.0].map(f64::recip),
            };
            squares[i] * (contrast.norm_sqr() / own.max(vacuum)).min(around * around / vacuum)
        };
        self.contrasts(sample).into_iter().enumerate().map(size).sum::<f64>() * self.weights.iter().sum::<f64>()
    }
}
