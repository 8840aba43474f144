//! The complex FFT of any length, on many sequences at once: each lies in one SIMD lane, so nothing is shuffled.

use super::lanes::Lanes;
use crate::Complex64;
use crate::simd::compiled_for;
use pulp::{Scalar, Simd};
use std::f64::consts::{PI, TAU};

/// Above this prime factor, Bluestein's convolution is cheaper than the factor's own butterfly.
const LARGEST_RADIX: usize = 97;

/// Two arrays that the stages fill in turn. Input and output are both in `values`.
pub struct Buffers<S: Simd> {
    pub values: Vec<Lanes<S>>,
    spare: Vec<Lanes<S>>,
}

impl<S: Simd> Buffers<S> {
    #[inline(always)]
    pub fn new(simd: S, room: usize) -> Self {
        Self { values: vec![Lanes::zero(simd); room], spare: vec![Lanes::zero(simd); room] }
    }
}

/// One pass of Stockham's algorithm, which needs no reordering at the end.
struct Stage {
    radix: usize,
    /// The product of the earlier radices.
    stride: usize,
    /// `radix` for each group of butterflies.
    twiddles: Vec<Complex64>,
    /// For a radix above 5, `exp(2 pi i t u / radix)` with `t` and `u` from 1 to half the radix.
    roots: Vec<Complex64>,
}

enum Method {
    Stages(Vec<Stage>),
    /// The chirp `exp(-i pi j^2 / length)`, and the spectrum of its conjugate over the padded length.
    Bluestein {
        padded: Box<Fft>,
        chirp: Vec<Complex64>,
        filter: Vec<Complex64>,
    },
}

/// `X[k] = sum of x[j] exp(-2 pi i j k / length)`.
pub struct Fft {
    length: usize,
    method: Method,
}

/// The radices of `length`, or `None` if it has a prime factor above `largest`.
fn radices(mut length: usize, largest: usize) -> Option<Vec<usize>> {
    let mut found = Vec::new();
    for radix in [4, 2].into_iter().chain((3..=largest).step_by(2)) {
        while length.is_multiple_of(radix) {
            found.push(radix);
            length /= radix;
        }
    }
    (length == 1).then_some(found)
}

/// The first length from `least` on that has no prime factor above 5.
pub fn quick_length(least: usize) -> usize {
    (least..).find(|&length| radices(length, 5).is_some()).expect("powers of two are smooth")
}

impl Fft {
    pub fn new(length: usize) -> Self {
        let Some(radices) = radices(length, LARGEST_RADIX) else { return Self::bluestein(length) };
        let mut stride = 1;
        let stages = radices.into_iter().map(|radix| {
            let (span, half) = (length / stride, if radix > 5 { radix / 2 } else { 0 });
            let turn = |part: usize, whole: usize| Complex64::cis(TAU * (part % whole) as f64 / whole as f64);
            let twiddles = (0..span).map(|at| turn(at / radix * (at % radix), span).conj()).collect();
            let roots = (0..half * half).map(|at| turn((at / half + 1) * (at % half + 1), radix)).collect();
            stride *= radix;
            Stage { radix, stride: stride / radix, twiddles, roots }
        });
        Self { length, method: Method::Stages(stages.collect()) }
    }

    fn bluestein(length: usize) -> Self {
        let size = quick_length(2 * length - 1);
        let padded = Box::new(Self::new(size));
        let phase = |j: u64| -PI * (j * j % (2 * length as u64)) as f64 / length as f64;
        let chirp: Vec<Complex64> = (0..length as u64).map(|j| Complex64::cis(phase(j))).collect();
        let mut buffers = Buffers::new(Scalar, size);
        for (j, value) in chirp.iter().enumerate() {
            buffers.values[j] = Lanes::load(Scalar, &[value.re, -value.im]);
            buffers.values[(size - j) % size] = buffers.values[j];
        }
        padded.run(Scalar, &mut buffers);
        let filter = buffers.values.iter().map(|value| {
            let mut parts = [0.0; 2];
            value.store(&mut parts);
            Complex64::new(parts[0], parts[1]) / size as f64
        });
        Self { length, method: Method::Bluestein { padded, chirp, filter: filter.collect() } }
    }

    pub fn length(&self) -> usize {
        self.length
    }

    /// The size that [`Buffers`] must have.
    pub fn room(&self) -> usize {
        match &self.method {
            Method::Stages(_) => self.length,
            Method::Bluestein { padded, .. } => padded.length,
        }
    }

    pub fn run<S: Simd>(&self, simd: S, buffers: &mut Buffers<S>) {
        compiled_for(
            simd,
            #[inline(always)]
            || match &self.method {
                Method::Stages(stages) => {
                    for stage in stages {
                        let (from, to) = (&buffers.values[..self.length], &mut buffers.spare[..self.length]);
                        match stage.radix {
                            2 => stage.run_small::<S, 2>(from, to),
                            3 => stage.run_small::<S, 3>(from, to),
                            4 => stage.run_small::<S, 4>(from, to),
                            5 => stage.run_small::<S, 5>(from, to),
                            _ => stage.run_odd(simd, from, to),
                        }
                        std::mem::swap(&mut buffers.values, &mut buffers.spare);
                    }
                }
                Method::Bluestein { padded, chirp, filter } => {
                    multiply(&mut buffers.values, chirp);
                    buffers.values[self.length..padded.length].fill(Lanes::zero(simd));
                    padded.run(simd, buffers);
                    multiply(&mut buffers.values, filter);
                    // A second forward transform is the inverse one, read backwards.
                    padded.run(simd, buffers);
                    for (k, &factor) in chirp.iter().enumerate().skip(1) {
                        buffers.values[k] = buffers.values[padded.length - k] * factor;
                    }
                }
            },
        );
    }
}

#[inline(always)]
fn multiply<S: Simd>(values: &mut [Lanes<S>], factors: &[Complex64]) {
    for (value, &factor) in values.iter_mut().zip(factors) {
        *value = *value * factor;
    }
}

/// The transform of length 2, 3, 4 or 5, in place.
#[inline(always)]
fn butterfly<S: Simd>(x: &mut [Lanes<S>]) {
    const SINE_THIRD: f64 = 0.866_025_403_784_438_6;
    const COSINE_FIFTHS: [f64; 2] = [0.309_016_994_374_947_45, -0.809_016_994_374_947_5];
    const SINE_FIFTHS: [f64; 2] = [0.951_056_516_295_153_5, 0.587_785_252_292_473_1];
    match *x {
        [a, b] => x.copy_from_slice(&[a + b, a - b]),
        [a, b, c] => {
            let (even, odd) = (a.plus_scaled(-0.5, b + c), (b - c) * SINE_THIRD);
            x.copy_from_slice(&[a + (b + c), even.minus_i(odd), even.plus_i(odd)]);
        }
        [a, b, c, d] => {
            x.copy_from_slice(&[(a + c) + (b + d), (a - c).minus_i(b - d), (a + c) - (b + d), (a - c).plus_i(b - d)]);
        }
        [a, b, c, d, e] => {
            let ([c1, c2], [s1, s2]) = (COSINE_FIFTHS, SINE_FIFTHS);
            let (near, near_odd) =
                (a.plus_scaled(c1, b + e).plus_scaled(c2, c + d), ((b - e) * s1).plus_scaled(s2, c - d));
            let (far, far_odd) =
                (a.plus_scaled(c2, b + e).plus_scaled(c1, c + d), ((b - e) * s2).plus_scaled(-s1, c - d));
            let sum = a + (b + e) + (c + d);
            x.copy_from_slice(&[
                sum,
                near.minus_i(near_odd),
                far.minus_i(far_odd),
                far.plus_i(far_odd),
                near.plus_i(near_odd),
            ]);
        }
        _ => unreachable!("larger radices have a loop of their own"),
    }
}

impl Stage {
    #[inline(always)]
    fn run_small<S: Simd, const RADIX: usize>(&self, from: &[Lanes<S>], to: &mut [Lanes<S>]) {
        let (stride, gap) = (self.stride, from.len() / RADIX);
        let parts: [&[Lanes<S>]; RADIX] = std::array::from_fn(|t| &from[t * gap..][..gap]);
        for (group, twiddles) in self.twiddles.as_chunks::<RADIX>().0.iter().enumerate() {
            let target = &mut to[group * RADIX * stride..][..RADIX * stride];
            for offset in 0..stride {
                let mut x = [parts[0][group * stride + offset]; RADIX];
                for t in 1..RADIX {
                    x[t] = parts[t][group * stride + offset];
                }
                butterfly(&mut x);
                if group > 0 {
                    multiply(&mut x[1..], &twiddles[1..]);
                }
                for u in 0..RADIX {
                    target[offset + u * stride] = x[u];
                }
            }
        }
    }

    /// Any odd radix, as products of the even and odd parts with real cosines and sines.
    #[inline(always)]
    fn run_odd<S: Simd>(&self, simd: S, from: &[Lanes<S>], to: &mut [Lanes<S>]) {
        let (radix, stride, half, zero) = (self.radix, self.stride, self.radix / 2, Lanes::zero(simd));
        let gap = from.len() / radix;
        let mut folded = [[zero; 2]; LARGEST_RADIX / 2];
        let folded = &mut folded[..half];
        for (group, twiddles) in self.twiddles.chunks_exact(radix).enumerate() {
            for offset in 0..stride {
                let (source, target) = (&from[group * stride + offset..], &mut to[group * radix * stride + offset..]);
                let mut sum = source[0];
                for (t, pair) in folded.iter_mut().enumerate() {
                    let (early, late) = (source[(t + 1) * gap], source[(radix - 1 - t) * gap]);
                    *pair = [early + late, early - late];
                    sum = sum + pair[0];
                }
                target[0] = sum;
                // Two rows at a time keep enough independent sums in flight.
                for first in (1..=half).step_by(2) {
                    let rows = [first, half.min(first + 1)];
                    let [upper, lower] = rows.map(|u| &self.roots[(u - 1) * half..][..half]);
                    let mut sums = [[source[0], zero]; 2];
                    for ((&[even, odd], a), b) in folded.iter().zip(upper).zip(lower) {
                        sums[0] = [sums[0][0].plus_scaled(a.re, even), sums[0][1].plus_scaled(a.im, odd)];
                        sums[1] = [sums[1][0].plus_scaled(b.re, even), sums[1][1].plus_scaled(b.im, odd)];
                    }
                    for row in 0..2 {
                        let (u, [even, odd]) = (rows[row], sums[row]);
                        target[u * stride] = even.minus_i(odd) * twiddles[u];
                        target[(radix - u) * stride] = even.plus_i(odd) * twiddles[radix - u];
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_length_gives_the_plain_sum() {
        for length in (1..=50).chain([77, 97, 101, 128, 202, 240, 343]) {
            let input: Vec<Complex64> = (0..length).map(|j| Complex64::cis((j * j) as f64) * (j % 3) as f64).collect();
            let fft = Fft::new(length);
            let mut buffers = Buffers::new(Scalar, fft.room());
            for (slot, value) in buffers.values.iter_mut().zip(&input) {
                *slot = Lanes::load(Scalar, &[value.re, value.im]);
            }
            fft.run(Scalar, &mut buffers);
            for k in 0..length {
                let term = |j: usize| input[j] * Complex64::cis(-TAU * (j * k % length) as f64 / length as f64);
                let mut got = [0.0; 2];
                buffers.values[k].store(&mut got);
                let error = Complex64::new(got[0], got[1]) - (0..length).map(term).sum::<Complex64>();
                assert!(error.norm() < 1e-12, "length {length}, k {k}");
            }
        }
    }
}
