//! The exact series for one layered circle. It shares no mesh or matrix with the finite elements.

mod radial;

use crate::exterior::waves::{OutgoingWaves, radiating_degree};
use crate::layout::Subject;
use crate::problem::{Coefficients, PlanarResult, Polarization, Problem, Shape, Source};
use crate::survey::Extent;
use oseen_geometry::planar::{Point, dot, length};
use oseen_numerics::{Code, Complex64, Error, Monitor, Result, abort, parallel};
use radial::{Admittance, Ratios, growth, mismatch, ratios};
use serde::Serialize;
use std::f64::consts::{FRAC_2_PI, TAU};

/// The range of `|n| k r`. The work grows in proportion, and below the range squares underflow.
const SIZES: std::ops::RangeInclusive<f64> = 1e-12..=1e6;

/// A core or coating, with its radii in units of `1 / k`.
struct Ring {
    sizes: [f64; 2],
    material: Option<Coefficients>,
    /// For each degree: the admittance at its two surfaces, and the field at the outer one over that on the particle.
    admittances: [Vec<Admittance>; 2],
    shares: Vec<Complex64>,
}

/// The solution at one wavelength.
struct Circle<'a> {
    problem: &'a Problem,
    k: f64,
    rings: Vec<Ring>,
    outside: Vec<Ratios>,
    /// On the surface, the coefficients of `exp(±jm phi)` in the scattered field and in the total one.
    scattered: Vec<[Complex64; 2]>,
    total: Vec<[Complex64; 2]>,
}

/// What turns a Bessel function of degree `|m|` into that of degree `m`.
fn parity(m: i64) -> f64 {
    if m < 0 && m % 2 != 0 { -1.0 } else { 1.0 }
}

/// `1 / H_m(size)` for each degree.
fn inverse_hankels(size: f64, table: &[Ratios]) -> impl Iterator<Item = Complex64> {
    table.iter().scan(Complex64::cis(size), |product, at| {
        *product /= at.step;
        Some(*product)
    })
}

/// The coefficients of `J_m exp(±jm phi)` in the incident field, over `H_m(size)`.
fn incident(problem: &Problem, k: f64, size: f64, outside: &[Ratios]) -> Result<Vec<[Complex64; 2]>> {
    let center = problem.particles[0].center;
    if let Source::Plane { direction } = problem.source {
        let phase = Complex64::cis(-k * dot(direction, center));
        let pair = |(m, inverse): (usize, Complex64)| {
            let wave = phase * inverse * (-Complex64::I).powu(m as u32 % 4);
            [-1.0, 1.0].map(|sign| wave * Complex64::cis(sign * m as f64 * direction.arg()))
        };
        return Ok(inverse_hankels(size, outside).enumerate().map(pair).collect());
    }
    let OutgoingWaves { origin, coefficients } = problem.source.expansion().expect("a line source radiates");
    let (distance, angle) = (k * length(center - origin), (center - origin).arg());
    let there = ratios(distance.into(), outside.len() + 1)?;
    let pair = |(degree, growth): (usize, Complex64)| {
        [degree as i64, -(degree as i64)].map(|m| {
            // Graf's theorem, with each H of degree |n - m| relative to that of degree |m|.
            let term = |(coefficient, n): (&Complex64, i64)| {
                let relative = match (n - m).abs() - m.abs() {
                    0 => Complex64::ONE,
                    1 => there[degree + 1].step,
                    _ => there[degree].step.inv(),
                };
                coefficient * relative * parity(n - m) * Complex64::cis((n - m) as f64 * angle)
            };
            coefficients.iter().zip(-(coefficients.len() as i64 / 2)..).map(term).sum::<Complex64>()
                * growth
                * parity(m)
        })
    };
    Ok(growth([size.into(), distance.into()], outside, &there).into_iter().enumerate().map(pair).collect())
}

impl<'a> Circle<'a> {
    /// `stretch` is a factor near 1 on the wavenumber and the contrasts, which shows how round-off is amplified.
    fn new(problem: &'a Problem, sample: usize, stretch: f64) -> Result<Self> {
        let (particle, k) = (&problem.particles[0], problem.wavenumber(sample) * stretch);
        let Shape::Ellipse { semi_axes: [radius, _] } = particle.shape else { unreachable!("mie takes only circles") };
        let size = k * (radius + particle.layers[particle.layers.len() - 1].offset);
        check_size(size, problem.wavelengths[sample])?;
        let mut count = radiating_degree(size) + (4.0 * size.cbrt()) as usize + 8;
        if let Source::Line { position, .. } = problem.source {
            count += (40.0 / (k * length(position - particle.center) / size).ln()) as usize;
        }
        let on_conductor = (problem.polarization == Polarization::Hz).then_some(Complex64::ZERO);
        let (mut admittances, mut rings) = (vec![on_conductor; count], Vec::<Ring>::new());
        for layer in &particle.layers {
            let sizes = [rings.last().map_or(0.0, |ring| ring.sizes[1]), k * (radius + layer.offset)];
            let material = layer.material.map(|material| problem.coefficients(material, sample)).map(|own| {
                Coefficients { a: own.a + (own.a - 1.0) * (stretch - 1.0), b: own.b + (own.b - 1.0) * (stretch - 1.0) }
            });
            check_size(
                sizes[1] * material.map_or(1.0, |own| own.index().norm().max(1.0)),
                problem.wavelengths[sample],
            )?;
            let below = admittances.clone();
            match material {
                Some(material) if rings.is_empty() => admittances = radial::core(material, sizes[1], count)?,
                Some(material) => {
                    let inward = radial::cross(&mut admittances, material, sizes)?;
                    for ring in &mut rings {
                        ring.shares.iter_mut().zip(&inward).for_each(|(share, factor)| *share *= factor);
                    }
                }
                None => {}
            }
            let shares = vec![Complex64::ONE; admittances.len()];
            rings.push(Ring { sizes, material, admittances: [below, admittances.clone()], shares });
        }
        let outside = ratios(size.into(), count)?;
        let (mut scattered, mut total) = (Vec::new(), Vec::new());
        for ((pair, &at), admittance) in incident(problem, k, size, &outside)?.iter().zip(&outside).zip(admittances) {
            // J H, by the Wronskian.
            let product = Complex64::new(0.0, -FRAC_2_PI) / (at.outgoing - at.regular);
            let reflected = if problem.is_invisible(sample) { Complex64::ZERO } else { mismatch(admittance, at) };
            scattered.push(pair.map(|wave| -wave * product * reflected));
            total.push(pair.map(|wave| wave * product * (1.0 - reflected)));
        }
        // The two signs of degree 0 are the same wave.
        (scattered[0][1], total[0][1]) = (Complex64::ZERO, Complex64::ZERO);
        Ok(Self { problem, k, rings, outside, scattered, total })
    }

    fn size(&self) -> f64 {
        self.rings[self.rings.len() - 1].sizes[1]
    }

    /// The width that flows in through the outer surface of a ring.
    fn inflow(&self, ring: &Ring) -> f64 {
        let flow = |((pair, share), admittance): ((&[Complex64; 2], &Complex64), &Admittance)| {
            admittance.map_or(0.0, |value| value.im) * share.norm_sqr() * (pair[0].norm_sqr() + pair[1].norm_sqr())
        };
        TAU / self.k * self.total.iter().zip(&ring.shares).zip(&ring.admittances[1]).map(flow).sum::<f64>()
    }

    fn field(&self, point: Point) -> Result<Complex64> {
        let local = point - self.problem.particles[0].center;
        let size = (self.k * length(local)).max(1e-16 * self.size());
        let sum = |pairs: &[[Complex64; 2]], radial: Vec<Complex64>| {
            let term = |(m, (pair, factor)): (usize, (&[Complex64; 2], Complex64))| {
                let phase = Complex64::cis(m as f64 * local.arg());
                factor * (pair[0] * phase + pair[1] * phase.conj())
            };
            pairs.iter().zip(radial).enumerate().map(term).sum::<Complex64>()
        };
        let count = self.outside.len();
        // A point on a surface counts as outside it, whatever the round-off.
        let Some(ring) = self.rings.iter().find(|ring| size < ring.sizes[1] * (1.0 - 1e-14)) else {
            let radial = growth([self.size().into(), size.into()], &self.outside, &ratios(size.into(), count)?);
            return Ok(self.problem.source.field(self.k, point) + sum(&self.scattered, radial));
        };
        let Some(material) = ring.material else { return Ok(Complex64::ZERO) };
        let mut admittances = ring.admittances[0].clone();
        if ring.sizes[0] == 0.0 {
            admittances = radial::core(material, size, count)?;
        } else {
            radial::cross(&mut admittances, material, [ring.sizes[0], size])?;
        }
        let inward = radial::cross(&mut admittances, material, [size, ring.sizes[1]])?;
        Ok(sum(&self.total, inward.iter().zip(&ring.shares).map(|(a, b)| a * b).collect()))
    }

    fn line(&self, angles: &[f64]) -> Result<PlanarResult> {
        let (mut absorbed, mut within) = (Vec::new(), 0.0);
        for ring in &self.rings {
            let is_lossy = ring.material.is_some_and(|Coefficients { a, b }| a.im != 0.0 || b.im != 0.0);
            absorbed.push(if is_lossy { self.inflow(ring) - within } else { 0.0 });
            within += absorbed[absorbed.len() - 1];
        }
        let degree = radiating_degree(self.size());
        let mut coefficients = vec![Complex64::ZERO; 2 * degree + 1];
        for (m, inverse) in inverse_hankels(self.size(), &self.outside[..=degree]).enumerate() {
            coefficients[degree + m] += self.scattered[m][0] * inverse;
            coefficients[degree - m] += self.scattered[m][1] * inverse * parity(-(m as i64));
        }
        let expansion = OutgoingWaves { origin: self.problem.particles[0].center, coefficients };
        let mut line = PlanarResult::new(self.problem, self.k, &absorbed, vec![expansion], angles)?;
        line.field = self.problem.probes.iter().map(|&point| self.field(point)).collect::<Result<_>>()?;
        Ok(line)
    }
}

fn check_size(size: f64, wavelength: f64) -> Result<()> {
    if SIZES.contains(&size) {
        return Ok(());
    }
    let message = format!(
        "At {wavelength} nm the circle has |n| k r = {size:.1e}, but the series takes only {:e} to {:e}. Check that sizes \
         and wavelengths are both in nanometres.",
        SIZES.start(),
        SIZES.end()
    );
    Err(Error::new(if size < 1.0 { Code::InvalidInput } else { Code::TooLarge }, message))
}

#[oseen_numerics::wire]
#[derive(Serialize)]
pub struct Series {
    pub extent: Extent,
    pub lines: Vec<PlanarResult>,
}

/// The problem must hold one circle. The estimates are the round-off.
pub fn solve(problem: &Problem, monitor: &dyn Monitor) -> Result<Series> {
    let extent = Extent::new(problem, &Subject::new(problem)?);
    let line = |&sample: &usize| {
        abort::poll();
        let mut line = Circle::new(problem, sample, 1.0)?.line(&problem.angles)?;
        let changes = line.distance(&Circle::new(problem, sample, 1.0 + 16.0 * f64::EPSILON)?.line(&[])?);
        [line.error_estimate, line.field_error_estimate] = changes.map(|change| 4.0 * change + 1e-13);
        line.checked(problem.wavelengths[sample])
    };
    let (samples, mut lines): (Vec<usize>, _) = ((0..problem.wavelengths.len()).collect(), Vec::new());
    for chunk in samples.chunks(samples.len().div_ceil(20).max(16)) {
        lines.extend(parallel::try_map(chunk, line)?);
        monitor.progress(lines.len() as f64 / samples.len() as f64);
    }
    Ok(Series { extent, lines })
}

/// The total field at one wavelength.
pub fn field(problem: &Problem, sample: usize, points: &[Point]) -> Result<Vec<Complex64>> {
    let circle = Circle::new(problem, sample, 1.0)?;
    parallel::try_map(points, |&point| circle.field(point))
}
