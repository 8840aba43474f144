//! Follows the energy in the box, to tell a field that dies away from one that grows.

use super::interior::{Interior, Medium};
use super::setup::Setup;

/// The most that the box may gather, over the incident field's peak energy in it: without a current, and with the
/// resonances of one.
const MOST_GAIN: [f64; 2] = [1e2, 1e4];
/// The most that the energy may rise after the pulse, from the quietest crossing, without a current and with one. Slow
/// plasma oscillations trade their energy with the field outside.
const MOST_SWING: [f64; 2] = [2.0, 30.0];
/// A rise by this much more is growth beyond doubt, ...
const MARGIN: f64 = 15.0;
/// ... and it matters once it is this share of the peak: a thousandth of the field.
const NOTICEABLE: f64 = 1e-6;
const MOST_SAMPLES: f64 = 2000.0;

/// Energies are taken as the largest in each crossing of the box, since they swing within one.
pub struct Watch {
    ceiling: f64,
    swing: f64,
    passed: i64,
    crossing: usize,
    /// While the pulse was there.
    peak: f64,
    /// Since then.
    energies: Vec<f64>,
    quietest: f64,
}

impl Watch {
    pub fn new(setup: &Setup<'_>, interior: &Interior<'_>) -> Self {
        let Setup { problem, centre, medium: Medium { eps, mu, current }, passed, crossing, .. } = *setup;
        // The panels count too, since a dipole nearby is far stronger there.
        let (source, positions) =
            (&problem.source, [setup.grid.cell_positions(), setup.grid.panel_positions()].concat());
        let [start, end] = source.pulse.span().map(|time| time + source.lag(centre));
        let samples = (2.0 * (end - start) * source.pulse.reach()).ceil().min(MOST_SAMPLES);
        let incident = (0..samples as usize).map(|i| {
            let time = start + (end - start) * i as f64 / samples;
            interior.field_energy(positions.iter().map(|&position| source.field(centre + position, time)))
        });
        let contrast = [eps, mu].map(|ratio| ratio.max(1.0 / ratio)).iter().product::<f64>();
        let ceiling = MOST_GAIN[usize::from(current.is_some())] * contrast * incident.fold(0.0, f64::max);
        let swing = MOST_SWING[usize::from(current.is_some())];
        Self { ceiling, swing, passed, crossing, peak: 0.0, energies: Vec::new(), quietest: f64::INFINITY }
    }

    fn recent(&self) -> f64 {
        self.energies.iter().rev().take(self.crossing).fold(0.0, |most, &energy| energy.max(most))
    }

    fn has_risen(&self, energy: f64, factor: f64) -> bool {
        energy > (factor * self.quietest.min(self.peak)).max(NOTICEABLE * self.peak)
    }

    /// Takes the energy of the next step, and says whether the field has grown beyond doubt.
    pub fn has_grown(&mut self, index: i64, energy: f64) -> bool {
        if index <= self.passed {
            self.peak = self.peak.max(energy);
        } else {
            self.energies.push(energy);
            if self.energies.len() >= self.crossing {
                self.quietest = self.quietest.min(self.recent());
            }
        }
        energy.is_nan() || energy > self.ceiling || self.has_risen(energy, MARGIN * self.swing)
    }

    /// Whether the energy, at the end of a run, is on its way up although the pulse has gone.
    pub fn is_rising(&self) -> bool {
        self.has_risen(self.recent(), self.swing)
    }

    /// The energy over its peak, or 1 if the pulse has not passed.
    pub fn remainder(&self) -> f64 {
        if self.energies.is_empty() { 1.0 } else { (self.recent() / self.peak.max(f64::MIN_POSITIVE)).min(1.0) }
    }
}
