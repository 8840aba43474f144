//! The two kernels: whether a problem suits this route, and its solution.

use crate::accuracy::{Answer, Band, schedule};
use crate::gradient::variation::varied;
use crate::problem::{Problem, Request};
use crate::regularity::critical_contrast;
use crate::scene::Scene;
use crate::series::{Effort, Series, Solution};
use crate::surface::{Charge, Quantity};
use oseen_adapt::control::{Refined, refine};
use oseen_fem::accuracy::Spectrum;
use oseen_fem::sharp_edges;
use oseen_geometry::Vec3;
use oseen_geometry::planar::{bounds, length};
use oseen_numerics::{Complex64, Monitor, Result, parallel};
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;

const PROGRESS_STEP: f64 = 0.02;

#[oseen_numerics::wire]
#[derive(Serialize)]
#[serde(rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Survey {
    /// A clause that says what has another axis, or none.
    NoAxis(String),
    HasAxis {
        /// The memory of its first solves, and the order and the cells of the finest of them.
        bytes: f64,
        order: usize,
        cells: usize,
        /// Whether most of the mesh would be empty space, which the 3-D route need not mesh.
        is_sparse: bool,
    },
}

#[oseen_numerics::wire]
#[derive(Serialize)]
#[serde(transparent)]
pub struct Values(#[serde(with = "oseen_numerics::packed::complex")] pub Vec<Complex64>);

/// Each list of fields has those of the light's incoherent parts in turn.
/// The derivatives of the absorption and the scattering, and their error estimate.
pub type Slope = ([f64; 2], f64);

#[oseen_numerics::wire]
#[derive(Serialize)]
pub struct Solved {
    pub spectrum: Spectrum,
    /// Above and below, and what the objective takes in, at each wavelength.
    pub radiated: Vec<[f64; 2]>,
    pub collected: Vec<f64>,
    /// For each variation that has them, by wavelength.
    pub gradient: Vec<Option<Vec<Slope>>>,
    /// By wavelength.
    pub pattern: Vec<Values>,
    /// By plane, and then by its wavelengths.
    pub planes: Vec<Vec<Values>>,
    /// At the peak, if the surface is wanted in polarised light.
    pub charge: Option<Charge>,
    /// Why the tolerance is missed, with the remedy, if it is.
    pub obstacle: Option<String>,
    pub warnings: Vec<String>,
    /// The geometric cross section in a plane wave, and 0 for a dipole.
    pub shadow: f64,
    /// Of the largest system.
    pub unknowns: usize,
    pub order: usize,
    pub cells: usize,
    pub factorizations: usize,
}

/// The points of a plane that are farthest apart in the meridian plane are among its corners.
fn outermost(problem: &Problem) -> Vec<Vec3> {
    let corners = problem.view.planes.iter().flat_map(|plane| {
        let (low, high) = oseen_geometry::bounds(plane.points());
        (0..8)
            .map(move |corner| Vec3([0, 1, 2].map(|axis| if corner >> axis & 1 == 0 { low[axis] } else { high[axis] })))
    });
    corners.chain(problem.probes.iter().copied()).collect()
}

/// Refuses at once what cannot be solved, or is too large.
pub fn survey(problem: &Problem) -> Result<Survey> {
    let scene = match Scene::new(problem)? {
        Ok(scene) => scene,
        Err(fault) => return Ok(Survey::NoAxis(fault.message)),
    };
    let (band, points) = (&problem.bands()[0], outermost(problem));
    let k = scene.source_index(&scene.sample(band[0])) * scene.sample(band[0]).k;
    problem.wanted.check(scene.extent(k))?;
    problem.parts().try_for_each(|part| problem.light.check_reach(k, part.placement.centre, &part.path))?;
    points.iter().try_for_each(|&point| problem.light.check_reach(k, point, "a probe or a corner of a plane"))?;
    let third = Band::third(&scene, band)?;
    if !problem.view.planes.is_empty() {
        Series::new(&scene, &band[..1], third.level, &points)?;
    }
    let [low, high] = bounds(points.iter().map(|&point| scene.meridian_point(point).0).chain(scene.bounds()));
    let wavelength = problem.wavelengths[band[0]] / problem.medium[band[0]];
    let filled: f64 = scene.bodies.iter().map(|body| length(body.bounds[1] - body.bounds[0])).sum();
    // The three first orders are solved side by side.
    let bytes = (2.0 * third.bytes()).min(problem.memory_limit);
    Ok(Survey::HasAxis {
        bytes,
        order: third.level.order,
        cells: third.layout.mesh.cells.len(),
        is_sparse: length(high - low) > 3.0 * (filled + wavelength),
    })
}

/// The index of the first wavelength of the largest extinction.
fn peak_of(answers: &[Answer]) -> usize {
    let extinction =
        |index: usize| answers[index].line.cross_sections.absorption + answers[index].line.cross_sections.scattering;
    (0..answers.len()).fold(0, |peak, index| if extinction(index) > extinction(peak) { index } else { peak })
}

/// Another solve at the level that one wavelength has reached, for the field at some points or on the surface.
fn solve_again(
    scene: &Scene,
    (index, answer): (usize, &Answer),
    points: &[Vec3],
    surface: Option<Quantity>,
    effort: &mut Effort,
) -> Result<Solution> {
    let mut series = Series::new(scene, &[index], answer.level, points)?;
    series.surface = surface;
    if let Some(excess) = series.excess() {
        return Err(excess.refusal("map", "Lower its count or its range", scene.problem.memory_limit));
    }
    let (mut solutions, factorizations) = series.solve(&|_| ())?;
    effort.factorizations += factorizations;
    Ok(solutions.swap_remove(0))
}

/// The field on each plane, at each of its wavelengths.
fn planes(scene: &Scene, answers: &[Answer], effort: &mut Effort) -> Result<Vec<Vec<Values>>> {
    let (mut all, peak) = (Vec::new(), [peak_of(answers)]);
    for plane in &scene.problem.view.planes {
        let (points, mut fields): (Vec<Vec3>, _) = (plane.points().collect(), Vec::new());
        for &index in if plane.samples.is_empty() { &peak[..] } else { &plane.samples } {
            let solution = solve_again(scene, (index, &answers[index]), &points, None, effort)?;
            fields.push(Values(scene.incoherent_parts(&solution.fields)));
        }
        all.push(fields);
    }
    Ok(all)
}

/// For each part with edges of a critical contrast: the lowest such contrast, and the indices of the wavelengths.
type CriticalEdges = BTreeMap<String, (f64, BTreeSet<usize>)>;

fn note_critical(band: &Band, edges: &mut CriticalEdges) {
    for &index in band.indices.iter().filter(|_| !band.regularity.corners.is_empty()) {
        let sample = band.scene.sample(index);
        for corner in &band.regularity.corners {
            let filling = corner.sectors.iter().find_map(|sector| sector.0.filling);
            let Some((filling, contrast)) = filling.zip(critical_contrast(corner, &sample)) else { continue };
            let (lowest, indices) = edges.entry(band.scene.body_of(filling).part.path.clone()).or_default();
            *lowest = lowest.min(contrast);
            indices.insert(index);
        }
    }
}

pub fn solve(Request { problem, variations }: &Request, monitor: &dyn Monitor) -> Result<Solved> {
    let mut scene = Scene::new(problem)??;
    let all: Vec<_> = variations.iter().map(|it| varied(&scene, it)).collect();
    let is_solved: Vec<bool> = all.iter().map(Option::is_some).collect();
    scene.variations = all.into_iter().flatten().collect();
    let (scene, bands, count) = (&scene, problem.bands(), problem.wavelengths.len());
    let (mut answers, mut effort, mut too_large) = (BTreeMap::new(), Effort::default(), None);
    let (done, mut critical) = (Mutex::new(0.0), CriticalEdges::new());
    for indices in &bands {
        let advance = |share: f64| {
            let mut done = done.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
            let before = *done;
            *done += share * indices.len() as f64 / count as f64;
            // Each report wakes the calling thread, which takes a core from a short solve.
            if (*done / PROGRESS_STEP).floor() > (before / PROGRESS_STEP).floor() {
                monitor.progress(*done);
            }
        };
        let mut band = Band::new(scene, indices, &advance)?;
        let Refined { answers: own, too_large: limit } = refine(&mut band, &schedule(problem), indices.len())?;
        // The sources of all bands might not fit in memory, so the pattern is taken now.
        let with_pattern = |mut answer: Answer| {
            let pattern = answer.far.take().map(|far| far.pattern(scene, &problem.view.theta, &problem.view.phi));
            (answer, Values(pattern.map_or(Vec::new(), |parities| scene.incoherent_parts(&parities))))
        };
        answers.extend(indices.iter().zip(parallel::map(own, with_pattern)));
        note_critical(&band, &mut critical);
        effort = effort.and(band.effort);
        too_large = too_large.or(limit);
    }
    let (answers, pattern): (Vec<Answer>, _) = answers.into_values().unzip();
    let mut solved = (0..).map(|index: usize| answers.iter().map(|answer| answer.slopes[index]).collect());
    let gradient = is_solved.iter().map(|&is_solved| is_solved.then(|| solved.next()).flatten()).collect();
    let planes = planes(scene, &answers, &mut effort)?;
    let (sample, mut charge) = (peak_of(&answers), None);
    if problem.surface && problem.light.parts() == 1 {
        let solution = solve_again(scene, (sample, &answers[sample]), &[], Some(Quantity::Charge), &mut effort)?;
        charge = solution.charge.map(|it| Charge { sample, ..it });
    }
    let (radiated, collected) = answers.iter().map(|answer| (answer.radiated, answer.collected)).unzip();
    let spectrum =
        Spectrum::of(&problem.wavelengths, problem.tolerance, answers.into_iter().map(|it| it.line).collect())?;
    let obstacle = spectrum.missed.first().map(|missed| match too_large {
        Some(error) => error.message,
        None if problem.order.is_some() || problem.mesh_size.is_some() => {
            "Leave method.order and method.meshSize out, so that the tolerance can choose them.".into()
        }
        None if critical.values().any(|(_, indices)| indices.contains(missed)) => {
            "The field at a sharp edge is out of reach: give the particle a rounding, or a gap where two metals meet.".into()
        }
        None => "No automatic mesh and order can reach it. Metals may touch in a point, a resonance may be too sharp, or eps too \
                 near 0: open a gap, add loss, or loosen the tolerance.".into(),
    });
    let warning = |(path, (lowest, indices)): (&String, &(f64, BTreeSet<usize>))| {
        sharp_edges::warning(path, *lowest, &indices.iter().map(|&it| problem.wavelengths[it]).collect::<Vec<_>>())
    };
    let (warnings, Effort { unknowns, order, cells, factorizations }) =
        (critical.iter().filter_map(warning).collect(), effort);
    let shadow = scene.shadow();
    Ok(Solved {
        spectrum,
        radiated,
        collected,
        gradient,
        pattern,
        planes,
        charge,
        obstacle,
        warnings,
        shadow,
        unknowns,
        order,
        cells,
        factorizations,
    })
}
