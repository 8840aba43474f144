//! The equations in a basis, at one wavelength: the modes of each layer, joined through the flat layers.
//!
//! With `A = S - k² M_eps`, a mode has `(A + G inverse(N_eps) adjoint(G) M_eps) x = gamma² x`. At the depth z in a layer
//! of thickness d, its amplitudes a and b make
//!
//! ```text
//! e = x (a exp(-gamma z) + b exp(-gamma (d - z)))        g = A x / gamma (-a exp(-gamma z) + b exp(-gamma (d - z)))
//! ```
//!
//! and u goes as g does. The tangential H of the stack is `j g / k`.

use super::basis::{Basis, failed_eigenvalues};
use super::layers::Layers;
use super::real::{solved, times};
use super::space::Number;
use crate::cell::Region;
use crate::parity::Mode;
use crate::triangle::NODAL;
use oseen_mesh::Vec3;
use oseen_numerics::dense::{Mat, MatRef, Scalar, general_eigen, product};
use oseen_numerics::{Complex64, Result};
use oseen_stack::chain::{Echoes, SlabFields, join};
use oseen_stack::network::Network;
use oseen_stack::problem::Problem;
use oseen_stack::section::Section;
use oseen_stack::transfer_matrix::Wave;
use std::sync::Arc;

/// The factors of a material on the matrices of [`super::section::SectionCell::mass`].
pub type Weights = [Complex64; 4];

pub fn weights(problem: &Problem, material: usize, sample: usize) -> Weights {
    let [x, y, z] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]].map(Vec3);
    let eps = |u: Vec3, v: Vec3| problem.eps_between(material, sample, u, v);
    [eps(y, y), eps(z, z), eps(x, x) - eps(y, y), eps(x, y)]
}

/// `M_eps` and `N_eps` in a basis, from the weights of each zone.
pub fn weighted_masses<T: Number>(basis: &Basis<T>, weights: &[Weights]) -> [Mat<Complex64>; 2] {
    let mut sums = [basis.size(), basis.gradients.len()].map(|size| Mat::zeros(size, size));
    for (matrices, weights) in basis.masses.iter().zip(weights) {
        for (kind, (matrix, &weight)) in
            matrices.iter().zip(weights).enumerate().filter(|it| *it.1.1 != Complex64::ZERO)
        {
            let sum = &mut sums[usize::from(kind == NODAL)];
            (0..matrix.ncols())
                .for_each(|j| Complex64::add_scaled(sum.col_as_slice_mut(j), weight, matrix.col_as_slice(j)));
        }
    }
    sums
}

/// A rate of decay, with what is left after a layer.
#[derive(Clone, Copy)]
pub struct Decay {
    pub rate: Complex64,
    pub left: Complex64,
}

impl Decay {
    pub const NONE: Self = Self { rate: Complex64::ZERO, left: Complex64::ONE };

    pub fn new(rate: Complex64, thickness: f64) -> Self {
        Self { rate, left: (-rate * thickness).exp() }
    }

    pub fn conj(self) -> Self {
        Self { rate: self.rate.conj(), left: self.left.conj() }
    }

    /// The integrals over the layer of its product with another that starts at the same face, and at the other.
    pub fn overlaps(self, other: Self, thickness: f64) -> [Complex64; 2] {
        let integral = |a: Self, b: Self| match (a.rate - b.rate).l1_norm() * thickness {
            ..1e-5 => (a.left + b.left) * thickness / 2.0,
            _ => (b.left - a.left) / (a.rate - b.rate),
        };
        [
            integral(Self { rate: self.rate + other.rate, left: self.left * other.left }, Self::NONE),
            integral(self, other),
        ]
    }
}

/// The modes of one pattern as columns: their e, their g and their u.
pub struct Modes {
    pub weights: Vec<Weights>,
    pub gammas: Vec<Complex64>,
    pub tangential: Mat<Complex64>,
    pub slopes: Mat<Complex64>,
    pub normal: Mat<Complex64>,
}

/// The eigenvalues and eigenvectors of a matrix that some vectors make all but diagonal, to first order. `None` if two
/// eigenvalues are too near for that.
fn perturbed_eigen(matrix: &Mat<Complex64>, vectors: &Mat<Complex64>) -> Option<(Vec<Complex64>, Mat<Complex64>)> {
    /// The square of the most that one vector may take of another, either way.
    const MIXING: f64 = 1e-7;
    let (similar, size) = (solved(vectors.clone(), times(matrix, vectors))?, matrix.nrows());
    let values: Vec<Complex64> = (0..size).map(|i| similar[(i, i)]).collect();
    let shares =
        Mat::from_fn(
            size,
            size,
            |i, j| if i == j { Complex64::ONE } else { similar[(i, j)] / (values[j] - values[i]) },
        );
    let is_slight = (0..size).all(|j| (0..j).all(|i| (shares[(i, j)] * shares[(j, i)]).l1_norm() < MIXING));
    is_slight.then(|| (values, times(vectors, &shares)))
}

impl Modes {
    /// `near` are those of a pattern that differs very little.
    fn new<T: Number>(basis: &Basis<T>, weights: Vec<Weights>, k: f64, near: Option<&Self>) -> Option<Self> {
        let (size, [mass, nodal_mass]) = (basis.size(), weighted_masses(basis, &weights));
        let charges =
            Mat::from_fn(basis.gradients.len(), size, |i, j| mass[(basis.gradients[i].0, j)] * basis.gradients[i].1);
        let normal = solved(nodal_mass, charges)?;
        let operator = Mat::from_fn(size, size, |i, j| basis.stiffness[(i, j)] - k * k * mass[(i, j)]);
        // The eigenvalues of the shifted inverse are the more exact, the more slowly their modes decay.
        let shift = 3.0 * k * k * weights.as_flattened().iter().map(|eps| eps.norm()).fold(1.0, f64::max);
        let mut shifted = operator.clone();
        for j in 0..size {
            shifted[(j, j)] += shift;
            basis
                .gradients
                .iter()
                .enumerate()
                .for_each(|(i, &(row, factor))| shifted[(row, j)] += normal[(i, j)] * factor);
        }
        let inverse = solved(shifted, Mat::identity(size, size))?;
        let perturbed = near.and_then(|near| perturbed_eigen(&inverse, &near.tangential));
        let (values, tangential) = perturbed.or_else(|| general_eigen(inverse.as_ref()))?;
        // At its cut-off a mode's two waves are one. This keeps them apart, and changes its eps by 1e-14.
        let gamma = |value: &Complex64| {
            Some((value.inv() - shift).sqrt()).filter(|it| it.norm() > 1e-7 * k).unwrap_or((1e-7 * k).into())
        };
        let gammas: Vec<Complex64> = values.iter().map(gamma).collect();
        let [slopes, normal] = [operator, normal].map(|matrix| {
            let mut all = times(&matrix, &tangential);
            for (j, inverse) in gammas.iter().map(Complex64::inv).enumerate() {
                all.col_as_slice_mut(j).iter_mut().for_each(|value| *value *= inverse);
            }
            all
        });
        Some(Self { weights, gammas, tangential, slopes, normal })
    }
}

pub struct LayerModes {
    pub modes: Arc<Modes>,
    pub depths: [f64; 2],
    pub decays: Vec<Decay>,
}

impl LayerModes {
    pub fn thickness(&self) -> f64 {
        self.depths[1] - self.depths[0]
    }

    /// In the modes of a uniform medium, whose rows `to_uniform` holds.
    fn at_ports(&self, to_uniform: MatRef<'_, Complex64>, k: f64) -> SlabFields {
        let [e, g] = [&self.modes.tangential, &self.modes.slopes].map(|it| product(to_uniform, it.as_ref()));
        let size = self.decays.len();
        let [mut entering, mut leaving] = [(); 2].map(|()| Mat::zeros(2 * size, 2 * size));
        for (j, Decay { left, .. }) in self.decays.iter().enumerate() {
            for (fields, sign) in [(&mut entering, 1.0), (&mut leaving, -1.0)] {
                let (near, far) = fields.col_as_slice_mut(j).split_at_mut(size);
                for ((near, far), (e, g)) in
                    near.iter_mut().zip(far).zip(e.col_as_slice(j).iter().zip(g.col_as_slice(j)))
                {
                    let h = Complex64::new(g.im, -g.re) * (sign / k);
                    (*near, *far) = ((e + h) / 2.0, (e - h) / 2.0 * left);
                }
            }
        }
        // A mode that goes up is the mirror image of the one that goes down.
        for fields in [&mut entering, &mut leaving] {
            let (down, up) = fields.split_at_col_mut(size);
            let ((near, far), (mut top, mut bottom)) = (down.split_at_row(size), up.split_at_row_mut(size));
            top.copy_from(far);
            bottom.copy_from(near);
        }
        SlabFields { entering, leaving }
    }
}

/// The fields for some feeds, each in a column.
pub struct Solution {
    pub sample: usize,
    pub layers: Vec<LayerModes>,
    /// For each layer, the a of all its modes and then the b.
    pub coefficients: Vec<Mat<Complex64>>,
    /// For each layer, the amplitudes of the uniform modes that enter and that leave it.
    pub entering: Vec<Mat<Complex64>>,
    pub leaving: Vec<Mat<Complex64>>,
    /// For each gap, the flat layers for each mode of the remainder.
    pub remainder: Vec<Vec<Section>>,
}

/// One parity at one wavelength.
pub struct Equations<'a> {
    pub layers: &'a Layers<'a>,
    /// What each zone of the basis is made of, in each layer.
    pub zones: &'a [Vec<Region>],
    pub sample: usize,
    pub network: Network<'a>,
    pub modes: &'a [Mode],
}

impl Equations<'_> {
    /// A feed has the amplitudes of the harmonic modes at each port in turn. `near` solves equations that differ very little.
    pub fn solve<T: Number>(
        &self,
        basis: &Basis<T>,
        feeds: &[&[Complex64]],
        near: Option<&Solution>,
    ) -> Result<Solution> {
        let (problem, sample, size, count) = (self.layers.cell.problem, self.sample, basis.size(), self.modes.len());
        let (k, mut layers) = (problem.wavenumber(sample), Vec::<LayerModes>::new());
        for (index, slab) in self.layers.slabs.iter().enumerate() {
            let own: Vec<Weights> =
                self.zones.iter().map(|zone| weights(problem, zone[index].material, sample)).collect();
            let known = layers.iter().find(|layer| layer.modes.weights == own).map(|layer| layer.modes.clone());
            let near = near.map(|it| it.layers[index].modes.as_ref());
            let modes =
                known.or_else(|| Modes::new(basis, own, k, near).map(Arc::new)).ok_or_else(failed_eigenvalues)?;
            let decays = modes.gammas.iter().map(|&gamma| Decay::new(gamma, slab.depths[1] - slab.depths[0])).collect();
            layers.push(LayerModes { modes, depths: slab.depths, decays });
        }
        let to_uniform = basis.modes.adjoint().to_owned();
        let slabs: Vec<SlabFields> = layers.iter().map(|layer| layer.at_ports(to_uniform.as_ref(), k)).collect();
        let waves =
            || basis.waves.iter().map(|&(length, polarization)| Wave { k, tangential: length / k, polarization });
        let remainder: Vec<Vec<Section>> =
            self.network.gaps.iter().map(|gap| waves().map(|wave| gap.whole(wave)).collect()).collect();
        let echoes = |(gap, sections): (usize, &Vec<Section>)| -> Echoes {
            let own = sections.iter().map(|it| [0, 1].map(|from| [0, 1].map(|to| it.stack.scattering(from, to))));
            self.modes.iter().map(|mode| self.network.echoes_in(gap, mode[0].0)).chain(own).collect()
        };
        let gaps: Vec<Echoes> = remainder.iter().enumerate().map(echoes).collect();
        let fed =
            |i: usize, j: usize| if i % size < count { feeds[j][i / size * count + i % size] } else { Complex64::ZERO };
        let coefficients = join(&slabs, &gaps, Mat::from_fn(2 * size * slabs.len(), feeds.len(), fed).as_ref());
        let coefficients = coefficients.ok_or_else(|| self.network.failure())?;
        let at_ports = |pick: fn(&SlabFields) -> &Mat<Complex64>| {
            slabs.iter().zip(&coefficients).map(|(slab, own)| product(pick(slab).as_ref(), own.as_ref())).collect()
        };
        let (entering, leaving) = (at_ports(|slab| &slab.entering), at_ports(|slab| &slab.leaving));
        Ok(Solution { sample, layers, coefficients, entering, leaving, remainder })
    }
}
