//! What the Lagrangian of [`super`] gains at each point of a cell, per unit of each thing that may change.
//!
//! With `G = grad V`, whose entry for phi is `V_rho / rho`, the coefficients of a field being fixed, its amplitudes change by
//! `da = -transpose(G) a` and `dc = (G - trace G) c`, the volume by `trace G`, and the background by `V . grad b`.

use crate::sweep::adjoint::GOALS;
use oseen_numerics::Complex64;
use oseen_numerics::dense::{Mat, MatRef, column};
use oseen_numerics::special::{ComplexLanes, Lanes};
use pulp::{Simd, WithSimd};

/// The rows of all matrices here are a cell's points, and then zeros up to a multiple of this.
pub const ROW_BLOCK: usize = 16;
/// Complex columns of each case and amplitude: e and each l; or b and its derivatives by rho and z.
pub const FIELDS: usize = 3;

/// The factors w and s of the six amplitudes.
#[derive(Clone, Copy)]
pub struct Weights {
    pub own: [Complex64; 6],
    pub contrast: [Complex64; 6],
}

/// The factors on the changes of w, and on those of s, for each amplitude.
pub type MaterialFactors = [[Complex64; 6]; 2];

/// Complex vectors are pairs of real columns, which go by amplitude and then by case.
pub struct Densities<'a> {
    pub fields: MatRef<'a, f64>,
    /// It has the first three amplitudes or all, and none outside the particles.
    pub background: MatRef<'a, f64>,
    /// In a matched layer, the factor on each w.
    pub matched: Option<MatRef<'a, f64>>,
    /// The quadrature's weight, and the inverse of rho.
    pub points: MatRef<'a, f64>,
    /// By case.
    pub weights: &'a [Weights],
    /// The one that counts this cell's loss.
    pub goal: usize,
    /// The factors on a component of V, and then on its derivatives by rho and z, one below the other. The columns go by
    /// component, case and goal.
    pub on_motion: &'a mut Mat<f64>,
    /// The factors on a change of the background, by amplitude, case and goal.
    pub on_background: &'a mut Mat<f64>,
    /// By case and goal. They are added to.
    pub on_materials: &'a mut [MaterialFactors],
}

#[inline(always)]
fn real<S: Simd>(simd: S, matrix: MatRef<'_, f64>, index: usize, first: usize) -> Lanes<S> {
    let values = &column(matrix, index)[first..][..Lanes::<S>::COUNT];
    Lanes::from_fn(simd, |lane| values[lane])
}

/// Zero beyond the last column.
#[inline(always)]
fn complex<S: Simd>(simd: S, matrix: MatRef<'_, f64>, index: usize, first: usize) -> ComplexLanes<S> {
    if 2 * index >= matrix.ncols() {
        return ComplexLanes::zero(simd);
    }
    ComplexLanes { re: real(simd, matrix, 2 * index, first), im: real(simd, matrix, 2 * index + 1, first) }
}

#[inline(always)]
fn store<S: Simd>(matrix: &mut Mat<f64>, index: usize, first: usize, values: Lanes<S>) {
    matrix.col_as_slice_mut(index)[first..][..Lanes::<S>::COUNT].copy_from_slice(values.as_slice());
}

/// `Re(a b)`.
#[inline(always)]
fn real_product<S: Simd>(a: ComplexLanes<S>, b: ComplexLanes<S>) -> Lanes<S> {
    a.im.neg_mul_add(b.im, a.re * b.re)
}

impl Densities<'_> {
    #[inline(always)]
    fn add_case<S: Simd>(&mut self, simd: S, case: usize, goal: usize) {
        let (rows, cases, Weights { own, contrast }) = (self.points.nrows(), self.weights.len(), self.weights[case]);
        let (zero, counts) = (Lanes::splat(simd, 0.0), f64::from(goal == self.goal));
        let mut sums = [[ComplexLanes::zero(simd); 6]; 2];
        for first in (0..rows).step_by(Lanes::<S>::COUNT) {
            let (weight, inverse) = (real(simd, self.points, 0, first), real(simd, self.points, 1, first));
            // The factors on the entries of G, on its trace, and on V.
            let (mut on_g, mut on_trace, mut on_v) = ([[zero; 3]; 3], zero, [zero; 2]);
            for kind in 0..2 {
                // For each component: e, l, and the factors on their changes.
                let mut all = [[ComplexLanes::zero(simd); 4]; 3];
                for (axis, values) in all.iter_mut().enumerate() {
                    let (amplitude, place) = (3 * kind + axis, FIELDS * ((3 * kind + axis) * cases + case));
                    let (e, l) =
                        (complex(simd, self.fields, place, first), complex(simd, self.fields, place + 1 + goal, first));
                    let b = complex(simd, self.background, place, first);
                    let factor = match self.matched {
                        Some(matched) => complex(simd, matched, amplitude, first),
                        None => ComplexLanes::splat(simd, Complex64::ONE),
                    };
                    let (w, total) = (factor * own[amplitude], e + b);
                    let square = real_product(total, total.conj()) * counts;
                    let (of_loss, of_l) = (total.conj() * (w.im * (2.0 * counts)), b * contrast[amplitude] - w * e);
                    *values = [e, l, of_loss - w * l, of_l];
                    on_trace = on_trace + w.im * square + real_product(l, of_l);
                    let of_w = l * e + ComplexLanes { re: zero, im: square };
                    sums[0][amplitude] = sums[0][amplitude] - of_w * factor * weight;
                    if 2 * place < self.background.ncols() {
                        sums[1][amplitude] = sums[1][amplitude] + l * b * weight;
                        let (of_b, index) =
                            (of_loss + l * contrast[amplitude], (amplitude * cases + case) * GOALS + goal);
                        for (along, sum) in on_v.iter_mut().enumerate() {
                            *sum = *sum + real_product(of_b, complex(simd, self.background, place + 1 + along, first));
                        }
                        store(self.on_background, 2 * index, first, of_b.re * weight);
                        store(self.on_background, 2 * index + 1, first, of_b.im * weight);
                    }
                }
                for (i, j) in [(0, 0), (1, 1), (2, 2), (0, 2), (2, 0)] {
                    let work = real_product(all[i][2], all[j][0]) + real_product(all[i][3], all[j][1]);
                    if kind == 0 {
                        on_g[j][i] = on_g[j][i] - work;
                    } else {
                        on_g[i][j] = on_g[i][j] + work;
                        on_trace = if i == j { on_trace - work } else { on_trace };
                    }
                }
            }
            let radial = [(on_g[1][1] + on_trace) * inverse + on_v[0], on_g[0][0] + on_trace, on_g[0][2]];
            for (component, factors) in [radial, [on_v[1], on_g[2][0], on_g[2][2] + on_trace]].into_iter().enumerate() {
                for (part, values) in factors.into_iter().enumerate() {
                    store(
                        self.on_motion,
                        (component * cases + case) * GOALS + goal,
                        part * rows + first,
                        values * weight,
                    );
                }
            }
        }
        for (total, sum) in
            self.on_materials[case * GOALS + goal].as_flattened_mut().iter_mut().zip(sums.as_flattened())
        {
            *total += Complex64::new(sum.re.as_slice().iter().sum(), sum.im.as_slice().iter().sum());
        }
    }
}

impl WithSimd for Densities<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        for index in 0..GOALS * self.weights.len() {
            self.add_case(simd, index / GOALS, index % GOALS);
        }
    }
}
