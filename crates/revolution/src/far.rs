//! The far field, by reciprocity: toward a direction, `E -> f exp(-j k n r) / r`, and `4 pi f . u` is the overlap of
//! the sources with the unit plane wave that comes from there with the polarisation u. That wave holds all that the
//! substrate does, so no Sommerfeld integral is needed.

use crate::background::{PlaneWaves, amplitude_recipe, bessel, radial_factors};
use crate::scene::{Direction, Grid, Scene, SpectralPoint};
use crate::space::azimuthal_weight;
use oseen_geometry::{Placement, Vec3};
use oseen_numerics::dense::Scalar;
use oseen_numerics::quadrature::gauss_legendre;
use oseen_numerics::{Complex64, abort};
use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::{Arc, LazyLock};

/// The sources of one azimuthal order and one of the scene's parities, as in [`crate::harmonic::Harmonic::moments`].
pub struct Moments {
    pub m: usize,
    pub parity: usize,
    pub values: Vec<Vec<Complex64>>,
}

/// All the sources at one wavelength.
pub struct FarField {
    pub grids: Arc<Vec<Grid>>,
    pub sample: SpectralPoint,
    pub sources: Vec<Moments>,
}

/// A power, and the same sum of squares without conjugates.
#[derive(Clone, Copy, Default)]
pub struct Power(pub f64, pub Complex64);

impl From<f64> for Power {
    fn from(power: f64) -> Self {
        Self(power, Complex64::ZERO)
    }
}

impl std::ops::Add for Power {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

/// Halvings of an interval of angles, past which its error is reported.
const DEEPEST: usize = 24;

/// The integral of a function over an interval, and a bound on its error. `whole` is its value by one rule.
fn adaptive(
    function: &impl Fn(f64) -> Power,
    [from, to]: [f64; 2],
    whole: Power,
    allowed: f64,
    depth: usize,
) -> (Power, f64) {
    let halves = [[from, (from + to) / 2.0], [(from + to) / 2.0, to]];
    let parts = halves.map(|half| gauss(function, half));
    let change = (parts[0].0 + parts[1].0 - whole.0).abs();
    if change <= allowed || depth == DEEPEST || change.is_nan() {
        return (parts[0] + parts[1], change);
    }
    let [first, second] = [0, 1].map(|i| adaptive(function, halves[i], parts[i], 0.7 * allowed, depth + 1));
    (first.0 + second.0, first.1 + second.1)
}

fn by_rule(function: &impl Fn(f64) -> Power, [from, to]: [f64; 2], rule: &[(f64, f64)]) -> Power {
    let term = |&(place, weight): &(f64, f64)| {
        let (Power(power, phasor), weight) = (function(from + (to - from) * place), weight * (to - from));
        Power(power * weight, phasor * weight)
    };
    rule.iter().map(term).fold(Power::default(), std::ops::Add::add)
}

fn gauss(function: &impl Fn(f64) -> Power, interval: [f64; 2]) -> Power {
    static RULE: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| gauss_legendre(7));
    by_rule(function, interval, &RULE)
}

/// The power on one side with `n sin(theta)` within an aperture, and a bound on its error. `allowed` is the aim for that.
/// `density` is per unit of `cos(theta)`, and takes the sine and the cosine.
pub fn power_within(
    sample: &SpectralPoint,
    is_below: bool,
    aperture: [f64; 2],
    allowed: f64,
    density: &dyn Fn(f64, f64) -> Power,
) -> (Power, f64) {
    let Some(index) = sample.real_index(is_below) else { return Default::default() };
    let angle = |aperture: f64| (aperture / index).min(1.0).asin();
    // The pattern has a square root at the critical angle, which the substitution of a cosine takes away.
    let critical = sample.real_index(!is_below).filter(|other| (aperture[0]..aperture[1].min(index)).contains(other));
    let stops: Vec<f64> = [aperture[0]].into_iter().chain(critical).chain([aperture[1]]).map(angle).collect();
    let of_interval = |pair: &[f64]| {
        let function = |turn: f64| {
            let (slope, place) = (FRAC_PI_2 * turn).sin_cos();
            // The first interval needs it only at its end.
            let (share, slope) = if pair[0] == 0.0 { (slope, place) } else { (slope * slope, 2.0 * slope * place) };
            let (sine, cosine) = (pair[0] + (pair[1] - pair[0]) * share).sin_cos();
            let Power(power, phasor) = density(sine, if is_below { -cosine } else { cosine });
            let weight = sine * slope * FRAC_PI_2 * (pair[1] - pair[0]);
            Power(power * weight, phasor * weight)
        };
        adaptive(&function, [0.0, 1.0], gauss(&function, [0.0, 1.0]), allowed, 0)
    };
    stops.windows(2).map(of_interval).fold(Default::default(), |sum: (Power, f64), it| (sum.0 + it.0, sum.1 + it.1))
}

impl FarField {
    /// For each of the sources, `4 pi f` along theta and against phi, as far as it depends on theta. `None` in a
    /// half-space that is not transparent. `sine` and `cosine` are those of theta.
    fn overlaps(&self, scene: &Scene, sine: f64, cosine: f64) -> Option<Vec<[Complex64; 2]>> {
        // A direction along the substrate counts as one above it.
        let cosine = if cosine == 0.0 && !scene.faces.is_empty() { f64::MIN_POSITIVE } else { cosine };
        let (direction, index) = (Direction { sine, cosine: -cosine }, self.sample.real_index(cosine < 0.0)?);
        let waves = PlaneWaves { faces: &scene.faces, sample: &self.sample, direction, index };
        let heights: Vec<_> = self.grids.iter().flat_map(|grid| grid.heights.iter().copied()).collect();
        let (profiles, mut first) = ([false, true].map(|is_s| waves.profile(is_s, &heights)), 0);
        let highest = self.sources.iter().map(|it| it.m).max().unwrap_or(0);
        let mut sums = vec![[Complex64::ZERO; 2]; self.sources.len()];
        for (region, grid) in self.grids.iter().enumerate() {
            let count = grid.heights.len();
            let bessels: Vec<_> =
                grid.radii.iter().map(|rho| bessel(0, highest + 2, waves.radial_wavenumber() * rho)).collect();
            for (sums, Moments { m, values, .. }) in sums.iter_mut().zip(&self.sources) {
                for (radius, j) in bessels.iter().enumerate() {
                    let radial = radial_factors(*m, [j[m.abs_diff(1)], j[*m], j[m + 1]]);
                    for (is_s, (sum, profile)) in [false, true].into_iter().zip(sums.iter_mut().zip(&profiles)) {
                        let by_amplitude = values[region].chunks(count * grid.radii.len()).zip(amplitude_recipe(is_s));
                        for (moments, (part, factor, sign)) in by_amplitude.filter(|(_, recipe)| recipe.2 != 0.0) {
                            let along_z = moments[radius * count..][..count].iter().zip(&profile[first..]);
                            *sum += along_z.map(|(moment, field)| moment * field[part]).sum::<Complex64>()
                                * radial[factor]
                                * sign;
                        }
                    }
                }
            }
            first += count;
        }
        let unit = (scene.power_unit(&self.sample) * index / scene.source_index(&self.sample)).sqrt();
        Some(
            sums.iter()
                .zip(&self.sources)
                .map(|(sums, it)| sums.map(|sum| sum * unit * azimuthal_weight(it.m)))
                .collect(),
        )
    }

    /// Per unit of `cos(theta)`.
    fn density(&self, scene: &Scene, sine: f64, cosine: f64) -> Power {
        let overlaps = self.overlaps(scene, sine, cosine).unwrap_or_default();
        let of = |(overlaps, source): (&[Complex64; 2], &Moments)| {
            let weight = azimuthal_weight(source.m) / (16.0 * PI * PI);
            Power(
                weight * (overlaps[0].norm_sqr() + overlaps[1].norm_sqr()),
                weight * Complex64::dot(overlaps, overlaps),
            )
        };
        overlaps.iter().zip(&self.sources).map(of).fold(Power::default(), std::ops::Add::add)
    }

    /// The power in all directions, where there is no substrate. `rule` is Gauss's, for `cos(theta)`.
    pub fn whole_power(&self, scene: &Scene, rule: &[(f64, f64)]) -> Power {
        by_rule(&|cosine: f64| self.density(scene, (1.0 - cosine * cosine).sqrt(), cosine), [-1.0, 1.0], rule)
    }

    pub fn power(&self, scene: &Scene, is_below: bool, aperture: [f64; 2], allowed: f64) -> (Power, f64) {
        power_within(&self.sample, is_below, aperture, allowed, &|sine, cosine| self.density(scene, sine, cosine))
    }

    /// For each parity, the components of f along the user's theta and phi, scaled so that their squares are the power
    /// per steradian. The angles are in degrees, and phi goes fastest.
    pub fn pattern(&self, scene: &Scene, theta: &[f64], phi: &[f64]) -> Vec<Vec<Complex64>> {
        let mut all = vec![Vec::new(); scene.parities.len()];
        let mut known: (f64, Option<Vec<[Complex64; 2]>>) = (f64::NAN, None);
        for (theta, phi) in theta.iter().flat_map(|theta| phi.iter().map(move |phi| (theta, phi))) {
            abort::poll();
            let ((sine, cosine), (y, x)) = (theta.to_radians().sin_cos(), phi.to_radians().sin_cos());
            let (ray, around) = (Vec3([sine * x, sine * y, cosine]), Vec3([-y, x, 0.0]));
            let (own, units) =
                (scene.frame.turn_in(ray), [around.cross(ray), around].map(|it| scene.frame.turn_in(it)));
            if (own[2] - known.0).abs() > 1e-15 || known.0.is_nan() {
                known = (own[2], self.overlaps(scene, own[0].hypot(own[1]), own[2]));
            }
            // The azimuth of the wave that comes from there, and its two polarisations.
            let azimuth = own[1].atan2(own[0]) + PI;
            let s = Placement::AXES[1] * azimuth.cos() - Placement::AXES[0] * azimuth.sin();
            let index = self.sample.real_index(own[2] < 0.0).unwrap_or(0.0);
            let phase =
                scene.user_phase(&self.sample) * Complex64::cis(self.sample.k * index * ray.dot(scene.frame.centre));
            let mut sums = vec![[Complex64::ZERO; 2]; all.len()];
            for ([by_p, by_s], source) in known.1.iter().flatten().zip(&self.sources) {
                let (sin, cos) = (source.m as f64 * azimuth).sin_cos();
                let (along_p, along_s) = if scene.parities[source.parity].is_odd { (sin, cos) } else { (cos, -sin) };
                for (sum, unit) in sums[source.parity].iter_mut().zip(units) {
                    *sum +=
                        (by_p * along_p * own.cross(s).dot(unit) + by_s * along_s * s.dot(unit)) * phase / (4.0 * PI);
                }
            }
            all.iter_mut().zip(sums).for_each(|(all, sums)| all.extend(sums));
        }
        all
    }
}
