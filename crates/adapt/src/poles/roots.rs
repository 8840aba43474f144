//! All zeros of an analytic function in a tile, from its logarithm.
//!
//! The turns of its phase around the tile count them, and the moments of that phase place them roughly (Delves and Lyness,
//! Math. Comp. 21, 1967). Muller's method then finds each, with those that are known divided out.

use super::tile::Tile;
use oseen_numerics::{Complex64, abort};
use std::f64::consts::TAU;

/// The moments place no more than so many new zeros at a time. A tile with more is halved, at most that often.
const AT_ONCE: usize = 3;
const DEEPEST: usize = 36;
/// How far the logarithm may stray in one step along the contour from the line through the last one.
const MOST_BEND: f64 = 0.7;
/// The values of the function that one search may take.
const MOST_VALUES: usize = 20_000;

pub struct Zeros<F> {
    /// On any branch. Its real part is minus infinity at a zero.
    logarithm: F,
    values: usize,
    /// Each as often as its multiplicity. Some may lie outside the tile.
    pub found: Vec<Complex64>,
}

impl<F: Fn(Complex64) -> Complex64> Zeros<F> {
    pub fn new(logarithm: F) -> Self {
        Self { logarithm, values: 0, found: Vec::new() }
    }

    fn at(&mut self, k: Complex64) -> Option<Complex64> {
        abort::poll();
        self.values += 1;
        (self.values < MOST_VALUES).then(|| (self.logarithm)(k)).filter(|it| !it.is_nan())
    }

    /// The sums over the zeros in a tile of the powers of `(k - centre) / radius`, from the 0th on.
    fn moments(&mut self, tile: Tile) -> Option<[Complex64; AT_ONCE + 1]> {
        let (corners, centre, radius) = (tile.corners(), tile.centre(), tile.radius());
        let unwrapped = |change: Complex64| Complex64::new(change.re, change.im - TAU * (change.im / TAU).round());
        let (mut k, mut sums, mut length) = (corners[0], [Complex64::ZERO; AT_ONCE + 1], 0.1 * radius);
        let (mut value, first) = (self.at(k)?, 1e-4 * (corners[1].re - k.re));
        let mut slope = unwrapped(self.at(k + first)? - value) / first;
        for end in [1, 2, 3, 0].map(|corner| corners[corner]) {
            while k != end {
                let left = (end - k).norm();
                let next = if left < 1.3 * length { end } else { k + (end - k) * (length / left) };
                let (its_value, step) = (self.at(next)?, next - k);
                let bend = unwrapped(its_value - value - slope * step);
                if !(bend.norm() < MOST_BEND || bend.is_finite() && length < 1e-13 * k.re) {
                    length = 0.45 * step.norm();
                    continue;
                }
                let (change, [from, to]) = (slope * step + bend, [k, next].map(|it| (it - centre) / radius));
                for (power, sum) in (0..).zip(&mut sums) {
                    let simpson = from.powu(power) + 4.0 * ((from + to) / 2.0).powu(power) + to.powu(power);
                    *sum += simpson / 6.0 * change / (TAU * Complex64::I);
                }
                let growth = (0.5 * MOST_BEND / bend.norm()).sqrt().min(1.8);
                (k, value, slope, length) = (next, its_value, change / step, (growth * length).min(0.5 * radius));
            }
        }
        Some(sums)
    }

    /// Adds the zero that Muller's method reaches from a guess, within a `reach` of it. `spread` is the guess's likely error.
    pub fn add_near(&mut self, guess: Complex64, spread: f64, reach: f64) -> Option<()> {
        let mut points: Vec<[Complex64; 2]> = Vec::new();
        let (mut k, mut earlier) = (guess + spread, f64::MAX);
        for count in 0..30 {
            let own = self.at(k)?;
            if own.re == f64::NEG_INFINITY {
                self.found.push(k);
                return Some(());
            }
            points.push([k, own - self.found.iter().map(|zero| (k - zero).ln()).sum::<Complex64>()]);
            let Some(&[[a, at_a], [b, at_b], [c, at_c]]) = points.last_chunk() else {
                k = guess + spread * [Complex64::new(-0.5, 0.8), Complex64::new(0.0, -0.1)][count];
                continue;
            };
            // The function over its latest value, as a parabola in the step.
            let [to_a, to_b] = [(a, at_a), (b, at_b)].map(|(k, value)| ((value - at_c).exp() - 1.0) / (k - c));
            let curvature = (to_a - to_b) / (a - b);
            let slope = to_b - curvature * (b - c);
            let root = (slope * slope - 4.0 * curvature).sqrt();
            let step = -2.0 / if (slope + root).norm() > (slope - root).norm() { slope + root } else { slope - root };
            let size = step.norm() / guess.re;
            k += step / (step.norm() / (0.3 * reach)).max(1.0);
            if !k.is_finite() || (k - guess).norm() > reach {
                return None;
            // Round-off in the function may keep the steps from getting smaller.
            } else if size < 1e-12 && earlier < 1e-5 || size < 1e-8 && earlier < 1e-8 {
                self.found.push(k);
                return Some(());
            }
            earlier = size.min(if count == 2 { spread / guess.re } else { f64::MAX });
        }
        None
    }

    /// Adds those in a tile that are not yet found. `None` if they are too many or too close to be told apart.
    pub fn complete(&mut self, tile: Tile, depth: usize) -> Option<()> {
        let (moments, centre, radius) = (self.moments(tile)?, tile.centre(), tile.radius());
        let unknown = |found: &[Complex64], power: usize| {
            let inside = found.iter().filter(|&&zero| tile.contains(zero));
            moments[power] - inside.map(|zero| ((zero - centre) / radius).powu(power as u32)).sum::<Complex64>()
        };
        let missing = |found: &[Complex64]| unknown(found, 0).re.round().max(0.0) as usize;
        while (1..=AT_ONCE).contains(&missing(&self.found)) {
            let before = missing(&self.found);
            for guess in of_power_sums(&(1..=before).map(|power| unknown(&self.found, power)).collect::<Vec<_>>()) {
                self.add_near(centre + guess * radius, 0.01 * radius, radius);
            }
            if missing(&self.found) == before {
                break;
            }
        }
        if missing(&self.found) == 0 {
            return Some(());
        }
        tile.halves().into_iter().try_for_each(|half| (depth < DEEPEST).then(|| self.complete(half, depth + 1))?)
    }
}

/// The numbers that have these sums of their first, second and further powers: Newton's identities, and then the iteration of
/// Weierstrass.
fn of_power_sums(sums: &[Complex64]) -> Vec<Complex64> {
    let mut coefficients = vec![Complex64::ONE];
    for degree in 1..=sums.len() {
        let sum: Complex64 = (0..degree).map(|i| coefficients[i] * sums[degree - 1 - i]).sum();
        coefficients.push(-sum / degree as f64);
    }
    let mut roots: Vec<_> = (0..sums.len()).map(|i| Complex64::new(0.4, 0.9).powu(i as u32)).collect();
    for index in (0..20).flat_map(|_| 0..sums.len()) {
        let own = roots[index];
        let others: Complex64 = roots.iter().enumerate().filter(|it| it.0 != index).map(|it| own - it.1).product();
        roots[index] -= coefficients.iter().fold(Complex64::ZERO, |value, it| value * own + it) / others;
    }
    roots
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_close_and_double_zeros_of_a_function_that_grows_and_turns_fast() {
        let tile = Tile { real: [1.0, 2.0], slope: [-0.01, 0.2] };
        let inside = [(1.1, 0.0), (1.5, 0.1), (1.5, 0.1), (1.500001, 0.1), (1.9, 0.37999), (1.3, 0.2), (1.7, 1e-9)];
        let outside = [(0.9999, 0.1), (1.5, 0.3001), (2.01, 0.0), (2.01, 0.0)];
        let all: Vec<_> = inside.iter().chain(&outside).map(|&(re, im)| Complex64::new(re, im)).collect();
        let product =
            |k: Complex64| (40.0 * Complex64::I * k * k).exp() * all.iter().map(|it| k - it).product::<Complex64>();
        let mut zeros = Zeros::new(|k| product(k).ln());
        zeros.complete(tile, 0).unwrap();
        zeros.found.retain(|&zero| tile.contains(zero));
        assert_eq!(zeros.found.len(), inside.len());
        for zero in &all[..inside.len()] {
            let count = |list: &[Complex64]| list.iter().filter(|it| (*it - zero).norm() < 1e-9).count();
            assert_eq!(count(&zeros.found), count(&all));
        }
    }
}
