//! Integration of a kernel over the particle's surface, against the functions of the currents `p = n x curl E` and
//! `m = n x E`, and of div p.

use super::lanes::{Lanes, lane_count};
use oseen_elements::{numbering::LocalNumbering, surface::FaceQuadrature};
use oseen_numerics::dense::{Mat, MatMut, MatRef, Update, multiply};
use oseen_numerics::simd::dispatch;
use pulp::{Simd, WithSimd};

/// A kernel has an entry for the two reference components of p, the two of m, div m and (div p) / k^2.
const COMPONENTS: usize = 6;

/// Source points, one per lane. All but the position include the quadrature weight.
pub struct SourceLanes<S: Simd> {
    pub position: Lanes<S>,
    /// p and m of a unit reference component.
    pub electric: [Lanes<S>; 2],
    pub magnetic: [Lanes<S>; 2],
    /// div m of a unit reference curl.
    pub divergence: S::f64s,
    pub area: S::f64s,
}

const FIELDS: usize = 17;

/// What is integrated. A receiver has two polarisations.
pub trait Kernel: Sync {
    type Receiver;

    /// Sets `entries[knot][polarisation][real or imaginary][component]`.
    fn evaluate<S: Simd>(
        &self,
        simd: S,
        receiver: &Self::Receiver,
        source: &SourceLanes<S>,
        entries: &mut [Entries<S>],
    );
}

pub type Entries<S> = [[[<S as Simd>::f64s; COMPONENTS]; 2]; 2];

pub struct Sources<'a> {
    surface: &'a FaceQuadrature,
    scalars: &'a LocalNumbering,
    knots: usize,
    /// The points of a face, with some of no weight that fill the lanes.
    padded: usize,
    /// Per face, the [`FIELDS`] numbers of [`SourceLanes`] one after another, each for all points.
    points: Vec<Vec<f64>>,
    /// The bases of p, m and div p, with columns in the order of a kernel's components and points.
    tables: [Mat<f64>; 3],
}

struct Fill<'a, K: Kernel> {
    kernel: &'a K,
    receivers: &'a [K::Receiver],
    points: &'a [f64],
    knots: usize,
    /// Columns by receiver, polarisation, knot and part; rows by component and point.
    values: &'a mut [f64],
}

impl<K: Kernel> WithSimd for Fill<'_, K> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let (points, values) = (S::as_simd_f64s(self.points).0, S::as_mut_simd_f64s(self.values).0);
        let count = points.len() / FIELDS;
        let mut entries: Vec<Entries<S>> = vec![[[[simd.splat_f64s(0.0); COMPONENTS]; 2]; 2]; self.knots];
        for index in 0..count {
            let field = |number: usize| points[number * count + index];
            let vector = |first: usize| [field(first), field(first + 1), field(first + 2)];
            let source = SourceLanes {
                position: vector(0),
                electric: [vector(3), vector(6)],
                magnetic: [vector(9), vector(12)],
                divergence: field(15),
                area: field(16),
            };
            let mut columns = values.chunks_exact_mut(count);
            for receiver in self.receivers {
                self.kernel.evaluate(simd, receiver, &source, &mut entries);
                for polarisation in 0..2 {
                    for knot in &entries {
                        for (&entry, column) in knot[polarisation].as_flattened().iter().zip(&mut columns) {
                            column[index] = entry;
                        }
                    }
                }
            }
        }
    }
}

impl<'a> Sources<'a> {
    pub fn new(surface: &'a FaceQuadrature, scalars: &'a LocalNumbering, knots: usize) -> Self {
        let count = surface.scalars.ncols();
        let padded = count.next_multiple_of(lane_count());
        let lay_out = |face: usize| {
            let mut numbers = vec![0.0; FIELDS * padded];
            for index in 0..padded {
                let point = &surface.points[face][index.min(count - 1)];
                let [a, b] = point.gradients.map(|gradient| gradient * point.area);
                let vectors = [point.position, a, b, point.normal.cross(a), point.normal.cross(b)];
                // div (n x E) = -n . curl E
                let fields =
                    vectors.iter().flat_map(|vector| vector.0).chain([-point.curl_factor * point.area, point.area]);
                fields.enumerate().for_each(|(field, value)| numbers[field * padded + index] = value);
            }
            numbers
        };
        let entry = |row: usize, index: usize| match (index / padded, index % padded) {
            (_, point) if point >= count => 0.0,
            (2, point) => surface.curls[(row, point)],
            (component, point) => surface.values[(row, 2 * point + component)],
        };
        let scalar = |row: usize, point: usize| if point < count { surface.scalars[(row, point)] } else { 0.0 };
        let functions = surface.values.nrows();
        let tables = [
            Mat::from_fn(functions, 2 * padded, entry),
            Mat::from_fn(functions, 3 * padded, entry),
            Mat::from_fn(surface.scalars.nrows(), padded, scalar),
        ];
        Self { surface, scalars, knots, padded, points: (0..surface.faces.len()).map(lay_out).collect(), tables }
    }

    /// The number of source coefficients.
    pub fn size(&self) -> usize {
        2 * self.surface.traces.unknowns.len() + self.scalars.unknowns.len()
    }

    pub fn faces(&self) -> usize {
        self.points.len()
    }

    /// Where the functions of one face stand among all source coefficients.
    pub fn places(&self, face: usize) -> Vec<usize> {
        let (traces, count) = (&self.surface.traces.places[face], self.surface.traces.unknowns.len());
        let shifted = |places: &[usize], offset: usize| places.iter().map(|place| place + offset).collect::<Vec<_>>();
        [shifted(traces, 0), shifted(traces, count), shifted(&self.scalars.places[face], 2 * count)].concat()
    }

    /// The integrals over one face, indexed by receiver, polarisation, knot, part and, fastest, function.
    pub fn integrate<K: Kernel>(&self, kernel: &K, receivers: &[K::Receiver], face: usize) -> Vec<f64> {
        /// Kernel values in one batch: 256 kB, which stay in the second-level cache.
        const BATCH: usize = 32_768;
        let (rows, width) = (COMPONENTS * self.padded, 4 * self.knots);
        let (functions, batch) = (self.tables.iter().map(Mat::nrows).sum::<usize>(), BATCH.div_ceil(rows * width));
        let mut values = vec![0.0; rows * width * batch];
        let mut integrals = vec![0.0; functions * width * receivers.len()];
        for (receivers, integrals) in receivers.chunks(batch).zip(integrals.chunks_mut(functions * width * batch)) {
            let columns = width * receivers.len();
            let values = &mut values[..rows * columns];
            dispatch(Fill { kernel, receivers, points: &self.points[face], knots: self.knots, values });
            let mut values = MatRef::from_column_major_slice(values, rows, columns);
            let mut integrals = MatMut::from_column_major_slice_mut(integrals, functions, columns);
            for table in &self.tables {
                let ((factor, later_values), (target, later_integrals)) =
                    (values.split_at_row(table.ncols()), integrals.split_at_row_mut(table.nrows()));
                multiply(target, Update::Replace, table.as_ref(), factor);
                (values, integrals) = (later_values, later_integrals);
            }
        }
        integrals
    }
}
