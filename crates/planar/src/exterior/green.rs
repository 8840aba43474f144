//! The Green's function `g = H0(kR) / 4j` between points that each have a normal.
//!
//! By Green's theorem a field that radiates from within a curve is `u = ∮ (u dg/dn - g du/dn)` outside it. A quadrature
//! rule turns that into a monopole and a normal dipole at each point, whose weighted densities are their strengths.

use oseen_geometry::planar::{Point, Pose, dot, length};
use oseen_numerics::dense::Mat;
use oseen_numerics::simd::dispatch;
use oseen_numerics::special::{BesselRay, Lanes};
use oseen_numerics::{Complex64, parallel};
use pulp::{Simd, WithSimd};
use std::f64::consts::TAU;

#[derive(Clone, Copy)]
pub struct BoundaryPoint {
    pub position: Point,
    pub normal: Point,
}

impl BoundaryPoint {
    pub fn placed(self, pose: Pose) -> Self {
        Self { position: pose.outward(self.position), normal: self.normal * pose.turn }
    }
}

/// `g` and `-R dg/dR` at each distance, for one wavenumber.
struct RadialKernel<'a> {
    k: f64,
    distances: &'a [f64],
}

impl WithSimd for RadialKernel<'_> {
    type Output = Vec<[Complex64; 2]>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let (ray, mut values) = (BesselRay::new(Complex64::new(0.0, self.k)), Vec::with_capacity(self.distances.len()));
        for chunk in self.distances.chunks(Lanes::<S>::COUNT) {
            let [first, second] = ray.at(Lanes::from_fn(simd, |lane| chunk[lane.min(chunk.len() - 1)]), true);
            values.extend((0..chunk.len()).map(|lane| [first.lane(lane) / TAU, second.lane(lane) / TAU]));
        }
        values
    }
}

/// For each target, what a monopole and a normal dipole at `source` cause there: the field and its normal derivative.
pub fn kernel(k: f64, targets: &[BoundaryPoint], source: BoundaryPoint) -> impl Iterator<Item = [[Complex64; 2]; 2]> {
    let distances: Vec<f64> = targets.iter().map(|target| length(target.position - source.position)).collect();
    dispatch(RadialKernel { k, distances: &distances }).into_iter().zip(targets).map(move |([g, slope], target)| {
        let between = target.position - source.position;
        let inverse = between.norm_sqr().recip();
        let (there, here) = (dot(between, target.normal), dot(between, source.normal));
        let cosines = there * here * inverse;
        let both = g * (k * k * cosines) + slope * ((dot(target.normal, source.normal) - 2.0 * cosines) * inverse);
        [[g, slope * (-there * inverse)], [slope * (here * inverse), both]]
    })
}

/// A column for each monopole and then for each dipole. `write` puts a target's field and derivative into a column.
fn matrix(
    k: f64,
    targets: &[BoundaryPoint],
    rows: usize,
    sources: &[BoundaryPoint],
    write: impl Fn(&mut [Complex64], usize, [Complex64; 2]) + Sync,
) -> Mat<Complex64> {
    let mut matrix = Mat::zeros(rows, 2 * sources.len());
    let (monopoles, dipoles) = matrix.as_mut().split_at_col_mut(sources.len());
    parallel::map(monopoles.col_iter_mut().zip(dipoles.col_iter_mut()).zip(sources), |((first, second), &source)| {
        let [first, second] =
            [first, second].map(|column| column.try_as_col_major_mut().expect("contiguous").as_slice_mut());
        for (target, [monopole, dipole]) in kernel(k, targets, source).enumerate() {
            write(first, target, monopole);
            write(second, target, dipole);
        }
    });
    matrix
}

/// From the strengths at `sources` to the Robin data `du/dn + jku` at `targets`.
pub fn robin_matrix(k: f64, targets: &[BoundaryPoint], sources: &[BoundaryPoint]) -> Mat<Complex64> {
    let write = |column: &mut [Complex64], row: usize, [value, slope]: [Complex64; 2]| {
        column[row] = slope + Complex64::new(0.0, k) * value;
    };
    matrix(k, targets, targets.len(), sources, write)
}

/// From the strengths at `sources` to the field and then its derivative at `targets`. The transpose goes the other way.
pub fn transfer_matrix(k: f64, targets: &[BoundaryPoint], sources: &[BoundaryPoint]) -> Mat<Complex64> {
    let write = |column: &mut [Complex64], row: usize, [value, slope]: [Complex64; 2]| {
        (column[row], column[row + targets.len()]) = (value, slope);
    };
    matrix(k, targets, 2 * targets.len(), sources, write)
}

/// The field of the strengths at `sources`.
pub fn field(k: f64, position: Point, sources: &[BoundaryPoint], strengths: &[Complex64]) -> Complex64 {
    let (monopoles, dipoles) = strengths.split_at(sources.len());
    let terms = kernel(k, sources, BoundaryPoint { position, normal: Point::ZERO }).zip(monopoles.iter().zip(dipoles));
    terms.map(|([[value, slope], _], (monopole, dipole))| value * monopole + slope * dipole).sum()
}
