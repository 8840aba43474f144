//! Meshes of triangles and quadrangles. Only edges are curved: a cell blends its edges.

mod cell;
pub mod corners;
mod fill;
pub mod imported;
mod locate;
pub mod particle;
mod split;
pub mod surround;

pub use cell::CellMap;
pub use locate::Locator;

use cell::Bulge;
use oseen_geometry::planar::{Point, cross, length};
use oseen_numerics::abort;
use oseen_numerics::error::beyond_limit;
use oseen_numerics::{Code, Error, Result};
use std::collections::BTreeMap;

/// No mesh is begun that would have more cells.
const MOST_CELLS: f64 = 300_000.0;

/// Refuses a mesh that would have more than `most` of something.
fn check_count(count: f64, things: &str, most: f64) -> Result<()> {
    abort::poll();
    if count > most { Err(too_many(count, things, most)) } else { Ok(()) }
}

fn too_many(count: f64, things: &str, most: f64) -> Error {
    let message = format!(
        "The mesh would need {}. Check that sizes and wavelengths are in nanometres, widen the narrowest gap, use \
         \"pec\" for a very good conductor, or choose a larger method.meshSize.",
        beyond_limit(count, things, most)
    );
    Error::new(Code::TooLarge, message)
}

pub fn check_cells(count: f64) -> Result<()> {
    check_count(count, "cells", MOST_CELLS)
}

/// What a cell is made of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fill {
    Medium,
    /// The perfectly matched layer.
    Absorber,
    /// It has no unknowns. Its cells only tell which points lie inside it.
    Conductor,
    Matter {
        material: usize,
        region: usize,
    },
}

impl Fill {
    pub fn of(material: Option<usize>, region: usize) -> Self {
        material.map_or(Self::Conductor, |material| Self::Matter { material, region })
    }

    pub fn is_particle(self) -> bool {
        matches!(self, Self::Conductor | Self::Matter { .. })
    }
}

#[derive(Clone)]
pub struct Cell {
    /// Three or four vertices, counterclockwise.
    pub corners: Vec<usize>,
    pub fill: Fill,
}

impl Cell {
    pub fn edge(&self, side: usize) -> Edge {
        [self.corners[side], self.corners[(side + 1) % self.corners.len()]]
    }

    pub fn edges(&self) -> impl Iterator<Item = Edge> + '_ {
        (0..self.corners.len()).map(|side| self.edge(side))
    }
}

/// From one vertex to another.
pub type Edge = [usize; 2];

/// An edge of a cell, which lies on its left.
#[derive(Clone, Copy)]
pub struct Side {
    pub cell: usize,
    pub index: usize,
    pub edge: Edge,
    pub inside: Fill,
    /// Of the cell on its right, if there is one.
    pub beyond: Option<Fill>,
}

impl Side {
    /// Whether it is part of M, the particles' surface, seen from the medium.
    pub fn is_surface(&self) -> bool {
        self.inside == Fill::Medium && self.beyond.is_some_and(Fill::is_particle)
    }

    /// Whether it is part of F, where the mesh ends in the medium.
    pub fn is_rim(&self) -> bool {
        self.inside == Fill::Medium && self.beyond.is_none()
    }
}

#[derive(Clone, Default)]
pub struct Mesh {
    /// Some may belong to no cell.
    pub vertices: Vec<Point>,
    pub cells: Vec<Cell>,
    /// Of the curved edges, each from its lower vertex.
    bulges: BTreeMap<Edge, Bulge>,
}

impl Mesh {
    pub fn add_vertex(&mut self, point: Point) -> usize {
        self.vertices.push(point);
        self.vertices.len() - 1
    }

    pub fn ends(&self, edge: Edge) -> [Point; 2] {
        edge.map(|vertex| self.vertices[vertex])
    }

    /// The length of the chord.
    pub fn span(&self, [from, to]: Edge) -> f64 {
        length(self.vertices[to] - self.vertices[from])
    }

    /// The mean of its corners.
    pub fn centre(&self, cell: &Cell) -> Point {
        cell.corners.iter().map(|&vertex| self.vertices[vertex]).sum::<Point>() / cell.corners.len() as f64
    }

    /// Makes an edge follow `curve`, whose parameter runs from 0 to 1.
    pub fn bend(&mut self, [from, to]: Edge, curve: impl Fn(f64) -> Point) {
        if let Some(bulge) = Bulge::fit(|s| curve(if from < to { s } else { 1.0 - s })) {
            self.bulges.insert([from.min(to), from.max(to)], bulge);
        }
    }

    pub fn map(&self, cell: &Cell) -> CellMap {
        let bulge = |[from, to]: Edge| Some((*self.bulges.get(&[from.min(to), from.max(to)])?, from > to));
        CellMap {
            corners: cell.corners.iter().map(|&vertex| self.vertices[vertex]).collect(),
            bulges: cell.edges().map(bulge).collect(),
        }
    }

    pub fn sides(&self) -> Vec<Side> {
        let fills: BTreeMap<Edge, Fill> =
            self.cells.iter().flat_map(|cell| cell.edges().map(|edge| (edge, cell.fill))).collect();
        let mut sides = Vec::with_capacity(fills.len());
        for (number, cell) in self.cells.iter().enumerate() {
            for (index, edge) in cell.edges().enumerate() {
                let beyond = fills.get(&[edge[1], edge[0]]).copied();
                sides.push(Side { cell: number, index, edge, inside: cell.fill, beyond });
            }
        }
        sides
    }

    /// The edges with no cell on their right, turned round so that the void is on their left.
    pub fn border(&self) -> Vec<Edge> {
        self.sides().iter().filter(|side| side.beyond.is_none()).map(|side| [side.edge[1], side.edge[0]]).collect()
    }

    /// The greatest distance of a vertex in use from the origin.
    pub fn radius(&self) -> f64 {
        let used = self.cells.iter().flat_map(|cell| &cell.corners);
        used.map(|&vertex| length(self.vertices[vertex])).fold(0.0, f64::max)
    }

    /// Points along the edges where matter ends.
    pub fn matter_outline(&self) -> impl Iterator<Item = Point> {
        let is_outline = |side: &Side| side.inside.is_particle() && !side.beyond.is_some_and(Fill::is_particle);
        self.sides().into_iter().filter(is_outline).flat_map(|side| {
            let map = self.map(&self.cells[side.cell]);
            (0..16).map(move |step| map.along(side.index, f64::from(step) / 16.0)[0])
        })
    }

    /// The first cell whose Jacobian is negative somewhere, or below `share` of its largest value.
    pub fn first_folded(&self, share: f64) -> Option<usize> {
        const STEPS: usize = 6;
        self.cells.iter().position(|cell| {
            let map = self.map(cell);
            let steps = if map.is_curved() { STEPS } else { 1 };
            let grid = (0..=steps).flat_map(|i| (0..=steps).map(move |j| (i, j)));
            let jacobians = grid.filter(|(i, j)| cell.corners.len() == 4 || i + j <= steps).map(|(i, j)| {
                let [_, first, second] = map.at(Point::new(i as f64, j as f64) / steps as f64);
                cross(first, second)
            });
            let (low, high) =
                jacobians.fold((f64::MAX, 0.0_f64), |(low, high), value| (low.min(value), high.max(value)));
            high == 0.0 || low <= share * high
        })
    }
}
