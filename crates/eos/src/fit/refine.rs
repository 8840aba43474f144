//! Moves the poles of a model towards the data.

use super::model::Model;
use super::samples::{Point, Samples};
use oseen_numerics::dense::{Mat, ReborrowMut, lu_solve};

/// A step that lowers the sum of squares by less than this share is the last.
const STALLED: f64 = 1e-4;
const LEVELLING_ROUNDS: usize = 6;
const STEPS_PER_ROUND: usize = 8;

/// Without SIMD, whose order of summing differs between machines and could change which poles are chosen.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn residuals(model: &Model, points: &[Point]) -> Vec<f64> {
    points.iter().flat_map(|point| point.residual(model)).collect()
}

/// The derivatives of the residuals, one column per parameter.
pub fn jacobian(model: &Model, points: &[Point]) -> Vec<Vec<f64>> {
    let mut columns = vec![Vec::new(); model.parameters().len()];
    for point in points {
        for (column, derivative) in columns.iter_mut().zip(model.gradient(point.frequency)) {
            column.extend(point.weigh(derivative));
        }
    }
    columns
}

/// The normal equations of one step, scaled to a unit diagonal.
struct Linearised {
    parameters: Vec<(f64, [f64; 2])>,
    lengths: Vec<f64>,
    gram: Mat<f64>,
    descent: Vec<f64>,
}

impl Linearised {
    fn new(model: &Model, points: &[Point], residual: &[f64]) -> Self {
        let columns = jacobian(model, points);
        let lengths: Vec<f64> = columns.iter().map(|column| dot(column, column).sqrt().max(1e-100)).collect();
        let mut gram = Mat::zeros(columns.len(), columns.len());
        for (i, column) in columns.iter().enumerate() {
            for j in 0..=i {
                gram[(i, j)] = dot(column, &columns[j]) / (lengths[i] * lengths[j]);
                gram[(j, i)] = gram[(i, j)];
            }
        }
        let descent = columns.iter().zip(&lengths).map(|(column, length)| -dot(column, residual) / length).collect();
        Self { parameters: model.parameters(), lengths, gram, descent }
    }

    /// The parameters after a step. One that would leave its range is held at the end, and the rest are solved again.
    fn step(&self, caution: f64) -> Option<Vec<f64>> {
        let count = self.parameters.len();
        let pressed = |(&(value, [low, high]), &descent): (&(f64, [f64; 2]), &f64)| {
            (if descent > 0.0 { value >= high } else { value <= low }).then_some(value)
        };
        let mut held: Vec<Option<f64>> = self.parameters.iter().zip(&self.descent).map(pressed).collect();
        loop {
            let mut system = Mat::from_fn(count, count + 1, |i, j| match held[i] {
                Some(end) if j == count => (end - self.parameters[i].0) * self.lengths[i],
                Some(_) => f64::from(i == j),
                None if j == count => self.descent[i],
                None => self.gram[(i, j)] + caution * f64::from(i == j),
            });
            let change = lu_solve(system.rb_mut())?;
            let values: Vec<f64> =
                (0..count).map(|i| held[i].unwrap_or(self.parameters[i].0 + change[i] / self.lengths[i])).collect();
            let mut inside = true;
            for ((&value, &(_, [low, high])), held) in values.iter().zip(&self.parameters).zip(&mut held) {
                if held.is_none() && (value < low || value > high) {
                    (*held, inside) = (Some(value.max(low).min(high)), false);
                }
            }
            if inside {
                return Some(values);
            }
        }
    }
}

/// Levenberg-Marquardt within the ranges of the parameters. Returns the sum of squares that is left.
pub fn refine(model: &mut Model, points: &[Point], steps: usize) -> f64 {
    let mut residual = residuals(model, points);
    let mut squares = dot(&residual, &residual);
    let mut caution = 1e-3;
    for _ in 0..steps {
        let linearised = Linearised::new(model, points, &residual);
        let before = squares;
        while squares == before && caution < 1e4 {
            let trial = linearised.step(caution).map(|values| model.with_parameters(&values));
            let trial = trial.map(|trial| (residuals(&trial, points), trial));
            match trial.filter(|(left, _)| dot(left, left) < squares) {
                Some(better) => {
                    (residual, *model) = better;
                    squares = dot(&residual, &residual);
                    caution = (caution / 5.0).max(1e-12);
                }
                None => caution *= 4.0,
            }
        }
        if squares >= (1.0 - STALLED) * before {
            break;
        }
    }
    squares
}

/// Lowers the largest error of a least-squares fit, by giving weight to the points that it misses most (Lawson).
pub fn level_errors(model: &Model, samples: &Samples) -> Model {
    let (mut best, mut model) = (model.clone(), model.clone());
    let mut points = samples.points.clone();
    for _ in 0..LEVELLING_ROUNDS {
        let largest = samples.misfit(&model).max(f64::MIN_POSITIVE);
        for (point, sample) in points.iter_mut().zip(&samples.points) {
            // Mild, so that one stray measurement cannot spoil the rest of the band.
            let factor = (0.5 + sample.misfit(&model) / largest).sqrt();
            point.weights = point.weights.map(|weight| weight * factor);
        }
        refine(&mut model, &points, STEPS_PER_ROUND);
        if samples.misfit(&model) < samples.misfit(&best) {
            best = model.clone();
        }
    }
    best
}
