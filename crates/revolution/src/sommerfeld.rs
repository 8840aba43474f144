//! The field of an electron that crosses the bare substrate, with its transition and Cherenkov radiation.
//!
//! At a distance R from the path it follows from one potential A, with `kappa^2 = k_z^2 - k^2 eps mu` in each layer:
//!
//! ```text
//! E_R = j d/dR dA/dz / (eps k_z),   E_z = -j laplacian_R A / (eps k_z),   curl E = -j k^2 mu / k_z dA/dR along phi
//! A = integral of q J_0(q R) A(q, z) dq,   A(q, z) = C exp(-j k_z z) / (q^2 + kappa^2) + waves exp(± p z)
//! ```
//!
//! `p^2 = q^2 - k^2 eps mu`, and the waves make A and `dA/dz / eps` continuous. The first term alone is `C K_0(kappa R)`, and
//! `C = eps / kappa` of the medium gives it the scale of [`crate::electron`].

use crate::scene::SpectralPoint;
use complex_bessel::{Scaling, besselj_seq};
use oseen_numerics::dense::{Mat, product};
use oseen_numerics::error::{beyond_limit, invalid};
use oseen_numerics::quadrature::gauss_legendre;
use oseen_numerics::{Code, Complex64, Error, Result, parallel};
use oseen_stack::problem::Medium;

const MOST_NODES: f64 = 50_000.0;
/// Of each panel of the path of q, and the most radians of `J_0(q R)` that one spans.
const PANEL_NODES: usize = 10;
const PANEL_PHASE: f64 = 9.0;
/// The least and the largest `Im q / Re q` of the path where it passes the guided waves.
const SLOPES: [f64; 2] = [1e-3, 0.1];

/// `E_R`, `E_z` and the curl, each with a row for each distance and a column for each height.
pub type RadialField = [Mat<Complex64>; 3];

/// How far above the real axis the path may run. A thin layer of `-eps_dielectric < eps < 0` guides backward waves, whose
/// poles lie above that axis by about its loss. The path must pass under them.
fn steepest_slope(samples: &[SpectralPoint]) -> Result<f64> {
    let mut slope = SLOPES[1];
    for sample in samples.iter().filter(|it| it.layers.len() > 2) {
        for value in [|it: &Medium| it.eps, |it: &Medium| it.mu] {
            let densest = sample.layers.iter().map(|it| value(it).re).fold(0.0, f64::max);
            // The mu of a perfect conductor is tiny, and its eps huge.
            let backward = sample.layers.iter().map(value).filter(|it| it.re < 0.0 && it.re > -1.3 * densest);
            slope = backward.map(|it| 0.2 * it.im.abs() / it.norm().max(1.0)).fold(slope, f64::min);
        }
        if slope < SLOPES[0] {
            return Err(invalid(format!(
                "at {} nm the substrate has a metal near its surface plasmon with hardly any loss, so the waves that the \
                 electron launches never fade. Give that metal a loss of at least 0.5 % of its eps.",
                sample.wavelength
            )));
        }
    }
    Ok(slope)
}

/// A q beyond every branch point and every pole of a guided wave.
fn last_singularity(faces: &[f64], sample: &SpectralPoint) -> f64 {
    let thinnest = faces.windows(2).map(|pair| pair[0] - pair[1]).fold(f64::MAX, f64::min);
    let mut last = sample.layers.iter().map(|it| 1.5 * sample.k * it.index().norm()).fold(0.0, f64::max);
    for pair in sample.layers.windows(2).filter(|pair| pair[0].eps.re * pair[1].eps.re < 0.0) {
        let (a, b) = (pair[0].eps, pair[1].eps);
        let plasmon = 1.5 * sample.k * (a * b / (a + b)).norm().sqrt();
        // Faces that reflect r couple into a mode only while `2 |r| exp(-q t) > 1`.
        last = last.max(plasmon).max((2.0 * ((a - b) / (a + b)).norm()).ln() / thinnest);
    }
    last
}

/// A step from 1 to 0 whose first `count - 1` derivatives vanish at both ends: the tail of a binomial distribution.
fn smooth_step(place: f64, count: usize) -> f64 {
    let trials = 2 * count - 1;
    let (mut sum, mut binomial) = (0.0, 1.0);
    for hits in 0..count {
        sum += binomial * place.powi(hits as i32) * (1.0 - place).powi((trials - hits) as i32);
        binomial *= (trials - hits) as f64 / (hits + 1) as f64;
    }
    sum
}

/// The integral over q at some distances, for all wavelengths of a band.
pub struct HankelTransform {
    nodes: Vec<Complex64>,
    /// `q J_0(q R) dq` and `-q^2 J_1(q R) dq`, with a row for each distance.
    kernels: [Mat<Complex64>; 2],
}

impl HankelTransform {
    /// The path passes above the singularities, and comes back to the real axis. On a face the integrand does not decay, so a
    /// smooth step ends it. That blurs the electron over less than the least distance, and leaves an error of `exp(-nepers)`.
    pub fn new(faces: &[f64], samples: &[SpectralPoint], distances: &[f64], nepers: f64) -> Result<Self> {
        let (nearest, farthest) = (distances[0], distances[distances.len() - 1]);
        let (slope, k) = (steepest_slope(samples)?, samples.iter().map(|it| it.k).fold(f64::MAX, f64::min));
        let last = samples.iter().map(|it| last_singularity(faces, it)).fold(0.0, f64::max);
        let (height, fade) = (|q: f64| (slope * q.max(k)).min(2.0 / farthest), 4.0 * nepers / nearest);
        let count = PANEL_NODES as f64 * farthest * (last / 3.0 + fade / PANEL_PHASE);
        if count > MOST_NODES {
            let needs = beyond_limit(count, "cylindrical waves", MOST_NODES);
            return Err(Error::new(
                Code::TooLarge,
                format!(
                    "the electron's field in the substrate needs {needs}. Keep its path within a few wavelengths of the \
                     particles, and clear of their surfaces."
                ),
            ));
        }
        let mut corners = [0.0, 0.02, 0.1, 0.4, 1.0].map(|share| Complex64::new(share, share) * height(0.0)).to_vec();
        let mut q = height(0.0);
        while q < last {
            q += 1.5 * height(q);
            corners.push(Complex64::new(q, height(q)));
        }
        let first = q + height(q);
        q = first;
        corners.push(q.into());
        while q < first + fade {
            q = (q + (PANEL_PHASE / farthest).min(0.4 * q)).min(first + fade);
            corners.push(q.into());
        }
        let (rule, mut nodes, mut weights) = (gauss_legendre(PANEL_NODES), Vec::new(), Vec::new());
        for (pair, &(place, weight)) in corners.windows(2).flat_map(|pair| rule.iter().map(move |it| (pair, it))) {
            let q = pair[0] + (pair[1] - pair[0]) * place;
            let step = smooth_step(((q.re - first) / fade).max(0.0), nepers.ceil() as usize);
            nodes.push(q);
            weights.push(q * (pair[1] - pair[0]) * weight * step);
        }
        let at = |&distance: &f64| -> Vec<Vec<Complex64>> {
            let bessel = |q: &Complex64| besselj_seq(0.0, q * distance, 2, Scaling::Unscaled);
            nodes.iter().map(|q| bessel(q).expect("the count of nodes bounds the argument").values).collect()
        };
        let values = parallel::map(distances, at);
        let factor = |order: usize, node: usize| if order == 0 { weights[node] } else { -weights[node] * nodes[node] };
        let kernels = [0, 1].map(|n| Mat::from_fn(distances.len(), nodes.len(), |i, j| values[i][j][n] * factor(n, j)));
        Ok(Self { nodes, kernels })
    }

    /// At some heights, each with its layer. `k_z` is negative for an electron that flies downward.
    pub fn field(&self, faces: &[f64], sample: &SpectralPoint, k_z: f64, heights: &[(f64, usize)]) -> RadialField {
        let mut spectra = [0; 3].map(|_| Mat::zeros(self.nodes.len(), heights.len()));
        let phases: Vec<_> = heights.iter().map(|it| Complex64::cis(-k_z * it.0)).collect();
        for (node, &q) in self.nodes.iter().enumerate() {
            let waves = layer_waves(faces, sample, k_z, q);
            for (index, (&(z, layer), phase)) in heights.iter().zip(&phases).enumerate() {
                let (LayerWaves { p, direct, from_top, from_bottom }, Medium { eps, mu }) =
                    (waves[layer], sample.layers[layer]);
                let down = layer.checked_sub(1).map_or(Complex64::ZERO, |top| from_top * (p * (z - faces[top])).exp());
                let up = faces.get(layer).map_or(Complex64::ZERO, |bottom| from_bottom * (p * (bottom - z)).exp());
                let (direct, unit) = (direct * phase, Complex64::I / (eps * k_z));
                // The current on the path is left out of E_z, which turns `q^2` into `-kappa^2` in its first term.
                let own = direct * (q * q - p * p - k_z * k_z);
                spectra[0][(node, index)] = unit * (p * (down - up) - Complex64::I * k_z * direct);
                spectra[1][(node, index)] = unit * (q * q * (down + up) + own);
                spectra[2][(node, index)] = -Complex64::I * sample.k * sample.k * mu / k_z * (down + up + direct);
            }
        }
        [0, 1, 2].map(|part| product(self.kernels[1 - part % 2].as_ref(), spectra[part].as_ref()))
    }
}

/// `A(q, z)` in one layer: the factor on `exp(-j k_z z)`, and the amplitudes of the waves at the faces that they leave.
#[derive(Clone, Copy)]
struct LayerWaves {
    p: Complex64,
    direct: Complex64,
    from_top: Complex64,
    from_bottom: Complex64,
}

/// The values of A on the faces solve a tridiagonal system, which says that `dA/dz / eps` is continuous.
fn layer_waves(faces: &[f64], sample: &SpectralPoint, k_z: f64, q: Complex64) -> Vec<LayerWaves> {
    let (count, zero, medium) = (faces.len(), Complex64::ZERO, sample.layers[0].eps.re);
    let strength = medium / (k_z * k_z - sample.k * sample.k * medium).sqrt();
    let phases: Vec<_> = faces.iter().map(|z| Complex64::cis(-k_z * z)).collect();
    let (mut diagonal, mut beside, mut values) = (vec![zero; count], vec![zero; count], vec![zero; count]);
    let (mut all, mut passages) = (Vec::new(), Vec::new());
    for (layer, Medium { eps, mu }) in sample.layers.iter().enumerate() {
        let p = (q * q - sample.k * sample.k * eps * mu).sqrt();
        let (direct, is_finite) = (strength / (p * p + k_z * k_z), (1..count).contains(&layer));
        let x = if is_finite { (p * (faces[layer] - faces[layer - 1])).exp() } else { zero };
        let [own, across] = [1.0 + x * x, -2.0 * x].map(|it| it * p / (eps * (1.0 - x * x)));
        // Its top and its bottom face, each with the other and the outward direction.
        for (face, other, outward) in [(layer.wrapping_sub(1), layer, 1.0), (layer, layer.wrapping_sub(1), -1.0)] {
            if face < count {
                let far = phases.get(other).map_or(zero, |phase| across * phase);
                diagonal[face] += own;
                values[face] += direct * ((own + Complex64::I * k_z * outward / eps) * phases[face] + far);
            }
        }
        if is_finite {
            beside[layer] = across;
        }
        all.push(LayerWaves { p, direct, from_top: zero, from_bottom: zero });
        passages.push(x);
    }
    for face in 1..count {
        let share = beside[face] / diagonal[face - 1];
        diagonal[face] -= share * beside[face];
        values[face] = values[face] - share * values[face - 1];
    }
    for face in (0..count).rev() {
        let next = values.get(face + 1).map_or(zero, |value| beside[face + 1] * value);
        values[face] = (values[face] - next) / diagonal[face];
    }
    for (layer, (waves, x)) in all.iter_mut().zip(passages).enumerate() {
        let rest = |face: usize| values.get(face).map_or(zero, |value| value - waves.direct * phases[face]);
        let [top, bottom] = [layer.wrapping_sub(1), layer].map(rest);
        [waves.from_top, waves.from_bottom] = [top - x * bottom, bottom - x * top].map(|it| it / (1.0 - x * x));
    }
    all
}
