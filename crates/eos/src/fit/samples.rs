//! The data of a fit, and how far a model lies from them.

use super::{GOAL, Measurements, model::Model};
use oseen_numerics::error::invalid;
use oseen_numerics::sort::StableSort;
use oseen_numerics::{Complex64, Result};

/// An error of the loss, relative to the loss, counts as much as one this many times smaller in the whole value.
const LOSS_ALLOWANCE: f64 = 8.0;
/// A pole's loss has long tails, so a loss below this share of the band's largest is measured against that share.
const LOSS_FLOOR: f64 = 0.1;
/// A loss below this share of the value absorbs nothing that a run could show.
const NEGLIGIBLE_LOSS: f64 = 1e-5;
/// At a focus, an error of the real part counts this many times.
const REAL_WEIGHT: f64 = 4.0;
/// Beside a focus, the error that counts as much as its goal.
const ROUGH_GOAL: f64 = 0.04;
/// For a fit with few and broad poles: about the scatter of measured constants of metals.
const BROAD_GOAL: f64 = 0.015;
/// Keeps the weight finite where lossless data cross zero.
const SMALLEST_VALUE: f64 = 1e-3;

#[derive(Clone, Copy)]
pub struct Point {
    pub frequency: f64,
    pub value: Complex64,
    /// Of the errors in the real part and in the loss.
    pub weights: [f64; 2],
}

impl Point {
    /// A change of the value, as two weighted real numbers.
    pub fn weigh(&self, change: Complex64) -> [f64; 2] {
        [change.re * self.weights[0], change.im * self.weights[1]]
    }

    pub fn residual(&self, model: &Model) -> [f64; 2] {
        self.weigh(model.at(self.frequency) - self.value)
    }

    pub fn misfit(&self, model: &Model) -> f64 {
        let [real, loss] = self.residual(model);
        real.hypot(loss)
    }
}

pub struct Samples {
    /// By rising frequency.
    pub points: Vec<Point>,
    /// The geometric centre of the band, which is the unit of frequency within the fit.
    pub unit: f64,
    /// For [`Self::misfit`].
    pub goal: f64,
    pub is_focused: bool,
    largest_loss: f64,
}

fn size(value: Complex64) -> f64 {
    value.norm().max(SMALLEST_VALUE)
}

fn loss_scale(value: Complex64, largest_loss: f64) -> f64 {
    value.im.max(LOSS_FLOOR * largest_loss).max(NEGLIGIBLE_LOSS * size(value))
}

impl Samples {
    pub fn new(measurements: &Measurements) -> Result<Self> {
        let Measurements { frequencies, values, highest_frequency, focus, line_width } = measurements;
        let refuse = |fault: &str| Err(invalid(format!("A material cannot be fitted: {fault}")));
        if frequencies.is_empty() || frequencies.len() != values.len() {
            return refuse("it needs at least one frequency, and one value for each.");
        }
        if !frequencies.iter().all(|&frequency| frequency > 0.0 && frequency < *highest_frequency) {
            return refuse("its band reaches beyond what the time step resolves. Use a smaller cellSize.");
        }
        if !values.iter().all(|value| value.norm_sqr().is_finite()) {
            return refuse("its values are too large to compute with. Check the size of its numbers.");
        }
        let (lowest, highest) =
            frequencies.iter().fold((f64::MAX, 0.0f64), |(low, high), &f| (low.min(f), high.max(f)));
        let unit = lowest.sqrt() * highest.sqrt();
        let largest_loss = values.iter().map(|value| value.im).fold(0.0, f64::max);
        let point = |(index, (frequency, &value)): (usize, (&f64, &Complex64))| {
            let usual = [size(value), size(value).min(LOSS_ALLOWANCE * loss_scale(value, largest_loss))];
            let scales = match focus {
                None => usual,
                Some(focus) if index + focus.count < values.len() => usual.map(|scale| scale * ROUGH_GOAL / focus.goal),
                Some(_) => [size(value) / REAL_WEIGHT, loss_scale(value, largest_loss / 10.0)],
            };
            Point { frequency: frequency / unit, value, weights: scales.map(f64::recip) }
        };
        let mut points: Vec<Point> = frequencies.iter().zip(values).enumerate().map(point).collect();
        points.stable_sort_by(|a, b| a.frequency.total_cmp(&b.frequency));
        let goal = focus.as_ref().map_or(if line_width.is_some() { BROAD_GOAL } else { GOAL }, |focus| focus.goal);
        Ok(Self { points, unit, goal, is_focused: focus.is_some(), largest_loss })
    }

    /// Whether a model is so far from the goal that a costlier kind is worth trying.
    pub fn is_wanting(&self, model: &Model) -> bool {
        if self.is_focused { self.misfit(model) > self.goal } else { self.errors(model).0 > 2.0 * self.goal }
    }

    pub fn band(&self) -> [f64; 2] {
        [self.points[0].frequency, self.points[self.points.len() - 1].frequency]
    }

    /// The widest step between neighbours. A narrower line could hide between two of them.
    pub fn spacing(&self) -> f64 {
        self.points.windows(2).map(|pair| pair[1].frequency - pair[0].frequency).fold(0.0, f64::max)
    }

    pub fn is_lossy(&self) -> bool {
        self.largest_loss > 0.0
    }

    pub fn least_real_part(&self) -> f64 {
        self.points.iter().map(|point| point.value.re).fold(f64::INFINITY, f64::min)
    }

    /// The least loss over the magnitude.
    pub fn least_loss_share(&self) -> f64 {
        self.points.iter().map(|point| point.value.im / point.value.norm()).fold(f64::INFINITY, f64::min)
    }

    /// The largest weighted error, which covers both the value and the loss.
    pub fn misfit(&self, model: &Model) -> f64 {
        self.points.iter().map(|point| point.misfit(model)).fold(0.0, f64::max)
    }

    pub fn mean_misfit(&self, model: &Model) -> f64 {
        self.points.iter().map(|point| point.misfit(model)).sum::<f64>() / self.points.len() as f64
    }

    /// `Fit::error` and `Fit::loss_error`.
    pub fn errors(&self, model: &Model) -> (f64, f64) {
        self.points.iter().fold((0.0, 0.0), |(whole, loss): (f64, f64), point| {
            let miss = model.at(point.frequency) - point.value;
            let loss_miss = miss.im.abs() / loss_scale(point.value, self.largest_loss);
            (whole.max(miss.norm() / size(point.value)), loss.max(loss_miss))
        })
    }
}
