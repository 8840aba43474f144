//! The Green's function of a lattice in three dimensions.
//!
//! Its harmonics are plane waves with no height left to vary with, so Ewald's second sum is
//! `(1/V) sum_q exp(-j q.r) exp(-gamma^2 / 4E^2) / gamma^2`, with `gamma^2 = q.q - k^2`.

use crate::array::{LARGEST_PHASE, check_waves};
use crate::batch::{CHUNK, Request, for_each_chunk};
use crate::block::squared_length;
use crate::cell::LENGTHS;
use crate::field::{Radial, TINY_SQUARE};
use crate::free_space::FreeSpace;
use crate::point::Fault;
use crate::screened::Screened;
use crate::spatial::MOST_SOURCES;
use crate::tuning::{DIRECT_LOSS, check_split, decay_for};
use crate::{Convention, Output, Problem};
use oseen_numerics::error::invalid;
use oseen_numerics::simd::dispatch;
use oseen_numerics::special::{ComplexLanes, Lanes};
use oseen_numerics::{Code, Complex64, Error, Result};
use pulp::{Simd, WithSimd};
use std::array::from_fn;
use std::f64::consts::TAU;

type Vector = [f64; 3];

/// The rows and columns of the Hessian's six distinct entries.
const PAIRS: [[usize; 2]; 6] = [[0, 0], [0, 1], [0, 2], [1, 1], [1, 2], [2, 2]];
/// The split that is fastest at a low frequency, times the cube root of the cell's volume.
const FASTEST_SPLIT: f64 = 2.6;

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn norm(a: Vector) -> f64 {
    dot(a, a).sqrt()
}

fn cross(a: Vector, b: Vector) -> Vector {
    from_fn(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
}

fn combine(basis: [Vector; 3], multiples: Vector) -> Vector {
    from_fn(|axis| dot(basis.map(|vector| vector[axis]), multiples))
}

/// Shortens each vector by multiples of the others, and of their sum and difference, until none gets shorter.
fn reduce(mut basis: [Vector; 3]) -> [Vector; 3] {
    let shorter = |basis: [Vector; 3], i: usize, [m, n]: [f64; 2]| {
        let step: Vector = from_fn(|axis| m * basis[(i + 1) % 3][axis] + n * basis[(i + 2) % 3][axis]);
        let share = dot(basis[i], step) / dot(step, step);
        (share.abs() > 0.501).then(|| (i, from_fn(|axis| basis[i][axis] - share.round() * step[axis])))
    };
    let steps = [[1.0, 0.0], [0.0, 1.0], [1.0, 1.0], [1.0, -1.0]];
    while let Some((i, vector)) = (0..12).find_map(|n| shorter(basis, n % 3, steps[n / 3])) {
        basis[i] = vector;
    }
    basis
}

/// The indices of the points of a lattice that lie within `radius` of `centre`. `duals` give a point's indices.
fn within(basis: [Vector; 3], duals: [Vector; 3], centre: Vector, radius: f64, name: &str) -> Result<Vec<Vector>> {
    let count = duals.iter().map(|&dual| 2.0 * radius * norm(dual) + 1.0).product::<f64>();
    // A ball fills about half of its box.
    if count > 2.0 * MOST_SOURCES {
        let message = format!(
            "the sum needs about {:.1e} {name}, and the limit is {MOST_SOURCES:e}. Use a cell that is fewer wavelengths \
             wide or less elongated, and leave method.split out.",
            count / 2.0
        );
        return Err(Error::new(Code::TooLarge, message));
    }
    let [along_a, along_b, along_c] = duals.map(|dual| {
        let (middle, reach) = (dot(dual, centre), radius * norm(dual));
        ((middle - reach).ceil() as i64..=(middle + reach).floor() as i64).map(|index| index as f64)
    });
    let planes = along_a.flat_map(|i| along_b.clone().map(move |j| [i, j]));
    let indices = planes.flat_map(|[i, j]| along_c.clone().map(move |l| [i, j, l]));
    Ok(indices.filter(|&index| norm(from_fn(|axis| combine(basis, index)[axis] - centre[axis])) <= radius).collect())
}

pub struct Source {
    index: Vector,
    position: Vector,
    phase: Complex64,
}

pub struct Harmonic {
    /// The real part of `q`.
    wave: Vector,
    amplitude: Complex64,
}

pub struct Crystal {
    vectors: [Vector; 3],
    duals: [Vector; 3],
    bloch: Vector,
    bloch_imag: Vector,
    convention: Convention,
    /// Those within `radius` of the central cell.
    pub sources: Vec<Source>,
    radius: f64,
    pub harmonics: Vec<Harmonic>,
    /// Absent in a direct sum.
    pub screened: Option<Screened>,
    free_space: FreeSpace,
    /// How far a point may lie from the origin.
    farthest: f64,
    /// Across the cell, in radians.
    pub phase: f64,
    /// The largest factor by which a harmonic amplifies the rounding of `k` and the Bloch vector, and its name.
    pub grazing: (f64, String),
    /// The logarithm of the factor by which cancellation may amplify rounding errors.
    pub cancellation: f64,
}

impl Crystal {
    pub fn new(given: [Vector; 3], problem: &Problem, split: Option<f64>) -> Result<Self> {
        let (lengths, volume) = (given.map(norm), dot(given[0], cross(given[1], given[2])).abs());
        if !lengths.iter().all(|length| LENGTHS.contains(length)) || volume <= 1e-9 * lengths.iter().product::<f64>() {
            return Err(invalid(format!(
                "lattice.vectors are {given:?}, but must span a volume, with lengths between 1e-30 and 1e30. For points in \
                 one plane use the kind \"point-grid\"."
            )));
        }
        let vectors = reduce(given);
        let normals: [Vector; 3] = from_fn(|i| cross(vectors[(i + 1) % 3], vectors[(i + 2) % 3]));
        let duals = normals.map(|normal| normal.map(|part| part / dot(vectors[0], normals[0])));
        let corners = [[0.5, 0.5], [0.5, -0.5], [-0.5, 0.5], [-0.5, -0.5]].map(|[u, v]| combine(vectors, [u, v, 0.5]));
        let cell_radius = corners.map(norm).into_iter().fold(0.0, f64::max);
        check_waves(problem, cell_radius, 3)?;

        let (convention, k) = (problem.convention, problem.convention.convert(problem.k));
        let bloch = [problem.bloch[0], problem.bloch[1], problem.bloch_z.re];
        let bloch_imag = [problem.bloch_imag[0], problem.bloch_imag[1], problem.bloch_z.im]
            .map(|part| convention.convert(Complex64::new(0.0, part)).im);
        let (loss, leak, shortest) = (-k.im, norm(bloch_imag), vectors.map(norm).into_iter().fold(f64::MAX, f64::min));
        // Every point has a source within `gap`. There `G` may be smaller than the terms by `exp(-shadow)`.
        let gap = cell_radius.max(shortest);
        let between_planes = (0..3).map(|i| slowest_decay(vectors, duals, i, bloch, k)).fold(0.0, f64::max);
        let shadow = (loss * gap).max(between_planes) + leak * cell_radius;
        let (decay, wave) = (decay_for(problem.digits) + shadow.min(30.0), k.norm().hypot(leak));
        let split = match split {
            Some(split) => Some(check_split(split, wave)?),
            None if (loss - leak) * gap > DIRECT_LOSS => None,
            None => Some((FASTEST_SPLIT / volume.cbrt()).max(0.25 * wave)),
        };
        let growth = split.map_or(0.0, |split| (0.5 * wave / split).powi(2));
        let radius =
            split.map_or(decay / (loss - leak), |split| (0.5 * leak / split + (decay + growth).sqrt()) / split);
        let source = |index: Vector| {
            let position = combine(vectors, index);
            Source { index, position, phase: Complex64::new(dot(bloch_imag, position), -dot(bloch, position)).exp() }
        };
        let sources = within(vectors, duals, [0.0; 3], radius + cell_radius, "sources")?.into_iter().map(source);

        let (mut harmonics, mut grazing) = (Vec::new(), (0.0, String::new()));
        if let Some(split) = split {
            let (reciprocal, reach) =
                (duals.map(|it| it.map(|part| TAU * part)), 2.0 * split * (decay + growth).sqrt());
            let to_indices = vectors.map(|vector| vector.map(|part| part / TAU));
            for index in within(reciprocal, to_indices, bloch.map(|part| -part), reach, "harmonics")? {
                let shift = combine(reciprocal, index);
                let wave: Vector = from_fn(|axis| bloch[axis] + shift[axis]);
                let square = Complex64::new(dot(wave, wave) - leak * leak, 2.0 * dot(wave, bloch_imag)) - k * k;
                let spread = 2.0 * (norm(wave) * (norm(bloch) + norm(shift)) + leak * leak + k.norm_sqr());
                let condition = if square == Complex64::ZERO { f64::INFINITY } else { spread / square.norm() };
                if condition > grazing.0 {
                    let [m, n, l] = given.map(|vector| (dot(shift, vector) / TAU).round() as i64);
                    grazing = (condition, format!("({m}, {n}, {l})"));
                }
                harmonics
                    .push(Harmonic { wave, amplitude: (square * (-0.25 / (split * split))).exp() / (square * volume) });
            }
        }
        if grazing.0 * f64::EPSILON > 0.1 {
            let message = format!(
                "harmonic {} is a free wave of the medium, so that the Green's function is infinite. Move k or bloch \
                 slightly, or give the medium some loss.",
                grazing.1
            );
            return Err(Error::new(Code::WoodAnomaly, message));
        }
        let fastest = k.norm() + norm(bloch).hypot(leak);
        Ok(Self {
            sources: sources.collect(),
            screened: split.map(|split| Screened::new(k, false, split, decay)),
            free_space: FreeSpace::Point { jk: Complex64::I * k },
            farthest: LARGEST_PHASE / fastest.max(shortest.recip()),
            phase: 2.0 * fastest * cell_radius,
            cancellation: if split.is_some() { growth + shadow } else { DIRECT_LOSS.max(between_planes - loss * gap) },
            vectors,
            duals,
            bloch,
            bloch_imag,
            convention,
            radius,
            harmonics,
            grazing,
        })
    }

    pub fn evaluate(&self, points: &[Vector], request: Request, output: Output) -> Result<()> {
        for_each_chunk(points, output, CHUNK, |first, points, output| {
            dispatch(Chunk { crystal: self, points, request, output })
                .map_err(|(index, fault)| fault.error(&format!("point {}", first + index), points[index]))
        })
    }

    /// The indices of the cell that holds a point, and the point's offset from that cell's source.
    fn fold(&self, point: Vector, regular: bool) -> std::result::Result<[Vector; 2], Fault> {
        if !point.iter().all(|part| part.is_finite()) {
            return Err(Fault::NotFinite);
        } else if norm(point) > self.farthest {
            return Err(Fault::TooFar);
        }
        let cell = self.duals.map(|dual| dot(dual, point).round_ties_even());
        let offset = from_fn(|axis| point[axis] - combine(self.vectors, cell)[axis]);
        // A point within its own rounding error of a source was meant to be on it.
        let is_on_source = dot(offset, offset) <= (16.0 * f64::EPSILON.powi(2) * dot(point, point)).max(TINY_SQUARE);
        if is_on_source && !(regular && cell == [0.0; 3]) { Err(Fault::OnSource) } else { Ok([cell, offset]) }
    }

    /// `G` at offsets in the central cell. If `skipped` has a point's source, that source's screened field is left out.
    #[inline(always)]
    fn add_sums<S: Simd>(&self, at: [Lanes<S>; 3], skipped: Option<[Lanes<S>; 3]>, field: &mut Derivatives<S>) {
        let (simd, limit) = (at[0].simd, self.radius * self.radius);
        for Harmonic { wave, amplitude } in &self.harmonics {
            // The factor on each derivative is -j q.
            let factors: [Complex64; 3] = from_fn(|axis| Complex64::new(self.bloch_imag[axis], -wave[axis]));
            field.add_wave(ComplexLanes::unit(-project(*wave, at)) * *amplitude, factors);
        }
        field.multiply(ComplexLanes::real(project(self.bloch_imag, at).exp()));
        for Source { index, position, phase } in &self.sources {
            let offset = [at[0] - position[0], at[1] - position[1], at[2] - position[2]];
            let mut square = squared_length(offset);
            if let Some([i, j, l]) = skipped {
                let apart = (i - index[0]).abs() + (j - index[1]).abs() + (l - index[2]).abs();
                square = apart.if_below(0.5, square.constant(limit), square);
            }
            if square.lowest() < limit {
                let radial = match &self.screened {
                    Some(screened) => screened.at(square.at_most(limit), field.order),
                    None => self.free_space.at(square.at_most(limit), field.order),
                };
                let phase = ComplexLanes::splat(simd, *phase);
                field.add_radial(
                    &radial,
                    ComplexLanes::if_below(square, limit, phase, ComplexLanes::zero(simd)),
                    offset,
                );
            }
        }
    }
}

/// In nepers. Where the lattice planes across `duals[i]` lie far apart, a slow wave along them decays on the way to their middle.
fn slowest_decay(vectors: [Vector; 3], duals: [Vector; 3], i: usize, bloch: Vector, k: Complex64) -> f64 {
    let spacing = norm(duals[i]).recip();
    let folded = combine(duals, vectors.map(|vector| (dot(vector, bloch) / TAU).round() * TAU));
    let along = norm(cross(from_fn(|axis| bloch[axis] - folded[axis]), duals[i])) * spacing;
    (along * along - k * k).sqrt().re * spacing / 2.0
}

#[inline(always)]
fn project<S: Simd>(vector: Vector, [x, y, z]: [Lanes<S>; 3]) -> Lanes<S> {
    x * vector[0] + y * vector[1] + z * vector[2]
}

/// The value, the gradient and the Hessian by [`PAIRS`], as far as `order`.
struct Derivatives<S: Simd> {
    order: usize,
    parts: [ComplexLanes<S>; 10],
}

impl<S: Simd> Derivatives<S> {
    #[inline(always)]
    fn multiply(&mut self, factor: ComplexLanes<S>) {
        for part in &mut self.parts {
            *part = *part * factor;
        }
    }

    #[inline(always)]
    fn add_wave(&mut self, value: ComplexLanes<S>, factors: [Complex64; 3]) {
        self.parts[0] = self.parts[0] + value;
        if self.order > 0 {
            for (part, factor) in self.parts[1..].iter_mut().zip(factors) {
                *part = *part + value * factor;
            }
        }
        if self.order > 1 {
            for (part, [i, j]) in self.parts[4..].iter_mut().zip(PAIRS) {
                *part = *part + value * (factors[i] * factors[j]);
            }
        }
    }

    #[inline(always)]
    fn add_radial(&mut self, radial: &Radial<S>, weight: ComplexLanes<S>, offset: [Lanes<S>; 3]) {
        self.parts[0] = radial[0].mul_add(weight, self.parts[0]);
        let slope = radial[1] * weight;
        if self.order > 0 {
            for (part, along) in self.parts[1..].iter_mut().zip(offset) {
                *part = slope.scale_add(along, *part);
            }
        }
        if self.order > 1 {
            let bend = radial[2] * weight * squared_length(offset).at_least(TINY_SQUARE).recip();
            for (part, [i, j]) in self.parts[4..].iter_mut().zip(PAIRS) {
                *part = bend.scale_add(offset[i] * offset[j], if i == j { *part + slope } else { *part });
            }
        }
    }
}

struct Chunk<'a> {
    crystal: &'a Crystal,
    points: &'a [Vector],
    request: Request,
    output: Output<'a>,
}

/// One vector in each lane. Spare lanes repeat the last.
#[inline(always)]
fn in_lanes<S: Simd>(simd: S, vectors: &[Vector]) -> [Lanes<S>; 3] {
    let at = |lane: usize| vectors[lane.min(vectors.len() - 1)];
    [Lanes::from_fn(simd, |n| at(n)[0]), Lanes::from_fn(simd, |n| at(n)[1]), Lanes::from_fn(simd, |n| at(n)[2])]
}

impl WithSimd for Chunk<'_> {
    type Output = std::result::Result<(), (usize, Fault)>;

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) -> Self::Output {
        let (crystal, Request { derivatives: order, regular }) = (self.crystal, self.request);
        for (number, points) in self.points.chunks(Lanes::<S>::COUNT).enumerate() {
            let (mut indices, mut origins, mut shifts, mut offsets) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
            for (index, &point) in (number * Lanes::<S>::COUNT..).zip(points) {
                let [cell, offset] = crystal.fold(point, regular).map_err(|fault| (index, fault))?;
                indices.push(index as u32);
                origins.push(cell.map(|part| -part));
                shifts.push(combine(crystal.vectors, cell));
                offsets.push(offset);
            }
            let mut field = Derivatives { order, parts: [ComplexLanes::zero(simd); 10] };
            let (origins, shifts) = (in_lanes(simd, &origins), in_lanes(simd, &shifts));
            crystal.add_sums(in_lanes(simd, &offsets), regular.then_some(origins), &mut field);
            field.multiply(
                ComplexLanes::unit(-project(crystal.bloch, shifts)) * project(crystal.bloch_imag, shifts).exp(),
            );
            if let Some(screened) = crystal.screened.as_ref().filter(|_| regular) {
                let position = in_lanes(simd, points);
                let radial = screened.difference(&crystal.free_space, squared_length(position), order);
                field.add_radial(&radial, ComplexLanes::real(Lanes::splat(simd, 1.0)), position);
            }
            let [value, x, y, z, xx, xy, xz, yy, yz, zz] = field.parts;
            let components: [&[_]; 3] = [&[value], &[x, y, z], &[xx, xy, xz, xy, yy, yz, xz, yz, zz]];
            for (n, components) in components.into_iter().enumerate().take(order + 1) {
                self.output.scatter(crystal.convention, n, &indices, components);
            }
        }
        self.output.first_overflow().map_or(Ok(()), |index| Err((index, Fault::Overflow)))
    }
}
