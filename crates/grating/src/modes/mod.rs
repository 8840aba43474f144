//! The quasinormal modes of a grating or a lattice at one Bloch vector, by [`oseen_adapt::poles`]. Each parity under the
//! mirrors of the cell is a sector. One slab holds the whole pattern, and what lies beyond its two ports is exact.

mod exterior;
mod operator;
mod reading;

use crate::accuracy::discretise;
use crate::cell::Cell;
use crate::estimate::convergence;
use crate::model::Orders;
use crate::obstacle::{excess_memory, excess_work};
use crate::probes::Probes;
use crate::system::Plan;
use crate::system::unlit::UnlitSector;
use exterior::Exterior;
use operator::CellOperator;
use oseen_adapt::estimate::Convergence;
use oseen_adapt::poles::dispersion::{Dispersion, zero_near};
use oseen_adapt::poles::endless::{self, Hole, Interface};
use oseen_adapt::poles::modes::Modes;
use oseen_adapt::poles::resonator::{Job, Reading, Resonator, Search, Spectrum};
use oseen_adapt::poles::subspace::{MOST_VECTORS, find_poles};
use oseen_adapt::poles::track::find_modes;
use oseen_geometry::mirrors::subsets;
use oseen_mesh::Vec3;
use oseen_numerics::{Complex64, Monitor, Result, parallel};
use oseen_stack::problem::Problem;
use reading::Reader;
use serde::Deserialize;
use std::collections::BTreeMap;

/// Of a lattice, and of a grating.
const HIGHEST_ORDERS: [usize; 2] = [8, 10];

#[oseen_numerics::wire("ModeRequest")]
#[derive(Deserialize)]
pub struct Request {
    /// Its wavelengths span the band, and serve only to size the mesh. Its light has the Bloch vector, and both polarisations.
    pub problem: Problem,
    /// For each of the problem's. `None` is a perfect conductor.
    pub materials: Vec<Option<Dispersion>>,
    pub search: Search,
}

struct Pattern<'a> {
    cell: &'a Cell<'a>,
    materials: &'a [Option<Dispersion>],
    search: &'a Search,
    /// For each sector, the mirrors under which it is odd.
    parities: Vec<usize>,
}

impl Resonator for Pattern<'_> {
    fn orders(&self) -> [usize; 2] {
        [2 + usize::from(self.search.tolerance < 1e-5), HIGHEST_ORDERS[usize::from(self.cell.is_grating())]]
    }

    fn sectors(&self) -> [usize; 2] {
        [self.parities.len(); 2]
    }

    fn holes(&self) -> Vec<Hole> {
        let (cell, problem, mut pairs) = (self.cell, self.cell.problem, BTreeMap::new());
        let layers = problem.layers.iter().filter(|layer| layer.thickness > 0.0).map(|layer| layer.material);
        let flat: Vec<usize> = [problem.above].into_iter().chain(layers).chain([problem.below]).collect();
        pairs.extend(flat.windows(2).map(|pair| ([pair[0], pair[1]], 0.0)));
        for body in &cell.bodies {
            // The edges of a hole in a layer also part that layer from those above and below it.
            let ([host, above, below], sharpness) =
                (cell.media_around(body), if body.has_edges() { endless::RIGHT_ANGLE } else { 0.0 });
            for pair in
                [[body.material, host], [body.material, above], [body.material, below], [host, above], [host, below]]
            {
                pairs.entry(pair).and_modify(|it| *it = f64::max(*it, sharpness)).or_insert(sharpness);
            }
        }
        let of = |material: usize| problem.principal(material).filter_map(|it| self.materials[it].as_ref());
        let of_pair = |([a, b], sharpness): ([usize; 2], f64)| {
            of(a).flat_map(move |a| of(b).map(move |b| Interface { materials: [a, b], sharpness }))
        };
        let interfaces: Vec<_> = pairs.into_iter().filter(|([a, b], _)| a != b).flat_map(of_pair).collect();
        endless::holes(&self.materials.iter().flatten().collect::<Vec<_>>(), &interfaces, self.search.window())
    }

    /// Where a harmonic grazes one of the half-spaces.
    fn cuts(&self) -> Vec<f64> {
        let (problem, window, mut all) = (self.cell.problem, self.search.window(), Vec::new());
        for material in [problem.above, problem.below] {
            let radius = 1.2 * self.cell.wavenumber_in(material) + problem.harmonic(0, [0, 0]).length();
            let Some(own) = &self.materials[material] else { continue };
            for q in problem.orders_within(radius).into_iter().map(|order| problem.harmonic(0, order).length()) {
                let zeros = window.real.map(|start| zero_near(|k| k * k * own.eps(k) * own.mu - q * q, start.into()));
                all.extend(zeros.into_iter().flatten().map(|k| k.re));
            }
        }
        all
    }

    fn convergence(&self, _: Complex64) -> Convergence {
        convergence(self.cell).at_least(Convergence::DIELECTRIC_EDGE)
    }

    fn solve(&self, order: usize, jobs: &[Job], reading: Reading) -> Result<Vec<Spectrum>> {
        let (cell, count) = (self.cell, if let Reading::Fields(count) = reading { count } else { 0 });
        let points: Vec<Vec3> = self.search.points[..count].iter().map(|&it| Vec3(it)).collect();
        let slabs = &[cell.one_slab(points.iter().map(|point| point[2]))?];
        let (mesh, nepers) = discretise(cell, slabs, Orders { solved: order - 1, all: order })?;
        let parities: Vec<usize> = jobs.iter().map(|job| self.parities[job.0]).collect();
        let plan = Plan::new(cell, slabs, mesh.skeleton(), Vec::new(), nepers)?;
        let plan = &plan.unlit(mesh.skeleton(), &parities, cell.samples().len() / 2);
        let (unknowns, limit) = (plan.unknowns(), self.search.memory_limit);
        let per_point = 24.0 * (mesh.skeleton().entries / mesh.skeleton().elements.len() as f64).sqrt();
        let bytes = plan.bytes() + 60.0 * (MOST_VECTORS * mesh.skeleton().size()) as f64 + per_point * count as f64;
        let too_slow = excess_work(unknowns, plan.work(), order).filter(|_| order > self.orders()[0] + 2 && count == 0);
        excess_memory(unknowns, bytes, order, limit).or(too_slow).map_or(Ok(()), Err)?;
        let (model, mesh) = (&mesh.model(plan.highest_wavenumber())?, mesh.as_ref());
        let (probes, materials) = (&Probes::at(cell, slabs, mesh, &points), self.materials);
        let exteriors =
            &[false, true].map(|is_below| Exterior::new(cell.problem, materials, slabs[0].depths(), is_below));
        let reader = Reader { cell, materials, slabs, mesh, order, probes, first_grid: Default::default() };
        let spectrum = |&index: &usize| {
            let operator = CellOperator::new(cell, materials, UnlitSector::new(plan, index, model, probes), exteriors);
            let poles = find_poles(&operator, &jobs[index].1, self.search.accuracy())?;
            let candidates = poles.poles.iter().map(|pole| reader.candidate(&operator, pole, reading)).collect();
            Ok(Spectrum::new(&poles, unknowns, order, candidates))
        };
        let mut all = Vec::new();
        for some in Vec::from_iter(0..jobs.len()).chunks((limit / bytes) as usize) {
            all.extend(parallel::try_map(some, spectrum)?);
        }
        Ok(all)
    }
}

/// The modes, and the mirrors of the cell as bits: 1 for x, and 2 for y. The sectors of a mode are given as the mirrors R under
/// which `E(R x) = -R E(x)`.
pub fn resonances(request: Request, monitor: &dyn Monitor) -> Result<(Modes, usize)> {
    let Request { problem, materials, search } = request;
    let cell = &Cell::new(&problem);
    // It refuses a period with too many harmonics, before their branch points are sought.
    crate::system::ports::Ports::new(cell, &[cell.one_slab([].into_iter())?], 0.0)?;
    let pattern = Pattern { cell, materials: &materials, search: &search, parities: subsets(cell.mirrors).collect() };
    let mut found = find_modes(&pattern, &search, monitor)?;
    found.modes.iter_mut().flat_map(|mode| &mut mode.sectors).for_each(|sector| *sector = pattern.parities[*sector]);
    Ok((found, cell.mirrors))
}
