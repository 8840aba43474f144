//! When a run ends, and how far it has come.

use super::schedule::Schedule;
use super::spectra::Spectra;
use super::watch::Watch;
use crate::problem::{End, Problem};

/// Steps count from the start of the run.
pub struct Ending<'a> {
    schedule: &'a Schedule,
    decay: f64,
    /// Whether the end is still to be found, and the first step at which it may be.
    is_open: bool,
    earliest: usize,
    /// Whether a weak harmonic may be wanted, over which a sudden end would spread the last of the pulse.
    is_nonlinear: bool,
    pub last: usize,
    /// The last steps, over which the transforms fade out.
    pub fading: usize,
    /// Of the energy, or if less, the square of the share by which the spectra still change.
    pub remainder: f64,
    has_died: bool,
    progress: f64,
}

impl<'a> Ending<'a> {
    pub fn new(problem: &Problem, schedule: &'a Schedule, earliest: usize, is_nonlinear: bool) -> Self {
        let (is_open, last) = (matches!(problem.end, End::Decayed), (schedule.lead + schedule.steps) as usize);
        let (fading, remainder, has_died, progress) = (0, 1.0, false, 0.0);
        Self {
            schedule,
            decay: problem.decay,
            is_open,
            earliest,
            is_nonlinear,
            last,
            fading,
            remainder,
            has_died,
            progress,
        }
    }

    /// Call after each look at the energy. Returns the share of the run that is done.
    pub fn review(&mut self, step: usize, time: f64, watch: &Watch, spectra: Option<&mut Spectra>) -> f64 {
        let Schedule { passed, crossing, fading, .. } = *self.schedule;
        if !self.has_died {
            self.remainder = if self.is_open { watch.moving_remainder } else { watch.remainder };
        }
        if self.is_open && step >= self.earliest {
            // The last third of the run must follow the pulse, and hold any echo.
            let is_late = 2.0 * time / 3.0 > passed && time / 3.0 > 2.0 * crossing;
            let change = spectra.filter(|_| is_late).and_then(Spectra::change).filter(|&change| change <= self.decay);
            if self.remainder <= self.decay {
                self.close(step, if self.is_nonlinear || watch.remainder > self.decay { fading as usize } else { 0 });
            } else if let Some(change) = change {
                self.remainder = change;
                self.close(step, step / 3);
            }
        }
        let dying = (time / passed).min(1.0) + self.remainder.ln() / self.decay.ln();
        self.progress =
            self.progress.max(if self.is_open { dying / 2.0 } else { step as f64 / self.last as f64 }).min(0.99);
        self.progress
    }

    fn close(&mut self, step: usize, fading: usize) {
        (self.last, self.fading, self.is_open, self.has_died) = (step + fading, fading, false, true);
    }
}
