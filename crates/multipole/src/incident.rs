//! Light that travels along z, as coefficients of regular waves about any point. [`crate::rotation`] turns them.

use crate::basis::{Basis, i_to};
use crate::bessel::{cylindrical, log_modified_k};
use oseen_geometry::Vec3;
use oseen_numerics::Complex64;
use oseen_numerics::quadrature::gauss_legendre;
use std::f64::consts::PI;
use std::sync::LazyLock;

/// Ex and Ey. `[1, i] / sqrt 2` has positive helicity.
pub type Jones = [Complex64; 2];

const FINE_STRUCTURE: f64 = 7.297_352_564_3e-3;
/// In eV nm.
const HBAR_C: f64 = 197.326_980_459_302_5;
/// In keV.
const ELECTRON_MASS: f64 = 510.998_950_69;

/// The coefficients of the plane waves on a cone about z. `weights` gives, for an order m, the mean over the azimuth of
/// `exp(-i m phi)` times the theta and the phi component of their amplitude.
fn add_cone(
    coefficients: &mut [Complex64],
    basis: Basis,
    (cosine, sine): (Complex64, Complex64),
    weights: &dyn Fn(isize) -> [Complex64; 2],
) {
    let weights: Vec<_> = basis.orders_of(basis.degree).map(weights).collect();
    for (((l, m), [_, tau, pi]), pair) in basis.pairs().zip(basis.angular(cosine, sine)).zip(coefficients.chunks_mut(2))
    {
        let [south, east] = weights[(m + weights.len() as isize / 2) as usize].map(|part| -4.0 * PI * i_to(l) * part);
        pair[0] += tau * south - Complex64::I * pi * east;
        pair[1] += pi * south - Complex64::I * tau * east;
    }
}

/// The amplitudes of `exp(i phi)` and `exp(-i phi)` in the theta component of a polarisation that is carried along
/// the meridians. Its phi component has i and -i times those.
fn circular([x, y]: Jones) -> [Complex64; 2] {
    [(x - Complex64::I * y) / 2.0, (x + Complex64::I * y) / 2.0]
}

/// The plane wave `polarization exp(i k z)`. Only the orders 1 and -1 are not 0.
pub fn plane_wave(k: f64, polarization: Jones, centre: Vec3, basis: Basis) -> Vec<Complex64> {
    let [plus, minus] = circular(polarization).map(|part| part * Complex64::cis(k * centre[2]));
    let weights = |m: isize| match m {
        1 => [plus, Complex64::I * plus],
        -1 => [minus, -Complex64::I * minus],
        _ => [Complex64::ZERO; 2],
    };
    let mut coefficients = vec![Complex64::ZERO; basis.size()];
    add_cone(&mut coefficients, basis, (Complex64::ONE, Complex64::ZERO), &weights);
    coefficients
}

/// A focused Gaussian beam, as a sum of plane waves that travel forward. So it solves Maxwell's equations exactly.
///
/// The wave at the angle theta has the amplitude `exp(-(k waist sin(theta) / 2)^2)` per area of the transverse wave
/// vector, and its polarisation is carried along the meridian, as an ideal lens does. At the focus E is the polarisation
/// and the intensity that of a unit plane wave. A wide beam tends to `exp(-rho^2 / waist^2)` in the focal plane.
#[derive(Clone, Copy)]
pub struct Beam {
    pub waist: f64,
    pub focus: Vec3,
}

static PANEL: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| gauss_legendre(16));

impl Beam {
    /// The angle beyond which the amplitude is below `least`.
    pub fn widest(&self, k: f64, least: f64) -> f64 {
        (2.0 * (-least.ln()).sqrt() / (k * self.waist)).min(1.0).asin()
    }

    /// Per solid angle, of the waves whose angle has this cosine. It is yet to be divided by [`Self::at_focus`].
    pub fn amplitude(&self, k: f64, sine: f64, cosine: f64) -> f64 {
        cosine * (-(k * self.waist * sine / 2.0).powi(2)).exp()
    }

    /// The sines and cosines of angles in so many panels, each with the amplitude of all the waves on its cone.
    fn cones(&self, k: f64, panels: f64) -> impl Iterator<Item = [f64; 3]> {
        let widest = self.widest(k, 1e-16);
        let cone = move |panel: usize, &(t, weight): &(f64, f64)| {
            let (sine, cosine) = (widest * (panel as f64 + t) / panels).sin_cos();
            [sine, cosine, 2.0 * PI * sine * weight * widest / panels * self.amplitude(k, sine, cosine)]
        };
        (0..panels as usize).flat_map(move |panel| PANEL.iter().map(move |node| cone(panel, node)))
    }

    /// The field at the focus of all the waves of [`Self::amplitude`].
    pub fn at_focus(&self, k: f64) -> f64 {
        self.cones(k, 3.0).map(|[_, cosine, amplitude]| amplitude * (1.0 + cosine) / 2.0).sum()
    }

    /// The number of parts in which the angles are integrated. Over each the phase turns by at most 8.
    pub fn panels(&self, k: f64, centre: Vec3, degree: usize) -> f64 {
        let (Vec3([x, y, z]), widest) = ((centre - self.focus) * k, self.widest(k, 1e-16));
        (3.0 + widest * (degree as f64 + x.hypot(y) + z.abs() * widest.sin()) / 8.0).ceil()
    }

    pub fn coefficients(&self, k: f64, polarization: Jones, centre: Vec3, basis: Basis) -> Vec<Complex64> {
        let (Vec3([x, y, z]), [plus, minus]) = ((centre - self.focus) * k, circular(polarization));
        let (panels, azimuth) = (self.panels(k, centre, basis.degree), y.atan2(x));
        let (mut coefficients, mut at_focus) = (vec![Complex64::ZERO; basis.size()], 0.0);
        for [sine, cosine, amplitude] in self.cones(k, panels) {
            at_focus += amplitude * (1.0 + cosine) / 2.0;
            let bessel = cylindrical(x.hypot(y) * sine, basis.orders + 1);
            // The mean of exp(-i n phi) times the plane waves' phase at the centre.
            let mean = |n: isize| {
                let size = amplitude * bessel[n.unsigned_abs()];
                i_to(n.unsigned_abs()) * Complex64::from_polar(size, z * cosine - n as f64 * azimuth)
            };
            let weights = |m: isize| {
                let (plus, minus) = (plus * mean(m - 1), minus * mean(m + 1));
                [plus + minus, Complex64::I * (plus - minus)]
            };
            add_cone(&mut coefficients, basis, (cosine.into(), sine.into()), &weights);
        }
        coefficients.iter().map(|value| value / at_focus).collect()
    }
}

/// An electron that flies along z, more slowly than light does in the medium.
#[derive(Clone, Copy)]
pub struct Electron {
    /// Kinetic, in keV.
    pub energy: f64,
    /// x and y of its path.
    pub position: [f64; 2],
}

/// Of an electron with a kinetic energy in keV, over that of light in vacuum.
pub fn electron_speed(energy: f64) -> f64 {
    let ratio = energy / ELECTRON_MASS;
    (ratio * (ratio + 2.0)).sqrt() / (1.0 + ratio)
}

/// `1 / sqrt(1 - speed^2)`, for a speed over that of light in the medium. It is NaN if the electron radiates by itself.
pub fn lorentz_factor(speed: f64) -> f64 {
    (1.0 - speed * speed).sqrt().recip()
}

/// The factor that makes a probability per eV of a cross section, in the field whose part across the path is `K_1(q R)`.
/// `k` and `speed` are relative to the medium.
pub fn probability_unit(k: f64, speed: f64) -> f64 {
    FINE_STRUCTURE / HBAR_C * k / (PI * speed * speed * lorentz_factor(speed)).powi(2)
}

impl Electron {
    /// From a point to its path.
    pub fn distance(&self, point: Vec3) -> f64 {
        (self.position[0] - point[0]).hypot(self.position[1] - point[1])
    }

    /// Its field at one frequency, nearer to `centre` than its path is. `index` is the medium's.
    ///
    /// The vector potential is `K_0(kappa rho) exp(i omega z / v)` along z. Graf's theorem makes it a cone of evanescent
    /// waves with `cos(theta) = c / (index v)`. The scale makes the absorption and scattering cross sections, with k in
    /// 1/nm, into probabilities per eV. Their sum is that of the electron's loss.
    pub fn coefficients(&self, k: f64, index: f64, centre: Vec3, basis: Basis) -> Vec<Complex64> {
        let cosine = (index * electron_speed(self.energy)).recip();
        let decay = (cosine * cosine - 1.0).sqrt();
        let azimuth = (self.position[1] - centre[1]).atan2(self.position[0] - centre[0]);
        let bessel = log_modified_k(k * decay * self.distance(centre), basis.orders);
        let size = -decay * (FINE_STRUCTURE * k / HBAR_C).sqrt() / PI;
        let weights = |m: isize| {
            let phase = k * cosine * centre[2] + m as f64 * (PI - azimuth);
            [Complex64::from_polar(size * bessel[m.unsigned_abs()].exp(), phase), Complex64::ZERO]
        };
        let mut coefficients = vec![Complex64::ZERO; basis.size()];
        add_cone(&mut coefficients, basis, (cosine.into(), Complex64::I * decay), &weights);
        coefficients
    }
}
