//! The Robin data that the sources on the particle's surface M put on the shell's outer surface F, as matrices.
//!
//! The load on a function v is `-(U, v)` with `U = n x curl E - jk E_t`, which is the integral over F of
//! `jk E . v + curl E . (n x v)`. M and F never meet, so plain Gauss rules serve. p and m are as in [`super`].

use super::lanes::lane_count;
use super::quadrature::{Group, SurfaceQuadrature};
use super::robin_kernel::{COMPONENTS, SourcePoints, TestPoint};
use oseen_elements::numbering::LocalNumbering;
use oseen_elements::surface::{FaceQuadrature, SurfacePoint};
use oseen_numerics::dense::{Mat, MatMut, MatRef, Scalar, Update, add_to_rows, multiply};
use oseen_numerics::{abort, parallel};
use std::f64::consts::PI;

/// The faces of M that share a rule.
struct SourceFaces {
    /// The functions of p, m and div p, with columns by the kernel's components and points.
    tables: [Mat<f64>; 3],
    /// The points of each, and where its functions stand among all source coefficients.
    faces: Vec<(SourcePoints, Vec<usize>)>,
}

impl SourceFaces {
    fn new(Group { surface, faces, .. }: &Group, traces: &LocalNumbering, scalars: &LocalNumbering) -> Self {
        let (count, functions) = (surface.scalars.ncols(), surface.values.nrows());
        let padded = count.next_multiple_of(lane_count());
        let entry = |row: usize, index: usize| match (index / padded, index % padded) {
            (_, point) if point >= count => 0.0,
            (2, point) => surface.curls[(row, point)],
            (component, point) => surface.values[(row, 2 * point + component)],
        };
        let scalar = |row: usize, point: usize| if point < count { surface.scalars[(row, point)] } else { 0.0 };
        let face = |(points, &face): (&Vec<SurfacePoint>, &usize)| {
            let parts = [&traces.places[face], &traces.places[face], &scalars.places[face]].into_iter().enumerate();
            let places =
                parts.flat_map(|(part, places)| places.iter().map(move |at| part * traces.unknowns.len() + at));
            (SourcePoints::new(points), places.collect())
        };
        Self {
            tables: [
                Mat::from_fn(functions, 2 * padded, entry),
                Mat::from_fn(functions, 3 * padded, entry),
                Mat::from_fn(surface.scalars.nrows(), padded, scalar),
            ],
            faces: surface.points.iter().zip(faces).map(face).collect(),
        }
    }

    /// Adds their loads on one face of F to `blocks`, which are as [`load_matrices`] but for that face's functions.
    fn add_loads(&self, receivers: &[Vec<TestPoint>], tests: MatRef<'_, f64>, knots: &[f64], blocks: &mut [Mat<f64>]) {
        /// Kernel values in one batch: 256 kB, which stay in the second-level cache.
        const BATCH: usize = 32_768;
        let (rows, width) = (COMPONENTS * self.tables[2].ncols(), 2 * blocks.len());
        let (functions, batch) = (self.faces[0].1.len(), BATCH.div_ceil(rows * width));
        let (mut values, mut integrals) =
            (vec![0.0; rows * width * batch], vec![0.0; functions * width * receivers.len()]);
        let mut tested = Mat::zeros(functions * blocks.len(), tests.nrows());
        for (points, places) in &self.faces {
            abort::poll();
            for (receivers, integrals) in receivers.chunks(batch).zip(integrals.chunks_mut(functions * width * batch)) {
                let columns = width * receivers.len();
                points.evaluate(receivers, knots, &mut values[..rows * columns]);
                let mut values = MatRef::from_column_major_slice(&values[..rows * columns], rows, columns);
                let mut integrals = MatMut::from_column_major_slice_mut(integrals, functions, columns);
                for table in &self.tables {
                    let (factor, target);
                    (factor, values) = values.split_at_row(table.ncols());
                    (target, integrals) = integrals.split_at_row_mut(table.nrows());
                    multiply(target, Update::Replace, table.as_ref(), factor);
                }
            }
            let by_test = MatRef::from_column_major_slice(&integrals, tested.nrows(), tests.ncols());
            multiply(tested.as_mut(), Update::Replace, by_test, tests.transpose());
            for (part, block) in blocks.iter_mut().enumerate() {
                add_to_rows(block.as_mut(), places, tested.subrows(part * functions, functions));
            }
        }
    }
}

/// For each wavenumber a real and an imaginary matrix, whose columns give the loads on F from the source coefficients.
///
/// `scalars` numbers the functions of div p, and `images` are the reflections of the mesh with their signs.
pub fn load_matrices(
    sources: &SurfaceQuadrature,
    scalars: &LocalNumbering,
    outer: &FaceQuadrature,
    images: &[(usize, f64)],
    wavenumbers: &[f64],
) -> Vec<Mat<f64>> {
    /// Faces of F that are integrated side by side. More would only hold more memory.
    const AT_ONCE: usize = 16;
    let groups: Vec<_> = sources.groups.iter().map(|group| SourceFaces::new(group, &sources.traces, scalars)).collect();
    let size = 2 * sources.traces.unknowns.len() + scalars.unknowns.len();
    let zeros = |columns: usize| (0..2 * wavenumbers.len()).map(|_| Mat::zeros(size, columns)).collect::<Vec<_>>();
    let on_face = |face: usize| {
        let reflect = |point: &SurfacePoint, &(planes, sign): &(usize, f64)| {
            let vectors = point.gradients.map(|gradient| gradient.reflected(planes) * (sign * point.area / (4.0 * PI)));
            let normal = point.normal.reflected(planes);
            TestPoint { position: point.position.reflected(planes), vectors: vectors.map(|v| (v, normal.cross(v))) }
        };
        let receivers: Vec<_> =
            outer.points[face].iter().map(|p| images.iter().map(|image| reflect(p, image)).collect()).collect();
        let mut blocks = zeros(outer.values.nrows());
        groups.iter().for_each(|group| group.add_loads(&receivers, outer.values.as_ref(), wavenumbers, &mut blocks));
        (face, blocks)
    };
    let mut matrices = zeros(outer.traces.unknowns.len());
    for first in (0..outer.faces.len()).step_by(AT_ONCE) {
        for (face, blocks) in parallel::map(first..outer.faces.len().min(first + AT_ONCE), on_face) {
            for (matrix, block) in matrices.iter_mut().zip(&blocks) {
                for (local, &place) in outer.traces.places[face].iter().enumerate() {
                    f64::add_scaled(matrix.col_as_slice_mut(place), 1.0, block.col_as_slice(local));
                }
            }
        }
    }
    matrices
}
