//! Ewald's profiles as Chebyshev series in `h^2`.
//!
//! `F` is an entire function of `h^2`, and is needed only up to the far height. Fitting it once for each plan
//! replaces two Faddeeva functions for every point and harmonic by about ten multiplications.

use crate::array::{Array, Kind};
use crate::harmonics::Harmonic;
use crate::profiles::EwaldProfile;
use crate::tuning::Tuning;
use oseen_numerics::chebyshev::{Chebyshev, MOST_TERMS};
use oseen_numerics::parallel;
use oseen_numerics::simd::dispatch;
use oseen_numerics::special::{ComplexLanes, Lanes};
use pulp::{Simd, WithSimd};
use std::f64::consts::PI;

/// A series in `2 (h / far_height)^2 - 1`. An evanescent harmonic without loss has no imaginary part.
pub struct Fit {
    re: Box<[[f64; 4]]>,
    im: Box<[[f64; 4]]>,
}

impl Fit {
    #[inline(always)]
    pub fn at<S: Simd>(&self, polynomials: &[Lanes<S>; MOST_TERMS]) -> ComplexLanes<S> {
        ComplexLanes { re: series(&self.re, polynomials), im: series(&self.im, polynomials) }
    }
}

#[inline(always)]
fn series<S: Simd>(coefficients: &[[f64; 4]], polynomials: &[Lanes<S>; MOST_TERMS]) -> Lanes<S> {
    let mut sum = polynomials[0].constant(0.0);
    for (c, t) in coefficients.iter().zip(polynomials.as_chunks::<4>().0) {
        for n in 0..4 {
            sum = t[n].mul_add(sum.constant(c[n]), sum);
        }
    }
    sum
}

/// The fits of every harmonic, in one list for each entry of a [`crate::field::Radial`].
pub fn fit_profiles(array: &Array, harmonics: &[Harmonic], tuning: &Tuning, split: f64) -> [Vec<Fit>; 3] {
    // The size of the first harmonic that the sum leaves out.
    let scale = if array.kind == Kind::Chain { 4.0 * PI } else { 4.0 * PI.sqrt() * split };
    let negligible = (-tuning.decay).exp() / (scale * tuning.decay);
    let chebyshev = Chebyshev::new(MOST_TERMS);
    let (kind, far_height, chebyshev) = (array.kind, tuning.far_height, &chebyshev);
    let chunks = parallel::map(harmonics.chunks(512), |harmonics| {
        dispatch(Fitting { kind, harmonics, split, far_height, negligible, chebyshev })
    });
    let mut fits = [(); 3].map(|()| Vec::with_capacity(harmonics.len()));
    for chunk in chunks {
        for (all, some) in fits.iter_mut().zip(chunk) {
            all.extend(some);
        }
    }
    fits
}

struct Fitting<'a> {
    kind: Kind,
    harmonics: &'a [Harmonic],
    split: f64,
    far_height: f64,
    negligible: f64,
    chebyshev: &'a Chebyshev,
}

impl WithSimd for Fitting<'_> {
    type Output = [Vec<Fit>; 3];

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let heights: Vec<f64> = self.chebyshev.nodes.iter().map(|t| self.far_height * (0.5 + 0.5 * t).sqrt()).collect();
        let mut fits = [Vec::new(), Vec::new(), Vec::new()];
        for harmonic in self.harmonics {
            let profile = EwaldProfile::new(self.kind, harmonic.gamma, self.split, self.far_height);
            let mut samples = [[[0.0; MOST_TERMS]; 2]; 3];
            for (number, heights) in heights.chunks(Lanes::<S>::COUNT).enumerate() {
                let radial = profile.at(Lanes::from_fn(simd, |lane| heights[lane.min(heights.len() - 1)]));
                let first = number * Lanes::<S>::COUNT;
                for ([re, im], values) in samples.iter_mut().zip(&radial) {
                    re[first..][..heights.len()].copy_from_slice(&values.re.as_slice()[..heights.len()]);
                    im[first..][..heights.len()].copy_from_slice(&values.im.as_slice()[..heights.len()]);
                }
            }
            for (order, [re, im]) in samples.iter().enumerate() {
                let negligible = if order == 0 { self.negligible } else { self.negligible * self.split.powi(2) };
                let (re, im) = (self.chebyshev.coefficients(re), self.chebyshev.coefficients(im));
                fits[order].push(Fit { re: trim(&re, negligible), im: trim(&im, negligible) });
            }
        }
        fits
    }
}

/// Drops the last coefficients, in fours, while they are negligible.
fn trim(coefficients: &[f64; MOST_TERMS], negligible: f64) -> Box<[[f64; 4]]> {
    let count = coefficients.iter().rposition(|c| c.abs() > negligible).map_or(0, |last| last / 4 + 1);
    coefficients.as_chunks().0[..count].into()
}
