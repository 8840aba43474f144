//! The T-matrix of bodies of revolution without a substrate: one block for each azimuthal order.
//!
//! The excitations are the real, regular waves of [`oseen_multipole::waves`]. Entry (a, b) of T is `i kappa` times the
//! reaction, which is the integral of wave a against the sources that wave b induces. For m > 0 only the even waves are
//! solved: the odd ones are the same, turned about the axis by `pi / 2m`.

use crate::accuracy::HIGHEST_AT_EDGE;
pub use crate::accuracy::{SLACK_PER_ORDER, first_level, schedule};
use crate::excitation::{Background, Excitation};
use crate::problem::Problem;
use crate::profile::shadow;
use crate::regularity::Regularity;
use crate::sampling::{SampledRegion, knot_count};
use crate::scene::{Body, Grid, Scene, SpectralPoint};
pub use crate::series::Effort;
use crate::series::Series;
use crate::space::{Space, azimuthal_weight};
use crate::sweep::{Accepted, Discretisation, ERROR_PER_RESIDUAL, MOST_VECTORS, Sweeper, VECTORS_PER_FIELD, sweep};
use oseen_adapt::control::Level;
use oseen_adapt::estimate::Convergence;
use oseen_fem::accuracy::Excess;
use oseen_geometry::planar::Point;
use oseen_geometry::{Placement, Vec3};
use oseen_multipole::waves::{ScaledWaves, SphericalWave};
use oseen_numerics::chebyshev::Knots;
use oseen_numerics::dense::Mat;
use oseen_numerics::legendre::Legendre;
use oseen_numerics::{Complex64, Result, parallel};
use std::f64::consts::{FRAC_PI_4, SQRT_2};

/// Azimuthal orders that are solved side by side.
const AT_ONCE: usize = 4;

/// The answer at one wavelength, in the complex waves of the `.tmat.h5` format and with `exp(-i omega t)`.
pub struct Transition {
    /// From m = 0 on, each with the waves from `l = max(m, 1)` on, electric before magnetic.
    pub scattering: Vec<Mat<Complex64>>,
    /// The Hermitian Q, with which the absorption cross section is `conj(a) . Q a / kappa^2`.
    pub absorption: Vec<Mat<Complex64>>,
    /// How far the changes between orders can be trusted, and the relative error that they do not show.
    pub convergence: Convergence,
    pub residual: f64,
    /// Whether a higher order is worth solving. At an edge of a critical contrast it soon is not.
    pub can_gain: bool,
}

/// What is asked of one mesh and order.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub level: Level,
    /// The indices of the wavelengths to solve, in ascending order.
    pub samples: &'a [usize],
    /// For each degree from 1 on, about how strong its waves are at the particle.
    pub weights: &'a [f64],
    /// The relative error that the sweeps may leave.
    pub tolerance: f64,
    pub memory_limit: f64,
}

#[derive(Clone, Copy)]
struct SphericalWaves<'a> {
    /// Whether they are only the magnetic ones, or only the electric ones. For m = 0 those have unknowns of their own.
    only_magnetic: Option<bool>,
    scaled: &'a ScaledWaves,
    centre: Point,
    weights: &'a [f64],
    /// The scaled waves are smooth in the medium's wavenumber, so they are evaluated at a few values of it.
    wavenumbers: &'a Knots,
}

/// `[T, Q]` of one azimuthal order, with the residual.
type Blocks = ([Mat<Complex64>; 2], f64);

/// Those of m = 0, where electric and magnetic waves do not couple.
fn interleaved((electric, magnetic): (Blocks, Blocks)) -> Blocks {
    let size = 2 * electric.0[0].nrows();
    let entry = |which: usize, a: usize, b: usize| {
        [&electric, &magnetic][a % 2].0[which][(a / 2, b / 2)] * f64::from(a % 2 == b % 2)
    };
    ([0, 1].map(|which| Mat::from_fn(size, size, |a, b| entry(which, a, b))), electric.1.max(magnetic.1))
}

impl SphericalWaves<'_> {
    fn of_order(&self, m: usize) -> Vec<SphericalWave> {
        let pair =
            |l| [false, true].map(|is_magnetic| SphericalWave { l, m, is_sine: is_magnetic && m > 0, is_magnetic });
        (m.max(1)..=self.weights.len())
            .flat_map(pair)
            .filter(|wave| self.only_magnetic.is_none_or(|it| it == wave.is_magnetic))
            .collect()
    }

    /// At each of some wavelengths.
    fn blocks(&self, sweeper: &Sweeper, accepted: &Accepted) -> Vec<Blocks> {
        let (m, count) = (sweeper.system.m, sweeper.count);
        let samples: Vec<_> = accepted.samples.iter().map(|&it| (it * count, &sweeper.samples[it])).collect();
        let by_region: Vec<_> = sweeper.regions.iter().map(|it| it.reactions(&samples, &accepted.solutions)).collect();
        let waves = self.of_order(m);
        let of_sample = |(index, (_, sample)): (usize, &(usize, &SpectralPoint))| {
            let kappa = sample.medium_wavenumber();
            let scales: Vec<f64> =
                waves.iter().map(|&it| self.scaled.scale(it, kappa) / self.weights[it.l - 1]).collect();
            // The complex waves of +m hold the even magnetic ones with a factor i.
            let turn = |wave: usize| if waves[wave].is_sine { Complex64::I } else { Complex64::ONE };
            let block = |which: usize, factor: Complex64| {
                Mat::from_fn(count, count, |a, b| {
                    let sum: Complex64 = by_region.iter().map(|all| all[index][which][(a, b)]).sum();
                    factor * azimuthal_weight(m) * scales[a] * scales[b] * (sum * turn(a)).conj() * turn(b)
                })
            };
            ([block(0, Complex64::I * kappa), block(1, kappa.into())], accepted.residuals[index])
        };
        samples.iter().enumerate().map(of_sample).collect()
    }
}

impl Excitation for SphericalWaves<'_> {
    fn parities(&self, m: usize) -> Vec<bool> {
        self.of_order(m).iter().map(|wave| m == 0 && wave.is_magnetic).collect()
    }

    fn is_tested_by_itself(&self) -> bool {
        true
    }

    /// That of a unit plane wave.
    fn load_size(&self, sample: &SpectralPoint, regions: &[SampledRegion]) -> f64 {
        let curl = sample.medium_wavenumber().powi(2);
        regions
            .iter()
            .map(|it| it.load_size(sample, [1.0, 1.0, 1.0, curl, curl, curl].map(|square| square / 3.0)))
            .sum()
    }

    fn background(&self, m: usize, samples: &[SpectralPoint], grid: &Grid, components: usize) -> Option<Background> {
        let (waves, knots, points) =
            (self.of_order(m), self.wavenumbers.points.len(), grid.radii.len() * grid.heights.len());
        // At this azimuth the cosine and the sine of m phi are equal.
        let (turn, gain) = if m == 0 { (Complex64::ONE, 1.0) } else { (Complex64::cis(FRAC_PI_4 / m as f64), SQRT_2) };
        let (outward, east) = (Vec3([turn.re, turn.im, 0.0]), Vec3([-turn.im, turn.re, 0.0]));
        let mut fields = Mat::zeros(components * points, waves.len() * knots);
        let places =
            grid.radii.iter().flat_map(|&rho| grid.heights.iter().map(move |&(z, _)| (rho, z - self.centre.im)));
        for (point, (rho, z)) in places.enumerate() {
            let values = self.scaled.fields(&waves, outward * rho + Placement::AXES[2] * z, &self.wavenumbers.points);
            for (index, (field, curl)) in values.into_iter().enumerate() {
                let (knot, wave) = (index / waves.len(), index % waves.len());
                // The signs are those of `crate::space`. For m = 0 the curl of a magnetic wave is even.
                let signs = if m == 0 { [1.0, 1.0, 1.0, -1.0, 1.0, -1.0] } else { [1.0, -1.0, 1.0, 1.0, 1.0, 1.0] };
                let parts = [field, curl].into_iter().flat_map(|it| [it.dot(outward), it.dot(east), it[2]]);
                for (i, (part, sign)) in parts.zip(signs).enumerate().take(components) {
                    fields[(i * points + point, wave * knots + knot)] = gain * sign * part;
                }
            }
        }
        let mut blend = Mat::zeros(fields.ncols(), 2 * samples.len() * waves.len());
        for (index, sample) in samples.iter().enumerate() {
            let shares = self.wavenumbers.blend(sample.medium_wavenumber());
            for (wave, own) in waves.iter().enumerate() {
                let column = &mut blend.col_as_slice_mut(2 * (index * waves.len() + wave))[wave * knots..];
                column.iter_mut().zip(&shares).for_each(|(to, share)| *to = share * self.weights[own.l - 1]);
            }
        }
        Some(Background { fields, blend: Some(blend) })
    }

    /// A wave is a polynomial of its degree, times a function that varies as a plane wave does.
    fn more_knots(&self, _: &[SpectralPoint], _: [Point; 2], _: f64) -> [usize; 2] {
        [self.weights.len() - 1; 2]
    }
}

/// Particles that share an axis, taken as one.
pub struct Scatterer<'a> {
    scene: Scene<'a>,
    /// The axes of its T-matrix and the point that this is about, and the radius of the sphere there that holds it.
    pub placement: Placement,
    pub radius: f64,
}

impl<'a> Scatterer<'a> {
    /// The problem has no substrate, and its light plays no part. The inner error says why there is no common axis.
    pub fn new(problem: &'a Problem) -> Result<Result<Self>> {
        Ok(Scene::new(problem)?.map(|scene| {
            let ((centre, radius), frame) = (scene.circumsphere(), scene.frame);
            let placement = Placement { centre: frame.centre + frame.axes[2] * centre.im, ..frame };
            Self { scene, placement, radius }
        }))
    }

    /// Its geometric cross section in a plane wave at an angle to its axis.
    pub fn shadow(&self, angle: f64) -> f64 {
        shadow(&self.scene.bodies.iter().flat_map(Body::segments).collect::<Vec<_>>(), angle)
    }

    /// One for each of the request's samples. `advance` is told of each share of the work.
    pub fn solve(
        &self,
        request: Request,
        advance: &(dyn Fn(f64) + Sync),
    ) -> Result<(Vec<(usize, Transition)>, Effort)> {
        let (mut all, mut effort) = (Vec::new(), Effort::default());
        for (band, open) in self.scene.problem.bands_with(request.samples) {
            let series = Series::new(&self.scene, &band, request.level, &[])?.narrowed(&open);
            let share = open.len() as f64 / request.samples.len() as f64;
            let (found, factorizations) = self.solve_band(&series, request, &|part| advance(part * share))?;
            all.extend(open.iter().map(|&it| band[it]).zip(found));
            effort = effort.and(series.effort(factorizations));
        }
        Ok((all, effort))
    }

    fn solve_band(
        &self,
        series: &Series,
        request: Request,
        advance: &(dyn Fn(f64) + Sync),
    ) -> Result<(Vec<Transition>, usize)> {
        let (Series { samples, layout, .. }, Request { weights, tolerance, memory_limit, .. }) = (series, request);
        let (scene, degree) = (&self.scene, weights.len());
        // Each basis with its images and its values in the particles and on the grid. Then the grid's interpolation, and the blocks of three orders.
        let vectors =
            (MOST_VECTORS + (VECTORS_PER_FIELD + 2) * 2 * degree).min(4 * degree * samples.len()) + 8 * degree;
        let each = series.bytes() + (100 * vectors * series.unknowns() + 700 * samples.len() * degree * degree) as f64;
        let size = samples.iter().map(SpectralPoint::medium_wavenumber).fold(0.0, f64::max) * self.radius;
        let grid = ((degree + request.level.order + 3) as f64 + 1.5 * size).powi(2);
        let each = each + 150.0 * grid * vectors as f64;
        let kept = 8.0 * grid * series.unknowns() as f64 + 130.0 * (request.samples.len() * (degree + 1).pow(3)) as f64;
        if each + kept > memory_limit {
            let remedy = "Check that sizes are in nanometres, use fewer wavelengths or a looser tolerance";
            return Err(Excess::Bytes(each + kept).refusal("T-matrix", remedy, memory_limit));
        }
        let kappas = || samples.iter().map(SpectralPoint::medium_wavenumber);
        let (least, largest) = (kappas().fold(f64::MAX, f64::min), kappas().fold(0.0, f64::max));
        let count = knot_count([least, largest], self.radius, 1e-3 * tolerance).next_multiple_of(2);
        let waves = SphericalWaves {
            only_magnetic: None,
            scaled: &ScaledWaves {
                radius: self.radius,
                reference: (least * largest).sqrt(),
                legendre: Legendre::new(degree),
            },
            centre: scene.circumsphere().0,
            weights,
            wavenumbers: &Knots::between(least * (1.0 - 1e-3), largest * (1.0 + 1e-3), count),
        };
        let (space, regularity) = (&Space::new(layout, request.level.order), Regularity::of(layout));
        let shared = Discretisation::new(scene, layout, space, &waves, samples, tolerance);
        let empty = |sample| Transition {
            scattering: Vec::new(),
            absorption: Vec::new(),
            convergence: regularity.cautious_convergence(sample),
            residual: scene.least_error(),
            can_gain: request.level.order < HIGHEST_AT_EDGE || !regularity.has_critical_edge(sample),
        };
        let (mut all, mut factorizations): (Vec<_>, _) = (samples.iter().map(empty).collect(), 0);
        let of_waves = |m: usize, waves: SphericalWaves, share: f64| {
            let observe = &|sweeper: &Sweeper, accepted: &Accepted| waves.blocks(sweeper, accepted);
            sweep(&shared, &waves, m, samples, observe, &|part| advance(share * part / (degree + 1) as f64))
        };
        let of_order = |&m: &usize| -> Result<(Vec<Blocks>, usize)> {
            if m > 0 {
                return of_waves(m, waves, 1.0);
            }
            let of_kind = |is_magnetic| of_waves(0, SphericalWaves { only_magnetic: Some(is_magnetic), ..waves }, 0.5);
            let (electric, magnetic) = parallel::join(|| of_kind(false), || of_kind(true));
            let (electric, magnetic) = (electric?, magnetic?);
            Ok((electric.0.into_iter().zip(magnetic.0).map(interleaved).collect(), electric.1 + magnetic.1))
        };
        for orders in
            (0..=degree).collect::<Vec<_>>().chunks((((memory_limit - kept) / each) as usize).clamp(1, AT_ONCE))
        {
            for (blocks, more) in parallel::try_map(orders, of_order)? {
                for (transition, ([scattering, absorption], residual)) in all.iter_mut().zip(blocks) {
                    transition.scattering.push(scattering);
                    transition.absorption.push(absorption);
                    transition.residual = transition.residual.max(ERROR_PER_RESIDUAL * residual);
                }
                factorizations += more;
            }
        }
        Ok((all, factorizations))
    }
}
