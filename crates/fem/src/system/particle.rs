//! The mesh, matrices and surface quadrature of one kind of particle, which all its copies share.
//!
//! M is the particle's surface, and F the outer surface of the shell of cells around it.

use super::layers::Domain;
use super::terms::{self, AffineTerm, Support};
use crate::boundary::quadrature::SurfaceQuadrature;
use crate::boundary::tree::{ClusterTree, Compression};
use crate::problem::Boundary;
use crate::scene::Scene;
use oseen_elements::interpolation::FieldInterpolator;
use oseen_elements::space::{EdgeSpace, Face};
use oseen_elements::{surface::FaceQuadrature, volume::VolumeQuadrature};
use oseen_geometry::mirrors::subsets;
use oseen_mesh::Vec3;
use oseen_numerics::Result;
use oseen_numerics::dense::{Mat, MatRef};
use std::sync::OnceLock;

/// A face's width over the distance of its receivers, up to which the rule of the elements' own integrals is enough.
const USUAL_WIDTH: f64 = 1.9;
/// Gauss points along a face, past which the error estimate takes over.
const MOST_POINTS: f64 = 40.0;

/// About how many source coefficients M has for each of its unknowns: p, m, and the fewer of div p.
pub const SOURCES_PER_TRACE: f64 = 2.6;

/// The quadrature points of the meshed part of a surface, and a cluster tree of all their mirror images.
pub struct ClusteredSurface {
    pub quadrature: SurfaceQuadrature,
    pub tree: ClusterTree,
}

/// How a particle's own Robin data are found.
pub enum RobinData {
    /// They are zero, beyond a matched layer or on a far sphere.
    None,
    /// From matrices, which each sector integrates with these rules on M.
    Matrices(SurfaceQuadrature),
    /// By sums, at the points of F.
    Sums(ClusteredSurface),
}

/// A block of unknowns is a field of one parity on one particle. It holds the scattered field in the mesh and, if there
/// are other bodies, the trace on M of the field that they send. That trace is part of the former up to M, but not beyond.
pub struct ParticleOperator {
    pub space: EdgeSpace,
    pub rule: VolumeQuadrature,
    /// These two are as in [`Domain`].
    pub inner_cells: usize,
    pub reach: [f64; 2],
    pub affine_terms: Vec<AffineTerm>,
    /// M and F, with the rule of their own integrals.
    pub particle: FaceQuadrature,
    pub outer: FaceQuadrature,
    /// M, with the finer rules of the Green's integral.
    pub surface: ClusteredSurface,
    pub robin_data: RobinData,
    /// The reflections that make the whole particle.
    pub patches: Vec<usize>,
    /// The weights of the normal curl and of the tangential part in the projection that gives the trace, if there is one.
    pub trace_weights: Option<[f64; 2]>,
    interpolator: OnceLock<FieldInterpolator>,
}

/// Whether the Robin data of so many source coefficients and unknowns on F are kept as matrices.
pub fn has_matrices(sources: f64, outer: f64) -> bool {
    sources * outer <= 2e6
}

fn corners(space: &EdgeSpace, face: Face) -> Vec<Vec3> {
    space.face_vertices(face).iter().map(|&vertex| space.mesh.vertices[vertex]).collect()
}

fn width(corners: &[Vec3]) -> f64 {
    corners.iter().flat_map(|&a| corners.iter().map(move |&b| (a - b).length())).fold(0.0, f64::max)
}

/// Gauss points along a face whose receivers are at some distance.
fn points_for(space: &EdgeSpace, corners: &[Vec3], distance: f64) -> usize {
    let factor = (width(corners) / distance / USUAL_WIDTH).max(1.0);
    ((space.order + 1) as f64 * factor).round().min(MOST_POINTS) as usize
}

/// For each face of M, the points that the gap to F asks for.
fn points_toward_outer(space: &EdgeSpace) -> Vec<usize> {
    let mut outer: Vec<usize> = space.outer_faces.iter().flat_map(|&face| space.face_vertices(face).to_vec()).collect();
    outer.sort_unstable();
    outer.dedup();
    let gap =
        |&corner: &Vec3| outer.iter().map(|&v| (space.mesh.vertices[v] - corner).length()).fold(f64::MAX, f64::min);
    let points = |&face: &Face| {
        let corners = corners(space, face);
        points_for(space, &corners, corners.iter().map(gap).sum::<f64>() / corners.len() as f64)
    };
    space.particle_faces.iter().map(points).collect()
}

impl ParticleOperator {
    pub fn new(scene: &Scene, kind: usize, domain: Domain, order: usize, compression: Compression) -> Result<Self> {
        let Domain { mesh, inner_cells, stretch, reach } = domain;
        let space = EdgeSpace::new(mesh, order);
        let rule = VolumeQuadrature::new(&space);
        let mut affine_terms = terms::of_volume(&space, &rule, inner_cells, &stretch)?;

        let toward_outer = points_toward_outer(&space);
        let mut counts = toward_outer.clone();
        let most = counts.iter().copied().max().unwrap_or(order + 1);
        let particle = FaceQuadrature::new(&space, &space.particle_faces, -1.0, most);
        let outer = FaceQuadrature::new(&space, &space.outer_faces, 1.0, order + 1);
        affine_terms.push(AffineTerm { matrix: outer.tangential_gram(), support: Support::Outer, is_stiffness: false });
        for ((count, &face), points) in counts.iter_mut().zip(&particle.faces).zip(&particle.points) {
            let clearance = points.iter().map(|point| scene.clearance(kind, point.position)).fold(f64::MAX, f64::min);
            *count = points_for(&space, &corners(&space, face), clearance).max(*count);
        }
        // A thin layer of that depth has about the energy of the cells under M.
        let depth = scene.objects[kind].radius / (4 * order) as f64;
        let trace_weights = scene.is_coupled().then(|| [depth, depth * compression.band[0] * compression.band[1]]);
        affine_terms
            .extend(trace_weights.into_iter().flat_map(|weights| terms::of_trace(&particle, space.size, weights)));

        let patches: Vec<usize> = subsets(space.mesh.mirrors).collect();
        let surface = |surface: &FaceQuadrature, outward: f64, counts: &[usize], compression: Option<Compression>| {
            let quadrature = SurfaceQuadrature::new(&space, surface, outward, counts);
            ClusteredSurface { tree: ClusterTree::new(&quadrature.positions(), &patches, compression), quadrature }
        };
        let [sources, loads] = [&particle, &outer].map(|surface| surface.traces.unknowns.len() as f64);
        let robin_data = match scene.problem.method.boundary {
            Boundary::Rbci if has_matrices(SOURCES_PER_TRACE * sources, loads) => {
                RobinData::Matrices(SurfaceQuadrature::new(&space, &particle, -1.0, &toward_outer))
            }
            Boundary::Rbci => {
                let near = Compression { range: 0.0, ..compression };
                RobinData::Sums(surface(&outer, 1.0, &vec![order + 1; outer.faces.len()], Some(near)))
            }
            Boundary::Pml | Boundary::Absorbing => RobinData::None,
        };
        let is_compressed =
            scene.bodies.len() > 1 || compression.range.is_infinite() || matches!(robin_data, RobinData::Sums(_));
        let surface = surface(&particle, -1.0, &counts, is_compressed.then_some(compression));
        Ok(Self {
            space,
            rule,
            inner_cells,
            reach,
            affine_terms,
            particle,
            outer,
            surface,
            robin_data,
            patches,
            trace_weights,
            interpolator: OnceLock::new(),
        })
    }

    /// It is made when the field is first wanted near the particle.
    pub fn interpolator(&self) -> &FieldInterpolator {
        self.interpolator.get_or_init(|| FieldInterpolator::new(&self.space))
    }

    /// The unknowns of the trace, which follow those of the mesh.
    pub fn traces(&self) -> &[usize] {
        if self.trace_weights.is_some() { &self.particle.traces.unknowns } else { &[] }
    }

    /// The size of a block.
    pub fn size(&self) -> usize {
        self.space.size + self.traces().len()
    }

    /// The unknowns on F that take Robin data.
    fn robin_rows(&self) -> &[usize] {
        if matches!(self.robin_data, RobinData::None) { &[] } else { &self.outer.traces.unknowns }
    }

    /// The rows of a block that the Green's integral loads: on F, on M, and those of the trace.
    pub fn boundary_rows(&self) -> Vec<usize> {
        self.robin_rows().iter().chain(self.traces()).copied().chain(self.space.size..self.size()).collect()
    }

    /// The particle's own scattered field in the shell.
    pub fn own_field(&self, block: MatRef<'_, f64>) -> Mat<f64> {
        let mut own = block.subrows(0, self.space.size).to_owned();
        for index in 0..own.ncols() {
            for (place, &row) in self.traces().iter().enumerate() {
                own[(row, index)] -= block[(self.space.size + place, index)];
            }
        }
        own
    }

    /// Stiffness and mass of the shell.
    pub fn shell(&self) -> &[AffineTerm] {
        &self.affine_terms[2 * self.space.mesh.shell..][..2]
    }
}
