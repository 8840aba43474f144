//! What all orders and parities share of a mesh: its edges and faces, and what fills each cell.

use crate::scene::Scene;
use crate::singular::SingularMap;
use oseen_elements::space::{EdgeSpace, Entity};
use oseen_fem::symmetry::Parity;
use oseen_geometry::Vec3;
use oseen_mesh::Mesh;
use oseen_mesh::lagrange::nodes;
use oseen_mesher::GradedMesh;
use oseen_revolution::scene::Region;
use std::collections::BTreeSet;

/// Where a cell's interior is among its entities.
pub const INTERIOR: usize = 10;
/// The edges of each face, among a cell's entities.
pub const EDGES_OF_FACES: [[usize; 3]; 4] = [[3, 4, 5], [1, 2, 5], [0, 2, 4], [0, 1, 3]];

pub struct Topology {
    pub graded: GradedMesh,
    /// Edges, faces and cells' interiors, and those of each cell.
    pub entities: Vec<Entity>,
    pub cell_entities: Vec<Vec<usize>>,
    /// For each entity, whether it lies where the mesh ends: beyond the matched layer, or on a perfect conductor.
    is_at_end: Vec<bool>,
    /// For each cell. Its filling is its solid.
    pub regions: Vec<Region>,
    pub is_straight: Vec<bool>,
    /// The faces around the solids, each by the cell outside and its corner opposite the face.
    pub surface: Vec<(usize, usize)>,
    /// The sharp vertices that the cells around them are crowded toward, and the map of each cell that does it.
    pub crowded: BTreeSet<usize>,
    pub maps: Vec<SingularMap>,
}

impl Topology {
    pub fn new(scene: &Scene, graded: GradedMesh, crowded: BTreeSet<usize>) -> Self {
        let (space, mesh) = (EdgeSpace::new(graded.mesh.clone(), 1), &graded.mesh);
        let mut is_at_end = vec![false; space.entities.len()];
        space
            .outer_faces
            .iter()
            .flat_map(|&face| space.face_entities(face))
            .for_each(|entity| is_at_end[entity] = true);
        let region = |cell: usize| {
            let own = mesh.cells[cell].region;
            Region { filling: (own != mesh.shell).then_some(own), layer: scene.layer_at(mesh.centre(cell)[2]) }
        };
        let steps = nodes(mesh.degree);
        let is_straight = |cell: usize| {
            let corners = [0, 1, 2, 3].map(|corner| mesh.vertices[mesh.cells[cell].vertices[corner]]);
            let linear = |steps: &[usize; 4]| {
                (0..4).map(|it| corners[it] * (steps[it] as f64 / mesh.degree as f64)).sum::<Vec3>()
            };
            let slack = 1e-9 * (corners[1] - corners[0]).length().max((corners[3] - corners[2]).length());
            graded.is_matched_layer(cell)
                || steps.iter().zip(&mesh.cells[cell].nodes).all(|(it, &node)| (linear(it) - node).length() <= slack)
        };
        let cells = 0..mesh.cells.len();
        let map = |cell: usize| {
            SingularMap((0..4).map(|it| usize::from(crowded.contains(&mesh.cells[cell].vertices[it])) << it).sum())
        };
        let maps: Vec<SingularMap> = cells.clone().map(map).collect();
        Self {
            regions: cells.clone().map(region).collect(),
            is_straight: cells.map(|cell| maps[cell].is_identity() && is_straight(cell)).collect(),
            crowded,
            maps,
            surface: space.particle_faces.iter().map(|face| (face.cell, face.side)).collect(),
            is_at_end,
            entities: space.entities,
            cell_entities: space.cell_entities,
            graded,
        }
    }

    pub fn mesh(&self) -> &Mesh {
        &self.graded.mesh
    }

    /// Whether an entity carries a tangential field of some parity.
    pub fn is_free(&self, entity: usize, parity: Parity) -> bool {
        !self.is_at_end[entity] && parity.allows(self.entities[entity].planes)
    }

    /// The cells that have one of some vertices.
    pub fn cells_at(&self, is_chosen: impl Fn(usize) -> bool) -> impl Iterator<Item = usize> {
        (0..self.regions.len())
            .filter(move |&cell| self.mesh().cells[cell].vertices.iter().any(|&vertex| is_chosen(vertex)))
    }

    /// For each vertex, whether it belongs to one of some cells.
    pub fn vertices_of(&self, cells: impl Iterator<Item = usize>) -> Vec<bool> {
        let mut is_chosen = vec![false; self.mesh().vertices.len()];
        cells.flat_map(|cell| &self.mesh().cells[cell].vertices).for_each(|&vertex| is_chosen[vertex] = true);
        is_chosen
    }
}
