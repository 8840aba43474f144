//! Interpolation tables: piecewise Chebyshev series over the central cell and a range of heights.

use crate::block::Block;
use crate::field::{Field, part};
use crate::sums::Sums;
use oseen_numerics::Complex64;
use oseen_numerics::chebyshev::{MOST_TERMS, polynomials};
use oseen_numerics::special::{ComplexLanes, Lanes};
use pulp::Simd;
use serde::{Deserialize, Serialize};

/// An interval of `u`, `v` or `h` in equal pieces. One without length has one piece and one node.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Axis {
    pub from: f64,
    pub to: f64,
    pub pieces: usize,
    /// Pieces in a unit of length.
    pub density: f64,
    pub nodes: usize,
}

impl Axis {
    /// The coordinate at `t`, from -1 to 1, in a piece.
    pub fn coordinate(&self, piece: usize, t: f64) -> f64 {
        self.from + (self.to - self.from) * (piece as f64 + 0.5 + 0.5 * t) / self.pieces as f64
    }

    #[inline(always)]
    fn piece(&self, coordinate: f64) -> usize {
        (((coordinate - self.from) * self.density) as u32 as usize).min(self.pieces - 1)
    }
}

/// The coefficients of one part of the field that matter, as runs along `u`.
#[derive(Default, Serialize, Deserialize)]
pub struct Series {
    /// The degree in `v`, the degree in `h`, and the number of coefficients.
    pub runs: Vec<[u8; 3]>,
    pub coefficients: Vec<Complex64>,
}

#[derive(Serialize, Deserialize)]
pub struct Patch {
    pub pieces: [usize; 3],
    /// Near the source the series hold `G - g`, which is smooth.
    pub regular: bool,
    pub parts: Vec<Series>,
}

/// A table can be serialised, so that one thread or worker builds it and another uses it.
#[derive(Serialize, Deserialize)]
pub struct Table {
    /// `u`, `v` and `h`.
    pub(crate) axes: [Axis; 3],
    pub(crate) order: usize,
    /// `v` runs fastest, then `u`.
    pub(crate) patches: Vec<Patch>,
}

/// The polynomials along each axis, at the points of a block.
pub type Basis<S> = [[Lanes<S>; MOST_TERMS]; 3];

impl Table {
    /// The patch that holds a point of the central cell, if the table covers its height.
    ///
    /// Beside the source that is left out, the regular part may be far smaller than `G`. So with `needs_regular`
    /// only a patch that holds the regular part itself will do.
    #[inline(always)]
    pub(crate) fn patch(&self, [u, v]: [f64; 2], h: f64, needs_regular: bool) -> Option<usize> {
        let [along, across, up] = &self.axes;
        // A height computed from y and z may be off by a rounding error.
        let slack = 2.0 * f64::EPSILON * h;
        let covered = up.from - slack <= h && h <= up.to + slack;
        let patch = (up.piece(h) * along.pieces + along.piece(u)) * across.pieces + across.piece(v);
        (covered && (!needs_regular || self.patches[patch].regular)).then_some(patch)
    }

    pub(crate) fn bytes(&self) -> usize {
        let series = self.patches.iter().flat_map(|patch| &patch.parts);
        series.map(|series| size_of_val(&series.coefficients[..]) + size_of_val(&series.runs[..])).sum()
    }

    /// Sets `field` to `G`, or to `G - g` if `regular`, for a block that lies in one patch.
    #[inline(always)]
    pub(crate) fn evaluate<S: Simd>(
        &self,
        sums: &Sums,
        (patch, block): (usize, &Block<S>),
        regular: bool,
        basis: &mut Basis<S>,
        field: &mut Field<S>,
    ) {
        let patch = &self.patches[patch];
        let coordinates = [block.fraction[0], block.fraction[1], block.offset[2]];
        for (n, axis) in self.axes.iter().enumerate() {
            let t = (coordinates[n] - axis.from) * (2.0 * axis.density) - (2 * patch.pieces[n] + 1) as f64;
            polynomials(t, &mut basis[n][..axis.nodes]);
        }
        for (value, series) in field.parts[..part::COUNT[field.order]].iter_mut().zip(&patch.parts) {
            *value = series.at(basis);
        }

        // One for a point that needs g, and zero for one whose series is the regular part that it asks for.
        let one = block.offset[2].constant(1.0);
        let weight = if regular && patch.regular { block.cells_from_origin().at_most(1.0) } else { one };
        let needed = weight.highest() > 0.0;
        if patch.regular && needed {
            sums.add_source(block.offset, weight, field);
        }
        if let Some(phase) = block.cell_phase(&sums.array) {
            field.multiply(phase);
        }
        if regular && needed {
            sums.add_source(block.position(&sums.array), -weight, field);
        }
    }
}

impl Series {
    #[inline(always)]
    fn at<S: Simd>(&self, [along, across, up]: &Basis<S>) -> ComplexLanes<S> {
        let simd = along[0].simd;
        let mut total = ComplexLanes::zero(simd);
        let mut rest = &self.coefficients[..];
        for &[m, l, count] in &self.runs {
            let run;
            (run, rest) = rest.split_at(count.into());
            let mut sum = ComplexLanes::zero(simd);
            for (&coefficient, &polynomial) in run.iter().zip(along) {
                sum = ComplexLanes::splat(simd, coefficient).scale_add(polynomial, sum);
            }
            total = sum.scale_add(across[usize::from(m)] * up[usize::from(l)], total);
        }
        total
    }
}
