//! The jobs of one mesh and order, with their sizes, found before any matrix exists.

use super::excess::{Excess, MOST_CELLS};
use crate::job::Job;
use crate::problem::{Boundary, Solver};
use crate::scene::Scene;
use crate::sweep::{batch, is_small};
use crate::symmetry::Parity;
use crate::system::particle::{SOURCES_PER_TRACE, has_matrices};
use crate::system::{band, knots, layers::Domain, sector::free_entities};
use oseen_adapt::control::Level;
use oseen_elements::space::{EdgeSpace, Face};
use oseen_elements::tetrahedron::{TETRAHEDRON, counts};
use oseen_numerics::Result;
use oseen_numerics::sort::StableSort;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// Every vector of the reduced basis is radiated at every knot, so a band of wavelengths that needs more is halved.
const MOST_KNOTS: usize = 16;
/// The size of the reduced basis, which is as large as [`BASIS_BYTES`] allow.
const VECTORS: RangeInclusive<f64> = 16.0..=200.0;
const BASIS_BYTES: f64 = 1e9;

/// The indices of the wavelengths at which each parity is to be solved.
pub type Wanted = BTreeMap<Parity, Vec<usize>>;

/// The jobs, or else what one of them would need beyond a limit.
pub type Affordable = std::result::Result<Vec<Job>, Excess>;

/// Bytes of the element matrices and the quadrature tables, given a cell's rotational functions and all its functions.
fn element_bytes(cells: f64, order: usize, (rotational, all): (usize, usize)) -> f64 {
    8.0 * cells * (rotational * rotational + all * all) as f64 + 5.0 * 24.0 * all as f64 * (order as f64 + 1.0).powi(3)
}

/// The sizes of one kind of particle.
struct Sizes {
    space: EdgeSpace,
    reach: [f64; 2],
    /// Unknowns on the particle's surface and on the outer one, and complex entries during a factorisation.
    traces: f64,
    outer: f64,
    factors: f64,
}

impl Sizes {
    fn new(scene: &Scene, kind: usize, level: Level, samples: &[usize]) -> Result<Self> {
        let Domain { mesh, reach, .. } = Domain::new(scene, kind, level, 1, band(scene, samples))?;
        let (space, method) = (EdgeSpace::new(mesh, level.order), scene.problem.method);
        let on = |faces: &[Face]| {
            let mut chosen = vec![false; space.entities.len()];
            faces.iter().flat_map(|&face| space.face_entities(face)).for_each(|entity| chosen[entity] = true);
            space.mask(&chosen).iter().sum::<f64>()
        };
        let (traces, outer) =
            (on(&space.particle_faces), on(&space.outer_faces) * f64::from(method.boundary == Boundary::Rbci));
        // COCG factorises only the Whitney functions and the diagonal blocks.
        let is_kept = |vertices: usize| method.solver == Solver::Direct || vertices == 2;
        let kept: Vec<bool> = space.entities.iter().map(|entity| is_kept(entity.vertices.len())).collect();
        let entries = space.cell_pattern(0..space.mesh.cells.len(), &kept).peak_entries();
        let blocks: usize = space.entities.iter().map(|entity| entity.unknowns.len().pow(2)).sum();
        let factors = if method.solver == Solver::Direct {
            entries
        } else {
            entries / (level.order * level.order) as f64 + blocks as f64
        };
        Ok(Self { space, reach, traces, outer, factors })
    }
}

/// Runs of wavelengths that each need few enough knots.
fn bands(scene: &Scene, reaches: &[[f64; 2]], samples: &[usize], tolerance: f64) -> Vec<Vec<usize>> {
    if knots(scene, reaches, samples, tolerance).points.len() <= MOST_KNOTS {
        return vec![samples.to_vec()];
    }
    let mut sorted = samples.to_vec();
    sorted.stable_sort_by(|&a, &b| scene.problem.wavenumber(a).total_cmp(&scene.problem.wavenumber(b)));
    sorted.chunks(samples.len().div_ceil(2)).flat_map(|half| bands(scene, reaches, half, tolerance)).collect()
}

/// Fills in the sizes of a job.
fn measured(scene: &Scene, kinds: &[Sizes], mut job: Job) -> Job {
    let reaches: Vec<_> = kinds.iter().map(|kind| kind.reach).collect();
    let parts = 2.0 * knots(scene, &reaches, &job.samples, job.tolerance).points.len() as f64;
    let (coupled, mut sectors) = (f64::from(scene.is_coupled()), Vec::new());
    let (mut size, mut boundary, mut sources) = (0.0, 0.0, 0.0);
    let originals = scene.originals();
    for body in scene.bodies.iter().enumerate().filter(|(index, _)| originals[*index].0 == *index).map(|pair| pair.1) {
        let Sizes { space, traces, outer, .. } = &kinds[body.kind];
        job.cells += space.mesh.cells.len();
        for parity in scene.parities_of(body, job.parity) {
            job.unknowns +=
                space.mask(&free_entities(&scene.objects[body.kind], space, parity)).iter().sum::<f64>() as usize;
            size += space.size as f64 + coupled * traces;
            boundary += outer + 2.0 * coupled * traces;
            sources += SOURCES_PER_TRACE * traces;
            sectors.extend((!sectors.contains(&(body.kind, parity))).then_some((body.kind, parity)));
        }
    }
    let layers = if scene.problem.method.boundary == Boundary::Pml { 3.0 } else { 1.0 };
    let elements = |Sizes { space, .. }: &Sizes| {
        element_bytes(layers * space.mesh.cells.len() as f64, job.order, space.cell_functions())
    };
    if !is_small(size as usize) {
        job.side_by_side = 1;
    }
    let sector = |&(kind, _): &(usize, Parity)| {
        let Sizes { traces, outer, factors, .. } = kinds[kind];
        let sources = SOURCES_PER_TRACE * traces;
        let entries = if has_matrices(sources, outer) { sources * outer } else { 0.0 };
        job.side_by_side as f64 * 16.0 * (factors + entries) + 16.0 * entries * parts
    };
    let per_vector = 8.0 * (5.0 * size + parts * boundary + 2.0 * sources);
    let most_vectors = (BASIS_BYTES / per_vector).clamp(*VECTORS.start(), *VECTORS.end());
    let vectors = (most_vectors + 8.0).min(8.0 * job.samples.len() as f64) + parts * scene.excitations.len() as f64;
    // A batch of fields with their sources at every point, and the basis of GMRES.
    let working =
        16.0 * batch(size as usize).min(job.samples.len()) as f64 * (10.0 * size + 200.0 * sources) + 1000.0 * boundary;
    // Three complex components at each probe and wavelength, in a few copies.
    let fields = scene.excitations.len() * (1 + usize::from(scene.problem.magnetic));
    let probes = 200.0 * (job.samples.len() * scene.problem.probes.len() * fields) as f64;
    job.bytes = kinds.iter().map(elements).chain(sectors.iter().map(sector)).sum::<f64>()
        + vectors * per_vector
        + working
        + probes;
    Job { most_vectors: most_vectors as usize, ..job }
}

/// One job for each wanted parity and each band of wavelengths.
pub fn jobs(scene: &Scene, level: Level, wanted: &Wanted, tolerance: f64, memory_limit: f64) -> Result<Affordable> {
    let Level { refinement, order } = level;
    let cells: f64 = scene.objects.iter().map(|object| object.cell_count(refinement)).sum();
    if cells > MOST_CELLS {
        return Ok(Err(Excess::Cells(cells)));
    }
    let functions =
        TETRAHEDRON.iter().map(|entity| counts(order, entity.len())).fold((0, 0), |a, b| (a.0 + b.0, a.1 + b.0 + b.1));
    let least = element_bytes(cells, order, functions);
    if least > memory_limit {
        return Ok(Err(Excess::Bytes(least)));
    }
    let all: Vec<usize> = wanted.values().flatten().copied().collect();
    let sizes = |kind: usize| Sizes::new(scene, kind, level, &all);
    let kinds = (0..scene.objects.len()).map(sizes).collect::<Result<Vec<_>>>()?;
    let reaches: Vec<_> = kinds.iter().map(|kind| kind.reach).collect();
    let mut jobs = Vec::new();
    for (&parity, samples) in wanted {
        for samples in bands(scene, &reaches, samples, tolerance) {
            let job = Job {
                refinement,
                order,
                parity,
                samples,
                tolerance,
                most_vectors: 0,
                side_by_side: 1,
                predecessor: None,
                is_candidate: false,
                cells: 0,
                unknowns: 0,
                bytes: 0.0,
            };
            let paired = measured(scene, &kinds, Job { side_by_side: job.samples.len().min(2), ..job.clone() });
            let job = if paired.bytes > memory_limit { measured(scene, &kinds, job) } else { paired };
            if job.bytes > memory_limit {
                return Ok(Err(Excess::Bytes(job.bytes)));
            }
            jobs.push(job);
        }
    }
    Ok(Ok(jobs))
}
