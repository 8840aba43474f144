//! The matrix `A = sum of f_t A_t`: fixed real terms A_t, each with a complex weight f_t for every wavelength.
//!
//! A term integrates `curl u . curl v` or `u . v` over the cells of one material, and its weight is `1 / mu` or `-k^2 eps`.
//! No element matrix is kept. In reference coordinates an integrand is `u . G v`, and only the symmetric metric G at each
//! quadrature point is stored. The cells of one order then share their tables in a few large products.

use crate::scene::Scene;
use crate::singular::SingularMap;
use crate::space::{ABSENT, Space};
use oseen_geometry::Vec3;
use oseen_mesh::lagrange::Mapped;
use oseen_numerics::dense::{
    Mat, MatMut, MatRef, ReborrowMut, Scalar, Update, column, column_mut, multiply_lower, product,
};
use oseen_numerics::sparse::{Factors, Pattern};
use oseen_numerics::{Complex64, Result, parallel};
use oseen_revolution::scene::{Region, SpectralPoint};
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

/// A determinant counts as at least this share of its cell's mean. It falls to 0 where a body touches a face.
const LEAST_DETERMINANT: f64 = 2e-3;
/// The columns of one product.
const BATCH: usize = 64;

/// The entries xx, yy, zz, xy, xz and yz.
type Metric = [f64; 6];
const ENTRIES: [[usize; 2]; 6] = [[0, 0], [1, 1], [2, 2], [0, 1], [0, 2], [1, 2]];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Integrand {
    Values,
    /// The components along one of the solid's optical axes.
    Along(usize),
    Curls,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Term {
    /// That of a solid has the layer 0. All curls in which mu is 1 share the medium's.
    pub region: Region,
    pub integrand: Integrand,
    /// Whether it is the imaginary part of a matched layer's integral.
    pub is_imaginary: bool,
}

impl Integrand {
    /// Which of a pair of tables it takes.
    pub fn kind(self) -> usize {
        usize::from(self == Self::Curls)
    }

    pub fn weight(self, sample: &SpectralPoint, region: Region) -> Complex64 {
        let constants = sample.constants(region);
        match self {
            Self::Values => -sample.k * sample.k * constants.eps[0],
            Self::Along(axis) => -sample.k * sample.k * constants.eps[axis],
            Self::Curls => constants.mu.inv(),
        }
    }

    /// Those of a region. Each comes with the direction that it takes of a vector, if it takes only one.
    pub fn of(scene: &Scene, region: Region) -> Vec<(Self, Option<Vec3>)> {
        let axes = region.filling.and_then(|solid| scene.solids[solid].optical_axes());
        let along = |axes: [Vec3; 3]| {
            (0..3).map(|it| (Self::Along(it), Some(scene.symmetry.frame.turn_in(axes[it])))).collect()
        };
        let mut all: Vec<_> = axes.map_or(vec![(Self::Values, None)], along);
        all.push((Self::Curls, None));
        all
    }
}

impl Term {
    pub fn weight(self, sample: &SpectralPoint) -> Complex64 {
        self.integrand.weight(sample, self.region) * if self.is_imaginary { Complex64::I } else { Complex64::ONE }
    }
}

/// For each point of a cell, the volume that it stands for and, for values and for curls, the vectors that a function's
/// three reference components stand for (Piola's maps).
pub fn frames(points: &[Mapped], weights: &[f64], map: SingularMap) -> Vec<(f64, [[Vec3; 3]; 2])> {
    let mean: f64 = points.iter().zip(weights).map(|(point, weight)| 6.0 * weight * point.determinant()).sum();
    let floor = if map.is_identity() { LEAST_DETERMINANT } else { 1e-12 };
    let frame = |(point, weight): (&Mapped, &f64)| {
        let ([a, b, c], determinant) = (point.tangents, mean * (point.determinant() / mean).abs().max(floor));
        let vectors =
            [[b.cross(c), c.cross(a), a.cross(b)], [a, b, c]].map(|all| all.map(|it| it * determinant.recip()));
        (weight * determinant.abs(), vectors)
    };
    points.iter().zip(weights).map(frame).collect()
}

/// The metrics of values and of curls in a straight cell whose edges from its first corner are complex.
fn stretched_metrics(edges: [[Complex64; 3]; 3], handedness: f64) -> [[Complex64; 6]; 2] {
    let minor = |i: usize, axis: usize| {
        let ([u, v], [a, b]) = ([1, 2].map(|step| edges[(i + step) % 3]), [1, 2].map(|step| (axis + step) % 3));
        u[a] * v[b] - u[b] * v[a]
    };
    let cofactors = [0, 1, 2].map(|i| [0, 1, 2].map(|axis| minor(i, axis)));
    let factor = handedness / Complex64::dot(&edges[0], &cofactors[0]);
    [cofactors, edges].map(|rows| ENTRIES.map(|[i, j]| factor * Complex64::dot(&rows[i], &rows[j])))
}

/// A cell's part of each term. A straight cell has one metric, which holds for each polynomial of its table.
fn parts_of(scene: &Scene, space: &Space, samples: &[SpectralPoint], cell: usize) -> Vec<(Term, Vec<Metric>)> {
    let (topology, graded) = (space.topology, &space.topology.graded);
    let (region, vertices) = (topology.regions[cell], &graded.mesh.cells[cell].vertices);
    let from_first = |all: &[Vec3]| [1, 2, 3].map(|corner| all[vertices[corner]] - all[vertices[0]]);
    let straight = Mapped { position: Vec3::default(), tangents: from_first(&graded.mesh.vertices) };
    let term = |integrand: Integrand, is_imaginary: bool| {
        let is_shared =
            integrand == Integrand::Curls && samples.iter().all(|it| it.constants(region).mu == Complex64::ONE);
        let own = Region { layer: if region.filling.is_some() { 0 } else { region.layer }, ..region };
        Term { region: if is_shared { Region { filling: None, layer: 0 } } else { own }, integrand, is_imaginary }
    };
    if graded.is_matched_layer(cell) {
        let stretch = from_first(&graded.stretch);
        let edges =
            [0, 1, 2].map(|i| [0, 1, 2].map(|axis| Complex64::new(straight.tangents[i][axis], -stretch[i][axis])));
        let both = [Integrand::Values, Integrand::Curls]
            .into_iter()
            .zip(stretched_metrics(edges, straight.determinant().signum()));
        return both
            .flat_map(|(it, metric)| [0, 1].map(|part| (term(it, part == 1), vec![metric.map(|it| it.parts()[part])])))
            .collect();
    }
    let frames = match topology.is_straight[cell] {
        true => frames(&[straight], &[1.0 / 6.0], topology.maps[cell])
            .into_iter()
            .map(|(volume, vectors)| (6.0 * volume, vectors))
            .collect(),
        false => frames(&space.mapped(cell), &space.tables(cell).weights, topology.maps[cell]),
    };
    let part = |(integrand, axis): (Integrand, Option<Vec3>)| {
        let metric = |(volume, vectors): &(f64, [[Vec3; 3]; 2])| {
            let own = vectors[integrand.kind()].map(|vector| axis.map_or(vector, |axis| axis * axis.dot(vector)));
            ENTRIES.map(|[i, j]| volume * own[i].dot(own[j]))
        };
        (term(integrand, false), frames.iter().map(metric).collect())
    };
    Integrand::of(scene, region).into_iter().map(part).collect()
}

#[inline(always)]
fn times([xx, yy, zz, xy, xz, yz]: Metric, [x, y, z]: [f64; 3]) -> [f64; 3] {
    [xx * x + xy * y + xz * z, xy * x + yy * y + yz * z, xz * x + yz * y + zz * z]
}

/// A table, each of whose rows is multiplied by the metric at each point.
fn weighted_table(table: &Mat<f64>, metrics: &[Metric]) -> Mat<f64> {
    let mut weighted = Mat::zeros(table.nrows(), table.ncols());
    for (point, metric) in metrics.iter().cycle().take(table.ncols() / 3).enumerate() {
        let [x, y, z] = [0, 1, 2].map(|axis| table.col_as_slice(3 * point + axis));
        for (axis, [a, b, c]) in
            [[0, 3, 4], [3, 1, 5], [4, 5, 2]].map(|row| row.map(|entry| metric[entry])).into_iter().enumerate()
        {
            let entries = weighted.col_as_slice_mut(3 * point + axis).iter_mut().zip(x).zip(y).zip(z);
            entries.for_each(|(((sum, x), y), z)| *sum = a * x + b * y + c * z);
        }
    }
    weighted
}

pub struct Operator<'a> {
    pub terms: Vec<Term>,
    /// For each cell, its terms by their indices, with its metrics.
    parts: Vec<Vec<(usize, Vec<Metric>)>>,
    /// For each term, groups of cells that share a table. Each cell comes with the place of that term among its parts.
    groups: Vec<Vec<Vec<(usize, usize)>>>,
    /// That of any parity.
    space: &'a Space<'a>,
}

impl<'a> Operator<'a> {
    pub fn new(scene: &Scene, space: &'a Space, samples: &[SpectralPoint]) -> Self {
        let all = parallel::map(0..space.unknowns.len(), |cell| parts_of(scene, space, samples, cell));
        let mut groups = BTreeMap::<Term, BTreeMap<_, Vec<_>>>::new();
        for (cell, parts) in all.iter().enumerate() {
            let table = (space.order_of(cell), space.topology.is_straight[cell]);
            parts.iter().enumerate().for_each(|(place, part)| {
                groups.entry(part.0).or_default().entry(table).or_default().push((cell, place))
            });
        }
        let terms: Vec<Term> = groups.keys().copied().collect();
        let numbered = |(term, metrics): (Term, Vec<Metric>)| (terms.partition_point(|&other| other < term), metrics);
        let parts = all.into_iter().map(|parts| parts.into_iter().map(numbered).collect()).collect();
        Self {
            groups: groups.into_values().map(|by_table| by_table.into_values().collect()).collect(),
            terms,
            parts,
            space,
        }
    }

    fn table(&self, cell: usize, term: usize) -> &'a Mat<f64> {
        let tables = self.space.tables(cell);
        &(if self.space.topology.is_straight[cell] { &tables.by_polynomial } else { &tables.at_points })
            [self.terms[term].integrand.kind()]
    }

    /// Those that a term integrates over.
    pub fn cells_of(&self, term: usize) -> impl Iterator<Item = usize> {
        self.groups[term].iter().flatten().map(|it| it.0)
    }

    /// Adds the product of one term with some vectors of a space to some `sums`.
    pub fn apply(&self, space: &Space, term: usize, vectors: MatRef<'_, f64>, mut sums: MatMut<'_, f64>) {
        let count = vectors.ncols();
        let batches: Vec<_> =
            self.groups[term].iter().flat_map(|group| group.chunks(BATCH.div_ceil(count.max(1)))).collect();
        let images_of = |cells: &&[(usize, usize)]| {
            let table = self.table(cells[0].0, term);
            let mut local = Mat::zeros(table.nrows(), count * cells.len());
            for index in 0..local.ncols() {
                let (vector, entries) = (column(vectors, index % count), local.col_as_slice_mut(index).iter_mut());
                entries
                    .zip(&space.unknowns[cells[index / count].0])
                    .for_each(|(entry, &row)| *entry = vector.get(row).copied().unwrap_or(0.0));
            }
            let mut at_points = product(table.transpose(), local.as_ref());
            for index in 0..local.ncols() {
                let (cell, place) = cells[index / count];
                let (points, _) = at_points.col_as_slice_mut(index).as_chunks_mut::<3>();
                match &self.parts[cell][place].1[..] {
                    &[metric] => points.iter_mut().for_each(|point| *point = times(metric, *point)),
                    metrics => {
                        points.iter_mut().zip(metrics).for_each(|(point, &metric)| *point = times(metric, *point))
                    }
                }
            }
            product(table.as_ref(), at_points.as_ref())
        };
        for some in batches.chunks(32) {
            for (cells, images) in some.iter().zip(parallel::map(some, images_of)) {
                for index in 0..images.ncols() {
                    let (target, rows) =
                        (column_mut(sums.rb_mut(), index % count), &space.unknowns[cells[index / count].0]);
                    let entries = images.col_as_slice(index).iter().zip(rows).filter(|it| *it.1 != ABSENT);
                    entries.for_each(|(value, &row)| target[row] += value);
                }
            }
        }
    }

    /// The factors of the block of the matrix on some unknowns, which are those of the pattern.
    pub fn factor(
        &self,
        space: &Space,
        pattern: &Arc<Pattern>,
        block: Range<usize>,
        weights: &[Complex64],
    ) -> Result<Factors<Complex64>> {
        pattern.factor(|cell, front| {
            let (rows, unknowns): (Vec<usize>, Vec<usize>) =
                space.unknowns[cell].iter().copied().enumerate().filter(|(_, unknown)| block.contains(unknown)).unzip();
            let mut sum = Mat::<Complex64>::zeros(rows.len(), rows.len());
            for (term, metrics) in &self.parts[cell] {
                let table = self.table(cell, *term);
                let count = rows.partition_point(|&row| row < table.nrows());
                let mut own = Mat::zeros(count, table.ncols());
                for index in 0..table.ncols() {
                    let whole = table.col_as_slice(index);
                    own.col_as_slice_mut(index).iter_mut().zip(&rows).for_each(|(entry, &row)| *entry = whole[row]);
                }
                let mut matrix = Mat::zeros(count, count);
                multiply_lower(
                    matrix.as_mut(),
                    Update::Replace,
                    weighted_table(&own, metrics).as_ref(),
                    own.transpose(),
                );
                for index in 0..count {
                    let entries =
                        sum.col_as_slice_mut(index)[index..].iter_mut().zip(&matrix.col_as_slice(index)[index..]);
                    entries.for_each(|(entry, value)| *entry += weights[*term] * value);
                }
            }
            (0..rows.len()).for_each(|index| (0..index).for_each(|row| sum[(row, index)] = sum[(index, row)]));
            front.add_matrix(&unknowns, sum.as_ref());
        })
    }

    /// The energy of each function of each cell, and then of the gradient of each of its four vertices' hat functions.
    pub fn energies(&self, weights: &[Complex64]) -> Vec<(Vec<f64>, [f64; 4])> {
        parallel::map(self.parts.iter().enumerate(), |(cell, parts)| {
            let (mut own, mut of_hats) = (vec![0.0; self.space.unknowns[cell].len()], [0.0; 4]);
            for (term, metrics) in parts {
                let (table, weight) = (self.table(cell, *term), weights[*term].norm());
                let (weighted, mut sums) = (weighted_table(table, metrics), vec![0.0; table.nrows()]);
                for index in 0..table.ncols() {
                    let entries = sums.iter_mut().zip(table.col_as_slice(index)).zip(weighted.col_as_slice(index));
                    entries.for_each(|((sum, first), second)| *sum += first * second);
                }
                own.iter_mut().zip(sums).for_each(|(energy, sum)| *energy += weight * sum.abs());
                let gradients = [[-1.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
                for (energy, gradient) in
                    of_hats.iter_mut().zip(gradients).filter(|_| self.terms[*term].integrand.kind() == 0)
                {
                    let sum: f64 =
                        metrics.iter().map(|&metric| Vec3(times(metric, gradient)).dot(Vec3(gradient))).sum();
                    *energy += weight * sum.abs() / if metrics.len() == 1 { 6.0 } else { 1.0 };
                }
            }
            (own, of_hats)
        })
    }
}
