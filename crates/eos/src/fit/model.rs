//! A sum of poles, written so that everything asked of it is a bound on a single parameter.

use crate::problem::{Pole, Response};
use oseen_numerics::Complex64;
use oseen_numerics::sort::StableSort;

/// The least damping falls to its floor at this relative distance above the band, where a pulse has little energy.
/// Below the band it falls to zero at zero frequency, where a pole no longer rings.
const FRINGE: f64 = 0.25;
/// An undamped pole keeps this relative distance from the band.
const CLEARANCE: f64 = 0.02;
/// A resonance stays below this share of the highest frequency.
const HIGHEST_RESONANCE: f64 = 0.95;
/// A Drude-Lorentz material has one Drude term. A second becomes a resonance this low, which no run can tell from it.
const LOWEST_RESONANCE: f64 = 1e-6;

#[derive(Clone, Copy)]
pub struct Limits {
    pub band: [f64; 2],
    pub highest: f64,
    pub least_infinity: f64,
    /// The least damping inside the band, or `None` for a fit without loss.
    pub line_width: Option<f64>,
    /// The least damping above the band. With none, the tail of a pulse would leave such a pole ringing for ever.
    pub far_width: f64,
}

impl Limits {
    /// The least damping of a pole, and its derivative by the squared frequency.
    fn least_damping(&self, squared_frequency: f64) -> (f64, f64) {
        let width = self.line_width.unwrap_or(0.0);
        let [low, high] = self.band.map(|edge| edge * edge);
        let (edge, outer) = match squared_frequency {
            below if below < low => (low, 0.0),
            above if above > high => (high, high * (1.0 + FRINGE).powi(2)),
            _ => return (width, 0.0),
        };
        let slope = width / (edge - outer);
        let damping = slope * (squared_frequency - outer);
        let floor = if squared_frequency > high { self.far_width.min(width) } else { 0.0 };
        if damping > floor { (damping, slope) } else { (floor, 0.0) }
    }

    /// The ranges of a term's three parameters. Without loss, a pole keeps to its side of the band.
    pub fn ranges(&self, term: &LorentzTerm) -> [[f64; 2]; 3] {
        let ceiling = HIGHEST_RESONANCE * self.highest;
        let (frequency, damping) = match self.line_width {
            Some(_) => ([0.0, ceiling], self.highest),
            None if term.squared_frequency < 1.0 => ([0.0, self.band[0] * (1.0 - CLEARANCE)], 0.0),
            None => ([self.band[1] * (1.0 + CLEARANCE), ceiling], 0.0),
        };
        [[0.0, f64::INFINITY], frequency.map(|end| end * end), [0.0, damping]]
    }
}

#[derive(Clone, Copy)]
pub struct LorentzTerm {
    pub strength: f64,
    pub squared_frequency: f64,
    /// Beyond `Limits::least_damping`.
    pub extra_damping: f64,
}

impl LorentzTerm {
    pub fn parameters(&self) -> [f64; 3] {
        [self.strength, self.squared_frequency, self.extra_damping]
    }

    fn damping(&self, limits: &Limits) -> f64 {
        limits.least_damping(self.squared_frequency).0 + self.extra_damping
    }

    /// The term's value at unit strength.
    pub fn shape(&self, limits: &Limits, frequency: f64) -> Complex64 {
        Complex64::new(self.squared_frequency - frequency * frequency, -self.damping(limits) * frequency).inv()
    }
}

#[derive(Clone)]
pub struct Model {
    pub limits: Limits,
    /// Beyond the least value that the limits allow.
    extra_infinity: f64,
    pub terms: Vec<LorentzTerm>,
}

impl Model {
    pub fn constant(limits: Limits) -> Self {
        Self { limits, extra_infinity: 0.0, terms: Vec::new() }
    }

    fn headroom(&self, term: &LorentzTerm) -> f64 {
        self.limits.highest.powi(2) - term.squared_frequency
    }

    /// Σ strength / (highest² − frequency²). With a smaller infinity, the response has a zero above `highest`.
    fn resolved_infinity(&self) -> f64 {
        self.terms.iter().map(|term| term.strength / self.headroom(term)).sum()
    }

    fn infinity(&self) -> f64 {
        self.resolved_infinity().max(self.limits.least_infinity) + self.extra_infinity
    }

    pub fn at(&self, frequency: f64) -> Complex64 {
        let poles = self.terms.iter().map(|term| term.strength * term.shape(&self.limits, frequency));
        poles.sum::<Complex64>() + self.infinity()
    }

    /// The extra infinity and then the parameters of each term, with their ranges.
    pub fn parameters(&self) -> Vec<(f64, [f64; 2])> {
        let of_terms = self.terms.iter().flat_map(|term| term.parameters().into_iter().zip(self.limits.ranges(term)));
        [(self.extra_infinity, [0.0, f64::INFINITY])].into_iter().chain(of_terms).collect()
    }

    pub fn with_parameters(&self, values: &[f64]) -> Self {
        let term = |own: &[f64]| LorentzTerm { strength: own[0], squared_frequency: own[1], extra_damping: own[2] };
        Self { limits: self.limits, extra_infinity: values[0], terms: values[1..].chunks_exact(3).map(term).collect() }
    }

    /// The derivatives of `at` by the parameters, in their order.
    pub fn gradient(&self, frequency: f64) -> impl Iterator<Item = Complex64> {
        let holds_infinity = self.resolved_infinity() > self.limits.least_infinity;
        let of_terms = self.terms.iter().flat_map(move |term| {
            let shape = term.shape(&self.limits, frequency);
            let by_denominator = -term.strength * shape * shape;
            let by_damping = by_denominator * Complex64::new(0.0, -frequency);
            let damping_slope = self.limits.least_damping(term.squared_frequency).1;
            let lift = if holds_infinity { self.headroom(term).recip() } else { 0.0 };
            [shape + lift, by_denominator + damping_slope * by_damping + term.strength * lift * lift, by_damping]
        });
        [Complex64::ONE].into_iter().chain(of_terms)
    }

    /// With frequencies multiplied by `unit`, and the poles by rising frequency.
    pub fn response(&self, unit: f64) -> Response {
        let pole = |term: &LorentzTerm| Pole {
            strength: term.strength * unit * unit,
            frequency: term.squared_frequency.sqrt() * unit,
            damping: term.damping(&self.limits) * unit,
        };
        let mut poles: Vec<_> = self.terms.iter().filter(|term| term.strength > 0.0).map(pole).collect();
        poles.stable_sort_by(|a, b| a.frequency.total_cmp(&b.frequency));
        for pole in poles.iter_mut().skip(1) {
            pole.frequency = pole.frequency.max(LOWEST_RESONANCE * unit);
        }
        Response { infinity: self.infinity(), poles }
    }
}
