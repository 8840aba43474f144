//! A solid mesh as cells of corners alone, which is the form in which it is checked, split, grown and cut.

use super::{Imported, Kind};
use crate::lagrange::{cube_nodes, nodes};
use crate::{Cell, Vec3, bounds};
use rstar::{RTree, primitives::GeomWithData};
use std::collections::{BTreeMap, HashMap};

/// The region of the shell's cells.
pub const SHELL: usize = usize::MAX;
/// The corners of a hexahedron in the order of [`cube_nodes`].
pub const CUBE_ORDER: [usize; 8] = [0, 1, 3, 2, 4, 5, 7, 6];

#[derive(Clone)]
pub struct Solid {
    /// Of the element from which it comes.
    pub tag: u64,
    pub kind: Kind,
    pub region: usize,
    /// In Gmsh's order.
    pub corners: Vec<usize>,
}

/// A face as one of its cells sees it.
#[derive(Clone)]
pub struct Side {
    pub cell: usize,
    /// Anticlockwise from outside, once the cells are right-handed.
    pub corners: Vec<usize>,
}

#[derive(Clone)]
pub struct Complex {
    pub points: Vec<Vec3>,
    pub cells: Vec<Solid>,
    /// For the ascending corners of a curved edge, quadrangle or hexahedron: its middle less their mean.
    pub bulges: HashMap<Vec<usize>, Vec3>,
}

pub fn ascending(corners: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut corners: Vec<usize> = corners.into_iter().collect();
    corners.sort_unstable();
    corners.dedup();
    corners
}

pub type PointTree = RTree<GeomWithData<[f64; 3], usize>>;

pub fn point_tree(points: &[Vec3], chosen: impl IntoIterator<Item = usize>) -> PointTree {
    RTree::bulk_load(chosen.into_iter().map(|index| GeomWithData::new(points[index].0, index)).collect())
}

impl Solid {
    pub fn pick(&self, local: &[usize]) -> Vec<usize> {
        local.iter().map(|&corner| self.corners[corner]).collect()
    }

    /// Swaps its handedness.
    pub fn turn_over(&mut self) {
        self.corners = self.pick(match self.kind {
            Kind::Hexahedron => &[4, 5, 6, 7, 0, 1, 2, 3],
            _ => &[1, 0, 2, 3],
        });
    }

    /// Tetrahedra of the same handedness: the cones from the lowest corner over the other faces, each of which is cut
    /// from its own lowest corner. Neighbours therefore agree on the diagonals.
    pub fn tetrahedra(&self) -> Vec<Self> {
        let apex = *self.corners.iter().min().expect("a cell has corners");
        let bases = self.kind.faces().iter().map(|face| self.pick(face)).filter(|face| !face.contains(&apex));
        let cones = bases.flat_map(|face| {
            let face = from_lowest(face);
            (2..face.len()).map(move |last| vec![apex, face[0], face[last - 1], face[last]])
        });
        cones.map(|corners| Self { kind: Kind::Tetrahedron, corners, ..*self }).collect()
    }
}

/// The same cycle, starting at its lowest corner.
pub fn from_lowest(mut face: Vec<usize>) -> Vec<usize> {
    let lowest = (0..face.len()).min_by_key(|&index| face[index]).unwrap_or(0);
    face.rotate_left(lowest);
    face
}

impl Complex {
    /// Corners that coincide become one, which joins parts that were meshed alike but apart.
    pub fn new(mesh: &Imported) -> Self {
        let used = ascending(mesh.cells.iter().flat_map(|cell| cell.nodes[..cell.kind.corners()].iter().copied()));
        let (low, high) = bounds(used.iter().map(|&node| mesh.nodes[node]));
        let (tree, round_off) = (point_tree(&mesh.nodes, used.iter().copied()), 1e-10 * (high - low).length());
        let (mut numbers, mut points) = (vec![usize::MAX; mesh.nodes.len()], Vec::new());
        for node in used {
            if numbers[node] == usize::MAX {
                let twins = tree.locate_within_distance(mesh.nodes[node].0, round_off * round_off);
                twins.for_each(|twin| numbers[twin.data] = points.len());
                points.push(mesh.nodes[node]);
            }
        }
        let mut complex = Self { points, cells: Vec::new(), bulges: HashMap::new() };
        for cell in &mesh.cells {
            let (corners, middles) = cell.nodes.split_at(cell.kind.corners());
            let corners = corners.iter().map(|&node| numbers[node]).collect();
            let solid = Solid { tag: cell.tag, kind: cell.kind, region: cell.region, corners };
            for (around, &middle) in cell.kind.middles().iter().zip(middles) {
                complex.set_middle(ascending(solid.pick(around)), mesh.nodes[middle]);
            }
            complex.cells.push(solid);
        }
        complex
    }

    pub fn mean(&self, corners: &[usize]) -> Vec3 {
        corners.iter().map(|&corner| self.points[corner]).sum::<Vec3>() * (1.0 / corners.len() as f64)
    }

    /// The diagonal of the box around some corners.
    pub fn extent(&self, corners: &[usize]) -> f64 {
        let (low, high) = bounds(corners.iter().map(|&corner| self.points[corner]));
        (high - low).length()
    }

    pub fn set_middle(&mut self, corners: Vec<usize>, middle: Vec3) {
        let bulge = middle - self.mean(&corners);
        if bulge.length() > 1e-9 * self.extent(&corners) {
            self.bulges.insert(corners, bulge);
        }
    }

    pub fn bulge(&self, corners: &[usize]) -> Vec3 {
        self.bulges.get(&ascending(corners.iter().copied())).copied().unwrap_or_default()
    }

    /// The node amid some corners.
    pub fn middle(&self, corners: &[usize]) -> Vec3 {
        self.mean(corners) + self.bulge(corners)
    }

    /// Of the cells' maps.
    pub fn degree(&self) -> usize {
        if self.bulges.is_empty() { 1 } else { 2 }
    }

    /// The same body in tetrahedra. A diagonal passes through the middle of its quadrangle or hexahedron.
    pub fn split(&self) -> Self {
        let mut split = Self { cells: self.cells.iter().flat_map(Solid::tetrahedra).collect(), ..self.clone() };
        for cell in &self.cells {
            for around in cell.kind.middles().iter().filter(|around| around.len() > 2) {
                let corners = cell.pick(around);
                let opposite = if corners.len() == 4 { &[2, 3, 0, 1][..] } else { &[6, 7, 4, 5, 2, 3, 0, 1] };
                let lowest = (0..corners.len()).min_by_key(|&index| corners[index]).unwrap_or(0);
                split.set_middle(vec![corners[lowest], corners[opposite[lowest]]], self.middle(&corners));
            }
        }
        split
    }

    /// The one or two sides of each face, in an order that depends on the mesh alone.
    pub fn faces(&self) -> Vec<Vec<Side>> {
        let mut faces = BTreeMap::<Vec<usize>, Vec<Side>>::new();
        for (cell, solid) in self.cells.iter().enumerate() {
            for corners in solid.kind.faces().iter().map(|face| solid.pick(face)) {
                faces.entry(ascending(corners.iter().copied())).or_default().push(Side { cell, corners });
            }
        }
        faces.into_values().collect()
    }

    /// The solver's cell with these four or eight vertices, which are in the order of [`Cell::vertices`].
    pub fn cell(&self, vertices: Vec<usize>, region: usize) -> Cell {
        let degree = self.degree();
        let amid = |is_near: &dyn Fn(usize) -> bool| {
            self.middle(&(0..vertices.len()).filter(|&at| is_near(at)).map(|at| vertices[at]).collect::<Vec<_>>())
        };
        let nodes = if vertices.len() == 4 {
            nodes(degree).iter().map(|weights| amid(&|corner| weights[corner] > 0)).collect()
        } else {
            let is_near = |node: &[usize; 3], corner: usize| {
                (0..3).all(|axis| node[axis].abs_diff(degree * (corner >> axis & 1)) < degree)
            };
            cube_nodes(degree).iter().map(|node| amid(&|corner| is_near(node, corner))).collect()
        };
        Cell { vertices, region, nodes }
    }
}
