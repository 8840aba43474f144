//! The mesh type: all that the solver knows of a shape.

use crate::Vec3;
use crate::lagrange::{self, Lagrange, Sampler};
use oseen_geometry::mirrors::subsets;
use std::collections::{BTreeMap, BTreeSet};

/// A curved tetrahedron or, with eight vertices, a curved hexahedron. A mesh has one kind only.
#[derive(Clone)]
pub struct Cell {
    /// Ascending, which gives every edge and face one orientation in all its cells.
    ///
    /// Those of a hexahedron are in the order of [`crate::lagrange::cube_nodes`], turned so that every edge points
    /// the same way in all its cells.
    pub vertices: Vec<usize>,
    pub region: usize,
    /// The positions of [`crate::lagrange::nodes`], or of [`crate::lagrange::cube_nodes`].
    pub nodes: Vec<Vec3>,
}

/// A particle and a shell of the surrounding medium, or the part of them on the positive side of mirror planes.
#[derive(Clone)]
pub struct Mesh {
    pub vertices: Vec<Vec3>,
    pub cells: Vec<Cell>,
    /// The degree of the cells' maps.
    pub degree: usize,
    /// The region of the shell. The particle's regions are those below it.
    pub shell: usize,
    /// The coordinate planes that cut the mesh, as for [`Vec3::reflected`]. Vertices on them have an exact zero.
    pub mirrors: usize,
}

impl Mesh {
    /// The octant x, y, z >= 0, from tetrahedra with their regions. The last region is the shell.
    ///
    /// They are straight in the coordinates of their corners, and `position` maps a weighted mean of those into space.
    pub(crate) fn of_octant<Corner: Copy + Ord>(
        tetrahedra: Vec<([Corner; 4], usize)>,
        degree: usize,
        position: impl Fn(&[Corner], &[usize]) -> Vec3,
    ) -> Self {
        let all = Vec::from_iter(tetrahedra.iter().flat_map(|cell| cell.0).collect::<BTreeSet<_>>());
        let (nodes, shell) = (lagrange::nodes(degree), tetrahedra.iter().map(|cell| cell.1).max().unwrap_or(0));
        let cell = |(mut corners, region): ([Corner; 4], usize)| {
            corners.sort_unstable();
            let vertices = corners.map(|corner| all.partition_point(|other| *other < corner)).to_vec();
            Cell { vertices, region, nodes: nodes.iter().map(|weights| position(&corners, weights)).collect() }
        };
        let vertices = all.iter().map(|&corner| position(&[corner], &[1])).collect();
        Self { vertices, cells: tetrahedra.into_iter().map(cell).collect(), degree, shell, mirrors: 0b111 }
    }

    /// The reflections that make the whole body from this part, the identity first.
    pub fn reflections(&self) -> impl Iterator<Item = usize> + Clone + use<> {
        subsets(self.mirrors)
    }

    /// The mirror planes on which a vertex lies.
    pub fn planes_through(&self, vertex: usize) -> usize {
        (0..3).filter(|&axis| self.vertices[vertex][axis] == 0.0).map(|axis| 1 << axis).sum::<usize>() & self.mirrors
    }

    pub fn is_hexahedral(&self) -> bool {
        self.cells.first().is_some_and(|cell| cell.vertices.len() == 8)
    }

    /// Evaluates the maps of this mesh's cells. A point's last three numbers are its reference coordinates.
    pub fn sampler(&self, points: &[[f64; 4]]) -> Sampler {
        Sampler::new(&self.lagrange(self.degree), points)
    }

    /// The Lagrange polynomials of a degree on its kind of cell.
    pub fn lagrange(&self, degree: usize) -> Lagrange {
        if self.is_hexahedral() { Lagrange::on_hexahedron(degree) } else { Lagrange::on_tetrahedron(degree) }
    }

    pub fn centre(&self, cell: usize) -> Vec3 {
        let vertices = &self.cells[cell].vertices;
        vertices.iter().map(|&vertex| self.vertices[vertex] * (1.0 / vertices.len() as f64)).sum()
    }

    /// The largest distance from the origin of a node in the regions below `end`.
    pub fn reach(&self, end: usize) -> f64 {
        let cells = self.cells.iter().filter(|cell| cell.region < end);
        cells.flat_map(|cell| &cell.nodes).map(|node| node.length()).fold(0.0, f64::max)
    }

    /// The whole body, with no mirror planes.
    pub fn unfolded(&self) -> Self {
        let copy = |vertex: usize, planes: usize| (vertex, planes & !self.planes_through(vertex));
        // Copies are numbered in the order of their originals, so the vertices of each cell still ascend.
        let mut numbers: BTreeMap<(usize, usize), usize> = (0..self.vertices.len())
            .flat_map(|vertex| self.reflections().map(move |planes| (copy(vertex, planes), 0)))
            .collect();
        numbers.values_mut().enumerate().for_each(|(index, number)| *number = index);
        let reflect = |cell: &Cell, planes: usize| Cell {
            vertices: cell.vertices.iter().map(|&vertex| numbers[&copy(vertex, planes)]).collect(),
            region: cell.region,
            nodes: cell.nodes.iter().map(|node| node.reflected(planes)).collect(),
        };
        Self {
            vertices: numbers.keys().map(|&(vertex, planes)| self.vertices[vertex].reflected(planes)).collect(),
            cells: self
                .reflections()
                .flat_map(|planes| self.cells.iter().map(move |cell| reflect(cell, planes)))
                .collect(),
            mirrors: 0,
            ..*self
        }
    }
}
