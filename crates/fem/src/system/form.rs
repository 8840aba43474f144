//! All that equal particles share: the mesh, its matrices, and the points on its surfaces.

use super::layers::Domain;
use super::pieces::{self, Piece, Place};
use crate::boundary::cloud::Cloud;
use crate::boundary::tree::{Compression, Tree};
use crate::elements::space::{Face, Space};
use crate::elements::{surface::Surface, volume::VolumeRule};
use crate::problem::Boundary;
use crate::scene::Scene;
use oseen_mesh::Vec3;
use oseen_mesh::planes::subsets;
use oseen_numerics::Result;
use oseen_numerics::dense::{Mat, MatRef};

/// A face's width over the distance of its receivers, up to which the rule of the elements' own integrals is enough.
const USUAL_WIDTH: f64 = 1.9;
/// Gauss points along a face, past which the error estimate takes over.
const MOST_POINTS: f64 = 40.0;

/// About how many source coefficients M has for each of its unknowns: p, m, and the fewer of div p.
pub const SOURCES_PER_TRACE: f64 = 2.6;

/// A surface as points: those of the meshed part, and a tree of all their mirror images.
pub struct Skin {
    pub cloud: Cloud,
    pub tree: Tree,
}

/// How a particle's own Robin data are found.
pub enum Closure {
    /// They are zero, beyond a matched layer or on a far sphere.
    None,
    /// From matrices, which each sector holds.
    Matrices,
    /// By sums, at the points of F.
    Sums(Skin),
}

/// A block of unknowns is a field of one parity on one particle. It holds the scattered field in the mesh and, if there
/// are other bodies, the trace on M of the field that they send. That trace is part of the former up to M, but not beyond.
pub struct Form {
    pub space: Space,
    pub rule: VolumeRule,
    pub inner_cells: usize,
    pub reach: [f64; 2],
    pub pieces: Vec<Piece>,
    pub particle: Surface,
    pub outer: Surface,
    pub skin: Skin,
    pub closure: Closure,
    /// The reflections that make the whole particle.
    pub patches: Vec<usize>,
    /// The weights of the normal curl and of the tangential part in the projection that gives the trace, if there is one.
    pub trace_weights: Option<[f64; 2]>,
}

/// Whether the Robin data of so many source coefficients and unknowns on F are kept as matrices.
pub fn has_matrices(sources: f64, outer: f64) -> bool {
    sources * outer <= 2e6
}

fn corners(space: &Space, face: Face) -> Vec<Vec3> {
    space.face_vertices(face).iter().map(|&vertex| space.mesh.vertices[vertex]).collect()
}

fn width(corners: &[Vec3]) -> f64 {
    corners.iter().flat_map(|&a| corners.iter().map(move |&b| (a - b).length())).fold(0.0, f64::max)
}

/// Gauss points along a face whose receivers are at some distance.
fn points_for(space: &Space, corners: &[Vec3], distance: f64) -> usize {
    let factor = (width(corners) / distance / USUAL_WIDTH).max(1.0);
    ((space.order + 1) as f64 * factor).round().min(MOST_POINTS) as usize
}

/// For each face of M, the points that the gap to F asks for.
fn points_toward_outer(space: &Space) -> Vec<usize> {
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

impl Form {
    pub fn new(scene: &Scene, kind: usize, (domain, order): (Domain, usize), compression: Compression) -> Result<Self> {
        let Domain { mesh, inner_cells, stretch, reach } = domain;
        let space = Space::new(mesh, order);
        let rule = VolumeRule::new(&space);
        let mut pieces = pieces::of_volume(&space, &rule, (inner_cells, &stretch))?;

        let mut counts = points_toward_outer(&space);
        let most = counts.iter().copied().max().unwrap_or(order + 1);
        let particle = Surface::new(&space, &space.particle_faces, -1.0, most);
        let outer = Surface::new(&space, &space.outer_faces, 1.0, most);
        pieces.push(Piece { term: outer.tangential_gram(), place: Place::Outer, is_stiffness: false });
        for ((count, &face), points) in counts.iter_mut().zip(&particle.faces).zip(&particle.points) {
            let clearance = points.iter().map(|point| scene.clearance(kind, point.position)).fold(f64::MAX, f64::min);
            *count = points_for(&space, &corners(&space, face), clearance).max(*count);
        }
        // A thin layer of that depth has about the energy of the cells under M.
        let depth = scene.objects[kind].radius / (4 * order) as f64;
        let trace_weights = scene.is_coupled().then(|| [depth, depth * compression.band[0] * compression.band[1]]);
        pieces.extend(trace_weights.into_iter().flat_map(|weights| pieces::of_trace(&particle, space.size, weights)));

        let patches: Vec<usize> = subsets(space.mesh.mirrors).collect();
        let skin = |surface: &Surface, outward: f64, counts: &[usize], compression: Option<Compression>| {
            let cloud = Cloud::new(&space, surface, outward, counts);
            Skin { tree: Tree::new(&cloud.positions(), &patches, compression), cloud }
        };
        let [sources, loads] = [&particle, &outer].map(|surface| surface.traces.unknowns.len() as f64);
        let closure = match scene.problem.method.boundary {
            Boundary::Rbci if has_matrices(SOURCES_PER_TRACE * sources, loads) => Closure::Matrices,
            Boundary::Rbci => {
                let near = Compression { range: 0.0, ..compression };
                Closure::Sums(skin(&outer, 1.0, &vec![most; outer.faces.len()], Some(near)))
            }
            Boundary::Pml | Boundary::Absorbing => Closure::None,
        };
        let is_compressed = scene.bodies.len() > 1 || matches!(closure, Closure::Sums(_));
        let skin = skin(&particle, -1.0, &counts, is_compressed.then_some(compression));
        Ok(Self { space, rule, inner_cells, reach, pieces, particle, outer, skin, closure, patches, trace_weights })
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
        if matches!(self.closure, Closure::None) { &[] } else { &self.outer.traces.unknowns }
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
    pub fn shell(&self) -> &[Piece] {
        &self.pieces[2 * self.space.mesh.shell..][..2]
    }
}
