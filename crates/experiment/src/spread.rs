//! The mean of results over a normal distribution of one number, cut at 4 sigma, from evenly spaced samples.
//!
//! As a size grows, a resonance passes through each wavelength. A polynomial needs many samples to follow that. So
//! between two samples the results are taken as `P(t) / Q(t)`, through the seven nearest. The quadratic Q holds the
//! resonance, and is shared by all results: it is the one that makes Q times the absorption and Q times the scattering
//! most nearly quartics. The error is estimated from the same with the first, and with the last, of the seven left out.

use oseen_fem::measured::FLOOR;
use oseen_numerics::packed::{pack, unpack};
use oseen_numerics::parallel;
use oseen_numerics::quadrature::gauss_legendre;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use std::ops::Range;

const CUT: f64 = 4.0;
const WINDOW: usize = 7;
/// A root of Q must lie so many steps from the real axis, or the samples do not resolve it.
const NEAREST_POLE: f64 = 0.15;
/// Where two interpolants differ by this much, the samples may miss a resonance. The estimate is then [`MOST_MARGIN`]
/// times their difference. Both were tuned on spheres of silver, silicon and glass.
const UNRESOLVED: f64 = 1e-2;
const MOST_MARGIN: f64 = 10.0;

#[oseen_numerics::wire]
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Samples {
    /// In sigma. The samples lie evenly about the mean, and there are at least seven.
    pub step: f64,
    /// For each wavelength, doubles by sample and then by result. The first two results are absorption and scattering.
    pub tables: Vec<ByteBuf>,
    /// For each wavelength and sample, its relative error.
    pub errors: Vec<Vec<f64>>,
    /// How many of the first results the error estimate covers.
    pub powers: usize,
}

#[oseen_numerics::wire]
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Average {
    pub means: ByteBuf,
    /// The relative error that the samples bring, and that of the rule.
    pub inherited: f64,
    pub quadrature: f64,
}

/// Q through some samples, in steps from the first of them. It has no root near `span`.
fn denominator(rows: &[&[f64]], span: Range<f64>) -> impl Fn(f64) -> f64 {
    let middle = (rows.len() - 1) as f64 / 2.0;
    let mut gram = [[0.0; 3]; 3];
    for result in 0..2 {
        let size = rows.iter().fold(f64::MIN_POSITIVE, |most, row| most.max(row[result].max(FLOOR * row[1 - result])));
        let differences = [0, 1, 2].map(|power| {
            let term = |(i, row): (usize, &&[f64])| row[result] / size * (i as f64 - middle).powi(power);
            let mut values: Vec<f64> = rows.iter().enumerate().map(term).collect();
            while values.len() > 2 {
                values = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
            }
            values
        });
        for (row, a) in gram.iter_mut().zip(&differences) {
            row.iter_mut().zip(&differences).for_each(|(sum, b)| *sum += a[0] * b[0] + a[1] * b[1]);
        }
    }
    // Least squares for Q = 1 + b x + c x^2. The shift decides for Q = 1 where the results are polynomials anyway.
    let shift = 1e-14 * (gram[0][0] + gram[1][1] + gram[2][2]) + 1e-24;
    let (first, second, mixed) = (gram[1][1] + shift, gram[2][2] + shift, gram[1][2]);
    let determinant = first * second - mixed * mixed;
    let (b, c) = (
        (mixed * gram[2][0] - second * gram[1][0]) / determinant,
        (mixed * gram[1][0] - first * gram[2][0]) / determinant,
    );
    // The reciprocals of the roots solve y^2 + b y + c = 0.
    let root = oseen_numerics::Complex64::from(b * b - 4.0 * c).sqrt();
    let is_near = [(root - b) / 2.0, (-root - b) / 2.0].iter().filter(|y| y.norm() > 1e-9).any(|y| {
        let pole = y.inv() + middle;
        (pole - pole.re.clamp(span.start, span.end)).norm() < NEAREST_POLE
    });
    let (b, c) = if is_near || !(b + c).is_finite() { (0.0, 0.0) } else { (b, c) };
    move |x: f64| 1.0 + (x - middle) * (b + c * (x - middle))
}

/// The weight of each of some samples in a sum over points, which are in steps from the first sample.
fn weights(rows: &[&[f64]], points: &[(f64, f64)]) -> Vec<f64> {
    let count = rows.len();
    let q = denominator(rows, points[0].0.min(0.0)..points[points.len() - 1].0.max((count - 1) as f64));
    let weight = |own: usize| {
        let others = || (0..count).filter(move |&other| other != own).map(|other| other as f64);
        let term = |&(x, weight): &(f64, f64)| weight * others().map(|other| x - other).product::<f64>() / q(x);
        points.iter().map(term).sum::<f64>() * q(own as f64) / others().map(|other| own as f64 - other).product::<f64>()
    };
    (0..count).map(weight).collect()
}

/// The size against which the error of each of some powers is measured.
fn scales(powers: &[f64]) -> Vec<f64> {
    let floor = powers.iter().fold(f64::MIN_POSITIVE, |most, value| most.max(FLOOR * value.abs()));
    powers.iter().map(|value| value.abs().max(floor)).collect()
}

fn average(samples: &Samples, rows: &[&[f64]], errors: &[f64], rule: &[(f64, f64)]) -> Average {
    let (step, count) = (samples.step, rows.len());
    let (intervals, first) = ((2.0 * CUT / step).round() as usize, -step * (count - 1) as f64 / 2.0);
    let (mut all, mut doubts, mut mass) = (vec![0.0; count], vec![0.0; samples.powers], 0.0);
    for interval in 0..intervals {
        let low = interval as f64 * step - CUT;
        // The odd sample of the window lies on the side of the mean.
        let start = (((low - first) / step).round() - if low < 0.0 { 2.0 } else { 3.0 }).max(0.0) as usize;
        let start = start.min(count - WINDOW);
        let part = |window: Range<usize>| {
            let point = |&(t, weight): &(f64, f64)| {
                ((low - first) / step + t - window.start as f64, weight * (-(low + t * step).powi(2) / 2.0).exp())
            };
            weights(&rows[window.clone()], &rule.iter().map(point).collect::<Vec<_>>())
        };
        let [whole, early, late] =
            [start..start + WINDOW, start..start + WINDOW - 1, start + 1..start + WINDOW].map(part);
        mass += rule.iter().map(|(t, weight)| weight * (-(low + t * step).powi(2) / 2.0).exp()).sum::<f64>();
        all[start..].iter_mut().zip(&whole).for_each(|(sum, weight)| *sum += weight);
        for (result, doubt) in doubts.iter_mut().enumerate() {
            let sum = |weights: &[f64], from: usize| -> f64 {
                weights.iter().zip(&rows[from..]).map(|(weight, row)| weight * row[result]).sum()
            };
            *doubt += ((sum(&early, start) - sum(&whole, start)).abs()
                + (sum(&late, start + 1) - sum(&whole, start)).abs())
                / 2.0;
        }
    }
    let mean = |result: usize| {
        let value = all.iter().zip(rows).map(|(weight, row)| weight * row[result]).sum::<f64>() / mass;
        if rows.iter().all(|row| row[result] >= 0.0) { value.max(0.0) } else { value }
    };
    let means: Vec<f64> = (0..rows[0].len()).map(mean).collect();
    let mut inherited = vec![0.0; samples.powers];
    for ((weight, row), error) in all.iter().zip(rows).zip(errors) {
        inherited
            .iter_mut()
            .zip(scales(&row[..samples.powers]))
            .for_each(|(sum, size)| *sum += weight.abs() * error * size);
    }
    let sizes = scales(&means[..samples.powers]);
    let [inherited, doubt] = [inherited, doubts]
        .map(|sums| sums.iter().zip(&sizes).map(|(sum, size)| sum / mass / size).fold(0.0, f64::max));
    let margin = 1.0 + (MOST_MARGIN - 1.0) * (doubt / UNRESOLVED).min(1.0);
    Average { means: pack(means), inherited, quadrature: margin * doubt }
}

/// For each wavelength.
pub fn averages(samples: &Samples) -> Vec<Average> {
    let rule = gauss_legendre(24);
    parallel::map(samples.tables.iter().zip(&samples.errors), |(table, errors)| {
        let table = unpack(table.clone(), f64::from_le_bytes);
        average(samples, &table.chunks(table.len() / errors.len()).collect::<Vec<_>>(), errors, &rule)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The mean of the first of two results, by the rule and by a fine midpoint sum, and the rule's estimate.
    fn means(results: impl Fn(f64) -> [f64; 2], step: f64, count: usize) -> [f64; 3] {
        let table = pack((0..count).flat_map(|i| results(step * (i as f64 - (count - 1) as f64 / 2.0))));
        let found =
            averages(&Samples { step, tables: vec![table], errors: vec![vec![0.0; count]], powers: 2 }).remove(0);
        let points = (0..80_000).map(|i| (f64::from(i) + 0.5) / 1e4 - CUT).map(|t| (t, (-t * t / 2.0).exp()));
        let exact = points.clone().map(|(t, w)| w * results(t)[0]).sum::<f64>() / points.map(|it| it.1).sum::<f64>();
        [unpack(found.means, f64::from_le_bytes)[0], exact, found.quadrature]
    }

    #[test]
    fn seven_samples_follow_one_resonance_or_none() {
        for (place, width) in [(0.3, 0.5), (-1.5, 1.0), (6.0, 0.2), (0.0, 1e9)] {
            let resonance = |t: f64| [3, 2].map(|power| (8.0 + t).powi(power) / ((t - place).powi(2) + width * width));
            let [found, exact, _] = means(resonance, 1.0, 7);
            assert!((found / exact - 1.0).abs() < 1e-7, "{found} for {exact}");
        }
    }

    #[test]
    fn the_estimate_covers_two_resonances() {
        let both = |t: f64| [1.0 / ((t - 0.7).powi(2) + 0.3) + 2.0 / ((t + 1.0).powi(2) + 0.5), 0.0];
        for (step, count) in [(1.0, 7), (1.0, 9), (0.5, 17), (0.25, 33), (0.125, 65), (0.0625, 129)] {
            let [found, exact, estimate] = means(both, step, count);
            assert!((found / exact - 1.0).abs() < estimate && (count < 129 || estimate < 1e-6), "{count}: {estimate}");
        }
    }
}
