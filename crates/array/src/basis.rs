//! The waves in which the field that falls on one kind of particle is expanded.
//!
//! On a sphere they are the scaled spherical waves. On an ellipsoid they are combinations of those that are orthonormal
//! on its surface: at each wavelength for the coupling, and at one fixed wavenumber for the finite elements.

use crate::channels::HarmonicOrbit;
use crate::fit::{EllipsoidQuadrature, Fit, parity_part};
use crate::layout::Kind;
use oseen_multipole::waves::{Direction, ScaledWaves, SphericalWave};
use oseen_numerics::Complex64;
use oseen_numerics::dense::{Mat, product};
use oseen_numerics::legendre::Legendre;

/// The `gamma / k` beyond which a harmonic is fitted. Nearer to grazing its terms must cancel those of the lattice sums.
const FITTED_GAMMA: f64 = 0.5;
/// Harmonics whose values on the surface are held at once.
const BATCH: usize = 64;

/// The waves with one set of electric walls.
pub struct ParityWaves {
    pub walls: usize,
    /// Up to the degree of the Taylor series. The first `count` are those of the basis.
    pub waves: Vec<SphericalWave>,
    pub count: usize,
    /// On an ellipsoid, at the reference wavenumber.
    pub fit: Option<Fit>,
}

pub struct Basis {
    pub degree: usize,
    pub scaled: ScaledWaves,
    half_height: f64,
    surface: Option<EllipsoidQuadrature>,
    /// Those that the light excites.
    pub families: Vec<ParityWaves>,
}

/// A family at one wavelength.
pub struct Expansion<'a> {
    pub family: &'a ParityWaves,
    pub scales: Vec<f64>,
    pub fit: Option<Fit>,
    /// The amplitudes in each channel's downward wave, which is 1 at the height of the particle's top.
    pub channels: Mat<Complex64>,
}

/// A real matrix as a complex one.
pub fn complex(matrix: &Mat<f64>) -> Mat<Complex64> {
    Mat::from_fn(matrix.nrows(), matrix.ncols(), |row, index| matrix[(row, index)].into())
}

impl Basis {
    /// `degrees` are that of the basis, and that of the Taylor series of the lattice's field.
    pub fn new(kind: &Kind, [degree, taylor]: [usize; 2], parities: &[usize], reference: f64) -> Self {
        let scaled = ScaledWaves { radius: kind.radius(), reference, legendre: Legendre::new(taylor) };
        let surface = (!kind.is_sphere()).then(|| EllipsoidQuadrature::new(kind.semi_axes, degree + taylor));
        let family = |&walls: &usize| {
            let waves = SphericalWave::all(taylor, walls);
            let count = waves.partition_point(|wave| wave.l <= degree);
            let fit = surface.as_ref().map(|surface| surface.fit(&scaled, &waves[..count], count, reference));
            ParityWaves { walls, waves, count, fit }
        };
        Self {
            degree,
            families: parities.iter().map(family).collect(),
            scaled,
            half_height: kind.semi_axes[2],
            surface,
        }
    }

    /// Of each family, for a particle that is turned about z.
    pub fn expansions(&self, k: f64, harmonics: &[HarmonicOrbit], rotation: f64) -> Vec<Expansion<'_>> {
        let mut expansions: Vec<_> =
            self.families.iter().map(|family| self.unfilled(family, k, harmonics.len())).collect();
        for (first, batch) in (0..).step_by(BATCH).zip(harmonics.chunks(BATCH)) {
            let mut fitted = Vec::new();
            for (index, HarmonicOrbit { floquet, .. }) in (first..).zip(batch) {
                let [x, y] = floquet.q;
                let phi = if [x, y] == [0.0; 2] { 0.0 } else { y.atan2(x) } - rotation;
                let (cosine, sine) = (-Complex64::I * floquet.gamma / k, x.hypot(y) / k);
                let fall = (-floquet.gamma * self.half_height).exp();
                match &self.surface {
                    Some(surface) if floquet.gamma.re > FITTED_GAMMA * k => {
                        let parts =
                            surface.evanescent([phi.cos(), phi.sin()].map(|it| it * x.hypot(y)), floquet.gamma.re);
                        fitted.push(SampledHarmonic { index, parts, vectors: vectors(cosine, sine, phi, fall.re) });
                    }
                    _ => {
                        let direction = Direction::new(&self.scaled.legendre, (cosine, sine), phi);
                        expansions.iter_mut().for_each(|expansion| expansion.set_series(index, &direction, fall));
                    }
                }
            }
            expansions.iter_mut().for_each(|expansion| expansion.set_fitted(&fitted));
        }
        expansions
    }

    fn unfilled<'a>(&self, family: &'a ParityWaves, k: f64, harmonics: usize) -> Expansion<'a> {
        Expansion {
            family,
            scales: family.waves.iter().map(|&wave| self.scaled.scale(wave, k)).collect(),
            fit: self.surface.as_ref().map(|surface| surface.fit(&self.scaled, &family.waves, family.count, k)),
            channels: Mat::zeros(family.count, 2 * harmonics),
        }
    }
}

/// E and `curl E / k` of the s and the p wave of some size.
fn vectors(cosine: Complex64, sine: f64, phi: f64, size: f64) -> [[Complex64; 6]; 2] {
    let s = [-phi.sin(), phi.cos(), 0.0].map(|part| Complex64::from(part * size));
    let p = [cosine * phi.cos(), cosine * phi.sin(), (-sine).into()].map(|part| part * size);
    [(s, p, Complex64::I), (p, s, -Complex64::I)].map(|(e, h, j)| [e[0], e[1], e[2], j * h[0], j * h[1], j * h[2]])
}

/// An evanescent harmonic on the surface of an ellipsoid.
struct SampledHarmonic {
    index: usize,
    /// [`EllipsoidQuadrature::evanescent`]
    parts: Vec<[[f64; 2]; 3]>,
    vectors: [[Complex64; 6]; 2],
}

impl Expansion<'_> {
    fn set_series(&mut self, harmonic: usize, direction: &Direction, fall: Complex64) {
        for (index, (&wave, scale)) in self.family.waves.iter().zip(&self.scales).enumerate() {
            for (channel, amplitude) in (2 * harmonic..).zip(direction.amplitudes(wave)) {
                let (amplitude, column) = (amplitude * fall * scale, self.channels.col_as_slice_mut(channel));
                match &self.fit {
                    None => column[index] = amplitude,
                    Some(fit) => {
                        let shares = fit.coordinates.col_as_slice(index);
                        column.iter_mut().zip(shares).for_each(|(sum, share)| *sum += amplitude * share);
                    }
                }
            }
        }
    }

    fn set_fitted(&mut self, harmonics: &[SampledHarmonic]) {
        let Some(Fit { duals, .. }) = &self.fit else { return };
        let (mut values, mut phases) = (Mat::zeros(duals.nrows(), 2 * harmonics.len()), Vec::new());
        for SampledHarmonic { index, parts, vectors } in harmonics {
            for (channel, &amplitudes) in (2 * index..).zip(vectors) {
                let rows = values.col_as_slice_mut(phases.len());
                phases.push((channel, parity_part(parts, amplitudes, self.family.walls, rows)));
            }
        }
        let fitted = product(duals.transpose(), values.as_ref());
        for (index, (channel, phase)) in phases.into_iter().enumerate() {
            let amplitudes = self.channels.col_as_slice_mut(channel).iter_mut();
            amplitudes.zip(fitted.col_as_slice(index)).for_each(|(amplitude, value)| *amplitude = phase * value);
        }
    }

    /// On an ellipsoid, this wavelength's basis as combinations of the waves that the finite elements were given.
    pub fn conversion(&self) -> Option<Mat<Complex64>> {
        let (fixed, own) = (self.family.fit.as_ref()?, self.fit.as_ref()?);
        let count = self.family.count;
        let triangle = Mat::from_fn(count, count, |i, j| if i <= j { fixed.coordinates[(i, j)] } else { 0.0 });
        Some(complex(&product(triangle.as_ref(), own.combinations().as_ref())))
    }
}
