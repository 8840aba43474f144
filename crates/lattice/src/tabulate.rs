//! Building a table: sample the sums at Chebyshev nodes, and refine until the last coefficients are negligible.

use crate::TableRange;
use crate::block::{Block, span};
use crate::cell::{combine, norm};
use crate::field::{Field, part};
use crate::spectral::Workspace;
use crate::sums::Sums;
use crate::table::{Axis, Patch, Series, Table};
use oseen_numerics::chebyshev::Chebyshev;
use oseen_numerics::error::invalid;
use oseen_numerics::simd::dispatch;
use oseen_numerics::special::Lanes;
use oseen_numerics::{Code, Complex64, Error, Monitor, Result, parallel};
use pulp::{Simd, WithSimd};
use std::sync::atomic::{AtomicUsize, Ordering};

const MOST_DIGITS: u32 = 13;
const MOST_SAMPLES: f64 = 1e8;
/// Up to a fifth of the samples survive as coefficients, which are copied on their way to the caller.
const SAMPLE_BYTES: f64 = 16.0;
const REFINEMENTS: usize = 4;
/// Dropped coefficients are many and add up, so each lies this far below the tolerance.
const MARGIN: f64 = 70.0;
/// Heavy loss can make samples so small that they have no digits left.
const UNDERFLOW: f64 = 1e-290;

pub fn tabulate(sums: &Sums, range: TableRange, digits: u32, monitor: &dyn Monitor) -> Result<Table> {
    check(range, digits)?;
    let tolerance = 0.1f64.powi(digits as i32);
    let nodes = 3 * digits.max(7) as usize / 2 + 2;
    // A wave whose phase turns by 2x across a piece has coefficients near 2 (x/2)^n / n!.
    let degree = nodes - 2;
    let factorial: f64 = (1..=degree).map(|n| n as f64).product();
    let phase = 4.0 * (0.5 * tolerance * factorial).powf(1.0 / degree as f64);
    let array = &sums.array;
    let mut width = (phase / array.k.norm().hypot(norm(array.bloch_imag))).min(0.25 * array.cell.shortest());
    if array.cell.dimensions == 1 || range.heights[0] == range.heights[1] {
        // A flat table is cheap to build, and smaller patches have shorter series.
        width *= 0.5;
    }
    for _ in 0..=REFINEMENTS {
        let axes = axes(sums, range, width, nodes)?;
        let builder = Builder {
            sums,
            axes,
            rules: axes.map(|axis| Chebyshev::new(axis.nodes)),
            order: range.derivatives,
            tolerance,
        };
        let strips = (0..axes[2].pieces).flat_map(|up| (0..axes[0].pieces).map(move |along| (along, up)));
        let done = AtomicUsize::new(0);
        let strips = parallel::try_map(strips, |(along, up)| {
            let patches = dispatch(Strip { builder: &builder, along, up });
            monitor
                .progress((done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / (axes[0].pieces * axes[2].pieces) as f64);
            Ok(patches)
        })?;
        if let Some(patches) = strips.into_iter().flatten().collect() {
            return Ok(Table { axes, order: range.derivatives, patches });
        }
        width *= 0.75;
    }
    Err(Error::new(
        Code::NotConverged,
        format!(
            "the table does not reach {digits} digits, because the sums have larger rounding errors or overflow at \
             these heights. Lower digits or table.heights, or drop the table."
        ),
    ))
}

fn check(TableRange { heights: heights @ [from, to], derivatives }: TableRange, digits: u32) -> Result<()> {
    if !(0.0 <= from && from <= to && to.is_finite()) {
        return Err(invalid(format!(
            "table.heights is {heights:?}, but must be the least and the greatest distance from the lattice, \
             in that order. A range from 0 covers both sides."
        )));
    }
    if derivatives > 2 {
        return Err(invalid(format!("table.derivatives is {derivatives}, but must be 0, 1 or 2.")));
    }
    if digits > MOST_DIGITS {
        return Err(invalid(format!(
            "digits is {digits}, but a table holds at most {MOST_DIGITS}. Lower it, or drop the table."
        )));
    }
    Ok(())
}

fn axes(sums: &Sums, range: TableRange, width: f64, nodes: usize) -> Result<[Axis; 3]> {
    let [from, to] = range.heights;
    let [along, across] = sums.array.cell.vectors.map(norm);
    let axes = [(-0.5, 0.5, along), (-0.5, 0.5, across), (from, to, to - from)].map(|(from, to, length)| {
        if length == 0.0 {
            return Axis { from, to, pieces: 1, density: 0.0, nodes: 1 };
        }
        let pieces = (length / width - 1e-9).ceil().max(1.0);
        Axis { from, to, pieces: pieces as usize, density: pieces / (to - from), nodes }
    });
    let points: f64 = axes.iter().map(|axis| axis.pieces as f64 * axis.nodes as f64).product();
    let samples = points * part::COUNT[range.derivatives] as f64;
    let most = MOST_SAMPLES.min(sums.array.memory_limit / SAMPLE_BYTES);
    if samples > most {
        return Err(Error::new(
            Code::TooLarge,
            format!(
                "the table needs {samples:.1e} samples, and the limit is {most:.1e}. Narrow table.heights, \
                 lower digits or table.derivatives, or drop the table."
            ),
        ));
    }
    Ok(axes)
}

struct Builder<'a> {
    sums: &'a Sums,
    axes: [Axis; 3],
    rules: [Chebyshev; 3],
    order: usize,
    tolerance: f64,
}

/// The patches that differ only in `v`. Their samples share the sums over each row of harmonics.
struct Strip<'a> {
    builder: &'a Builder<'a>,
    along: usize,
    up: usize,
}

impl WithSimd for Strip<'_> {
    /// A patch is absent if its series have not converged.
    type Output = Vec<Option<Patch>>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let builder = self.builder;
        let pieces: Vec<_> = (0..builder.axes[1].pieces).map(|across| [self.along, across, self.up]).collect();
        let regular: Vec<_> = pieces.iter().map(|&pieces| builder.is_near_source(pieces)).collect();
        let mut patches = Vec::new();
        for (across, mut parts) in self.sample(simd, &regular).into_iter().enumerate() {
            let negligible = builder.negligible(&parts, builder.axes[2].coordinate(self.up, 1.0));
            for values in &mut parts {
                for axis in [1, 2, 0] {
                    *values = builder.rules[axis].transform_and_rotate(values);
                }
            }
            let parts = parts.iter().zip(negligible).map(|(values, negligible)| builder.trim(values, negligible));
            let parts: Option<_> = parts.collect();
            patches.push(parts.map(|parts| Patch { pieces: pieces[across], regular: regular[across], parts }));
        }
        patches
    }
}

impl Strip<'_> {
    /// The samples of each patch and part, with `u` fastest, then `h`, then `v`.
    #[inline(always)]
    fn sample<S: Simd>(&self, simd: S, regular: &[bool]) -> Vec<Vec<Vec<Complex64>>> {
        let Builder { sums, axes, rules, order, .. } = self.builder;
        let mut plane = Vec::new();
        for &up in &rules[2].nodes {
            let h = axes[2].coordinate(self.up, up);
            plane.extend(rules[0].nodes.iter().map(|&along| [axes[0].coordinate(self.along, along), h]));
        }
        let mut samples =
            vec![vec![vec![Complex64::ZERO; plane.len() * axes[1].nodes]; part::COUNT[*order]]; regular.len()];
        let (mut workspace, mut field) = (Workspace::new(simd), Field::zero(simd, *order));
        let zones = plane.chunk_by(|a, b| (a[1] < sums.tuning.far_height) == (b[1] < sums.tuning.far_height));
        let mut first = 0;
        for points in zones.flat_map(|zone| zone.chunks(Lanes::<S>::COUNT)) {
            let u = Lanes::from_fn(simd, |lane| points[lane.min(points.len() - 1)][0]);
            let h = Lanes::from_fn(simd, |lane| points[lane.min(points.len() - 1)][1]);
            for (across, parts) in samples.iter_mut().enumerate() {
                for (node, &t) in rules[1].nodes.iter().enumerate() {
                    let fraction = [u, u.constant(axes[1].coordinate(across, t))];
                    let [x, y] = span(sums.array.cell.vectors, fraction);
                    let block = Block { offset: [x, y, h], fraction, cell: [u.constant(0.0); 2] };
                    sums.evaluate(&block, regular[across], &mut workspace, &mut field);
                    for (values, lanes) in parts.iter_mut().zip(&field.parts) {
                        for (lane, value) in values[node * plane.len() + first..][..points.len()].iter_mut().enumerate()
                        {
                            *value = lanes.lane(lane);
                        }
                    }
                }
            }
            first += points.len();
        }
        samples
    }
}

impl Builder<'_> {
    /// Whether the source at the origin is near enough to slow the convergence of a patch's series.
    fn is_near_source(&self, pieces: [usize; 3]) -> bool {
        let [u, v, h] = [0, 1, 2].map(|axis| self.axes[axis].coordinate(pieces[axis], 0.0));
        let cell = &self.sums.array.cell;
        norm(combine(cell.vectors, [u, v])).hypot(h) < 0.625 * cell.shortest()
    }

    /// For each part, the size below which a coefficient is dropped. Value, gradient and Hessian each have their
    /// own scale, which is their mean size over the patch.
    fn negligible(&self, samples: &[Vec<Complex64>], height: f64) -> [f64; 10] {
        use part::*;
        let mut size = [0.0; 10];
        for (size, values) in size.iter_mut().zip(samples) {
            *size = values.iter().map(Complex64::l1_norm).sum::<f64>() / values.len() as f64;
        }
        // Where the lattice has one dimension, the parts along y are never read.
        let unused = if self.sums.array.cell.dimensions == 1 { &[Y, XY, YY, YD][..] } else { &[] };
        unused.iter().for_each(|&n| size[n] = 0.0);
        let wave = 0.1 * self.sums.array.k.norm().hypot(norm(self.sums.array.bloch));
        let gradient = size[X].max(size[Y]).max(height * size[D]).max(wave * size[VALUE]);
        let hessian = [XX, XY, YY, D, DD].map(|n| size[n]).into_iter().fold(wave * gradient, f64::max);
        let mut scale = [hessian; 10];
        [scale[VALUE], scale[X], scale[Y]] = [size[VALUE], gradient, gradient];
        // These parts are multiplied by the height before use.
        let height = height.max(f64::MIN_POSITIVE);
        [scale[XD], scale[YD]] = [hessian / height; 2];
        scale[D] = (gradient / height).min(if self.order == 2 { hessian } else { f64::INFINITY });
        unused.iter().for_each(|&n| scale[n] = f64::INFINITY);

        scale.map(|scale| (self.tolerance * scale / MARGIN).max(UNDERFLOW))
    }

    /// The coefficients that matter, unless those of the highest degrees are among them.
    fn trim(&self, coefficients: &[Complex64], negligible: f64) -> Option<Series> {
        let [along, across, up] = self.axes.map(|axis| axis.nodes);
        // Two degrees are tested, since symmetry can make every other coefficient vanish.
        let is_last = |degree: usize, nodes: usize| nodes > 1 && degree + 2 >= nodes;
        let size = |c: &Complex64| c.re.abs().max(c.im.abs());
        let mut series = Series::default();
        for (number, run) in coefficients.chunks_exact(along).enumerate() {
            let (m, l) = (number / up, number % up);
            let last = if is_last(m, across) || is_last(l, up) { run } else { &run[along - 2..] };
            if !last.iter().all(|c| c.is_finite() && size(c) <= 0.5 * MARGIN * negligible) {
                return None;
            }
            if let Some(degree) = run.iter().rposition(|c| size(c) > negligible) {
                series.runs.push([m, l, degree + 1].map(|n| n as u8));
                series.coefficients.extend(&run[..=degree]);
            }
        }
        series.coefficients.shrink_to_fit();
        Some(series)
    }
}
