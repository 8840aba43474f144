//! The poles of one operator in some tiles, by the nonlinear Arnoldi method (Voss, BIT 44, 2004).
//!
//! A random load excites every mode. So a basis V that holds the response to it all around a tile holds every mode inside too.
//! The zeros of `det(adjoint(V) T(k) V)` are then near the poles, and each is refined until its null vector needs no
//! correction. A correction is the residual times the inverse of T at a shift, which is factorised only now and then.

use super::operator::{AffineOperator, Inverse, Pole, Weights};
use super::roots::Zeros;
use super::tile::Tile;
use oseen_numerics::dense::{Lu, Mat, Scalar, lu_partial, lu_solve, product};
use oseen_numerics::iteration::{inner, length};
use oseen_numerics::{Complex64, Result};

/// A tile that needs more vectors is halved, at most so often. A new tile starts afresh after half as many.
pub const MOST_VECTORS: usize = 120;
const DEEPEST: usize = 4;
/// The largest ratio of the two ends of a tile.
const WIDEST: f64 = 2.0;
/// New vectors after which the shift moves.
const VECTORS_PER_SHIFT: usize = 12;
/// The correction that the response to a load of unit entries may leave. A mode that V lacked would leave about 3 times a
/// complex normal number, which is very rarely less than this.
const LOAD_ERROR: f64 = 0.03;
/// A weight whose `d ln f / d ln k` is many times this has modes that keep most of their energy in the material, and answer a
/// load that much more weakly. The steepest is sought at so many points along each side of a tile.
const USUAL_STEEPNESS: f64 = 4.0;
const STEEPNESS_SAMPLES: u32 = 24;
/// Where that response is tested, as shares of a tile's width and height.
const TESTS: [[f64; 2]; 8] =
    [[1.0, 1.0], [0.0, 1.0], [1.0, 0.0], [0.0, 0.0], [0.65, 1.0], [0.3, 1.0], [0.7, 0.0], [0.35, 0.0]];
/// Poles that are this close, relatively, are one of several dimensions. One load finds only one of those.
const COINCIDENT: f64 = 1e-8;

/// The outcome of [`find_poles`].
#[derive(Default)]
pub struct Poles {
    pub poles: Vec<Pole>,
    /// The tiles whose poles are too many to be told apart.
    pub crowded: Vec<Tile>,
    pub factorizations: usize,
}

/// Reproducible numbers of unit variance, by Knuth's linear congruential generator.
fn noise(seed: usize) -> impl Iterator<Item = Complex64> {
    let mut state = (seed as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    std::iter::repeat_with(move || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        let [re, im] = [state >> 48, state >> 32 & 0xffff].map(|bits| bits as f64 / 65535.0 - 0.5);
        Complex64::new(re, im) * 6f64.sqrt()
    })
}

/// `a += factor * sum of coordinates times vectors`.
fn add_combination(sum: &mut [Complex64], factor: Complex64, coordinates: &[Complex64], vectors: &[Vec<Complex64>]) {
    coordinates.iter().zip(vectors).for_each(|(it, vector)| Complex64::add_scaled(sum, factor * it, vector));
}

/// `adjoint(vectors) x`. Conjugating x and not the vectors lets the products use SIMD.
fn overlaps(vectors: &[Vec<Complex64>], x: impl Iterator<Item = Complex64>) -> Vec<Complex64> {
    let conjugate: Vec<_> = x.map(|it| it.conj()).collect();
    vectors.iter().map(|vector| Complex64::dot(vector, &conjugate).conj()).collect()
}

/// One A_j on the basis.
struct Term<'a> {
    rows: &'a [usize],
    images: Vec<Vec<Complex64>>,
    projection: Mat<Complex64>,
}

/// The basis V, which is orthonormal in the metric, with the operator's projection.
struct Subspace<'a> {
    operator: &'a dyn AffineOperator,
    vectors: Vec<Vec<Complex64>>,
    terms: Vec<Term<'a>>,
    /// `adjoint(C) V`, and its adjoint.
    traces: [Mat<Complex64>; 2],
    sheet: f64,
    inverse: Option<Inverse<'a>>,
    since_shift: usize,
    factorizations: usize,
}

impl<'a> Subspace<'a> {
    fn new(operator: &'a dyn AffineOperator) -> Self {
        let term = |rows| Term { rows, images: Vec::new(), projection: Mat::new() };
        let (terms, traces) = (operator.rows().into_iter().map(term).collect(), [Mat::new(), Mat::new()]);
        Self {
            operator,
            vectors: Vec::new(),
            terms,
            traces,
            sheet: 0.0,
            inverse: None,
            since_shift: 0,
            factorizations: 0,
        }
    }

    fn restart(&mut self) {
        *self = Self { factorizations: self.factorizations, ..Self::new(self.operator) };
    }

    fn shift_to(&mut self, k: Complex64) -> Result<()> {
        // The old factors go first, so that two never take memory at once.
        self.inverse = None;
        (self.inverse, self.since_shift) = (Some(self.operator.inverse(k, self.sheet)?), 0);
        self.factorizations += 1;
        Ok(())
    }

    /// The projection of T, with a `load` as one more column if there is one.
    fn matrix(&self, weights: &Weights, load: Option<&[Complex64]>) -> Mat<Complex64> {
        let ([traces, adjoint], count) = (&self.traces, self.vectors.len());
        let scaled = Mat::from_fn(traces.nrows(), count, |wave, j| weights.waves[wave] * traces[(wave, j)]);
        let mut matrix = product(adjoint.as_ref(), scaled.as_ref());
        for (term, &weight) in self.terms.iter().zip(&weights.terms) {
            (0..count).for_each(|j| {
                Complex64::add_scaled(matrix.col_as_slice_mut(j), weight, term.projection.col_as_slice(j))
            });
        }
        load.iter().for_each(|load| matrix.resize_with(count, count + 1, |row, _| load[row]));
        matrix
    }

    /// Of the projection's determinant, with the poles of the weights taken away.
    fn logarithm(&self, k: Complex64) -> Complex64 {
        let (weights, count) = (self.operator.weights(k, self.sheet), self.vectors.len());
        let mut matrix = self.matrix(&weights, None);
        let Some(swaps) = lu_partial(matrix.as_mut(), count) else {
            let is_finite = weights.terms.iter().chain(&weights.waves).all(|it| it.is_finite());
            return if is_finite { f64::NEG_INFINITY } else { f64::NAN }.into();
        };
        let pivots: Vec<_> = (0..count).map(|i| if swaps[i] == i { matrix[(i, i)] } else { -matrix[(i, i)] }).collect();
        weights.log_denominator
            + pivots.chunks(4).map(|some| some.iter().product::<Complex64>().ln()).sum::<Complex64>()
    }

    /// The coordinates of the null vector at each of some zeros, by inverse iteration. Those of one k are orthogonal.
    fn null_vectors(&self, zeros: &[Complex64]) -> Vec<Vec<Complex64>> {
        let (mut all, count) = (Vec::<Vec<Complex64>>::new(), self.vectors.len());
        for (index, &k) in zeros.iter().enumerate() {
            let factors = Lu::new(self.matrix(&self.operator.weights(k * (1.0 + 1e-13), self.sheet), None));
            let start: Vec<_> = noise(index).take(count).collect();
            let mut column = Mat::from_fn(count, 1, |row, _| start[row]);
            for _ in 0..2 {
                factors.iter().for_each(|it| it.solve(column.as_mut()));
                let own = column.col_as_slice_mut(0);
                for (_, other) in zeros.iter().zip(&all).filter(|it| (it.0 - k).norm() < COINCIDENT * k.re) {
                    Complex64::add_scaled(own, -inner(other, own), other);
                }
                let size = length(own);
                own.iter_mut().for_each(|it| *it /= size);
            }
            all.push(column.col_as_slice(0).to_vec());
        }
        all
    }

    /// Appends the correction of some coordinates at k if it leaves the basis by more than `least`, and says whether it did.
    fn correct(
        &mut self,
        k: Complex64,
        coordinates: &[Complex64],
        mut load: Vec<Complex64>,
        least: f64,
    ) -> Result<bool> {
        if self.since_shift >= VECTORS_PER_SHIFT {
            // At a pole itself the correction would be the same vector again.
            self.shift_to(k * Complex64::new(1.0, if k.im < 0.0 { 0.0 } else { -2e-3 }))?;
        }
        let (weights, metric) = (self.operator.weights(k, self.sheet), self.operator.metric());
        for (term, weight) in self.terms.iter().zip(weights.terms) {
            let mut image = vec![Complex64::ZERO; term.rows.len()];
            add_combination(&mut image, weight, coordinates, &term.images);
            term.rows.iter().zip(image).for_each(|(&row, value)| load[row] -= value);
        }
        let trace =
            |wave: usize| Complex64::dot(&self.traces[0].row(wave).iter().copied().collect::<Vec<_>>(), coordinates);
        let amplitudes: Vec<_> = (0..self.traces[0].nrows()).map(|wave| -weights.waves[wave] * trace(wave)).collect();
        self.operator.add_waves(&amplitudes, &mut load);
        load.iter_mut().zip(metric).filter(|it| *it.1 == 0.0).for_each(|it| *it.0 = Complex64::ZERO);
        self.inverse.iter().for_each(|inverse| inverse(&mut load));
        let mut size = 0.0;
        for _ in 0..2 {
            let known = overlaps(&self.vectors, load.iter().zip(metric).map(|(it, weight)| it * weight));
            add_combination(&mut load, -Complex64::ONE, &known, &self.vectors);
            size = load.iter().zip(metric).map(|(it, weight)| weight * it.norm_sqr()).sum::<f64>().sqrt();
            if size <= least {
                return Ok(false);
            }
        }
        load.iter_mut().for_each(|it| *it /= size);
        self.append(load);
        Ok(true)
    }

    fn append(&mut self, vector: Vec<Complex64>) {
        let count = self.vectors.len() + 1;
        for (term, image) in self.terms.iter_mut().zip(self.operator.images(&vector)) {
            term.images.push(image);
            let last = overlaps(&term.images, term.rows.iter().map(|&row| vector[row]));
            term.projection.resize_with(count, count, |i, j| if i < j { last[i] } else { last[j].conj() });
        }
        let traces = self.operator.traces(&vector);
        self.traces[0].resize_with(traces.len(), count, |wave, _| traces[wave]);
        self.traces[1].resize_with(count, traces.len(), |_, wave| traces[wave].conj());
        self.vectors.push(vector);
        self.since_shift += 1;
    }

    /// The largest change of a weight between neighbouring points around a tile, over its size at the centre and the step in `ln k`.
    fn steepness(&self, tile: Tile) -> f64 {
        let (corners, at) = (tile.corners(), |k: Complex64| (k, self.operator.weights(k, self.sheet).terms));
        let along = |side: usize| {
            let step = (corners[(side + 1) % 4] - corners[side]) / f64::from(STEEPNESS_SAMPLES);
            (0..STEEPNESS_SAMPLES).map(move |count| at(corners[side] + step * f64::from(count)))
        };
        let (points, (_, usual)): (Vec<_>, _) = ((0..4).flat_map(along).collect(), at(tile.centre()));
        let of_step = |pair: &[(Complex64, Vec<Complex64>)]| {
            let changes =
                pair[0].1.iter().zip(&pair[1].1).zip(&usual).map(|((a, b), size)| (a - b).norm_sqr() / size.norm_sqr());
            changes.fold(0.0, f64::max) / (pair[1].0 / pair[0].0 - 1.0).norm_sqr()
        };
        points.windows(2).map(of_step).fold(0.0, f64::max).sqrt()
    }

    /// Enlarges the basis until it holds the response to one random load around a tile. It is false if the basis fills up.
    fn cover(&mut self, tile: Tile, seed: usize) -> Result<bool> {
        let load: Vec<_> = noise(seed).zip(self.operator.metric()).map(|(it, energy)| it * energy.sqrt()).collect();
        let (mut open, mut projection) = (TESTS.map(|shares| tile.at(shares)).to_vec(), Vec::new());
        let least = LOAD_ERROR / (self.steepness(tile) / USUAL_STEEPNESS).clamp(1.0, 1e4);
        while !open.is_empty() && self.vectors.len() < MOST_VECTORS {
            let k = open.remove(0);
            projection.extend(overlaps(&self.vectors[projection.len()..], load.iter().copied()));
            let solve = || lu_solve(self.matrix(&self.operator.weights(k, self.sheet), Some(&projection)).as_mut());
            let coordinates = (!projection.is_empty()).then(solve).flatten();
            let coordinates = coordinates.unwrap_or_else(|| vec![Complex64::ZERO; projection.len()]);
            if self.correct(k, &coordinates, load.clone(), least)? {
                open.push(k);
            }
        }
        Ok(open.is_empty())
    }

    /// Refines the zeros in a tile until none needs a correction, and the count finds no more. `None` if it cannot.
    fn converge(&mut self, tile: Tile, accuracy: f64) -> Result<Option<Vec<Pole>>> {
        let (mut known, mut is_settled) = (Vec::new(), true);
        while self.vectors.len() < MOST_VECTORS {
            let mut zeros = Zeros::new(|k| self.logarithm(k));
            for &k in &known {
                zeros.add_near(k, 1e-5 * tile.radius(), 0.3 * tile.radius());
            }
            if is_settled && zeros.complete(tile, 0).is_none() {
                return Ok(None);
            }
            let (is_counted, mut grew) = (is_settled, false);
            known = zeros.found.into_iter().filter(|&k| tile.contains(k)).collect();
            let all = self.null_vectors(&known);
            for (&k, coordinates) in known.iter().zip(&all) {
                let mut coordinates = coordinates.clone();
                coordinates.resize(self.vectors.len(), Complex64::ZERO);
                // The loss of a mode of high Q is the square of a small part of its field.
                let least = accuracy.min(3e-3 * (k.im / k.re).abs().sqrt()).max(1e-8);
                grew |= self.correct(k, &coordinates, vec![Complex64::ZERO; self.operator.metric().len()], least)?;
            }
            if is_counted && !grew {
                let pole = |(&k, coordinates): (&Complex64, &Vec<Complex64>)| {
                    let mut field = vec![Complex64::ZERO; self.operator.metric().len()];
                    add_combination(&mut field, Complex64::ONE, coordinates, &self.vectors);
                    Pole { k, sheet: self.sheet, field }
                };
                return Ok(Some(known.iter().zip(&all).map(pole).collect()));
            }
            is_settled = !grew;
        }
        Ok(None)
    }

    fn search(&mut self, tile: Tile, accuracy: f64) -> Result<Option<Vec<Pole>>> {
        if self.vectors.len() > MOST_VECTORS / 2 {
            self.restart();
        }
        self.sheet = tile.centre().re;
        self.shift_to(tile.at([0.55, 0.6]))?;
        for loads in 1.. {
            let found = if self.cover(tile, loads)? { self.converge(tile, accuracy)? } else { None };
            let Some(poles) = found else { break };
            let copies =
                |own: &Pole| poles.iter().filter(|it| (it.k - own.k).norm() < 3.0 * accuracy * own.k.re).count();
            if !self.operator.may_be_degenerate() || poles.iter().all(|pole| copies(pole) < loads) {
                return Ok(Some(poles));
            }
        }
        Ok(None)
    }
}

/// Every pole in some tiles, in which the weights have no pole or branch point. `accuracy` is that of the null vectors, and k
/// is no worse.
pub fn find_poles(operator: &dyn AffineOperator, tiles: &[Tile], accuracy: f64) -> Result<Poles> {
    let (mut subspace, mut found) = (Subspace::new(operator), Poles::default());
    let mut open: Vec<_> = tiles.iter().rev().map(|&tile| (tile, 0)).collect();
    while let Some((tile, depth)) = open.pop() {
        let Tile { real: [low, high], slope } = tile;
        if high > WIDEST * low {
            let middle = (low * high).sqrt();
            open.extend([[middle, high], [low, middle]].map(|real| (Tile { real, slope }, depth)));
        } else if let Some(poles) = subspace.search(tile, accuracy)? {
            found.poles.extend(poles);
        } else if depth < DEEPEST {
            subspace.restart();
            open.extend(tile.halves().map(|half| (half, depth + 1)));
        } else {
            found.crowded.push(tile);
        }
    }
    Ok(Poles { factorizations: subspace.factorizations, ..found })
}
