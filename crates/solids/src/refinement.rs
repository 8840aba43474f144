//! Where to refine. The matrix is symmetric, so the change of a power is about the residual times the correction, summed over
//! the surplus. The part of that sum on each edge, face and cell says what raising its order would gain.
//!
//! Orders rise where the gain is largest for its cost. Toward a sharp edge, where they gain little, the cells are crowded by a
//! [`crate::singular`] map, and then shrink.

use crate::dissection;
use crate::near::Solution;
use crate::observe::Observed;
use crate::reduced::Equations;
use crate::scene::Scene;
use crate::scene::light::Source;
use crate::space::blocks;
use crate::topology::{EDGES_OF_FACES, INTERIOR, Topology};
use oseen_elements::tetrahedron::counts;
use oseen_fem::symmetry::Parity;
use oseen_numerics::Complex64;
use oseen_numerics::dense::{joined, paired, product};
use oseen_numerics::sparse::Pattern;
use std::collections::{BTreeMap, BTreeSet};

pub const FIRST_ORDER: usize = 2;
/// What one more order, or one more layer of cells toward a sharp edge, leaves of an error.
const FALL: f64 = 0.15;
/// The orders past which cells shrink instead: at a sharp edge, and anywhere else.
const AT_SHARP_EDGE: usize = 3;
const HIGHEST: usize = 5;

/// A mesh with an order for each of its entities.
pub struct Discretisation {
    pub topology: Topology,
    pub orders: Vec<usize>,
    /// With a block for each entity.
    pub pattern: Pattern,
}

/// For each entity, its share of the change at one wavelength. The shares add up to 1. `equations` go by parity.
pub fn indicators(solution: &Solution, equations: &[Equations], index: usize, observed: &Observed) -> Vec<f64> {
    let (Solution { scene, topology, .. }, mut sums) = (solution, vec![0.0; solution.topology.entities.len()]);
    // Of light from all sides, a few waves stand for the rest.
    let parts = scene.source.parts();
    let cases: Vec<usize> = (index * parts..(index + 1) * parts).step_by(parts / 8 * 2 + 1).collect();
    for (parity, equations) in solution.parities.iter().zip(equations) {
        let [solved, corrected] = [0, 1].map(|stage| {
            let own = &parity.swept.coordinates[stage];
            product(
                parity.swept.fields.as_ref(),
                paired(own.nrows(), cases.len(), |row, it| own[(row, cases[it])]).as_ref(),
            )
        });
        let mut residuals = equations.loads_of(&cases);
        equations.subtract_images(&cases, &solved, &mut residuals);
        let (residuals, corrected) = (joined(&residuals), joined(&corrected));
        for ((sum, block), case) in
            (0..cases.len()).flat_map(|case| parity.space.blocks[1].iter().enumerate().map(move |it| (it, case)))
        {
            let change: Complex64 = block.clone().map(|row| residuals[(row, case)] * corrected[(row, case)]).sum();
            // A dipole's rate is the imaginary part. The real one is mostly its own near field.
            sums[sum] +=
                if scene.source.point().is_some() { change.im.abs() + 0.003 * change.norm() } else { change.norm() };
        }
    }
    // The outflow may be a small part of the reaction, and yet it feels an error far from the particles in full.
    let whole = if let Source::Dipole(_) = scene.source {
        observed.extinction()
    } else {
        observed.reaction.max(observed.extinction())
    };
    let weight = if scene.is_by_far_field(&solution.samples[index]) {
        1.0
    } else {
        observed.relative(whole, observed.outflow).max(1.0)
    };
    let (mut is_far, reach) =
        (vec![false; sums.len()], scene.extent(1.0).from_middle + 0.5 / solution.samples[index].medium_wavenumber());
    for cell in (0..topology.regions.len()).filter(|&cell| topology.mesh().centre(cell).length() > reach) {
        topology.cell_entities[cell].iter().for_each(|&entity| is_far[entity] = true);
    }
    sums.iter_mut().zip(is_far).filter(|it| it.1).for_each(|(sum, _)| *sum *= weight);
    let total = sums.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    sums.into_iter().map(|sum| sum / total).collect()
}

impl Discretisation {
    /// Each face and interior gets at least the orders of what bounds it.
    pub fn new(topology: Topology, mut orders: Vec<usize>) -> Self {
        for entities in &topology.cell_entities {
            for (face, edges) in EDGES_OF_FACES.into_iter().enumerate() {
                let order = edges.into_iter().chain([6 + face]).map(|it| orders[entities[it]]).max().unwrap_or(0);
                orders[entities[6 + face]] = order;
                orders[entities[INTERIOR]] = orders[entities[INTERIOR]].max(order);
            }
        }
        let [solved, _] = blocks(&topology, &orders, Parity::with_electric_walls(0));
        Self { pattern: dissection::pattern(&topology, solved), topology, orders }
    }

    /// By how many orders each entity must rise, so that the `errors` add up to `left` times their sum.
    fn steps(&self, errors: &[f64], left: f64) -> Vec<usize> {
        let cost = |entity: usize, step: usize| {
            let [own, next] = [0, 1]
                .map(|more| counts(self.orders[entity] + step + more, self.topology.entities[entity].vertices.len()));
            // An interior is eliminated within its cell, and costs less than a face.
            let count = (next.0 + next.1 - own.0 - own.1) as f64;
            2.0 + if self.topology.entities[entity].vertices.len() == 4 { 0.4 * count } else { count }
        };
        let gain = |entity: usize, step: usize| errors[entity] * (1.0 - FALL) * FALL.powi(step as i32);
        let mut offers: Vec<_> =
            (0..errors.len()).flat_map(|it| [0, 1].map(|step| (gain(it, step) / cost(it, step), it, step))).collect();
        offers.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let (mut steps, mut wanted) = (vec![0; errors.len()], (1.0 - left) * errors.iter().sum::<f64>());
        for (_, entity, step) in offers.into_iter().filter(|offer| offer.0 > 0.0) {
            if wanted <= 0.0 {
                break;
            }
            (steps[entity], wanted) = (step + 1, wanted - gain(entity, step));
        }
        steps
    }

    /// The orders after some `steps`, and what is to be split where they can rise no further.
    fn raised(&self, scene: &Scene, steps: &[usize], errors: &[f64]) -> Raised {
        let (topology, sharp) = (&self.topology, self.topology.graded.sharp_vertices());
        // Tighter tolerances repay higher orders.
        let more = (-2.7 - scene.problem.tolerance.log10()).clamp(0.0, 2.0) as usize;
        let (mut orders, mut pulls, mut is_spent) = (self.orders.clone(), BTreeMap::new(), vec![false; steps.len()]);
        for (entity, &step) in steps.iter().enumerate().filter(|(_, step)| **step > 0) {
            let on_edge: Vec<usize> =
                topology.entities[entity].vertices.iter().copied().filter(|it| sharp.contains(it)).collect();
            let is_crowded = on_edge.iter().any(|vertex| topology.crowded.contains(vertex));
            let most = orders[entity]
                .max(more + if on_edge.is_empty() { HIGHEST } else { AT_SHARP_EDGE + usize::from(is_crowded) });
            if orders[entity] + step > most {
                on_edge
                    .iter()
                    .for_each(|&vertex| *pulls.entry(vertex).or_default() += errors[entity] / on_edge.len() as f64);
                is_spent[entity] = on_edge.is_empty() && orders[entity] == most;
            }
            orders[entity] = most.min(orders[entity] + step);
        }
        let is_halved = |&cell: &usize| topology.cell_entities[cell][6..].iter().any(|&entity| is_spent[entity]);
        Raised { halved: (0..topology.regions.len()).filter(is_halved).collect(), orders, pulls }
    }

    /// An entity that is still there keeps its order, and a new one takes the mean of the faces of the cell that it lies in.
    fn inherited(&self, orders: &[usize], new: &Topology, parents: &[usize]) -> Vec<usize> {
        let known: BTreeMap<&[usize], usize> =
            self.topology.entities.iter().map(|it| &it.vertices[..]).zip(orders.iter().copied()).collect();
        let mut all = vec![usize::MAX; new.entities.len()];
        for (entities, &parent) in new.cell_entities.iter().zip(parents) {
            let mean =
                (self.topology.cell_entities[parent][6..INTERIOR].iter().map(|&face| orders[face]).sum::<usize>() + 1)
                    / 4;
            for (entity, vertices) in entities.iter().map(|&entity| (entity, &new.entities[entity].vertices[..])) {
                let least = AT_SHARP_EDGE * usize::from(vertices.iter().any(|vertex| new.crowded.contains(vertex)));
                all[entity] = all[entity].min(known.get(vertices).copied().unwrap_or(mean).max(least));
            }
        }
        all
    }

    /// One that should leave a share of the `errors` of the entities. The `watched` cells gain an order in any case.
    pub fn refined(&self, scene: &Scene, errors: &[f64], left: f64, watched: &[usize]) -> Self {
        let (topology, mut steps) = (&self.topology, self.steps(errors, left));
        watched.iter().flat_map(|&cell| &topology.cell_entities[cell]).for_each(|&it| steps[it] = steps[it].max(1));
        let (Raised { orders, pulls, halved }, mut graded) =
            (self.raised(scene, &steps, errors), topology.graded.clone());
        // A sharp vertex with little of the error is left alone. Any other is crowded first, and gets layers of cells later.
        let least = 0.5 * left * errors.iter().sum::<f64>() / graded.sharp_vertices().len().max(1) as f64;
        let chosen = pulls.into_iter().filter(|pull| pull.1 > least).map(|pull| pull.0);
        let (toward, fresh): (BTreeSet<usize>, BTreeSet<usize>) = chosen.partition(|it| topology.crowded.contains(it));
        let (parents, mut crowded) = (graded.refine(&toward, &halved), &topology.crowded | &fresh);
        let is_new_on_crowded =
            |[from, to]: &&[usize; 2]| *to >= topology.mesh().vertices.len() && topology.crowded.contains(from);
        crowded.extend(graded.sharp.iter().filter(is_new_on_crowded).map(|edge| edge[1]));
        let parents: Vec<usize> = graded.separate(&crowded).into_iter().map(|cell| parents[cell]).collect();
        let new = Topology::new(scene, graded, crowded);
        let orders = self.inherited(&orders, &new, &parents);
        Self::new(new, orders)
    }
}

struct Raised {
    orders: Vec<usize>,
    /// For each sharp vertex, the error around it that higher orders do not serve.
    pulls: BTreeMap<usize, f64>,
    halved: Vec<usize>,
}
