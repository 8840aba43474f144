//! Tells when the spectra have stopped changing, though something still rings at other wavelengths.
//! A fitted pole just outside the band often does, for far longer than the rest.

use crate::transform::{fade, polynomial};

/// Mixtures of the moments that stand for them all.
const SIGNALS: usize = 4;
/// A look is taken whenever the run has grown by this factor.
const GROWTH: f64 = 1.1;

#[derive(Default)]
pub struct Settling {
    samples: Vec<[f64; SIGNALS]>,
    next_look: usize,
}

impl Settling {
    /// Takes all moments at one time, with signs that follow no symmetry.
    pub fn add<'a>(&mut self, moments: impl Iterator<Item = &'a f64>) {
        let mut signals = [0.0; SIGNALS];
        for (index, moment) in (1u64..).zip(moments) {
            let bits = (index * index).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40;
            (0..SIGNALS).for_each(|i| signals[i] += if bits >> i & 1 == 1 { *moment } else { -moment });
        }
        self.samples.push(signals);
    }

    /// If a look is due: what the last third of the samples adds to a transform, over the transform, squared.
    /// It is the largest for the given angles from one sample to the next.
    pub fn change(&mut self, angles: impl Iterator<Item = f64>) -> Option<f64> {
        let count = self.samples.len();
        if count < self.next_look {
            return None;
        }
        self.next_look = (count as f64 * GROWTH) as usize + 1;
        let (third, half) = (count / 3, count / 6);
        let whole = |index: usize| fade(count - 1 - index, third);
        let recent = |index: usize| fade(count - 1 - index, half) * fade((index + third).saturating_sub(count), half);
        let weighted = |window: &dyn Fn(usize) -> f64| -> Vec<[f64; SIGNALS]> {
            self.samples.iter().enumerate().map(|(i, signals)| signals.map(|signal| signal * window(i))).collect()
        };
        let (whole, recent) = (weighted(&whole), weighted(&recent));
        let power = |samples: &[[f64; SIGNALS]], angle: f64| -> f64 {
            (0..SIGNALS).map(|i| polynomial(samples.iter().map(|signals| signals[i]), angle).norm_sqr()).sum()
        };
        angles.map(|angle| power(&recent[count - third..], angle) / power(&whole, angle)).reduce(f64::max)
    }
}
