//! Fits a passive sum of Drude and Lorentz poles to a sampled permittivity or permeability.
//!
//! Poles are added one at a time. Each is started in several parts of the spectrum, and all poles are then refined
//! together. The fit that is returned is the shortest that further poles do not clearly improve.

mod model;
mod refine;
mod samples;
mod seeds;

use crate::problem::Response;
use model::{Limits, Model};
use oseen_numerics::{Complex64, Result};
use refine::{level_errors, refine};
use samples::Samples;
use serde::{Deserialize, Serialize};

/// No pole is added once `Samples::misfit` is below this, unless a [`Focus`] has its own goal.
const GOAL: f64 = 0.005;
/// Without a focus, and with one.
const MOST_POLES: [usize; 2] = [6, 12];
/// Every pole costs time in each step of a run, so it must divide the misfit by this much: without a focus, and with one.
const GAIN_PER_POLE: [f64; 2] = [1.15, 1.05];
/// The least damping of a pole inside the band, over the band's centre. Narrower poles mostly follow noise.
const BROAD_LINE: f64 = 0.05;
/// The same above the band, where the data have so much loss that this adds little to it.
const FAR_LINE: f64 = 0.02;
/// Levenberg-Marquardt steps for each start of a new pole, and then for the best start.
const TRIAL_STEPS: usize = 20;
const FINAL_STEPS: usize = 80;

/// The frequencies are angular, in any one unit.
#[oseen_numerics::wire]
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Measurements {
    pub frequencies: Vec<f64>,
    /// Relative values, whose imaginary part is the positive loss.
    pub values: Vec<Complex64>,
    /// What the time step resolves. All resonances of the fit, and all its zeros, stay below it.
    pub highest_frequency: f64,
    pub focus: Option<Focus>,
    /// The least damping of a pole inside the band, over the band's centre, for a fit that should have few and broad poles.
    /// It is content with a larger error, and takes narrower ones only if it misses that.
    pub line_width: Option<f64>,
}

/// The frequencies at which results must meet a tolerance. The rest of the band is then fitted only roughly.
#[oseen_numerics::wire]
#[derive(Deserialize)]
pub struct Focus {
    /// They are this many at the end of the list.
    pub count: usize,
    /// For the relative error of the loss. The real part, which sets the place of a resonance, is held closer.
    pub goal: f64,
}

#[oseen_numerics::wire]
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Fit {
    pub response: Response,
    /// The largest |fit − data| / |data|.
    pub error: f64,
    /// The largest error of the loss, relative to the loss, or to a tenth of the band's largest loss where it is smaller.
    pub loss_error: f64,
}

/// The response is infinity + Σ strength / (frequency² − ω² − i damping ω). Lossless data get no damping.
///
/// It is passive, with as few poles as bring the value within 0.5 % and the loss within 4 %, and at most six.
/// A focus has as many as its goal takes, up to twelve.
pub fn fit(measurements: &Measurements) -> Result<Fit> {
    let samples = Samples::new(measurements)?;
    let mut limits = Limits {
        band: samples.band(),
        highest: measurements.highest_frequency / samples.unit,
        least_infinity: 1.0,
        line_width: samples.is_lossy().then_some(measurements.line_width.unwrap_or(0.0).max(BROAD_LINE)),
        far_width: FAR_LINE.min(samples.least_loss_share() / 2.0),
    };
    let mut best = grow(&samples, limits);

    // These make a run longer, so they are granted only to data that are fitted twice as well with them.
    let narrow_lines = |limits: Limits| {
        let width = samples.spacing();
        limits.line_width.filter(|&broad| width < broad).map(|_| Limits { line_width: Some(width), ..limits })
    };
    let [half_lines, usual_lines] = [0.4, 0.0].map(|share: f64| {
        move |limits: Limits| {
            let narrower = |width: f64| Limits { line_width: Some(BROAD_LINE.max(share * width)), ..limits };
            limits.line_width.filter(|&width| width > BROAD_LINE).map(narrower)
        }
    });
    let faster_than_light = |limits: Limits| {
        let least = samples.least_real_part();
        (least > 0.0 && least < 1.0).then_some(Limits { least_infinity: least / 2.0, ..limits })
    };
    for relax in [&faster_than_light as &dyn Fn(Limits) -> Option<Limits>, &half_lines, &usual_lines, &narrow_lines] {
        let Some(relaxed) = relax(limits).filter(|_| samples.is_wanting(&best)) else { continue };
        let other = grow(&samples, relaxed);
        if 2.0 * samples.misfit(&other) < samples.misfit(&best) {
            (best, limits) = (other, relaxed);
        }
    }

    let (error, loss_error) = samples.errors(&best);
    Ok(Fit { response: best.response(samples.unit), error, loss_error })
}

fn grow(samples: &Samples, limits: Limits) -> Model {
    // The mean counts too, since one feature that no pole can follow would hide every gain elsewhere.
    let price = |model: &Model| {
        (samples.misfit(model) * samples.mean_misfit(model)).sqrt()
            * GAIN_PER_POLE[usize::from(samples.is_focused)].powi(model.terms.len() as i32)
    };
    let mut model = Model::constant(limits);
    refine(&mut model, &samples.points, FINAL_STEPS);
    let mut best = level_errors(&model, samples);
    for _ in 0..MOST_POLES[usize::from(samples.is_focused)] {
        if samples.misfit(&best) <= samples.goal {
            break;
        }
        let trials = seeds::with_one_more_pole(&model, &samples.points)
            .into_iter()
            .map(|mut trial| (refine(&mut trial, &samples.points, TRIAL_STEPS), trial));
        let Some((_, longer)) = trials.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
        model = longer;
        refine(&mut model, &samples.points, FINAL_STEPS);
        model.terms.retain(|term| term.strength > 0.0);
        let levelled = level_errors(&model, samples);
        if samples.misfit(&levelled) <= samples.goal || price(&levelled) < price(&best) {
            best = levelled;
        }
    }
    best
}
