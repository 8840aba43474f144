//! The matrices of a cell whose coordinates are complex, as in a perfectly matched layer.

use crate::volume::VolumeQuadrature;
use oseen_mesh::Vec3;
use oseen_numerics::Complex64;
use oseen_numerics::dense::{Mat, Scalar, product};

type Tensor = [[Complex64; 3]; 3];

/// The real and imaginary parts of the sum over points of `u . T v`.
fn weighted_products(table: &Mat<f64>, tensors: &[Tensor]) -> [Mat<f64>; 2] {
    [0, 1].map(|part| {
        let mut weighted = Mat::zeros(table.nrows(), table.ncols());
        for (point, tensor) in tensors.iter().enumerate() {
            for (index, entry) in tensor.as_flattened().iter().enumerate() {
                let (to, from) = (3 * point + index / 3, 3 * point + index % 3);
                f64::add_scaled(weighted.col_as_slice_mut(to), entry.parts()[part], table.col_as_slice(from));
            }
        }
        product(weighted.as_ref(), table.transpose())
    })
}

impl VolumeQuadrature {
    /// Stiffness and mass, each as a real and an imaginary part, of the cell with the nodes `nodes - j stretch`.
    pub fn stretched(&self, nodes: &[Vec3], stretch: &[Vec3]) -> [[Mat<f64>; 2]; 2] {
        let (mut curl_tensors, mut value_tensors) = (Vec::new(), Vec::new());
        for ((real, imaginary), weight) in
            self.sampler.map(nodes).iter().zip(self.sampler.map(stretch)).zip(&self.weights)
        {
            let entry = |i: usize, axis: usize| {
                Complex64::new(real.tangents[i % 3][axis % 3], -imaginary.tangents[i % 3][axis % 3])
            };
            let tangents: Tensor = [0, 1, 2].map(|i| [0, 1, 2].map(|axis| entry(i, axis)));
            let minor = |i: usize, a: usize| {
                entry(i + 1, a + 1) * entry(i + 2, a + 2) - entry(i + 1, a + 2) * entry(i + 2, a + 1)
            };
            let cofactors: Tensor = [0, 1, 2].map(|i| [0, 1, 2].map(|axis| minor(i, axis)));
            let factor = weight * real.determinant().signum() / Complex64::dot(&tangents[0], &cofactors[0]);
            let products = |rows: Tensor| rows.map(|a| rows.map(|b| factor * Complex64::dot(&a, &b)));
            curl_tensors.push(products(tangents));
            value_tensors.push(products(cofactors));
        }
        [weighted_products(&self.tables.curls, &curl_tensors), weighted_products(&self.tables.values, &value_tensors)]
    }
}
