//! A focused Gaussian beam in the bare substrate: the plane waves of [`oseen_multipole::incident::Beam`], each with all that
//! the layers do to it (Novotny and Hecht, Principles of Nano-Optics, section 3.9).
//!
//! The waves lie on cones about the axis, since those of one cone share their reflections and their Bessel functions. The
//! focus is where it would be if the half-space that they come from filled all space. Waves that head away from the
//! substrate never meet it, and are left out.

use crate::background::{Components, PlaneWaves};
use crate::excitation::{Background, Excitation};
use crate::sampling::SampledRegion;
use crate::scene::{Beam, Direction, Grid, Parity, Scene, SpectralPoint};
use oseen_geometry::Vec3;
use oseen_multipole::basis::{ComplexVector, along};
use oseen_multipole::incident;
use oseen_numerics::dense::Scalar;
use oseen_numerics::quadrature::gauss_legendre;
use oseen_numerics::{Complex64, abort, parallel};
use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::LazyLock;

static RULE: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| gauss_legendre(8));
/// Over a panel in which the phase turns by so much, that rule is good to 1e-6.
const PANEL_PHASE: f64 = 10.0;
/// Panels for each digit of the beam's own envelope.
const PANELS_PER_DIGIT: f64 = 0.6;
/// Halvings of a panel toward the angle of a guided wave.
const DEEPEST: usize = 12;

/// The places and the weights of the rule in an interval.
fn nodes([from, to]: [f64; 2]) -> impl Iterator<Item = (f64, f64)> {
    RULE.iter().map(move |(place, weight)| (from + (to - from) * place, (to - from) * weight))
}

/// Equal parts of the interval from 0 to 1.
fn panels(count: f64) -> impl Iterator<Item = [f64; 2]> {
    (0..count.ceil() as usize).map(move |panel| [panel, panel + 1].map(|end| end as f64 / count.ceil()))
}

/// Halves a panel until the rule integrates a function in it to an `accuracy`.
fn resolve(function: &dyn Fn(f64) -> Complex64, [from, to]: [f64; 2], accuracy: f64, depth: usize) -> Vec<[f64; 2]> {
    let integral = |panel| nodes(panel).map(|(place, weight)| function(place) * weight).sum::<Complex64>();
    let halves = [[from, (from + to) / 2.0], [(from + to) / 2.0, to]];
    if depth == DEEPEST || (integral(halves[0]) + integral(halves[1]) - integral([from, to])).norm() <= accuracy {
        return vec![[from, to]];
    }
    halves.into_iter().flat_map(|half| resolve(function, half, accuracy, depth + 1)).collect()
}

struct Wave {
    /// The unit vector of its azimuth.
    azimuth: Complex64,
    amplitude: Complex64,
    /// The beam's polarisation along these gives its p and its s part.
    projections: [Vec3; 2],
}

impl Wave {
    fn jones(&self, polarization: ComplexVector) -> [Complex64; 2] {
        self.projections.map(|projection| self.amplitude * along(polarization, projection))
    }
}

struct Cone<'a> {
    /// Those of azimuth 0.
    unit: PlaneWaves<'a>,
    waves: Vec<Wave>,
}

/// A beam whose sum of waves gains a digit with each order of the elements.
#[derive(Clone, Copy)]
pub struct AngularSpectrum<'a> {
    /// The heights of the substrate's faces.
    pub faces: &'a [f64],
    /// The fields that are solved for each azimuthal order.
    pub parities: &'a [Parity],
    pub beam: Beam,
    pub order: usize,
}

impl<'a> AngularSpectrum<'a> {
    pub fn in_scene(scene: &'a Scene, beam: Beam, order: usize) -> Self {
        Self { faces: &scene.faces, parities: &scene.parities, beam, order }
    }

    /// Of the half-space that it comes from.
    fn index(&self, sample: &SpectralPoint) -> f64 {
        sample.source_index(self.beam.direction.cosine > 0.0)
    }

    fn envelope(&self) -> incident::Beam {
        incident::Beam { waist: self.beam.waist, focus: self.beam.focus }
    }

    fn digits(&self) -> f64 {
        self.order as f64 + 1.0
    }

    /// The beam's angle from the axis, and the largest angle of a wave from the beam.
    pub fn angles(&self, sample: &SpectralPoint) -> [f64; 2] {
        let (Direction { sine, cosine }, k) = (self.beam.direction, sample.k * self.index(sample));
        [sine.atan2(cosine.abs()), self.envelope().widest(k, 0.1f64.powf(self.digits()))]
    }

    fn unit_waves(&self, sample: &'a SpectralPoint, theta: f64) -> PlaneWaves<'a> {
        let direction = Direction { sine: theta.sin(), cosine: theta.cos() * self.beam.direction.cosine.signum() };
        PlaneWaves { faces: self.faces, sample, direction, index: self.index(sample) }
    }

    /// The angles of the cones with their weights, for points within a `phase` of the focus.
    fn polar_rule(&self, sample: &'a SpectralPoint, phase: f64) -> Vec<(f64, f64)> {
        let [tilt, widest] = self.angles(sample);
        let range = [(tilt - widest).max(0.0), (tilt + widest).min(if self.faces.is_empty() { PI } else { FRAC_PI_2 })];
        // The integrand has a square root where a cone leaves the beam, and at the critical angle.
        let other = sample.real_index(self.beam.direction.cosine < 0.0).filter(|_| !self.faces.is_empty());
        let inner = [widest - tilt, other.map_or(0.0, |it| (it / self.index(sample)).asin())];
        let mut stops: Vec<f64> = inner.into_iter().filter(|&it| range[0] < it && it < range[1]).chain(range).collect();
        stops.sort_unstable_by(f64::total_cmp);
        let mut rule = Vec::new();
        for pair in stops.windows(2) {
            let span = pair[1] - pair[0];
            // This substitution takes those roots away.
            let angle = |t: f64| (pair[0] + span * (FRAC_PI_2 * t).sin().powi(2), span * FRAC_PI_2 * (PI * t).sin());
            let on_top_face = |t: f64| {
                let ((theta, slope), face) = (angle(t), [(0.0, 0)]);
                let waves = self.unit_waves(sample, theta);
                (waves.profile(false, &face)[0][0] + waves.profile(true, &face)[0][1]) * (slope / widest)
            };
            let count = 1.0
                + span * (PANELS_PER_DIGIT * self.digits() / (range[1] - range[0]) + FRAC_PI_2 * phase / PANEL_PHASE);
            let resolved = |panel| match self.faces.is_empty() {
                true => vec![panel],
                false => resolve(&on_top_face, panel, 0.1f64.powf(self.digits()), 0),
            };
            rule.extend(
                panels(count).flat_map(resolved).flat_map(nodes).map(|(t, weight)| (angle(t).0, angle(t).1 * weight)),
            );
        }
        rule
    }

    /// Enough waves for the azimuthal order m, and for some points.
    fn cones(&self, sample: &'a SpectralPoint, m: usize, points: impl Iterator<Item = Vec3>) -> Vec<Cone<'a>> {
        let (Beam { direction, focus, .. }, [tilt, widest]) = (self.beam, self.angles(sample));
        let (k, ahead) = (sample.k * self.index(sample), Vec3([direction.sine, 0.0, direction.cosine]));
        // A wave that is reflected comes from the mirror image of the focus.
        let reach = |point: Vec3| {
            (point - focus).length().max((point.reflected(4) - focus).length() * f64::from(!self.faces.is_empty()))
        };
        let (phase, at_focus) = (k * points.map(reach).fold(0.0, f64::max), self.envelope().at_focus(k));
        let cone = |(theta, weight): (f64, f64)| {
            abort::poll();
            let unit = self.unit_waves(sample, theta);
            let Direction { sine, cosine } = unit.direction;
            let edge = (widest.cos() - theta.cos() * tilt.cos()) / (sine * tilt.sin()).max(f64::MIN_POSITIVE);
            let span = 2.0 * edge.clamp(-1.0, 1.0).acos();
            let wave = |(place, share): (f64, f64)| {
                let azimuth = Complex64::cis(span * (place - 0.5));
                let (ray, s) =
                    (Vec3([sine * azimuth.re, sine * azimuth.im, cosine]), Vec3([-azimuth.im, azimuth.re, 0.0]));
                let size = self.envelope().amplitude(k, ray.cross(ahead).length(), ray.dot(ahead)) / at_focus;
                Wave {
                    azimuth,
                    amplitude: Complex64::from_polar(size * weight * sine * span * share, k * ray.dot(focus)),
                    // An ideal lens turns the polarisation about the normal of the beam's direction and the wave's.
                    projections: [s.cross(ray), s].map(|unit| unit - ray * (ahead.dot(unit) / (1.0 + ray.dot(ahead)))),
                }
            };
            let count = PANELS_PER_DIGIT * self.digits() + span * (m as f64 + phase * sine) / PANEL_PHASE;
            Cone { unit, waves: panels(count).flat_map(nodes).map(wave).collect() }
        };
        self.polar_rule(sample, phase).into_iter().map(cone).collect()
    }

    /// The whole beam at some points of the scene, each with its layer.
    pub fn fields(
        &self,
        sample: &'a SpectralPoint,
        polarization: ComplexVector,
        points: &[(Vec3, usize)],
    ) -> Vec<Components> {
        let cones = self.cones(sample, 1, points.iter().map(|it| it.0));
        let at_points = |points: &[(Vec3, usize)]| {
            let heights: Vec<_> = points.iter().map(|(point, layer)| (point[2], *layer)).collect();
            let mut sums = vec![Components::default(); points.len()];
            for Cone { unit, waves } in &cones {
                abort::poll();
                let (profiles, q) = ([false, true].map(|is_s| unit.profile(is_s, &heights)), unit.radial_wavenumber());
                let amplitudes: Vec<_> = waves.iter().map(|wave| (wave.azimuth, wave.jones(polarization))).collect();
                for (index, (sum, (point, _))) in sums.iter_mut().zip(points).enumerate() {
                    // Of the p and the s waves, with the weights 1, the cosine and the sine of their azimuths.
                    let mut moments = [[Complex64::ZERO; 3]; 2];
                    for (azimuth, jones) in &amplitudes {
                        let phase = Complex64::cis(-q * (azimuth.re * point[0] + azimuth.im * point[1]));
                        for ([plain, cosine, sine], part) in moments.iter_mut().zip(jones.map(|it| it * phase)) {
                            (*plain, *cosine, *sine) =
                                (*plain + part, *cosine + part * azimuth.re, *sine + part * azimuth.im);
                        }
                    }
                    for ([plain, cosine, sine], profile) in moments.into_iter().zip(&profiles) {
                        for (sum, own) in sum.chunks_mut(3).zip(profile[index].chunks(3)) {
                            sum[0] += own[0] * cosine - own[1] * sine;
                            sum[1] += own[0] * sine + own[1] * cosine;
                            sum[2] += own[2] * plain;
                        }
                    }
                }
            }
            sums
        };
        parallel::map(points.chunks(256), at_points).concat()
    }

    /// The first so many of the six amplitudes of order m at the points of a grid, for each of the scene's parities.
    ///
    /// Turned by an azimuth alpha, an even field becomes `cos m alpha` of itself and `sin m alpha` of the odd one with the same
    /// amplitudes. An odd one takes up minus that share of the even one.
    fn on_grid(&self, m: usize, sample: &'a SpectralPoint, grid: &Grid, components: usize) -> Vec<Vec<Complex64>> {
        let (parities, size) = (self.parities, components * grid.radii.len() * grid.heights.len());
        let mut all = vec![vec![Complex64::ZERO; size]; parities.len()];
        for Cone { unit, waves } in self.cones(sample, m, rims(grid).map(|it| it.0)) {
            let own = [false, true].map(|is_odd| {
                unit.on_grid(m, Parity { is_odd, amplitude: Complex64::ONE, ..parities[0] }, grid, components)
            });
            for (sums, parity) in all.iter_mut().zip(parities) {
                let mut shares = [Complex64::ZERO; 2];
                for wave in &waves {
                    let (turn, [p, s]) = (wave.azimuth.powu(m as u32), wave.jones(parity.polarization));
                    let [of_p, of_s] = if parity.is_odd { [turn.im, turn.re] } else { [turn.re, -turn.im] };
                    shares = [shares[0] + p * of_p, shares[1] + s * of_s];
                }
                own.iter().zip(shares).for_each(|(values, share)| Complex64::add_scaled(sums, share, values));
            }
        }
        all
    }
}

/// Four points around the largest radius of a grid at each of its heights, with their layers.
fn rims(grid: &Grid) -> impl Iterator<Item = (Vec3, usize)> {
    let radius = grid.radii[grid.radii.len() - 1];
    let around = [[radius, 0.0], [0.0, radius], [-radius, 0.0], [0.0, -radius]];
    grid.heights.iter().flat_map(move |&(z, layer)| around.map(|[x, y]| (Vec3([x, y, z]), layer)))
}

impl Excitation for AngularSpectrum<'_> {
    fn parities(&self, _: usize) -> Vec<bool> {
        self.parities.iter().map(|parity| parity.is_odd).collect()
    }

    fn load_size(&self, sample: &SpectralPoint, regions: &[SampledRegion]) -> f64 {
        let of = |region: &SampledRegion| {
            let fields = self.fields(sample, self.parities[0].polarization, &rims(&region.grid).collect::<Vec<_>>());
            let mean = |i: usize| fields.iter().map(|field| field[i].norm_sqr()).sum::<f64>() / fields.len() as f64;
            region.load_size(sample, std::array::from_fn(mean))
        };
        regions.iter().map(of).sum()
    }

    fn background(&self, m: usize, samples: &[SpectralPoint], grid: &Grid, components: usize) -> Option<Background> {
        Some(Background::of_cases(&parallel::map(samples, |it| self.on_grid(m, it, grid, components)).concat()))
    }
}
