//! The light's field of one parity around the solids, for all cases, as complex sums of a few real fields.

use crate::grid::Grid;
use crate::scene::Scene;
use crate::scene::light::Source;
use crate::topology::Topology;
use oseen_fem::symmetry::Parity;
use oseen_geometry::{Vec3, bounds};
use oseen_numerics::dense::{Mat, joined, paired, product};
use oseen_numerics::error::beyond_limit;
use oseen_numerics::{Code, Complex64, Error, Result, parallel};
use oseen_revolution::background::Components;
use oseen_revolution::reduction::low_rank;
use oseen_revolution::scene::SpectralPoint;

/// The error of the grids and of the few fields, over the tolerance.
const ACCURACY: f64 = 0.01;
/// The most values of the light on a grid, over all cases.
const MOST_VALUES: f64 = 2e7;

/// The factor on a component of a field at the mirror image of a point. A curl is an axial vector.
pub fn image_sign(parity: Parity, planes: usize, kind: usize, axis: usize) -> f64 {
    let flips = (planes >> axis & 1) + kind * planes.count_ones() as usize;
    parity.sign(planes) * if flips.is_multiple_of(2) { 1.0 } else { -1.0 }
}

/// For each layer that has some of these cells, a grid around them and their mirror images.
pub fn grids(
    scene: &Scene,
    samples: &[SpectralPoint],
    topology: &Topology,
    cells: &[usize],
) -> Result<Vec<Option<Grid>>> {
    let lateral = |sample: &SpectralPoint| {
        [false, true].into_iter().filter_map(|side| sample.real_index(side)).fold(0.0, f64::max)
    };
    let most = |index: &dyn Fn(&SpectralPoint) -> f64| {
        samples.iter().map(|sample| sample.k * index(sample)).fold(0.0, f64::max)
    };
    let of_layer = |layer: usize| {
        let own = cells.iter().filter(|&&cell| topology.regions[cell].layer == layer);
        let (low, high) = bounds(own.flat_map(|&cell| topology.mesh().cells[cell].nodes.iter().copied()));
        if low[0] > high[0] {
            return Ok(None);
        }
        let whole = bounds(topology.mesh().reflections().flat_map(|planes| [low, high].map(|it| it.reflected(planes))));
        let (eps, across) =
            (|sample: &SpectralPoint| sample.layers[layer].eps * sample.layers[layer].mu, most(&lateral));
        let upright = most(&|sample| eps(sample).norm().max((eps(sample) - lateral(sample).powi(2)).norm()).sqrt());
        let grid = Grid::new(whole, [across, across, upright], ACCURACY * scene.problem.tolerance);
        let values = 3.0 * grid.size() as f64 * (samples.len() * scene.source.parts()).max(100) as f64;
        let refusal = || {
            format!(
                "the light needs {}. Check that sizes are in nanometres, or solve fewer wavelengths at a time.",
                beyond_limit(values, "samples around the particles", MOST_VALUES)
            )
        };
        if values > MOST_VALUES { Err(Error::new(Code::TooLarge, refusal())) } else { Ok(Some(grid)) }
    };
    (0..=scene.faces.len()).map(of_layer).collect()
}

/// E or curl E in one layer.
struct Sampled {
    /// A row for each point of the grid. Each field has three columns.
    fields: Mat<f64>,
    /// The factor on each field in each case.
    blend: Mat<Complex64>,
}

pub struct Background<'a> {
    scene: &'a Scene<'a>,
    samples: &'a [SpectralPoint],
    pub grids: &'a [Option<Grid>],
    pub parity: Parity,
    /// By layer, and then for E and its curl. An electron's field is too sharp for a grid, and a dipole has none.
    sampled: Vec<Vec<Sampled>>,
}

/// By layer, by case and by point.
type OnGrids = Vec<Vec<Vec<Components>>>;

impl<'a> Background<'a> {
    /// One for each parity that the light has a part in. Curls are sampled only if they are needed.
    pub fn all(
        scene: &'a Scene,
        samples: &'a [SpectralPoint],
        grids: &'a [Option<Grid>],
        needs_curls: bool,
    ) -> Vec<Self> {
        let on_grid = |(layer, grid): (usize, &Option<Grid>)| {
            let Some(grid) = grid.as_ref().filter(|_| matches!(scene.source, Source::Waves(_))) else {
                return Vec::new();
            };
            let points: Vec<_> = (0..grid.size()).map(|index| (grid.point(index), layer)).collect();
            parallel::map(samples, |sample| scene.source.fields(scene, sample, &points)).concat()
        };
        let values: OnGrids = grids.iter().enumerate().map(on_grid).collect();
        let all = Parity::all(scene.symmetry.mirrors).map(|parity| Self {
            scene,
            samples,
            grids,
            parity,
            sampled: Vec::new(),
        });
        let sample = |mut own: Self| {
            own.sampled = (0..grids.len())
                .map(|layer| {
                    (0..1 + usize::from(needs_curls)).filter_map(|kind| own.sample(&values, layer, kind)).collect()
                })
                .collect();
            own
        };
        parallel::map(all, sample).into_iter().filter(Self::is_lit).collect()
    }

    fn images(&self) -> Vec<usize> {
        oseen_geometry::mirrors::subsets(self.scene.symmetry.mirrors).collect()
    }

    fn sample(&self, values: &OnGrids, layer: usize, kind: usize) -> Option<Sampled> {
        let (grid, cases) = (self.grids[layer].as_ref()?, Some(&values[layer]).filter(|cases| !cases.is_empty())?);
        let images: Vec<Vec<_>> = (0..grid.size())
            .map(|point| self.images().into_iter().map(|it| (it, grid.image(point, it))).collect())
            .collect();
        let largest = |case: &Vec<Components>| {
            case.iter().flat_map(|it| &it[3 * kind..][..3]).map(|it| it.l1_norm()).fold(0.0, f64::max)
        };
        let round_off: Vec<f64> = cases.iter().map(|case| 1e-9 * largest(case)).collect();
        let entry = |row: usize, case: usize| {
            let (axis, own) = (row / grid.size(), &images[row % grid.size()]);
            let sum: Complex64 = own
                .iter()
                .map(|&(planes, image)| {
                    cases[case][image][3 * kind + axis] * image_sign(self.parity, planes, kind, axis)
                })
                .sum();
            if sum.l1_norm() > round_off[case] { sum / own.len() as f64 } else { Complex64::ZERO }
        };
        let [left, right] =
            low_rank(paired(3 * grid.size(), cases.len(), entry), ACCURACY * self.scene.problem.tolerance);
        let fields = Mat::from_fn(grid.size(), 3 * left.ncols(), |point, index| {
            left[(index % 3 * grid.size() + point, index / 3)]
        });
        Some(Sampled { fields, blend: joined(&right) })
    }

    fn is_lit(&self) -> bool {
        // A source that a reflection leaves in place, but for a sign, has only that sign.
        let allows = |planes: usize, fixed: &[Vec3], signed: Vec3| {
            let has_moved = fixed.iter().any(|&it| (it.reflected(planes) - it).length() > 1e-9);
            has_moved || (signed.reflected(planes) * self.parity.sign(planes) + signed).length() > 1e-9
        };
        match &self.scene.source {
            Source::Waves(_) => self.sampled.iter().flatten().any(|sampled| sampled.fields.ncols() > 0),
            Source::Dipole(ball) => {
                self.images().into_iter().all(|planes| allows(planes, &[ball.position], ball.moment))
            }
            Source::Electron(path, _) => self
                .images()
                .into_iter()
                .all(|it| allows(it, &[path.offset(Vec3::default()), path.direction], path.direction)),
        }
    }

    /// The factor on each field of a layer in each case. `kind` is 0 for E and 1 for its curl.
    pub fn blend(&self, layer: usize, kind: usize) -> Mat<Complex64> {
        let cases = self.samples.len() * self.scene.source.parts();
        match self.scene.source {
            Source::Electron(..) => Mat::from_fn(2 * cases, cases, |row, case| {
                [Complex64::ONE, Complex64::I][row % 2] * f64::from(row / 2 == case)
            }),
            _ => self.sampled[layer].get(kind).map_or(Mat::zeros(0, cases), |sampled| sampled.blend.clone()),
        }
    }

    /// Those fields at some points of a layer: a row for each point, and three columns for each field. `weights` are the grid's.
    pub fn at(&self, layer: usize, kind: usize, points: &[Vec3], weights: &Mat<f64>) -> Mat<f64> {
        if !matches!(self.scene.source, Source::Electron(..)) {
            let sampled = self.sampled[layer].get(kind);
            return sampled.map_or(Mat::zeros(points.len(), 0), |it| product(weights.transpose(), it.fields.as_ref()));
        }
        let (mut all, images) = (Mat::zeros(points.len(), 6 * self.samples.len()), self.images());
        for (index, sample) in self.samples.iter().enumerate() {
            for &planes in &images {
                let own: Vec<_> = points.iter().map(|point| (point.reflected(planes), layer)).collect();
                for (row, field) in self.scene.source.fields(self.scene, sample, &own)[0].iter().enumerate() {
                    for axis in 0..3 {
                        let value = field[3 * kind + axis]
                            * (image_sign(self.parity, planes, kind, axis) / images.len() as f64);
                        all[(row, 6 * index + axis)] += value.re;
                        all[(row, 6 * index + 3 + axis)] += value.im;
                    }
                }
            }
        }
        all
    }
}
