//! A band of wavelengths that share a mesh: solve, estimate, refine, and again until the tolerance is met.
//!
//! The result is the corrected solution, and its estimate is a margin times the correction. So the estimate holds as long
//! as one more order everywhere takes away about half of the error.

use crate::background::{Background, grids};
use crate::far::Radiation;
use crate::layout::{Layout, REFLECTION};
use crate::loads::{contrast, loads};
use crate::near::{Located, ParityField, Solution, locate};
use crate::observe::{Observed, observe};
use crate::operator::{Integrand, Operator};
use crate::reduced::Equations;
use crate::refinement::{Discretisation, FIRST_ORDER, indicators};
use crate::scene::Scene;
use crate::space::{Space, blocks};
use crate::sweep::{self, Aim};
use crate::tables::TableSet;
use crate::topology::{INTERIOR, Topology};
use oseen_fem::accuracy::{Excess, SpectralResult};
use oseen_fem::light::Light;
use oseen_geometry::Vec3;
use oseen_numerics::{Complex64, Result};
use oseen_revolution::scene::{Region, SpectralPoint};
use std::collections::{BTreeMap, BTreeSet};

const MOST_ROUNDS: usize = 12;
/// The estimate over the correction: where the field is smooth, at a sharp edge of a metal, and if that has a critical contrast.
/// On random bodies the error was about a third of the correction, and at most 1.4 and 2.4 times it in the first two cases.
const MARGINS: [f64; 3] = [1.5, 2.4, 4.0];
/// A refinement aims at this share of the tolerance, and at no less than the second share of the present error.
const GOAL: f64 = 0.5;
const LEAP: f64 = 0.03;
/// The error of a power over the sweep's residual.
const ERROR_PER_RESIDUAL: f64 = 0.15;
/// The residual of a first round, which mostly serves to find where the error lies.
const FIRST_RESIDUAL: f64 = 1e-2;
/// The wavelengths whose errors guide a refinement.
const GUIDES: usize = 3;
/// The contrasts of eps at which the field at a right angle has detail on every scale.
const CRITICAL: std::ops::RangeInclusive<f64> = -3.0..=-1.0 / 3.0;

/// The work of a solve, and the size of its largest system.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    pub unknowns: usize,
    pub order: usize,
    pub cells: usize,
    pub factorizations: usize,
    pub iterations: usize,
}

/// The last round of a band, from which the caller takes what it needs.
pub struct Finished<'a> {
    pub solution: &'a Solution<'a>,
    pub radiation: Option<&'a Radiation<'a>>,
    pub lines: Vec<(SpectralResult, Observed)>,
    /// Why a further round was not solved, if that was its size.
    pub too_large: Option<Excess>,
    /// For each solid with a sharp edge of a critical contrast, the wavelengths at which it has that.
    pub critical: BTreeMap<usize, BTreeSet<usize>>,
}

/// The pairs of a solid and another region that meet at a sharp edge.
fn at_sharp_edges(topology: &Topology) -> BTreeSet<(Region, Region)> {
    let (sharp, mut regions) = (topology.graded.sharp_vertices(), BTreeMap::<usize, BTreeSet<Region>>::new());
    for (cell, &region) in topology.mesh().cells.iter().zip(&topology.regions) {
        cell.vertices
            .iter()
            .filter(|it| sharp.contains(it))
            .for_each(|&vertex| _ = regions.entry(vertex).or_default().insert(region));
    }
    let pairs = regions
        .values()
        .flat_map(|all| all.iter().flat_map(move |&first| all.iter().map(move |&second| (first, second))));
    pairs.filter(|(first, second)| first.filling.is_some() && first != second).collect()
}

struct Band<'a> {
    scene: &'a Scene<'a>,
    samples: &'a [SpectralPoint],
    backgrounds: &'a [Background<'a>],
    edges: BTreeSet<(Region, Region)>,
}

impl Band<'_> {
    /// The ratios of eps at the sharp edges, each with its solid.
    fn contrasts<'s>(&'s self, sample: &'s SpectralPoint) -> impl Iterator<Item = (usize, f64)> + 's {
        self.edges.iter().filter_map(|&(own, other)| {
            Some((own.filling?, (sample.constants(own).eps[0] / sample.constants(other).eps[0]).re))
        })
    }

    /// The size that the basis is likely to reach.
    fn vectors(&self) -> usize {
        let parts = self.scene.source.parts() as f64;
        (14.0 * parts.powf(0.6) * (self.samples.len() as f64).powf(0.45).min(7.0)) as usize
    }

    /// An estimate of the peak memory of a round: the factors of one parity with its basis, and the fields of all.
    fn bytes(&self, Discretisation { topology, orders, pattern }: &Discretisation) -> f64 {
        let of_parity = |background: &Background| {
            let own = blocks(topology, orders, background.parity);
            let size = own[1].last().map_or(0, |block| block.end) as f64;
            let factors: f64 = own.into_iter().map(|blocks| 16.0 * pattern.resized(blocks).peak_entries()).sum();
            factors + 8.0 * size * (40 + (3 + self.backgrounds.len()) * self.vectors() / 2) as f64
        };
        let points = |cell: usize| {
            if topology.is_straight[cell] { 1 } else { (orders[topology.cell_entities[cell][INTERIOR]] + 2).pow(3) }
        };
        let cells: f64 = (0..topology.regions.len()).map(|cell| (12_000 + 96 * points(cell)) as f64).sum();
        cells + self.backgrounds.iter().map(of_parity).fold(0.0, f64::max)
    }

    fn line(&self, index: usize, [solved, corrected]: [&Observed; 2], residual: f64) -> SpectralResult {
        let (scene, tolerance) = (self.scene, self.scene.problem.tolerance);
        let severity = |(_, ratio): (usize, f64)| usize::from(ratio < 0.0) + usize::from(CRITICAL.contains(&ratio));
        let margin = MARGINS[self.contrasts(&self.samples[index]).map(severity).max().unwrap_or(0)];
        let own = 2.0 * REFLECTION * tolerance
            + corrected.angular_error
            + ERROR_PER_RESIDUAL * residual * scene.problem.wanted.amplification();
        let has_fields = !corrected.field.is_empty() || corrected.enhancement.is_some();
        SpectralResult {
            cross_sections: corrected.cross_sections(scene),
            absorbed: corrected.absorbed.clone(),
            jobs: Vec::new(),
            error_estimate: margin * corrected.change_to(solved, scene) + own,
            field: corrected.field.clone(),
            field_error_estimate: if has_fields {
                margin * corrected.field_change_to(solved) + 3.0 * residual
            } else {
                0.0
            },
            measured: corrected.measured.clone(),
            enhancement: corrected.enhancement,
        }
    }

    /// The cells in which the field is wanted, with their neighbours.
    fn watched(&self, topology: &Topology, probes: &[Located]) -> Vec<usize> {
        let near_probes = topology.vertices_of(probes.iter().filter_map(|probe| Some(probe.place?.0)));
        let on_surface = topology.surface.iter().map(|face| face.0).filter(|_| self.scene.problem.surface);
        topology.cells_at(|vertex| near_probes[vertex]).chain(on_surface).collect()
    }

    /// The finest next discretisation that fits in memory, or what the least of them would need.
    fn next(
        &self,
        present: &Discretisation,
        errors: &[f64],
        left: f64,
        watched: &[usize],
    ) -> std::result::Result<Discretisation, Excess> {
        let mut bytes = 0.0;
        for left in [left, left.sqrt(), 0.6].into_iter().filter(|&it| it >= left) {
            let next = present.refined(self.scene, errors, left, watched);
            bytes = self.bytes(&next);
            if bytes <= self.scene.problem.memory_limit {
                return Ok(next);
            }
        }
        Err(Excess::Bytes(bytes))
    }
}

/// The field is wanted at some `points` besides the probes. `progress` gets the share of the work that is done.
pub fn solve(
    scene: &Scene,
    samples: &[SpectralPoint],
    points: &[Vec3],
    effort: &mut Effort,
    progress: &dyn Fn(f64),
    finish: &mut dyn FnMut(Finished) -> Result<()>,
) -> Result<()> {
    let (problem, frame) = (scene.problem, &scene.symmetry.frame);
    let within: Vec<Vec3> = points.iter().chain(&problem.probes).map(|&point| frame.point_in(point)).collect();
    let topology = Topology::new(scene, Layout::new(scene, samples, &within)?.mesh()?, BTreeSet::new());
    crate::surface::check(scene, &topology, samples)?;
    let filled: Vec<usize> =
        (0..topology.regions.len()).filter(|&cell| topology.regions[cell].filling.is_some()).collect();
    let on_solids = topology.vertices_of(filled.iter().copied());
    let lit = if problem.surface || problem.wanted.force {
        topology.cells_at(|vertex| on_solids[vertex]).collect()
    } else {
        filled
    };
    let is_magnetic = |&cell: &usize| {
        samples.iter().any(|sample| contrast(Integrand::Curls, sample, topology.regions[cell]) != Complex64::ZERO)
    };
    let grids = &grids(scene, samples, &topology, &lit)?;
    let backgrounds = &Background::all(scene, samples, grids, problem.wanted.force || lit.iter().any(is_magnetic));
    let band = Band { scene, samples, backgrounds, edges: at_sharp_edges(&topology) };
    let orders = vec![problem.order.map_or(FIRST_ORDER, |order| order.clamp(2, 9) - 1); topology.entities.len()];
    let (mut present, mut tables) = (Discretisation::new(topology, orders), TableSet::default());
    if band.bytes(&present) > problem.memory_limit {
        let remedy =
            "Check that sizes are in nanometres, use fewer particles or facets, keep probes near the particles";
        return Err(Excess::Bytes(band.bytes(&present)).refusal("problem", remedy, problem.memory_limit));
    }
    progress(0.0);
    let target = problem.tolerance.min(1e-2) / problem.wanted.amplification();
    let (mut residual, mut history) = (if problem.order.is_some() { target } else { FIRST_RESIDUAL }, Vec::new());
    for round in 0..MOST_ROUNDS {
        let Discretisation { topology, orders, pattern } = &present;
        let highest = orders.iter().max().map_or(0, |order| order + 1);
        for (entities, &map) in topology.cell_entities.iter().zip(&topology.maps) {
            tables.prepare(orders[entities[INTERIOR]] + 1, map, topology.mesh().degree);
        }
        let shared = Space::new(topology, orders, &tables, oseen_fem::symmetry::Parity::with_electric_walls(0));
        let operator = &Operator::new(scene, &shared, samples);
        let weights: &Vec<Vec<Complex64>> =
            &samples.iter().map(|sample| operator.terms.iter().map(|term| term.weight(sample)).collect()).collect();
        let (energies, parts, mut parities) =
            (operator.energies(&weights[samples.len() / 2]), scene.source.parts(), Vec::new());
        for (number, background) in backgrounds.iter().enumerate() {
            let space = Space::new(topology, orders, &tables, background.parity);
            let (loads, aim) =
                (loads(scene, &space, samples, background), Aim { residual, most_vectors: 3 * band.vectors() });
            // Nobody knows how many more rounds there will be, so each takes a part of what is left.
            let advance = |share: f64| {
                progress(1.0 - 0.7f64.powf(round as f64 + (number as f64 + share) / backgrounds.len() as f64))
            };
            let swept = sweep::solve(
                Equations { operator, space: &space, loads: &loads, weights, parts },
                samples,
                &energies,
                pattern,
                aim,
                &advance,
            )?;
            (effort.factorizations, effort.iterations) =
                (effort.factorizations + swept.factorizations, effort.iterations + swept.steps);
            if space.size > effort.unknowns {
                *effort = Effort { unknowns: space.size, order: highest, cells: topology.regions.len(), ..*effort };
            }
            parities.push(ParityField { space, background, loads, swept });
        }
        let (solution, probes) =
            (&Solution { scene, samples, topology, parities }, locate(scene, topology, &problem.probes)?);
        let radiation = (!matches!(problem.light, Light::Random)).then(|| Radiation::new(solution));
        let [solved, corrected] = observe(solution, radiation.as_ref(), &probes);
        let left_over = |index: usize| solution.parities.iter().map(|it| it.swept.residuals[index]).fold(0.0, f64::max);
        let lines: Vec<_> =
            (0..samples.len()).map(|it| band.line(it, [&solved[it], &corrected[it]], left_over(it))).collect();
        let excess = |index: usize| lines[index].worst_estimate() / problem.tolerance;
        let is_critical = |index: usize| band.contrasts(&samples[index]).any(|it| CRITICAL.contains(&it.1));
        // At an edge of a critical contrast a finer mesh gains little, and is tried only while the tolerance is in sight.
        let mut open: Vec<usize> = (0..samples.len())
            .filter(|&it| excess(it) > 1.0 && !(is_critical(it) && round >= 2 && (round >= 4 || excess(it) > 5.0)))
            .collect();
        open.sort_unstable_by(|&a, &b| excess(b).total_cmp(&excess(a)).then(a.cmp(&b)));
        history.extend(open.first().map(|&worst| excess(worst)));
        let is_stuck = matches!(history[..], [.., first, _, _, last] if last > 0.7 * first);
        let mut next = None;
        if !open.is_empty() && !is_stuck && problem.order.is_none() && round + 1 < MOST_ROUNDS {
            let equations: Vec<_> = solution
                .parities
                .iter()
                .map(|it| Equations { operator, space: &it.space, loads: &it.loads, weights, parts })
                .collect();
            let (mut errors, mut guides) = (vec![0.0; orders.len()], Vec::<usize>::new());
            for &index in &open {
                if guides.len() < GUIDES
                    && guides.iter().all(|guide| guide.abs_diff(index) * 2 * GUIDES >= samples.len())
                {
                    let shares = indicators(solution, &equations, index, &corrected[index]);
                    errors
                        .iter_mut()
                        .zip(shares)
                        .for_each(|(error, share)| *error = f64::max(*error, share * excess(index)));
                    guides.push(index);
                }
            }
            // A round that gained too little is followed by a bolder one.
            let caution = if matches!(history[..], [.., before, last] if last > 0.5 * before) { 0.5 } else { 1.0 };
            let of_powers = open.iter().map(|&it| lines[it].error_estimate / problem.tolerance).fold(0.0, f64::max);
            let left = (GOAL * caution / of_powers.max(history[history.len() - 1].sqrt())).clamp(LEAP, GOAL);
            let misses_fields = open.iter().any(|&it| {
                excess(it) * problem.tolerance > lines[it].error_estimate.max(problem.tolerance)
                    || lines[it].field_error_estimate > 20.0 * problem.tolerance
            });
            next = Some(band.next(
                &present,
                &errors,
                left,
                &if misses_fields { band.watched(topology, &probes) } else { Vec::new() },
            ));
            residual = target.max(0.03 * left * history[history.len() - 1] * problem.tolerance).min(FIRST_RESIDUAL);
        }
        let too_large = match next.transpose() {
            Ok(Some(next)) => {
                drop(radiation);
                present = next;
                continue;
            }
            outcome => outcome.err(),
        };
        let mut critical = BTreeMap::<usize, BTreeSet<usize>>::new();
        for (index, sample) in samples.iter().enumerate() {
            band.contrasts(sample)
                .filter(|it| CRITICAL.contains(&it.1))
                .for_each(|it| _ = critical.entry(it.0).or_default().insert(index));
        }
        return finish(Finished {
            solution,
            radiation: radiation.as_ref(),
            lines: lines.into_iter().zip(corrected).collect(),
            too_large,
            critical,
        });
    }
    unreachable!("the last round finishes")
}
