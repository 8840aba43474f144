//! A pulse on the box, from its arrival to the end that the problem asks for.

use super::boundary::difference;
use super::edges::Edges;
use super::filter::Filter;
use super::grid::{Field, Grid, joined};
use super::growth::Watch;
use super::interior::Medium;
use super::observers::Observers;
use super::radius::interior_radius;
use super::scheme::Scheme;
use super::setup::{Setup, USUAL_COURANT};
use super::spectra::Spectra;
use crate::messages::rounded;
use crate::problem::{Current, End, Problem};
use crate::report::Report;
use oseen_geometry::Vec3;
use oseen_numerics::{Code, Error, Monitor, Result, abort};

/// Lax-Wendroff's limit is set at the edges and corners, so a grid of at most this many cells a side shows it.
const TELLING_CELLS: usize = 8;

/// The scheme under the problem's pulse.
struct March<'a> {
    setup: &'a Setup<'a>,
    scheme: Scheme<'a>,
    watch: Watch,
    panel_positions: Vec<Vec3>,
    /// Of the present step.
    index: i64,
    energy: f64,
    incident: Vec<Field>,
}

impl<'a> March<'a> {
    fn new(setup: &'a Setup<'a>, medium: Medium) -> Self {
        let filter = Filter::new(setup.grid.spacing, medium, setup.step);
        let scheme = Scheme::new(&setup.grid, medium, setup.step, filter);
        let (watch, panel_positions) = (Watch::new(setup, &scheme.interior), setup.grid.panel_positions());
        let incident = vec![Field::default(); panel_positions.len()];
        Self { setup, scheme, watch, panel_positions, index: setup.first, energy: 0.0, incident }
    }

    fn time(&self) -> f64 {
        self.index as f64 * self.setup.step
    }

    /// Takes a step, and says whether the field has grown.
    fn advance(&mut self) -> Result<bool> {
        let (Setup { problem, centre, .. }, before) = (self.setup, self.time());
        self.index += 1;
        let incident = |&position: &Vec3| joined(problem.source.field(*centre + position, self.time()));
        self.incident = self.panel_positions.iter().map(incident).collect();
        self.scheme.advance(before, &self.incident, None)?;
        self.energy = self.scheme.interior.energy();
        Ok(self.watch.has_grown(self.index, self.energy))
    }
}

/// What to say if Lax-Wendroff alone grows at this time step.
fn step_fault(setup: &Setup<'_>) -> Result<Option<String>> {
    if setup.problem.time_step.is_none() {
        return Ok(None);
    }
    // On coarse grids it has a lower limit too.
    let side = if setup.courant() > USUAL_COURANT { "above" } else { "below" };
    let grid = Grid::new(setup.grid.counts.map(|count| count.min(TELLING_CELLS)), setup.grid.spacing);
    let radius = interior_radius(&grid, Medium { current: None, ..setup.medium }, setup.step)?.radius;
    Ok((radius > 1.0).then(|| {
        let [step, usual] =
            [1.0, USUAL_COURANT / setup.courant()].map(|share| setup.problem.time_text(share * setup.step));
        format!(
            "timeStep is {step}, so c Δt/Δx is {} in the box, {side} the limit of Lax-Wendroff: errors grow by {} % a \
             step. Leave timeStep out, to use {usual}.",
            rounded(setup.courant()),
            rounded(100.0 * (radius - 1.0))
        )
    }))
}

/// Whether the run stays bounded without its nonlinear term, for twice as long as it lasted with it.
fn is_nonlinearity_at_fault(setup: &Setup<'_>, last: i64) -> Result<bool> {
    let Some(law) = setup.medium.current.filter(|law| law.beta != 0.0) else { return Ok(false) };
    let mut march = March::new(setup, Medium { current: Some(Current { beta: 0.0, ..law }), ..setup.medium });
    while march.index < 2 * last - setup.first {
        abort::poll();
        if march.advance()? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn contrast_fault(setup: &Setup<'_>) -> String {
    let Medium { eps, mu, current } = setup.medium;
    let and_current = if current.is_some() { ", and its current" } else { "" };
    format!(
        "The boundary update of the published scheme cannot bear the contrast of the box: eps {} and mu {} times the \
         surroundings'{and_current}. Leave scheme out, to use the stable scheme.",
        rounded(eps),
        rounded(mu)
    )
}

fn unstable(setup: &Setup<'_>, index: i64) -> Result<Error> {
    let cause = match step_fault(setup)? {
        Some(fault) => fault,
        None if is_nonlinearity_at_fault(setup, index)? => {
            "The cause is the nonlinear current, since the run stays bounded with beta 0. Lower beta or the amplitude."
                .into()
        }
        None => contrast_fault(setup),
    };
    let time = setup.problem.time_text(index as f64 * setup.step);
    Ok(Error::new(Code::Unstable, format!("The field grew, and the run was stopped at the time {time}. {cause}")))
}

/// The share of the run that is done. Of one that ends by decay, the pulse is half and the fall in energy the rest.
fn share_done(march: &March<'_>) -> f64 {
    let Setup { problem, first, last: [least, _], .. } = *march.setup;
    let steps = ((march.index - first) as f64 / (least - first).max(1) as f64).min(1.0);
    match problem.end {
        End::Decayed => 0.5 * (steps + (march.watch.remainder().ln() / problem.decay.ln()).clamp(0.0, 0.98)),
        _ => steps,
    }
}

pub fn transient(problem: &Problem, monitor: &dyn Monitor) -> Result<Report> {
    let setup = &Setup::new(problem)?;
    let mut march = March::new(setup, setup.medium);
    let (mut observers, mut spectra, edges) = (Observers::new(setup), Spectra::new(setup), Edges::new(&setup.grid));
    let probes = observers.sampler(&problem.probes);
    let per_cell = if setup.medium.current.is_some() { 10 } else { 6 };
    let unknowns = per_cell * setup.grid.cells.len() + 6 * setup.grid.panels.len();
    let mut report = Report { time_step: setup.step, unknowns, warnings: setup.warnings.clone(), ..Report::default() };
    report.traces.probes = vec![Vec::new(); problem.probes.len()];
    let mut due = problem.snapshots.times.iter().map(|time| (time / setup.step).round() as i64).peekable();
    let ([least, most], mut quiet_steps, mut done) = (setup.last, 0, 0.0);
    loop {
        let (Scheme { interior, boundary }, time) = (&march.scheme, march.time());
        let scattered = difference(&boundary.outside, &march.incident);
        let jumps = difference(&boundary.inside, &boundary.outside);
        observers.push(&edges.uniform_densities(&scattered, &jumps));
        spectra.add(&edges.point_densities(&scattered, &jumps), interior, time);
        if march.index >= 0 {
            report.traces.energy.push(march.energy);
            for (trace, field) in report.traces.probes.iter_mut().zip(observers.sample(&probes, interior, time)) {
                trace.extend(field.0);
            }
            while due.next_if(|&index| index <= march.index).is_some() {
                report.traces.snapshots.push(observers.snapshot(interior, time));
                report.snapshot_steps.push(march.index as usize);
            }
        }
        quiet_steps = if march.watch.remainder() <= problem.decay { quiet_steps + 1 } else { 0 };
        if march.index >= most || (march.index >= least && quiet_steps >= observers.probe_delay) {
            break;
        }
        done = share_done(&march).max(done);
        monitor.progress(done);
        abort::poll();
        if march.advance()? {
            let index = march.index;
            // Finding the cause may take a second run, which needs the memory.
            drop(march);
            return Err(unstable(setup, index)?);
        }
    }
    let is_rising = march.watch.is_rising();
    if is_rising || setup.courant() > USUAL_COURANT {
        report.warnings.extend(match step_fault(setup)? {
            Some(fault) => Some(format!("A longer run would be unstable. {fault}")),
            None => is_rising.then(|| format!("The energy was rising again at the end. {}", contrast_fault(setup))),
        });
    }
    let (radiated, absorbed) = spectra.finish();
    Ok(Report { radiated, absorbed: vec![absorbed], remainder: march.watch.remainder(), ..report })
}
