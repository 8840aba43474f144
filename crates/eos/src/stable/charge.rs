//! The charge that the currents have moved, ρ = −∇·∫J dt, which makes them nonlinear.
//!
//! Most of it gathers at surfaces, where it straddles full, cut and empty sites. Each site's charge is therefore shared
//! among it and its six neighbours, in proportion to the matter with a current that they hold. So all charge acts, and
//! a sliver of matter gets no great density.

use super::edges::Edges;
use super::oscillators::Oscillators;
use super::tables::add_scaled;
use crate::problem::Problem;

/// The weight of a site itself against each neighbour. With less, an alternating charge would change its sign.
const OWN_WEIGHT: f64 = 6.0;

/// The charge as one component of the current feels it. At a surface the three have unequal matter at a site.
struct Sharing {
    /// The sites with a current, and its beta / alpha.
    carriers: Vec<(usize, f64)>,
    /// The sites that can have charge, and 1 over the weighted matter among which it is shared.
    sharers: Vec<(usize, f64)>,
    density: Vec<f64>,
}

pub struct Charge {
    components: [Sharing; 3],
    /// The first edges along y and z.
    firsts: [u32; 2],
    /// ∫J dt on each edge.
    moved: Vec<f64>,
    /// At each site: the mean ρ, and that over the matter around it.
    mean: Vec<f64>,
    shared: Vec<f64>,
    /// The largest beta ρ / alpha so far. Beyond 1 the field drives the current the wrong way.
    pub depletion: f64,
}

fn blur(values: &[f64], site: usize, [x, y, z]: [usize; 3]) -> f64 {
    [x, y, z].iter().fold(OWN_WEIGHT * values[site], |sum, stride| sum + values[site - stride] + values[site + stride])
}

fn component_of(edge: u32, firsts: [u32; 2]) -> usize {
    usize::from(edge >= firsts[0]) + usize::from(edge >= firsts[1])
}

impl Charge {
    /// None if the grid has no nonlinear current.
    pub fn new(problem: &Problem, edges: &Edges, oscillators: &Oscillators) -> Option<Self> {
        let currents =
            || oscillators.with_current().filter_map(|(bank, _)| Some((bank, bank.part.material(problem).current?)));
        currents().find(|(_, current)| current.beta != 0.0)?;
        let count = edges.lattice.entries();
        let first =
            |component| edges.runs.iter().find(|run| run.component >= component).map_or(edges.count, |run| run.edge);
        let firsts = [first(1) as u32, first(2) as u32];
        let sharing = |component: usize| {
            let (mut carriers, mut matter) = (Vec::new(), vec![0.0; count]);
            for (bank, current) in currents() {
                let along =
                    bank.systems.clone().filter(|&system| component_of(oscillators.edges[system], firsts) == component);
                for (system, site) in
                    along.flat_map(|system| oscillators.sites[system].map(|site| (system, site as usize)))
                {
                    if matter[site] == 0.0 {
                        carriers.push((site, current.beta / current.alpha));
                    }
                    matter[site] += oscillators.weights[system] / 2.0;
                }
            }
            let around = edges.lattice.inner().map(|site| (site, blur(&matter, site, edges.lattice.strides)));
            let sharers = around.filter(|sharer| sharer.1 > 0.0).map(|(site, matter)| (site, 1.0 / matter)).collect();
            Sharing { carriers, sharers, density: vec![0.0; count] }
        };
        let [moved, mean, shared] = [edges.count, count, count].map(|length| vec![0.0; length]);
        Some(Self { components: [0, 1, 2].map(sharing), firsts, moved, mean, shared, depletion: 0.0 })
    }

    pub fn update(&mut self, edges: &Edges, oscillators: &Oscillators) {
        self.moved.fill(0.0);
        for (bank, term) in oscillators.with_current() {
            let systems =
                oscillators.edges[bank.systems.clone()].iter().zip(&oscillators.weights[bank.systems.clone()]);
            systems.zip(&term.now).for_each(|((&edge, weight), moved)| self.moved[edge as usize] += weight * moved);
        }
        self.mean.fill(0.0);
        for run in &edges.runs {
            let moved = &self.moved[run.edge..][..run.count];
            for (site, sign) in edges.lattice.ends(edges.family, run.component, run.entry).into_iter().zip([-1.0, 1.0])
            {
                add_scaled(&mut self.mean[site..], sign / edges.lattice.cell_size, moved);
            }
        }
        for Sharing { carriers, sharers, density } in &mut self.components {
            sharers.iter().for_each(|&(site, inverse)| self.shared[site] = self.mean[site] * inverse);
            for &(site, ratio) in carriers.iter() {
                density[site] = blur(&self.shared, site, edges.lattice.strides);
                self.depletion = self.depletion.max(ratio * density[site]);
            }
        }
    }

    /// ρ within the matter, on an edge and midway between two sites.
    #[inline(always)]
    pub fn density(&self, edge: u32, [lower, upper]: [u32; 2]) -> f64 {
        let density = &self.components[component_of(edge, self.firsts)].density;
        (density[lower as usize] + density[upper as usize]) / 2.0
    }
}
