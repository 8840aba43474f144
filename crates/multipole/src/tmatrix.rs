//! T-matrices: `p = T a` takes the coefficients a of the regular waves that fall on a particle to those of the outgoing
//! waves that it scatters. See [`crate::basis`] for the waves. A sphere's diagonal is minus Mie's a and b.

use crate::basis::{Basis, Mode};
use crate::waves::SphericalWave;
use oseen_numerics::Complex64;
use oseen_numerics::dense::{Mat, MatRef, product};
use std::f64::consts::FRAC_1_SQRT_2;

/// The entries among some waves.
#[derive(Clone)]
pub struct Block {
    /// Places in the full basis, ascending.
    pub places: Vec<usize>,
    pub entries: Mat<Complex64>,
}

/// A square matrix on the full basis of a degree, as a sum of blocks: one for each m of a body of revolution, one for
/// each symmetry class, or a single dense one. Blocks may share waves.
#[derive(Clone)]
pub struct WaveMatrix {
    pub degree: usize,
    pub blocks: Vec<Block>,
}

impl WaveMatrix {
    /// From every entry. The size must be that of a full basis.
    pub fn dense(entries: Mat<Complex64>) -> Self {
        let degree = (entries.nrows() / 2 + 1).isqrt() - 1;
        Self { degree, blocks: vec![Block { places: (0..entries.nrows()).collect(), entries }] }
    }

    /// Of a sphere, from the electric and the magnetic entry of each l from 1 on.
    pub fn diagonal(entries: &[[Complex64; 2]]) -> Self {
        let block = |(place, mode): (usize, Mode)| Block {
            places: vec![place],
            entries: Mat::from_fn(1, 1, |_, _| entries[mode.l - 1][usize::from(mode.is_magnetic)]),
        };
        Self { degree: entries.len(), blocks: Basis::full(entries.len()).modes().enumerate().map(block).collect() }
    }

    /// Of a body of revolution about z, from the blocks of m = 0, 1, and so on. Orders that are left out scatter nothing.
    ///
    /// A block has the waves from `l = max(m, 1)` to `degree`, electric before magnetic. That of -m follows from the
    /// mirror planes through the axis: it is the same, but for the sign of the entries between unlike waves.
    pub fn of_revolution(degree: usize, by_order: &[Mat<Complex64>]) -> Self {
        let (basis, mut blocks) = (Basis::full(degree), Vec::new());
        for (order, entries) in by_order.iter().enumerate() {
            for sign in [1, -1].into_iter().take(1 + usize::from(order > 0)) {
                let pairs = (order.max(1)..=degree).map(|l| basis.pair(l, sign * order as isize));
                let entry = |a: usize, b: usize| entries[(a, b)] * if a % 2 == b % 2 { 1.0 } else { sign as f64 };
                blocks.push(Block {
                    places: pairs.flat_map(|pair| [2 * pair, 2 * pair + 1]).collect(),
                    entries: Mat::from_fn(entries.nrows(), entries.ncols(), entry),
                });
            }
        }
        Self { degree, blocks }
    }

    pub fn size(&self) -> usize {
        Basis::full(self.degree).size()
    }

    /// Without the waves above a degree.
    pub fn truncated(&self, degree: usize) -> Self {
        let size = Basis::full(degree).size();
        let cut = |block: &Block| {
            let count = block.places.partition_point(|&place| place < size);
            let entries = block.entries.get(..count, ..count).to_owned();
            (count > 0).then(|| Block { places: block.places[..count].to_vec(), entries })
        };
        Self { degree, blocks: self.blocks.iter().filter_map(cut).collect() }
    }

    /// Its product with each column.
    pub fn apply(&self, fields: MatRef<'_, Complex64>) -> Mat<Complex64> {
        let mut result = Mat::zeros(self.size(), fields.ncols());
        for Block { places, entries } in &self.blocks {
            if let [place] = places[..] {
                (0..fields.ncols()).for_each(|j| result[(place, j)] += entries[(0, 0)] * fields[(place, j)]);
                continue;
            }
            let own = Mat::from_fn(places.len(), fields.ncols(), |i, j| fields[(places[i], j)]);
            let own = product(entries.as_ref(), own.as_ref());
            for j in 0..fields.ncols() {
                places.iter().zip(own.col_as_slice(j)).for_each(|(&place, value)| result[(place, j)] += value);
            }
        }
        result
    }

    pub fn to_dense(&self) -> Mat<Complex64> {
        let mut all = Mat::zeros(self.size(), self.size());
        for Block { places, entries } in &self.blocks {
            for (j, &column) in places.iter().enumerate() {
                places.iter().zip(entries.col_as_slice(j)).for_each(|(&row, value)| all[(row, column)] += value);
            }
        }
        all
    }
}

/// The unit matrix on the full basis of a degree.
pub fn identity(degree: usize) -> Mat<Complex64> {
    let size = Basis::full(degree).size();
    Mat::from_fn(size, size, |row, column| f64::from(row == column).into())
}

/// The complex waves that hold a real one, each with its share in it.
fn shares(wave: SphericalWave) -> Vec<(usize, Complex64)> {
    let (basis, m) = (Basis::full(wave.l), wave.m as isize);
    let place = |m: isize| 2 * basis.pair(wave.l, m) + usize::from(wave.is_magnetic);
    if m == 0 {
        return vec![(place(0), Complex64::ONE)];
    }
    let share = if wave.is_sine { Complex64::I } else { Complex64::ONE } * FRAC_1_SQRT_2;
    vec![(place(-m), share), (place(m), share.conj() * if m % 2 == 1 { -1.0 } else { 1.0 })]
}

impl Block {
    /// From the entries among some real, unscaled waves of [`crate::waves`], under `exp(-i omega t)`.
    pub fn of_real_waves(waves: &[SphericalWave], entry: &dyn Fn(usize, usize) -> Complex64) -> Self {
        let shares: Vec<_> = waves.iter().map(|&wave| shares(wave)).collect();
        let is_held = |place: &usize| shares.iter().flatten().any(|share| share.0 == *place);
        let degree = waves.iter().map(|wave| wave.l).max().unwrap_or(0);
        let places: Vec<usize> = (0..Basis::full(degree).size()).filter(is_held).collect();
        let mut entries = Mat::zeros(places.len(), places.len());
        let within = |place: usize| places.partition_point(|&other| other < place);
        for (a, rows) in shares.iter().enumerate() {
            for (b, columns) in shares.iter().enumerate() {
                let value = entry(a, b);
                for (&(row, left), &(column, right)) in rows.iter().flat_map(|x| columns.iter().map(move |y| (x, y))) {
                    entries[(within(row), within(column))] += left * value * right.conj();
                }
            }
        }
        Self { places, entries }
    }
}

/// How a particle answers the regular waves about its centre, at one wavelength.
#[derive(Clone)]
pub struct TMatrix {
    /// T
    pub scattering: WaveMatrix,
    /// The Hermitian Q, with which the absorption cross section is `conj(a) . Q a / k^2`.
    ///
    /// It equals `-(T + T^H) / 2 - T^H T`. That difference cancels in a particle with little loss, so a source of
    /// T-matrices should give Q from the loss in the particle.
    pub absorption: WaveMatrix,
}

impl TMatrix {
    /// With Q from the balance of power, for a source that has nothing better.
    pub fn from_balance(scattering: WaveMatrix) -> Self {
        let t = scattering.to_dense();
        let square = product(t.adjoint().to_owned().as_ref(), t.as_ref());
        let loss = Mat::from_fn(t.nrows(), t.ncols(), |a, b| -(t[(a, b)] + t[(b, a)].conj()) / 2.0 - square[(a, b)]);
        Self { scattering, absorption: WaveMatrix::dense(loss) }
    }

    pub fn degree(&self) -> usize {
        self.scattering.degree
    }

    pub fn truncated(&self, degree: usize) -> Self {
        Self { scattering: self.scattering.truncated(degree), absorption: self.absorption.truncated(degree) }
    }
}
