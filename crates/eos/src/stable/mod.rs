//! The stable scheme: a Yee grid around each group of particles, closed by an impedance condition that the retarded
//! field of all polarisation makes exact. The sums act across a gap, so they are smooth and need only the past.

mod assembly;
mod charge;
mod closure;
mod domain;
mod edges;
mod extent;
mod filling;
mod laminate;
mod layout;
mod link;
mod matter;
mod memory;
mod moments;
mod nodes;
mod observers;
mod oscillators;
mod retarded;
mod scene;
mod spectra;
mod timing;
mod walls;
mod watch;
mod yee;

use crate::problem::{End, Problem, rounded};
use crate::report::{Report, Traces};
use crate::source::Emitter;
use layout::{Layout, Plan, lay_out};
use memory::Ranges;
use observers::Observers;
use oseen_numerics::{Code, Error, Monitor, Result};
use scene::Scene;
use spectra::Spectra;
use timing::Clock;
use watch::Watch;

/// The most steps of a run, and the most that one with no fixed end waits for the field to die away.
const MOST_STEPS: f64 = 1e8;
const MOST_WAITING: f64 = 1e5;
/// Coarse steps from one look at the energy to the next.
const WATCH_INTERVAL: usize = 8;

/// The times that shape a run.
struct Schedule {
    /// Steps before time 0.
    lead: f64,
    /// When the pulse has passed everything, and how long light can take from a grid to another or to a probe.
    passed: f64,
    crossing: f64,
    /// The most steps after time 0.
    steps: f64,
}

fn schedule(problem: &Problem, plans: &[Plan], clock: Clock) -> Schedule {
    let source = &problem.source;
    let lit: Vec<[f64; 2]> = plans.iter().map(|plan| domain::lit(plan, source)).collect();
    let [_, end] = source.pulse.span();
    let lags = lit.iter().map(|lit| lit[1] - end).chain(problem.probes.iter().map(|&probe| source.lag(probe)));
    let passed = source.pulse.quiet_after(problem.decay) + lags.fold(f64::MIN, f64::max);
    let places = || plans.iter().map(|plan| plan.walls.centre).chain(problem.probes.iter().copied());
    let crossing = plans.iter().flat_map(|plan| places().map(|place| plan.walls.farthest(place))).fold(0.0, f64::max);
    let steps = match problem.end {
        End::Steps(steps) => steps as f64,
        End::Time(time) => (time / clock.step - 1e-9).ceil().max(1.0),
        End::Decayed => {
            let last = problem.snapshots.times.iter().copied().fold(passed + 10.0 * crossing, f64::max);
            (last / clock.step).ceil() + MOST_WAITING
        }
    };
    // A transform of a dipole's pulse must see all of it, even before its light reaches a grid.
    let emitted = if matches!(source.emitter, Emitter::Dipole { .. }) { source.pulse.span()[0] } else { 0.0 };
    let lead = 1.0 + (-lit.iter().map(|lit| lit[0]).fold(emitted.min(0.0), f64::min) / clock.step).ceil();
    Schedule { lead, passed, crossing, steps }
}

/// A dipole's near field holds far more energy than it radiates, ∫ p″² dt / 6π, which is what must die away.
fn energy_ceiling(problem: &Problem, clock: Clock) -> f64 {
    if matches!(problem.source.emitter, Emitter::Wave { .. }) {
        return f64::MAX;
    }
    let [start, end] = problem.source.pulse.span();
    let times = (0..((end - start) / clock.step).min(MOST_STEPS) as usize).map(|step| start + step as f64 * clock.step);
    times.map(|time| problem.source.pulse.at(time)[2].powi(2)).sum::<f64>() * clock.step / (6.0 * std::f64::consts::PI)
}

fn growth(problem: &Problem, time: f64, depletion: Option<f64>) -> Error {
    let cause = if depletion.is_some_and(|depletion| depletion > 0.1) {
        "The nonlinear current feeds it: beta ρ has become as large as alpha. Lower source.amplitude or beta."
    } else {
        "A resonance loses less than the error of the walls feeds it. Give the material some loss, or change cellSize."
    };
    Error::new(Code::Unstable, format!("The field grows without bound, at {}. {cause}", problem.time_text(time)))
}

pub fn run(problem: &Problem, monitor: &dyn Monitor) -> Result<Report> {
    let materials = problem.particles.iter().flat_map(|particle| &particle.layers).map(|layer| &layer.material);
    let is_nonlinear = materials.filter_map(|material| material.current).any(|current| current.beta != 0.0);
    let (pulse, harmonics) = (&problem.source.pulse, if is_nonlinear { 2.0 } else { 1.0 });
    let wavenumber = problem.wavenumbers.iter().copied().fold(harmonics * pulse.reach(), f64::max);
    // No wave shorter than two cells is on the grid.
    let wavenumber = wavenumber.min(std::f64::consts::PI / problem.cell_size);
    let Layout { plans, clock } = lay_out(problem, timing::time_step(problem)?, wavenumber);
    let Schedule { lead, passed, crossing, steps } = schedule(problem, &plans, clock);

    let mut observers = Observers::new(problem, &plans, clock, lead as usize);
    let ranges: Vec<Ranges> = plans.iter().map(|plan| scene::ranges(plan, &plans, &observers)).collect();
    memory::check(problem, &plans, &ranges, clock, lead + steps)?;
    if lead + steps > MOST_STEPS {
        let fault = format!("The run would take up to {} steps, but the limit is {MOST_STEPS}.", rounded(lead + steps));
        return Err(Error::new(Code::TooLarge, format!("{fault} Shorten it or the pulse, or raise cellSize.")));
    }
    let (lead, is_open) = (lead as usize, matches!(problem.end, End::Decayed));
    let time_of = |step: usize| (step as f64 - lead as f64) * clock.step;
    let mut scene = Scene::new(problem, plans, &ranges, clock)?;
    let cut_off = (2.0 * harmonics - 1.0) * pulse.cut_off();
    let mut spectra = (!problem.wavenumbers.is_empty()).then(|| Spectra::new(problem, &scene.domains, clock, cut_off));
    let mut watch = Watch::new(passed, crossing, energy_ceiling(problem, clock));

    let (mut last, mut energy, mut progress) = (lead + steps as usize, vec![0.0], 0.0);
    for tick in 1.. {
        monitor.proceed()?;
        let step = tick * clock.every;
        scene.advance(tick, time_of(step - clock.every), &mut observers, &mut energy);
        if let Some(spectra) = spectra.as_mut().filter(|_| step <= last) {
            spectra.sample(&scene.domains, tick, time_of(step));
        }
        let is_ending = step >= last && step < last + clock.every;
        if is_ending || (tick.is_multiple_of(WATCH_INTERVAL) && step < last) {
            if watch.has_grown(time_of(step), scene.energy() + energy[step], scene.supplied()) {
                return Err(growth(problem, time_of(step), scene.depletion()));
            }
            let remainder = watch.remainder();
            if is_open && remainder <= problem.decay && step > lead && observers.moments.iter().all(|&at| at <= step) {
                last = last.min(step);
            }
            let dying = (time_of(step) / passed).min(1.0) + remainder.ln() / problem.decay.ln();
            progress = f64::max(progress, if is_open { dying / 2.0 } else { step as f64 / last as f64 }).min(0.99);
            monitor.progress(progress);
        }
        if observers.has_heard(last, tick) {
            break;
        }
    }

    let (radiated, absorbed) =
        spectra.map(|spectra| spectra.finish(&scene.domains, monitor)).transpose()?.unwrap_or_default();
    let snapshot_steps = observers.moments.iter().filter(|&&at| at <= last).map(|at| at - lead).collect();
    let (probes, snapshots) = observers.finish(last);
    let warnings = scene.depletion().filter(|&depletion| depletion > 1.0).map(|depletion| {
        let fault =
            format!("beta ρ reached {} times alpha, so the density of carriers was negative.", rounded(depletion));
        format!("{fault} The result then depends on cellSize. Lower source.amplitude or beta.")
    });
    Ok(Report {
        traces: Traces { energy: energy[lead..=last].to_vec(), probes, snapshots },
        time_step: clock.step,
        snapshot_steps,
        radiated,
        absorbed,
        remainder: watch.remainder(),
        unknowns: scene.domains.iter().map(|domain| 6 * domain.plan.cells.iter().product::<usize>()).sum(),
        warnings: warnings.into_iter().collect(),
    })
}
