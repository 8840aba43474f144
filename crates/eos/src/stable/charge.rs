//! The charge that the currents have moved, ρ = −∇·∫J dt, which makes them nonlinear.
//!
//! Most of it gathers at surfaces, where it straddles full, cut and empty sites. Each site's charge is therefore shared
//! among it and its six neighbours, in proportion to the matter with a current that they hold. So all charge acts, and
//! a sliver of matter gets no great density.

use super::edges::Edges;
use super::nodes::add_scaled;
use super::oscillators::Oscillators;
use crate::problem::Problem;

/// The weight of a site itself against each neighbour. With less, an alternating charge would change its sign.
const OWN_WEIGHT: f64 = 6.0;

pub struct Charge {
    /// The sites with a current, and its beta / alpha.
    carriers: Vec<(usize, f64)>,
    /// The sites that can have charge, and 1 over the weighted matter among which it is shared.
    sharers: Vec<(usize, f64)>,
    /// ∫J dt on each edge.
    moved: Vec<f64>,
    shared: Vec<f64>,
    density: Vec<f64>,
    /// The largest beta ρ / alpha so far. Beyond 1 the field drives the current the wrong way.
    pub depletion: f64,
}

fn blur(values: &[f64], site: usize, [x, y, z]: [usize; 3]) -> f64 {
    [x, y, z].iter().fold(OWN_WEIGHT * values[site], |sum, stride| sum + values[site - stride] + values[site + stride])
}

impl Charge {
    /// None if the grid has no nonlinear current.
    pub fn new(problem: &Problem, edges: &Edges, oscillators: &Oscillators) -> Option<Self> {
        let currents =
            || oscillators.with_current().filter_map(|(bank, _)| Some((bank, bank.part.material(problem).current?)));
        currents().find(|(_, current)| current.beta != 0.0)?;
        let count = edges.lattice.entries();
        let (mut carriers, mut matter) = (Vec::new(), vec![0.0; count]);
        for (bank, current) in currents() {
            for (system, end) in bank.systems.clone().flat_map(|system| [(system, 0), (system, 1)]) {
                let site = oscillators.sites[system][end] as usize;
                if matter[site] == 0.0 {
                    carriers.push((site, current.beta / current.alpha));
                }
                // A site has three edges, and an edge two ends.
                matter[site] += oscillators.weights[system] / 6.0;
            }
        }
        let strides = edges.lattice.strides;
        let around = edges.lattice.inner().map(|site| (site, blur(&matter, site, strides)));
        let sharers = around.filter(|sharer| sharer.1 > 0.0).map(|(site, matter)| (site, 1.0 / matter)).collect();
        let [shared, density] = [(); 2].map(|()| vec![0.0; count]);
        Some(Self { carriers, sharers, moved: vec![0.0; edges.count], shared, density, depletion: 0.0 })
    }

    pub fn update(&mut self, edges: &Edges, oscillators: &Oscillators) {
        self.moved.fill(0.0);
        for (bank, term) in oscillators.with_current() {
            let systems =
                oscillators.edges[bank.systems.clone()].iter().zip(&oscillators.weights[bank.systems.clone()]);
            systems.zip(&term.now).for_each(|((&edge, weight), moved)| self.moved[edge as usize] += weight * moved);
        }
        self.sharers.iter().for_each(|&(site, _)| self.shared[site] = 0.0);
        for run in &edges.runs {
            let moved = &self.moved[run.edge..][..run.count];
            for (site, sign) in edges.lattice.ends(edges.family, run.component, run.entry).into_iter().zip([-1.0, 1.0])
            {
                add_scaled(&mut self.shared[site..], sign / edges.lattice.cell_size, moved);
            }
        }
        self.sharers.iter().for_each(|&(site, inverse)| self.shared[site] *= inverse);
        for &(site, ratio) in &self.carriers {
            self.density[site] = blur(&self.shared, site, edges.lattice.strides);
            self.depletion = self.depletion.max(ratio * self.density[site]);
        }
    }

    /// ρ within the matter, midway between two sites.
    #[inline(always)]
    pub fn density(&self, [lower, upper]: [u32; 2]) -> f64 {
        (self.density[lower as usize] + self.density[upper as usize]) / 2.0
    }
}
