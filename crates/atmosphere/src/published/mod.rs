//! The scheme of Huang's dissertation (2005): three-point differences and an exponential step of weight `mu`.

mod sines;
mod step;
mod watch;

use crate::axis::{Axis, unknowns};
use crate::plates::Plates;
use crate::problem::Published;
use crate::record::{Breakdown, Recorder, Report};
use crate::sampling::{Gather, Nodal, Sample, State, Total};
use crate::storm::Storm;
use oseen_numerics::error::invalid;
use oseen_numerics::{Code, Error, Result, abort, parallel};
use sines::Sines;
use step::Scheme;
use watch::Watch;

/// A group takes up to so many steps while it is in the cache.
const STRIDE: usize = 32;

/// Even, or for a graded mesh even up to twice the highest generator and geometric above it.
fn heights(storm: &Storm, settings: &Published) -> Result<Vec<f64>> {
    let (n, top) = (settings.intervals[2], storm.problem.height);
    if !settings.graded {
        return Ok((0..=n).map(|k| top * k as f64 / n as f64).collect());
    }
    let highest = storm.problem.generators.iter().map(|generator| generator.position[2]).fold(0.0, f64::max);
    let spacing = 4.0 * highest / n as f64;
    let ratio = (top - 2.0 * highest) / spacing;
    if !(ratio > 1.0 && ratio.is_finite()) {
        let message = format!(
            "method.mesh is \"graded\", which needs a generator above the ground and room above twice its height. The \
             highest is at {highest} m and the ionosphere at {top} m. Use the mesh \"uniform\"."
        );
        return Err(invalid(message));
    }
    let height = |k: usize| match 2 * k <= n {
        true => k as f64 * spacing,
        false => 2.0 * highest + spacing * ratio.powf(2.0 * k as f64 / n as f64 - 1.0),
    };
    Ok((0..n).map(height).chain([top]).collect())
}

/// Refuses a scheme under which a disturbance keeps growing, before any step of the run.
fn check_stability(scheme: &Scheme, sines: &Sines, settings: &Published, steps: usize) -> Result<()> {
    let window = (steps / 2).clamp(400, 20_000);
    let Some(growth) = sines.spread().map(|squares| scheme.growth(squares, window)) else { return Ok(()) };
    if growth.powi(window as i32) <= 2.0 {
        return Ok(());
    }
    let remedy = if settings.mu < 0.5 { "Use a mu from 0.5 to 1" } else { "Raise mu, or use more vertical intervals" };
    let message = format!(
        "method.mu is {}, with which the scheme is unstable on this mesh: each step multiplies errors by {growth:.4}. {remedy}.",
        settings.mu
    );
    Err(Error::new(Code::Unstable, message))
}

/// The fair weather is differenced on the mesh like the rest of the potential.
struct OnMesh<'a> {
    whole: Nodal<'a>,
    departure: Total<'a>,
}

impl<'a> OnMesh<'a> {
    fn new(storm: &'a Storm<'a>, axes: &'a [Axis; 3], plates: &'a Plates, fair: &'a [f64], sines: &'a Sines) -> Self {
        let whole = move |nodes: [&[usize]; 3]| {
            sines.gather(nodes).iter().zip(nodes[2].iter().cycle()).map(|(value, &k)| value + fair[k]).collect()
        };
        let nodal = |gather: Gather<'a>| Nodal { storm, axes, plates, gather, currents: None };
        Self { whole: nodal(Box::new(whole)), departure: Total(vec![nodal(Box::new(|nodes| sines.gather(nodes)))]) }
    }
}

impl State for OnMesh<'_> {
    fn sample(&self, coordinates: [&[f64]; 3]) -> Vec<Sample> {
        self.whole.sample(coordinates)
    }

    fn charge_density(&self, coordinates: [&[f64]; 3]) -> Vec<f64> {
        self.whole.charge_density(coordinates)
    }

    fn currents(&self) -> [f64; 2] {
        self.departure.currents()
    }
}

pub fn run(storm: &Storm, settings: &Published) -> Result<Report> {
    let nodes @ [nx, ny, nz] = settings.intervals.map(|count| count as f64 + 1.0);
    // The tables of sines, a slab of the field and the rows of the scheme.
    storm.check_memory(nodes, 8.0 * (nx * nx + ny * ny + 24.0 * nx * ny + 100.0 * nz), "Lower method.intervals")?;
    let even = |axis: usize| {
        let (n, half) = (settings.intervals[axis], storm.problem.half_width[axis]);
        (0..=n).map(|i| half * (2.0 * i as f64 - n as f64) / n as f64).collect()
    };
    let axes = [even(0), even(1), heights(storm, settings)?].map(|edges| Axis::new(edges, 1, false));
    let fair: Vec<f64> = axes[2].nodes.iter().map(|&z| storm.fair.potential(z)).collect();
    let scheme = Scheme::new(storm, &axes[2].nodes, settings);
    let mut sines = Sines::new(storm, &axes, &scheme)?;
    let steps_until = |time: f64| (time / settings.time_step).round() as usize;
    let total = steps_until(storm.last_time);
    check_stability(&scheme, &sines, settings, total)?;

    let (plates, mut recorder) = (Plates::new(storm, &axes), Recorder::new(storm.problem, &storm.problem.history));
    let mut watch = storm.problem.breakdown_field.map(|threshold| Watch::new(&axes, &fair, threshold.sea_level));
    let mut done = 0;
    while let Some(wanted) = recorder.next_time().map(steps_until) {
        abort::poll();
        if let Some(position) = watch.as_mut().and_then(|watch| watch.check(&sines)) {
            let time = done as f64 * settings.time_step;
            (recorder.report.breakdown, watch) = (Some(Breakdown { time, position, error_estimate: None }), None);
        }
        if wanted <= done {
            recorder.record(&OnMesh::new(storm, &axes, &plates, &fair, &sines));
            continue;
        }
        let end = wanted.min(done + if watch.is_some() { 1 } else { STRIDE });
        let at_middle = |step: usize| -> Vec<f64> {
            storm.problem.generators.iter().map(|g| g.current.at((step as f64 + 0.5) * settings.time_step)).collect()
        };
        let currents: Vec<Vec<f64>> = (done..end).map(at_middle).collect();
        parallel::map(&mut sines.groups, |group| currents.iter().for_each(|currents| scheme.step(group, currents)));
        if end / total.div_ceil(100) > done / total.div_ceil(100) {
            storm.monitor.progress(end as f64 / total as f64);
        }
        done = end;
    }
    Ok(Report { unknowns: unknowns(&axes), iterations: total, ..recorder.report })
}
