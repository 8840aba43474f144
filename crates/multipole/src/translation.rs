//! From the lattice sums of scalar multipoles to the coupling of vector waves.
//!
//! If the scalar field of the other sources is the integral of `D(u) exp(-j k u . x)` over the directions u, their
//! dyadic one couples two waves by the integral of D times the product of their X or Z. That product is a short sum of
//! spherical harmonics, whose coefficients are tabulated here.

use crate::waves::{SphericalWave, polar, turns};
use oseen_lattice::multipoles::Moments;
use oseen_numerics::Complex64;
use oseen_numerics::dense::{Mat, Scalar};
use oseen_numerics::legendre::{Legendre, place, terms};
use oseen_numerics::quadrature::gauss_legendre;
use std::f64::consts::{FRAC_1_SQRT_2, PI};

pub struct Translation {
    degree: usize,
    /// For two (l, m), first with the orders added and then subtracted: where their run of `coefficients` begins.
    starts: Vec<usize>,
    /// From the degree `l + l'` down. Those of two waves of one type alternate with those of an unlike pair.
    coefficients: Vec<f64>,
}

/// Some waves of one particle, each with its scale, and that particle's rotation about z.
pub type Turned<'a> = (&'a [SphericalWave], &'a [f64], f64);

impl Translation {
    pub fn new(degree: usize) -> Self {
        let legendre = Legendre::new(2 * degree);
        // The integrands are even, so half of a rule is enough.
        let nodes = gauss_legendre(2 * degree + 2).split_off(degree + 1);
        let at_node = |&(t, _): &(f64, f64)| polar(&legendre, 2.0 * t - 1.0, 2.0 * (t * (1.0 - t)).sqrt());
        let at_nodes: Vec<_> = nodes.iter().map(at_node).collect();
        let weighted =
            |term: usize| at_nodes.iter().zip(&nodes).map(|(at, node)| 8.0 * PI * node.1 * at[term][0]).collect();
        let harmonics: Vec<Vec<f64>> = (0..at_nodes[0].len()).map(weighted).collect();
        let (mut starts, mut coefficients) = (Vec::new(), Vec::new());
        for ((l, m), (other_l, other_m)) in terms(degree).flat_map(|a| terms(degree).map(move |b| (a, b))) {
            for (sign, order) in [(1.0, m + other_m), (-1.0, m.abs_diff(other_m))] {
                let pairs = at_nodes.iter().map(|at| (at[place(l, m)], at[place(other_l, other_m)]));
                let products: (Vec<f64>, Vec<f64>) =
                    pairs.map(|(a, b)| (a[1] * b[1] - sign * a[2] * b[2], a[2] * b[1] - sign * a[1] * b[2])).unzip();
                starts.push(coefficients.len());
                let degrees = (order.max(l.abs_diff(other_l))..=l + other_l).rev();
                let integral = |(p, product): (usize, &Vec<f64>)| f64::dot(product, &harmonics[place(p, order)]);
                coefficients.extend(degrees.zip([&products.0, &products.1].into_iter().cycle()).map(integral));
            }
        }
        starts.push(coefficients.len());
        Self { degree, starts, coefficients }
    }

    /// The integral of D times the product of two real waves' vectors, each given by its shares of the orders m and -m.
    fn integral(&self, moments: &Moments, (a, first): Shared, (b, second): Shared) -> Complex64 {
        let pair = 2 * (place(a.l, a.m) * place(self.degree + 1, 0) + place(b.l, b.m));
        let is_unlike = a.is_magnetic != b.is_magnetic;
        let mut sum = Complex64::ZERO;
        for (opposed, order) in [a.m + b.m, a.m.abs_diff(b.m)].into_iter().enumerate() {
            let run = &self.coefficients[self.starts[pair + opposed]..self.starts[pair + opposed + 1]];
            let mut sums = [Complex64::ZERO; 2];
            for step in (usize::from(is_unlike)..run.len()).step_by(2) {
                let moment = moments[place(a.l + b.l - step, order)];
                sums = [sums[0] + moment[0] * run[step], sums[1] + moment[1] * run[step]];
            }
            if opposed == 1 && b.m > a.m {
                sums.swap(0, 1);
            }
            let [plus, minus] = [0, 1].map(|sign| first[sign] * second[sign ^ opposed] * sums[sign]);
            sum += if is_unlike { plus - minus } else { plus + minus };
        }
        match (a.is_magnetic, b.is_magnetic) {
            (false, true) => Complex64::I * sum,
            (true, false) => -Complex64::I * sum,
            _ => sum,
        }
    }

    /// The amplitudes of the `receiving` waves, from the reactions of the `sending` ones with their source.
    pub fn block(&self, moments: &Moments, receiving: Turned, sending: Turned) -> Mat<Complex64> {
        let (rows, columns) = (shares(receiving, |factor| factor), shares(sending, |factor| factor.conj()));
        Mat::from_fn(rows.len(), columns.len(), |a, b| self.integral(moments, rows[a], columns[b]))
    }
}

type Shared = (SphericalWave, [Complex64; 2]);

/// They include the scale, and `convert` of the plane wave's factor.
fn shares((waves, scales, rotation): Turned, convert: impl Fn(Complex64) -> Complex64) -> Vec<Shared> {
    let turns = turns(-rotation, waves.last().map_or(0, |wave| wave.l));
    let of = |(&wave, scale): (&SphericalWave, &f64)| {
        let share = turns[wave.m] * if wave.m == 0 { 0.5 } else { FRAC_1_SQRT_2 };
        let share = if wave.is_sine { -Complex64::I * share } else { share };
        (wave, [share, share.conj()].map(|share| share * convert(wave.plane_wave_factor()) * scale))
    };
    waves.iter().zip(scales).map(of).collect()
}
