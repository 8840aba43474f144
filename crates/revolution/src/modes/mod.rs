//! The quasinormal modes of bodies of revolution, by [`oseen_adapt::poles`]. Each azimuthal order m is a sector, and m = 0 is
//! two: the fields in the meridian plane, and those around the axis.

pub mod materials;
mod operator;
mod reading;
mod surfaces;

use crate::exterior::Exterior;
use crate::layout::Layout;
use crate::outgoing::SphericalBoundary;
use crate::problem::Problem;
use crate::regularity::Regularity;
use crate::scene::{Scene, SpectralPoint};
use crate::space::{Family, Space, cell_functions};
use crate::system::MeridianSystem;
use materials::{Continuation, Materials};
use operator::MeridianOperator;
use oseen_adapt::control::Level;
use oseen_adapt::estimate::Convergence;
use oseen_adapt::poles::endless::Hole;
use oseen_adapt::poles::modes::Modes;
use oseen_adapt::poles::resonator::{Job, Reading, Resonator, Search, Spectrum};
use oseen_adapt::poles::subspace::{MOST_VECTORS, find_poles};
use oseen_adapt::poles::track::find_modes;
use oseen_fem::accuracy::Excess;
use oseen_geometry::Vec3;
use oseen_numerics::error::beyond_limit;
use oseen_numerics::{Code, Complex64, Error, Monitor, Result, parallel};
pub use reading::PINCHED;
use reading::Reader;
use serde::Deserialize;
use std::f64::consts::TAU;

const HIGHEST_ORDER: usize = 10;
const MOST_AZIMUTHAL_ORDERS: usize = 200;
/// Sectors that are searched side by side.
const AT_ONCE: usize = 8;

#[oseen_numerics::wire("ModeRequest")]
#[derive(Deserialize)]
pub struct Request {
    /// Its wavelengths span the band, and serve only to size the mesh.
    pub problem: Problem,
    pub materials: Materials,
    pub search: Search,
}

struct Bodies<'a> {
    scene: &'a Scene<'a>,
    search: &'a Search,
    continuation: Continuation<'a>,
    samples: Vec<SpectralPoint>,
    regularity: Regularity,
    holes: Vec<Hole>,
    /// The highest m at which a mode is expected.
    highest: usize,
}

/// The azimuthal order of a sector, and its functions.
fn symmetry(sector: usize) -> (usize, Family) {
    match sector {
        0 => (0, Family::Edge),
        1 => (0, Family::Nodal),
        _ => (sector - 1, Family::Both),
    }
}

fn first_order(tolerance: f64) -> usize {
    ((-0.5 - 0.6 * tolerance.log10()).ceil() as usize).clamp(3, 6)
}

impl Bodies<'_> {
    /// An estimate of the memory of one sector: its matrices, factors, and basis with its images.
    fn bytes(cells: usize, order: usize) -> f64 {
        let (cells, functions) = (cells as f64, cell_functions(order) as f64);
        cells * (36.0 * functions * functions + 128.0 * (order * order) as f64 * cells.log2())
            + 40.0 * cells * functions * MOST_VECTORS as f64
    }
}

impl Resonator for Bodies<'_> {
    fn orders(&self) -> [usize; 2] {
        [first_order(self.search.tolerance), HIGHEST_ORDER]
    }

    fn sectors(&self) -> [usize; 2] {
        [self.highest + 2, MOST_AZIMUTHAL_ORDERS + 2]
    }

    fn copies(&self, sector: usize) -> usize {
        if symmetry(sector).0 == 0 { 1 } else { 2 }
    }

    fn holes(&self) -> Vec<Hole> {
        self.holes.clone()
    }

    fn convergence(&self, k: Complex64) -> Convergence {
        let distance = |it: &&SpectralPoint| (it.wavelength - TAU / k.re).abs();
        let nearest = self.samples.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
        self.regularity.cautious_convergence(nearest.expect("a band has samples"))
    }

    fn solve(&self, order: usize, jobs: &[Job], reading: Reading) -> Result<Vec<Spectrum>> {
        let (scene, count) = (self.scene, if let Reading::Fields(count) = reading { count } else { 0 });
        let points: Vec<Vec3> = self.search.points[..count].iter().map(|&it| Vec3(it)).collect();
        let in_plane: Vec<_> = points.iter().map(|&point| scene.meridian_point(point).0).collect();
        let mut layout = Layout::new(scene, &self.samples, Level { refinement: 0, order }, &in_plane)?;
        if let Exterior::Ball(ball) = &mut layout.exterior {
            // A mode whose own wave were left out would lose nothing.
            let along = surfaces::densest(scene, &self.samples) * scene.circumsphere().1;
            ball.degree = ball.degree.max(symmetry(jobs[jobs.len() - 1].0).0.max(along as usize) + 2);
        }
        let (bytes, limit) = (Self::bytes(layout.mesh.cells.len(), order), self.search.memory_limit);
        if bytes > limit && order <= self.orders()[0] + 2 {
            let remedy = "Check that sizes are in nanometres, move the band to longer wavelengths, keep probes near the particles";
            return Err(Excess::Bytes(bytes).refusal("search", remedy, limit));
        } else if bytes > limit {
            return Err(Error::new(Code::TooLarge, Excess::Bytes(bytes).obstacle(limit)));
        }
        let space = &Space::new(&layout, order);
        let boundary = layout.exterior.ball().map(|ball| SphericalBoundary::new(ball, space));
        let reader = Reader::new(scene, &layout, space, &points, self.search.probes);
        let spectrum = |(sector, tiles): &Job| {
            let (m, family) = symmetry(*sector);
            let system = MeridianSystem::new(scene, &layout, space, boundary.as_ref(), m, family);
            let operator = MeridianOperator::new(system, &self.continuation, &self.samples);
            let poles = find_poles(&operator, tiles, self.search.accuracy())?;
            let candidates = poles.poles.iter().map(|pole| reader.candidate(&operator, pole, reading)).collect();
            Ok(Spectrum::new(&poles, space.size, order, candidates))
        };
        let mut all = Vec::new();
        for some in jobs.chunks(((limit / bytes) as usize).min(AT_ONCE)) {
            all.extend(parallel::try_map(some, spectrum)?);
        }
        Ok(all)
    }
}

/// The inner error is a clause that says why there is no common axis. Sector 0 has m = 0 and E in the meridian plane, sector 1
/// has m = 0 and E around the axis, and each later one has m one less than its number.
pub fn resonances(request: &Request, monitor: &dyn Monitor) -> Result<Result<Modes>> {
    let (Request { problem, materials, search }, window) = (request, request.search.window());
    let scene = match Scene::new(problem)? {
        Ok(scene) => &Scene { damping: window.slope[1], ..scene },
        Err(fault) => return Ok(Err(fault)),
    };
    let samples: Vec<_> = (0..problem.wavelengths.len()).map(|index| scene.sample(index)).collect();
    let layout = Layout::new(scene, &samples, Level { refinement: 0, order: first_order(search.tolerance) }, &[])?;
    let continuation = Continuation::new(materials, 0..scene.fillings.len(), scene.sample(0));
    let holes = surfaces::holes(&layout, &continuation, window);
    let dielectric = surfaces::densest(scene, &samples) * scene.bounds()[1].re;
    let highest = dielectric.max(surfaces::highest_plasmon(scene, &layout, &continuation, window)) + 1.0;
    if highest > MOST_AZIMUTHAL_ORDERS as f64 {
        let needs = beyond_limit(highest, "azimuthal orders", MOST_AZIMUTHAL_ORDERS as f64);
        let remedy = "Check that sizes are in nanometres, or move the band to longer wavelengths";
        return Err(Error::new(Code::TooLarge, format!("the search needs {needs}. {remedy}.")));
    }
    let (regularity, highest) = (Regularity::of(&layout), highest as usize);
    find_modes(&Bodies { scene, search, continuation, samples, regularity, holes, highest }, search, monitor).map(Ok)
}
