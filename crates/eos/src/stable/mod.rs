//! The stable scheme: a Yee grid around each group of particles, closed by an impedance condition that the retarded
//! field of all polarisation makes exact. The sums act across a gap, so they are smooth and need only the past.

mod assembly;
mod charge;
mod closure;
mod domain;
mod edges;
mod ending;
mod filling;
mod laminate;
mod layout;
mod link;
mod matter;
mod memory;
mod metal_loss;
mod moments;
mod nodes;
mod nonlinear;
mod observers;
mod oscillators;
mod retarded;
mod scene;
mod schedule;
mod settling;
mod spectra;
mod tables;
mod threads;
mod timing;
mod walls;
mod watch;
mod yee;

use crate::messages::rounded;
use crate::problem::{Material, Problem};
use crate::report::{Report, Traces};
use crate::transform::fade;
use ending::Ending;
use layout::{Layout, lay_out};
use memory::Ranges;
use observers::Observers;
use oseen_numerics::{Code, Error, Monitor, Result, abort};
use scene::Scene;
use schedule::{Schedule, energy_ceiling};
use spectra::Spectra;
use watch::Watch;

/// Coarse steps from one look at the energy to the next.
const WATCH_INTERVAL: usize = 8;

/// A nonlinear polarisation beyond this share of ε E is more than two terms of a series can describe.
const STRONGEST_NONLINEARITY: f64 = 0.1;

fn growth(problem: &Problem, time: f64, scene: &Scene) -> Error {
    let cause = if scene.nonlinearity() > STRONGEST_NONLINEARITY {
        "The nonlinear polarisation has become as large as the linear one. Lower source.amplitude, chi2 or chi3."
    } else if scene.depletion().is_some_and(|depletion| depletion > 0.1) {
        "The nonlinear current feeds it: beta ρ has become as large as alpha. Lower source.amplitude or beta."
    } else {
        "A resonance loses less than the error of the walls feeds it. Give the material some loss, or change cellSize."
    };
    Error::new(Code::Unstable, format!("The field grows without bound, at {}. {cause}", problem.time_text(time)))
}

pub fn run(problem: &Problem, monitor: &dyn Monitor) -> Result<Report> {
    let materials = problem.particles.iter().flat_map(|particle| &particle.layers).map(|layer| &layer.material);
    let harmonic_of = |material: &Material| match material.nonlinear {
        Some(susceptibility) if susceptibility.chi3 != 0.0 => 3.0,
        None if material.current.is_none_or(|current| current.beta == 0.0) => 1.0,
        _ => 2.0,
    };
    let (pulse, harmonics) = (&problem.source.pulse, materials.map(harmonic_of).fold(1.0, f64::max));
    let wavenumber = problem.wavenumbers.iter().copied().fold(harmonics * pulse.reach(), f64::max);
    // No wave shorter than two cells is on the grid.
    let wavenumber = wavenumber.min(std::f64::consts::PI / problem.cell_size);
    let Layout { plans, clock } = lay_out(problem, timing::time_step(problem)?, wavenumber);
    let schedule = Schedule::new(problem, &plans, clock);
    let Schedule { lead, steps, passed, crossing, .. } = schedule;

    let mut observers = Observers::new(problem, &plans, clock, lead as usize);
    let ranges: Vec<Ranges> = plans.iter().map(|plan| scene::ranges(plan, &plans, &observers)).collect();
    memory::check(problem, &plans, &ranges, clock, lead + steps)?;
    schedule.check_length()?;
    let lead = lead as usize;
    let time_of = |step: usize| (step as f64 - lead as f64) * clock.step;
    let mut scene = Scene::new(problem, plans, &ranges, clock)?;
    let cut_off = (2.0 * harmonics - 1.0) * pulse.cut_off();
    let mut spectra = (!problem.wavenumbers.is_empty()).then(|| Spectra::new(problem, &scene.domains, clock, cut_off));
    let mut watch = Watch::new(passed, crossing, energy_ceiling(&problem.source, clock));

    let earliest = observers.moments.iter().copied().fold(lead + 1, usize::max);
    let (mut ending, mut energy) = (Ending::new(problem, &schedule, earliest, harmonics > 1.0), vec![0.0]);
    for tick in 1.. {
        abort::poll();
        let (step, last) = (tick * clock.every, ending.last);
        scene.advance(tick, time_of(step - clock.every), &mut observers, &mut energy);
        if let Some(spectra) = spectra.as_mut().filter(|_| step <= last) {
            spectra.sample(&scene.domains, tick, time_of(step), fade(last - step, ending.fading));
        }
        let is_ending = step >= last && step < last + clock.every;
        if is_ending || (tick.is_multiple_of(WATCH_INTERVAL) && step < last) {
            if watch.has_grown(scene.look(time_of(step), energy[step], wavenumber)) {
                return Err(growth(problem, time_of(step), &scene));
            }
            monitor.progress(ending.review(step, time_of(step), &watch, spectra.as_mut()));
        }
        if observers.has_heard(ending.last, tick) {
            break;
        }
    }

    let Ending { last, fading, remainder, .. } = ending;
    let (radiated, absorbed) = spectra.map(|spectra| spectra.finish(&scene.domains)).unwrap_or_default();
    let snapshot_steps = observers.moments.iter().filter(|&&at| at <= last).map(|at| at - lead).collect();
    let (probes, snapshots) = observers.finish(last);
    let warnings = scene.depletion().filter(|&depletion| depletion > 1.0).map(|depletion| {
        let fault =
            format!("beta ρ reached {} times alpha, so the density of carriers was negative.", rounded(depletion));
        format!("{fault} The result then depends on cellSize. Lower source.amplitude or beta.")
    });
    let too_strong = (scene.nonlinearity() > STRONGEST_NONLINEARITY).then(|| {
        format!(
            "The nonlinear polarisation reached {} times ε E. No real material follows chi2 and chi3 that far, and the \
             grid does not resolve the higher harmonics. Lower source.amplitude.",
            rounded(scene.nonlinearity())
        )
    });
    Ok(Report {
        traces: Traces { energy: energy[lead..=last].to_vec(), probes, snapshots },
        time_step: clock.step,
        snapshot_steps,
        radiated,
        absorbed,
        remainder,
        fading,
        unknowns: scene.domains.iter().map(|domain| 6 * domain.plan.cells.iter().product::<usize>()).sum(),
        warnings: warnings.into_iter().chain(too_strong).collect(),
        ..Report::default()
    })
}
