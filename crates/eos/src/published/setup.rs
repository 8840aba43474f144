//! From a problem to the one box that the scheme can treat, or to the reason why it cannot.

use super::grid::{FEWEST_CELLS, Grid};
use super::interior::Medium;
use super::memory::Sizes;
use super::observers::SNAPSHOT_BATCH;
use crate::messages::{self, rounded};
use crate::problem::{End, Particle, Problem};
use crate::source::Emitter;
use crate::transform::Transform;
use oseen_geometry::{Placement, Shape, Vec3};
use oseen_numerics::error::invalid;
use oseen_numerics::{Code, Error, Result};

/// The paper's τ = cΔt/Δx.
pub const USUAL_COURANT: f64 = 0.45;
/// A field that has not died away after light has crossed the box so often is given up.
const MOST_CROSSINGS: f64 = 200.0;
/// The most that the plasma frequency or the damping may be, times the step. Heun's method fails at 2.
const FASTEST_CURRENT: f64 = 1.0;
/// A dipole's field varies too fast over a panel that is fewer cells away.
const DIPOLE_CLEARANCE: f64 = 2.0;

/// Steps count from time 0.
pub struct Setup<'a> {
    pub problem: &'a Problem,
    pub grid: Grid,
    pub centre: Vec3,
    pub medium: Medium,
    pub step: f64,
    /// The step before the pulse reaches the box, or 0 if that is earlier.
    pub first: i64,
    /// The step by which the pulse has left the box.
    pub passed: i64,
    /// The last step, or the least and the greatest that it may be.
    pub last: [i64; 2],
    /// The steps in which the slower light crosses the diagonal.
    pub crossing: usize,
    pub warnings: Vec<String>,
}

fn refusal(fault: &str) -> Error {
    invalid(format!("{fault}. Leave scheme out, to use the stable scheme."))
}

fn the_box(problem: &Problem) -> Result<(&Particle, [f64; 3], Medium)> {
    let unfit = |fault: &str, treats: &str| Err(refusal(&format!("{fault}, but the published scheme treats {treats}")));
    let [particle] = &problem.particles[..] else {
        return unfit(&format!("There are {} particles", problem.particles.len()), "one box");
    };
    let Shape::Box { size, rounding } = particle.shape else { return unfit("particles[0] is not a box", "only that") };
    let [layer] = &particle.layers[..] else { return unfit("particles[0] has coatings", "one material") };
    let material = &layer.material;
    if rounding > 0.0 {
        return unfit("particles[0] has rounding", "a box with sharp edges");
    }
    if (0..3).any(|axis| (0..3).any(|other| other != axis && particle.placement.axes[axis][other].abs() > 1e-12)) {
        return unfit("particles[0] has a rotation", "a box along the axes");
    }
    if material.is_conductor || !material.eps.poles.is_empty() || !material.mu.poles.is_empty() {
        let treats = "a constant real eps and mu, with an optional current";
        return unfit("particles[0].material has dispersion or loss, or is \"pec\"", treats);
    }
    Ok((particle, size, Medium { eps: material.eps.infinity, mu: material.mu.infinity, current: material.current }))
}

/// The longest step that resolves the medium's current.
pub fn longest_step(medium: Medium) -> f64 {
    medium.current.map_or(f64::INFINITY, |law| FASTEST_CURRENT / (law.alpha / medium.eps).sqrt().max(law.gamma))
}

fn choose_sizes(problem: &Problem, size: [f64; 3], medium: Medium) -> Result<Sizes> {
    let counts = size.map(|side| (side / problem.cell_size).round());
    if counts.iter().any(|&count| count < FEWEST_CELLS as f64) {
        let side = size.into_iter().fold(f64::MAX, f64::min);
        let message = format!(
            "cellSize is {}, but the published scheme needs {FEWEST_CELLS} cells across the shortest side, {side}. \
             Give at most {}.",
            problem.cell_size,
            rounded(side / FEWEST_CELLS as f64)
        );
        return Err(invalid(message));
    }
    let spacing = [0, 1, 2].map(|axis| size[axis] / counts[axis]);
    let usual = USUAL_COURANT * spacing.into_iter().fold(f64::MAX, f64::min) / medium.speed();
    let step = problem.time_step.unwrap_or(usual);
    if step > longest_step(medium) {
        let message = format!(
            "particles[0].current is too fast for the time step, {}. Give a timeStep below {}, or a smaller cellSize.",
            problem.time_text(step),
            problem.time_text(0.99 * longest_step(medium))
        );
        return Err(invalid(message));
    }
    // A step that is only somewhat too long is run, since its growth is what the paper studies.
    if step > 4.0 * usual {
        let [step, usual] = [step, usual].map(|time| problem.time_text(time));
        let message = format!("timeStep is {step}, far above the limit of Lax-Wendroff. Leave it out, to use {usual}.");
        return Err(Error::new(Code::Unstable, message));
    }
    Ok(Sizes { counts, spacing, step })
}

/// The distance from a point to the nearest and to the farthest point of the box, if it is outside.
fn distances(offset: Vec3, size: [f64; 3]) -> Option<[f64; 2]> {
    let reach = |sign: f64| Vec3([0, 1, 2].map(|axis| (offset[axis].abs() + sign * size[axis] / 2.0).max(0.0)));
    Some([reach(-1.0).length(), reach(1.0).length()]).filter(|[nearest, _]| *nearest > 0.0)
}

/// The least and the greatest lag of the pulse in the box.
fn lags(problem: &Problem, centre: Vec3, size: [f64; 3]) -> Result<[f64; 2]> {
    match problem.source.emitter {
        Emitter::Wave { direction, .. } => {
            let half: f64 = (0..3).map(|axis| direction[axis].abs() * size[axis] / 2.0).sum();
            Ok([-half, half].map(|ahead| problem.source.lag(centre) + ahead))
        }
        Emitter::Dipole { position, .. } => distances(position - centre, size)
            .ok_or_else(|| refusal("source.position is in or on the box, but the published scheme needs it outside")),
    }
}

fn check_memory(problem: &Problem, sizes: &Sizes, medium: Medium, farthest: Option<f64>, steps: f64) -> Result<()> {
    let ([history, weights], panels) = (sizes.boundary(medium), sizes.panels());
    let (probes, snapshots) = (problem.probes.len() as f64, &problem.snapshots);
    let observers = farthest.map_or(0.0, |_| probes + snapshots.points.len().min(SNAPSHOT_BATCH) as f64);
    // Results are copied once on their way out.
    let outputs =
        16.0 * (steps * (1.0 + 3.0 * probes) + 3.0 * snapshots.times.len() as f64 * snapshots.points.len() as f64);
    let transforms = Transform::bytes(6.0 * (panels + sizes.cells()), problem.wavenumbers.len());
    messages::check_memory(
        problem.memory_limit,
        &[
            ("the history of the retarded sums", history, "Use a larger cellSize or timeStep"),
            ("the weights that read the history", weights, "Use a larger cellSize, or the stable scheme"),
            ("the grid", sizes.grid(), "Use a larger cellSize"),
            (
                "the history that points outside the box need",
                farthest.map_or(0.0, |distance| sizes.history(6.0 * panels, distance, 1.0)),
                "Move the probes and snapshots closer",
            ),
            ("the weights of the probes", sizes.weights(8.0 * observers, panels, observers * panels, 1.0), "Use fewer"),
            ("the traces and snapshots", outputs, "Ask for fewer steps, probes or snapshots"),
            ("the spectra", transforms, "Ask for fewer wavelengths"),
        ],
    )
}

impl<'a> Setup<'a> {
    pub fn new(problem: &'a Problem) -> Result<Self> {
        let (&Particle { placement: Placement { centre, .. }, .. }, size, medium) = the_box(problem)?;
        let sizes = choose_sizes(problem, size, medium)?;
        let ([start, _], end) = (problem.source.pulse.span(), problem.source.pulse.quiet_after(problem.decay));
        let (step, [soonest, latest]) = (sizes.step, lags(problem, centre, size)?);
        let crossing = (sizes.diagonal() / (medium.speed().min(1.0) * step)).ceil();
        let (first, passed) = (((start + soonest) / step).floor().min(0.0), ((end + latest) / step).ceil());
        let points = problem.probes.iter().chain(&problem.snapshots.points);
        let farthest = points.filter_map(|&point| Some(distances(point - centre, size)?[1])).reduce(f64::max);
        let last = match problem.end {
            End::Steps(steps) => [steps as f64; 2],
            End::Time(time) => [(time / step - 1e-9).ceil(); 2],
            End::Decayed => {
                // The pulse must have passed the probes too, and what the box sends out must have reached them.
                let at_probes = problem.probes.iter().map(|&probe| end + problem.source.lag(probe));
                let wanted = at_probes.chain(problem.snapshots.times.last().copied()).fold(0.0, f64::max);
                let least = passed.max((wanted / step).ceil());
                [least, least + MOST_CROSSINGS * crossing + (farthest.unwrap_or(0.0) / step).ceil()]
            }
        };
        check_memory(problem, &sizes, medium, farthest, last[1] - first)?;
        let grid = Grid::new(sizes.counts.map(|count| count as usize), sizes.spacing);
        let mut warnings = check_nearness(problem, &grid, centre)?;
        if medium.current.is_some_and(|law| law.beta != 0.0) {
            let warning = "In the published scheme beta acts on the charge in the cells, not on that of the surface. In a \
                           uniform box that is an error of the grid, so harmonics do not converge. Use the stable scheme for them.";
            warnings.push(warning.into());
        }
        let ([first, passed], last) = ([first, passed].map(|count| count as i64), last.map(|count| count as i64));
        Ok(Self { problem, grid, centre, medium, step, first, passed, last, crossing: crossing as usize, warnings })
    }

    /// τ for the shortest side of a cell.
    pub fn courant(&self) -> f64 {
        self.medium.speed() * self.step / self.grid.spacing.into_iter().fold(f64::MAX, f64::min)
    }
}

/// Refuses a dipole that is too close to the box, and warns of one or of a probe that nearly is.
fn check_nearness(problem: &Problem, grid: &Grid, centre: Vec3) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    if let Emitter::Dipole { position, .. } = problem.source.emitter
        && grid.clearance(position - centre) < DIPOLE_CLEARANCE
    {
        let cells = rounded(grid.clearance(position - centre));
        if cells < 0.5 {
            return Err(refusal(&format!(
                "source.position is {cells} cells from the box, but the published scheme needs half a cell"
            )));
        }
        warnings.push(format!(
            "The dipole is {cells} cells from the box, so expect a large error. Use a smaller cellSize."
        ));
    }
    let is_close = |&probe: &Vec3| grid.is_outside(probe - centre) && grid.clearance(probe - centre) < 0.5;
    if let Some(index) = problem.probes.iter().position(is_close) {
        warnings.push(format!(
            "probes[{index}] is less than half a cell outside the box, where the field shows the edges of the panels. \
             Move it out, or use a smaller cellSize."
        ));
    }
    Ok(warnings)
}
