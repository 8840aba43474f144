//! What one cell or panel of uniform density adds to the retarded integrals at a target, step by step into its past.
//!
//! With R and e the distance and direction from the target, and a density s at t − R/c, the integrals are
//! A = ∫ ṡ/(4πR) and V = ∫ e (s/R² + ṡ/(cR))/4π. Each Gauss point has its own delay, and the history is read as a
//! cubic B-spline. That smooths it, at second order, and is what keeps the boundary update stable at low contrast.

use crate::spline::b_splines;
use oseen_geometry::Vec3;
use oseen_numerics::quadrature::gauss_legendre;
use std::f64::consts::PI;

/// The weights of A, Vx, Vy and Vz at one lag.
pub type Tap = [f64; 4];

/// The piece around a singularity is left out once it is this small a share of the element.
const SMALLEST_PIECE: f64 = 1e-9;

pub struct Quadrature {
    spacing: [f64; 3],
    speed: f64,
    step: f64,
    rule: Vec<(f64, f64)>,
}

/// Weights for the lags from `first` on.
struct Taps<'a> {
    first: usize,
    weights: &'a mut [Tap],
}

fn nearest(centre: Vec3, size: Vec3) -> f64 {
    Vec3([0, 1, 2].map(|axis| (centre[axis].abs() - size[axis] / 2.0).max(0.0))).length()
}

fn longest(sides: [f64; 3]) -> f64 {
    sides.into_iter().fold(0.0, f64::max)
}

/// How many steps of history a delay over `distance` reads, if light goes `stride` in a step.
pub fn depth(distance: f64, stride: f64) -> f64 {
    (distance / stride).floor() + 4.0
}

impl Quadrature {
    pub fn new(spacing: [f64; 3], speed: f64, step: f64) -> Self {
        // A point for each knot of the spline that crosses an element, within reason.
        let points = ((longest(spacing) / (speed * step)).ceil() + 1.0).clamp(4.0, 12.0);
        Self { spacing, speed, step, rule: gauss_legendre(points as usize) }
    }

    /// Appends the taps of an element that lies `offset` half cells from the target, and returns their first lag.
    pub fn append(&self, offset: [f64; 3], normal: Option<usize>, taps: &mut Vec<Tap>) -> usize {
        let centre = Vec3([0, 1, 2].map(|axis| offset[axis] * self.spacing[axis] / 2.0));
        let size = Vec3([0, 1, 2].map(|axis| if Some(axis) == normal { 0.0 } else { self.spacing[axis] }));
        let lag = |distance: f64| (distance / (self.speed * self.step)) as usize;
        let first = lag(nearest(centre, size)).saturating_sub(1);
        let (start, count) = (taps.len(), lag((centre + size * 0.5).length()) + 3 - first);
        taps.resize(start + count, Tap::default());
        self.add_piece(centre, size, &mut Taps { first, weights: &mut taps[start..] });
        for axis in (0..3).filter(|&axis| offset[axis] == 0.0) {
            // Odd about the target, so its principal value is zero.
            taps[start..].iter_mut().for_each(|tap| tap[1 + axis] = 0.0);
        }
        // The Gauss points stop short of the element's ends.
        let is_used = |tap: &Tap| *tap != Tap::default();
        let unused = taps[start..].iter().position(is_used).unwrap_or(0);
        taps.truncate(start + 1 + taps[start..].iter().rposition(is_used).unwrap_or(0));
        taps.drain(start..start + unused);
        first + unused
    }

    /// Halves a piece until it is no longer than its distance from the target.
    fn add_piece(&self, centre: Vec3, size: Vec3, taps: &mut Taps<'_>) {
        let length = longest(size.0);
        if length <= nearest(centre, size) {
            return self.add_gauss_points(centre, size, taps);
        }
        if length > SMALLEST_PIECE * longest(self.spacing) {
            let axis = size.0.iter().position(|&side| side == length).unwrap_or(0);
            let half = Vec3([0, 1, 2].map(|other| if other == axis { length / 2.0 } else { 0.0 }));
            self.add_piece(centre - half * 0.5, size - half, taps);
            self.add_piece(centre + half * 0.5, size - half, taps);
        }
    }

    fn add_gauss_points(&self, centre: Vec3, size: Vec3, taps: &mut Taps<'_>) {
        let along = |axis: usize| {
            let (rule, extent) = if size[axis] > 0.0 { (&self.rule[..], size[axis]) } else { (&[(0.5, 1.0)][..], 1.0) };
            rule.iter().map(move |&(share, weight)| (centre[axis] + (share - 0.5) * size[axis], weight * extent))
        };
        for (x, x_weight) in along(0) {
            for (y, y_weight) in along(1) {
                along(2).for_each(|(z, weight)| self.add_point(Vec3([x, y, z]), x_weight * y_weight * weight, taps));
            }
        }
    }

    #[inline(always)]
    fn add_point(&self, offset: Vec3, measure: f64, taps: &mut Taps<'_>) {
        let (distance, stride) = (offset.length(), self.speed * self.step);
        let (delay, inverse) = (distance / stride, 1.0 / distance);
        let whole = delay as usize;
        let [mut values, mut slopes, _] = b_splines(delay - whole as f64);
        if whole == 0 {
            // The spline reaches one step into the future, which is extrapolated by a parabola.
            let folded = |[future, a, b, c]: [f64; 4]| [a + 3.0 * future, b - 3.0 * future, c + future, 0.0];
            (values, slopes) = (folded(values), folded(slopes));
        }
        let scale = measure * inverse / (4.0 * PI);
        let reached = taps.weights.iter_mut().skip(whole.saturating_sub(1).saturating_sub(taps.first));
        for (tap, (value, slope)) in reached.zip(values.into_iter().zip(slopes)) {
            // The lag runs against time, so a rate is minus the slope.
            let radial = scale * inverse * (value * inverse - slope / stride);
            tap[0] -= scale * slope / self.step;
            (0..3).for_each(|axis| tap[1 + axis] += radial * offset[axis]);
        }
    }
}
