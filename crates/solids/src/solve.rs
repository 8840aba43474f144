//! The kernel. It solves each band of wavelengths in turn, and gathers the reply.

use crate::band::{self, Effort, Finished};
use crate::near::locate;
use crate::problem::Problem;
use crate::scene::Scene;
use oseen_fem::accuracy::{SpectralResult, Spectrum};
use oseen_fem::{Charge, sharp_edges};
use oseen_geometry::{Vec3, bounds};
use oseen_numerics::{Complex64, Monitor, Result, parallel};
use oseen_revolution::Values;
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};

/// So few wavelengths gain nothing from a common basis, and each does better on a mesh of its own.
const FEW: usize = 2;

#[oseen_numerics::wire]
#[derive(Serialize)]
pub struct Solved {
    /// It has no charge.
    pub common: oseen_revolution::Solved,
    /// At the peak, if the surface is wanted in polarised light.
    pub charge: Option<Charge>,
    /// Left less right circular light in the absorption and the scattering, for a mean over orientations.
    pub dichroism: Vec<[f64; 2]>,
    /// The steps of all sweeps.
    pub iterations: usize,
}

/// All that is known at one wavelength.
struct Answer {
    line: SpectralResult,
    radiated: [f64; 2],
    collected: f64,
    dichroism: [f64; 2],
    pattern: Vec<Complex64>,
}

/// What the bands have given so far. Wavelengths are known by their indices.
#[derive(Default)]
struct Gathered {
    answers: BTreeMap<usize, Answer>,
    /// By plane and wavelength.
    maps: BTreeMap<(usize, usize), Vec<Complex64>>,
    /// The first wavelength of the largest extinction, with that extinction and the charge there.
    peak: Option<(usize, f64, Option<Charge>)>,
    critical: BTreeMap<String, BTreeSet<usize>>,
    obstacle: Option<String>,
}

impl Gathered {
    fn add(
        &mut self,
        indices: &[usize],
        Finished { solution, radiation, lines, too_large, critical }: Finished,
    ) -> Result<()> {
        let (scene, parts) = (solution.scene, solution.scene.source.parts());
        let (problem, rank) =
            (scene.problem, |own: usize| (lines[own].1.extinction(), std::cmp::Reverse(indices[own])));
        let peak = (0..lines.len()).fold(0, |peak, own| if rank(own) > rank(peak) { own } else { peak });
        if self.peak.as_ref().is_none_or(|known| rank(peak) > (known.1, std::cmp::Reverse(known.0))) {
            self.peak =
                Some((indices[peak], rank(peak).0, (problem.surface && parts == 1).then(|| solution.charge(peak))));
        }
        for (number, plane) in problem.view.planes.iter().enumerate() {
            let is_wanted = |&own: &usize| {
                if plane.samples.is_empty() { own == peak } else { plane.samples.contains(&indices[own]) }
            };
            let wanted: Vec<usize> = (0..indices.len()).filter(is_wanted).collect();
            let points = if wanted.is_empty() {
                Vec::new()
            } else {
                locate(scene, solution.topology, &plane.points().collect::<Vec<_>>())?
            };
            self.maps.extend(wanted.iter().map(|&own| (number, indices[own])).zip(solution.at(&points, 1, &wanted)));
        }
        let answer = |(own, (line, observed)): (usize, (SpectralResult, crate::observe::Observed))| {
            let sources = radiation
                .iter()
                .filter(|_| !problem.view.theta.is_empty())
                .flat_map(|all| (own * parts..(own + 1) * parts).map(|case| all.of_case(1, case)));
            let pattern = sources.flat_map(|far| far.pattern(&problem.view.theta, &problem.view.phi)).collect();
            Answer {
                line,
                radiated: observed.radiated.map(|side| side.0),
                collected: observed.collected,
                dichroism: observed.dichroism,
                pattern,
            }
        };
        self.answers.extend(indices.iter().copied().zip(parallel::map(lines.into_iter().enumerate(), answer)));
        for (solid, own) in critical {
            self.critical
                .entry(scene.solids[solid].path.clone())
                .or_default()
                .extend(own.into_iter().map(|it| indices[it]));
        }
        self.obstacle = self.obstacle.take().or(too_large.map(|excess| excess.obstacle(problem.memory_limit)));
        Ok(())
    }
}

/// The corners of the box around each plane.
fn corners_of_planes(problem: &oseen_revolution::problem::Problem) -> Vec<Vec3> {
    let corners = |(low, high): (Vec3, Vec3)| {
        (0..8)
            .map(move |corner| Vec3([0, 1, 2].map(|axis| if corner >> axis & 1 == 0 { low[axis] } else { high[axis] })))
    };
    problem.view.planes.iter().flat_map(|plane| corners(bounds(plane.points()))).collect()
}

pub fn solve(whole: &Problem, monitor: &dyn Monitor) -> Result<Solved> {
    let (scene, problem) = (&Scene::new(whole)?, &whole.common);
    let apart = |band: Vec<usize>| {
        band.chunks(if band.len() <= FEW { 1 } else { band.len() }).map(<[_]>::to_vec).collect::<Vec<_>>()
    };
    let (bands, corners, mut all, mut effort): (Vec<_>, _, _, _) = (
        problem.bands().into_iter().flat_map(apart).collect(),
        corners_of_planes(problem),
        Gathered::default(),
        Effort::default(),
    );
    let shortest = scene.sample(bands[0][0]);
    let k = shortest.k * scene.source.index(scene, &shortest);
    problem.wanted.check(scene.extent(k))?;
    problem.light.check_reach(k, scene.symmetry.frame.centre, "the middle of the particles")?;
    corners
        .iter()
        .chain(&problem.probes)
        .try_for_each(|&point| problem.light.check_reach(k, point, "a probe or a corner of a plane"))?;
    for indices in &bands {
        let (samples, done): (Vec<_>, _) =
            (indices.iter().map(|&index| scene.sample(index)).collect(), all.answers.len());
        let progress = &|share: f64| {
            monitor.progress((done as f64 + share * indices.len() as f64) / problem.wavelengths.len() as f64)
        };
        band::solve(scene, &samples, &corners, &mut effort, progress, &mut |finished| all.add(indices, finished))?;
    }
    let (Gathered { answers, maps, peak, critical, obstacle }, shadow) = (all, scene.shadow()?);
    let (peak, charge) = peak.map_or((0, None), |(index, _, charge)| (index, charge));
    let of_plane = |(number, samples): (usize, &[usize])| {
        samples.iter().map(|&index| Values(maps[&(number, index)].clone())).collect()
    };
    let planes = problem
        .view
        .planes
        .iter()
        .map(|plane| if plane.samples.is_empty() { std::slice::from_ref(&peak) } else { &plane.samples })
        .enumerate()
        .map(of_plane)
        .collect();
    let (radiated, (collected, dichroism)) =
        answers.values().map(|it| (it.radiated, (it.collected, it.dichroism))).unzip();
    let (lines, pattern) = answers.into_values().map(|it| (it.line, Values(it.pattern))).unzip();
    let spectrum = Spectrum::of(&problem.wavelengths, problem.tolerance, lines)?;
    let obstacle = spectrum.missed.first().map(|missed| match obstacle {
        _ if problem.order.is_some() => "Leave method.order out, so that the tolerance can choose it.".into(),
        _ if critical.values().any(|indices| indices.contains(missed)) => {
            "The field at a sharp edge is out of reach: give the particle a rounding, or a gap where two metals meet.".into()
        }
        Some(message) => message,
        None => "No automatic mesh and order can reach it. Metals may touch in a point, a resonance may be too sharp, or eps too \
                 near 0: open a gap, add loss, or loosen the tolerance."
            .into(),
    });
    let warning = |(path, indices): (&String, &BTreeSet<usize>)| {
        sharp_edges::warning(path, -3.0, &indices.iter().map(|&it| problem.wavelengths[it]).collect::<Vec<_>>())
    };
    let (warnings, Effort { unknowns, order, cells, factorizations, iterations }) =
        (critical.iter().filter_map(warning).collect(), effort);
    let common = oseen_revolution::Solved {
        spectrum,
        radiated,
        collected,
        gradient: Vec::new(),
        pattern,
        planes,
        charge: None,
        obstacle,
        warnings,
        shadow,
        unknowns,
        order,
        cells,
        factorizations,
    };
    Ok(Solved { common, charge, dichroism, iterations })
}
