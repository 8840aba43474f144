//! Where to start a new pole.

use super::model::{Limits, LorentzTerm, Model};
use super::refine::{dot, jacobian, residuals};
use super::samples::Point;

/// In units of the band's centre.
const DAMPINGS: [f64; 7] = [0.0, 0.02, 0.06, 0.15, 0.4, 1.0, 3.0];
const FREQUENCIES_PER_THIRD: usize = 8;

/// Resonances to try, by region: Drude, below the band, in its thirds, just above it, and far above.
fn regions(limits: &Limits) -> Vec<Vec<f64>> {
    let [low, high] = limits.band;
    let third = |index: usize| {
        let share = |i: usize| (index * FREQUENCIES_PER_THIRD + i) as f64 / (3 * FREQUENCIES_PER_THIRD - 1) as f64;
        (0..FREQUENCIES_PER_THIRD).map(|i| low + (high - low) * share(i)).collect()
    };
    let times = |edge: f64, factors: &[f64]| factors.iter().map(|factor| edge * factor).collect();
    vec![
        vec![0.0],
        times(low, &[0.5, 0.7, 0.85, 0.95]),
        third(0),
        third(1),
        third(2),
        times(high, &[1.03, 1.07, 1.15, 1.3]),
        times(high, &[1.6, 2.0, 3.0]),
    ]
}

fn remove_parts_along(basis: &[Vec<f64>], vector: &mut [f64]) {
    for direction in basis {
        let part = dot(direction, vector);
        vector.iter_mut().zip(direction).for_each(|(entry, along)| *entry -= part * along);
    }
}

/// An orthonormal basis of what the model can do already by changing its infinity and its strengths.
fn linear_span(model: &Model, points: &[Point]) -> Vec<Vec<f64>> {
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for (index, (mut column, (value, _))) in jacobian(model, points).into_iter().zip(model.parameters()).enumerate() {
        if value > 0.0 && (index == 0 || index % 3 == 1) {
            remove_parts_along(&basis, &mut column);
            let length = dot(&column, &column).sqrt();
            if length > 0.0 {
                basis.push(column.iter().map(|entry| entry / length).collect());
            }
        }
    }
    basis
}

/// For each region, the model with the pole there that would remove most of the residual. Its strength is still zero.
pub fn with_one_more_pole(model: &Model, points: &[Point]) -> Vec<Model> {
    let limits = &model.limits;
    let (residual, basis) = (residuals(model, points), linear_span(model, points));
    let is_allowed = |term: &LorentzTerm| {
        term.parameters().iter().zip(limits.ranges(term)).all(|(value, [low, high])| (low..=high).contains(value))
    };
    let promise = |term: LorentzTerm| {
        let mut column: Vec<f64> =
            points.iter().flat_map(|point| point.weigh(term.shape(limits, point.frequency))).collect();
        remove_parts_along(&basis, &mut column);
        (-dot(&column, &residual) / dot(&column, &column).sqrt(), term)
    };
    let best_in = |frequencies: Vec<f64>| {
        let terms = frequencies.into_iter().flat_map(|frequency| {
            DAMPINGS.map(|extra_damping| LorentzTerm {
                strength: 0.0,
                squared_frequency: frequency.powi(2),
                extra_damping,
            })
        });
        let helpful = terms.filter(is_allowed).map(promise).filter(|(gain, _)| *gain > 0.0);
        let (_, term) = helpful.max_by(|a, b| a.0.total_cmp(&b.0))?;
        let mut longer = model.clone();
        longer.terms.push(term);
        Some(longer)
    };
    regions(limits).into_iter().filter_map(best_in).collect()
}
