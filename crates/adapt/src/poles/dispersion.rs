//! Materials at complex wavenumbers.

use oseen_numerics::Complex64;
use serde::Deserialize;

/// `eps(k) = constant + sum of strength / (frequency^2 - k^2 + j damping k)`, with all three in units of k.
#[oseen_numerics::wire]
#[derive(Clone, Deserialize)]
pub struct Dispersion {
    /// What messages call it.
    pub path: String,
    pub constant: Complex64,
    /// The strength, the frequency and the damping of each.
    pub oscillators: Vec<[f64; 3]>,
    pub mu: Complex64,
    /// Whether it was fitted to measurements at real k.
    pub fitted: bool,
}

impl Dispersion {
    fn terms(&self, k: Complex64) -> impl Iterator<Item = (Complex64, &[f64; 3])> {
        self.oscillators.iter().map(move |it| (it[0] / (it[1] * it[1] - k * k + Complex64::I * it[2] * k), it))
    }

    pub fn eps(&self, k: Complex64) -> Complex64 {
        self.constant + self.terms(k).map(|term| term.0).sum::<Complex64>()
    }

    /// Whether eps or mu has a negative real part. Only then does a mesh have rough modes of its own.
    pub fn is_metal(&self, k: Complex64) -> bool {
        self.eps(k).re < 0.0 || self.mu.re < 0.0
    }

    /// What takes the place of `-Im eps` in the power that a decaying field of unit size loses: the friction of the oscillators.
    pub fn loss(&self, k: Complex64) -> f64 {
        let friction = self.terms(k).map(|(term, [strength, _, damping])| damping * term.norm_sqr() / strength);
        friction.sum::<f64>() * k.norm_sqr() / k.re - self.constant.im
    }

    /// The same with all its losses multiplied by a factor.
    pub fn with_losses(&self, factor: f64) -> Self {
        let [constant, mu] = [self.constant, self.mu].map(|it| Complex64::new(it.re, it.im * factor));
        let oscillators =
            self.oscillators.iter().map(|&[strength, frequency, damping]| [strength, frequency, damping * factor]);
        Self { constant, mu, oscillators: oscillators.collect(), ..self.clone() }
    }

    /// The poles of eps with `Re k > 0`, each with its residue.
    pub fn poles(&self) -> impl Iterator<Item = [Complex64; 2]> {
        self.oscillators.iter().filter(|it| 2.0 * it[1] > it[2]).map(|&[strength, frequency, damping]| {
            let real = (frequency * frequency - damping * damping / 4.0).sqrt();
            [Complex64::new(real, damping / 2.0), (-strength / (2.0 * real)).into()]
        })
    }
}

/// The derivative of an analytic function, by a central difference. It has about ten digits.
pub fn derivative(function: impl Fn(Complex64) -> Complex64, k: Complex64) -> Complex64 {
    let step = 1e-6 * k.re;
    (function(k + step) - function(k - step)) / (2.0 * step)
}

/// A zero of an analytic function of k by Newton's method, if one is found within a factor of 4 of the start.
pub fn zero_near(function: impl Fn(Complex64) -> Complex64, start: Complex64) -> Option<Complex64> {
    let mut k = start;
    for _ in 0..40 {
        let step = function(k) / derivative(&function, k);
        k -= step / (step.norm() / (0.2 * k.re)).max(1.0);
        if !(0.25..4.0).contains(&(k.re / start.re)) {
            return None;
        } else if step.norm() < 1e-12 * k.re {
            return Some(k);
        }
    }
    None
}
