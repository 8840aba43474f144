//! The parts of the error, which tell the next plan what to refine.

/// Bounds on the error of any figure, by their cause.
#[derive(Clone, Copy, Default)]
pub struct Errors {
    pub elements: f64,
    pub degree: f64,
    pub taylor: f64,
    pub harmonics: f64,
    pub sweep: f64,
    pub round_off: f64,
}

impl Errors {
    pub fn total(self) -> f64 {
        self.elements + self.degree + self.taylor + self.harmonics + self.sweep + self.round_off
    }

    /// The larger of each.
    pub fn max(self, other: Self) -> Self {
        Self {
            elements: self.elements.max(other.elements),
            degree: self.degree.max(other.degree),
            taylor: self.taylor.max(other.taylor),
            harmonics: self.harmonics.max(other.harmonics),
            sweep: self.sweep.max(other.sweep),
            round_off: self.round_off.max(other.round_off),
        }
    }
}
