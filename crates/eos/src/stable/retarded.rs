//! The retarded field of dipoles whose moments are cubic splines in time, at any point and several times at once.

use super::nodes::Reading;
use super::timing::{Clock, Family};
use crate::spline::b_splines;
use oseen_geometry::Vec3;
use oseen_numerics::simd;
use std::f64::consts::PI;

/// Coarse steps that one sum gives. They fill the SIMD lanes and share the work on the geometry.
pub const BLOCK: usize = 8;
/// The coefficients that a block reads.
const WINDOW: usize = BLOCK + 3;

/// What `N` readings at a point take from one dipole.
pub struct Taps<const N: usize> {
    /// From the first of four coefficients to the time of the readings, in coarse steps.
    pub lag: usize,
    /// By coefficient, component and reading.
    pub weights: [[[f64; N]; 3]; 4],
}

impl<const N: usize> Taps<N> {
    /// `offset` goes from the dipole to the point. At distance R in the direction e, an electric dipole p gives
    /// 4πE = (3e(e·p) − p)/R³ + (3e(e·p′) − p′)/R² + (e(e·p″) − p″)/R and 4πH = (p′/R² + p″/R) × e.
    /// A magnetic one gives the same with H for E, and −E for H.
    #[inline(always)]
    pub fn new(offset: Vec3, readings: &[Reading; N], family: Family, clock: Clock) -> Self {
        let (distance, rate) = (offset.length(), 1.0 / clock.coarse());
        let (inverse, behind) = (1.0 / distance, (distance - clock.delay(family)) * rate);
        let whole = behind as usize + 1;
        let (direction, splines) = (offset * inverse, b_splines(whole as f64 - behind));
        let scale = inverse * (1.0 / (4.0 * PI));
        let scales = [scale * inverse * inverse, scale * inverse * rate, scale * rate * rate];
        let mut weights = [[[0.0; N]; 3]; 4];
        for (number, &Reading { of_electric, of_magnetic }) in readings.iter().enumerate() {
            let (like, unlike) =
                if family == Family::Electric { (of_electric, of_magnetic) } else { (of_magnetic, of_electric * -1.0) };
            let (along, turned) = (direction * direction.dot(like), direction.cross(unlike));
            let near = along * 3.0 - like;
            let factors = [near * scales[0], (near + turned) * scales[1], (along - like + turned) * scales[2]];
            for (tap, weights) in weights.iter_mut().enumerate() {
                let sum = factors[0] * splines[0][tap] + factors[1] * splines[1][tap] + factors[2] * splines[2][tap];
                (0..3).for_each(|component| weights[component][number] = sum[component]);
            }
        }
        Self { lag: whole + 1, weights }
    }
}

/// The length of a ring of coefficients that serves points up to `distance` away, and times a block or two ago.
pub fn ring_length(distance: f64, clock: Clock) -> f64 {
    (distance / clock.coarse() + 2.0 * WINDOW as f64).log2().ceil().exp2()
}

/// The past of the dipoles of one grid.
pub struct History {
    points: Vec<Vec3>,
    clock: Clock,
    /// A power of 2.
    length: usize,
    /// By point, component and time. Each ring repeats its start after its end, so that every window is in one piece.
    rings: Vec<(Family, Vec<f64>)>,
}

impl History {
    pub fn bytes(points: f64, families: usize, distance: f64, clock: Clock) -> f64 {
        24.0 * points * families as f64 * (ring_length(distance, clock) + WINDOW as f64)
    }

    pub fn new(points: Vec<Vec3>, families: &[Family], distance: f64, clock: Clock) -> Self {
        let length = ring_length(distance, clock) as usize;
        let rings = families.iter().map(|&family| (family, vec![0.0; 3 * points.len() * (length + WINDOW)])).collect();
        Self { points, clock, length, rings }
    }

    /// Stores the coefficients of a coarse step, for the family with that number.
    pub fn store(&mut self, family: usize, tick: usize, moments: &[f64]) {
        let slot = tick % self.length;
        for (index, ring) in self.rings[family].1.chunks_exact_mut(self.length + WINDOW).enumerate() {
            ring[slot] = moments[index % 3 * self.points.len() + index / 3];
            if slot < WINDOW {
                ring[slot + self.length] = ring[slot];
            }
        }
    }

    /// The readings at the coarse steps from `tick` on. Those that `Clock::foresight` does not reach mean nothing.
    pub fn read<const N: usize>(&self, point: Vec3, readings: &[Reading; N], tick: usize) -> [[f64; BLOCK]; N] {
        let stride = self.length + WINDOW;
        // Where the window of each coefficient and component starts. If the compiler sees them overlap, it does not vectorise.
        let starts: [usize; 12] = std::hint::black_box(std::array::from_fn(|i| i / 3 + i % 3 * stride));
        simd::widest(
            #[inline(always)]
            || {
                let mut sums = [[0.0; BLOCK]; N];
                for (family, rings) in &self.rings {
                    for (&source, rings) in self.points.iter().zip(rings.chunks_exact(3 * stride)) {
                        let Taps { lag, weights } = Taps::new(point - source, readings, *family, self.clock);
                        let first = tick.wrapping_sub(lag) & (self.length - 1);
                        for (start, weights) in starts.iter().zip(weights.as_flattened()) {
                            let window = &rings[start + first..][..BLOCK];
                            for (sums, weight) in sums.iter_mut().zip(weights) {
                                sums.iter_mut().zip(window).for_each(|(sum, value)| *sum += weight * value);
                            }
                        }
                    }
                }
                sums
            },
        )
    }
}
