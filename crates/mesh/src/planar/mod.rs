//! Meshes of curved triangles and quadrangles in the plane.
//!
//! Only edges are curved, and a cell's [`CellMap`] blends them, so the geometry is the same at every order of the
//! elements. A mesher adds closed chains of edges, fills them by [`Mesh::triangulate`] or joins them by
//! [`Mesh::add_row`], and then refines. [`periodic`] meshes the cell of a lattice, which has no border.
//! [`graded`] meshes all the regions between curves that may cross and touch.

pub mod arrangement;
mod delaunay;
pub mod graded;
mod locate;
mod map;
pub mod periodic;
mod refine;
mod triangulate;

pub use locate::{Location, Locator};
pub use map::{CellMap, Mapped, on_side};

use crate::limit::Limit;
use map::CurvedEdge;
use oseen_geometry::planar::{Point, length};
use std::collections::BTreeMap;
use std::f64::consts::TAU;

/// No mesh is begun that would have more.
pub const CELLS: Limit = Limit { things: "cells", most: 300_000.0 };

/// From one vertex to another.
pub type Edge = [usize; 2];

/// `S` is what a solver needs to know of a cell, such as its material.
#[derive(Clone)]
pub struct Cell<S> {
    /// Three or four vertices, counterclockwise.
    pub corners: Vec<usize>,
    pub subdomain: S,
}

impl<S> Cell<S> {
    pub fn edge(&self, side: usize) -> Edge {
        [self.corners[side], self.corners[(side + 1) % self.corners.len()]]
    }

    pub fn edges(&self) -> impl Iterator<Item = Edge> + '_ {
        (0..self.corners.len()).map(|side| self.edge(side))
    }
}

/// An edge of a cell, which lies on its left.
#[derive(Clone, Copy)]
pub struct Side<S> {
    pub cell: usize,
    pub index: usize,
    pub edge: Edge,
    pub inside: S,
    /// Of the cell on its right, if there is one.
    pub beyond: Option<S>,
}

#[derive(Clone)]
pub struct Mesh<S> {
    /// Some may belong to no cell.
    pub vertices: Vec<Point>,
    pub cells: Vec<Cell<S>>,
    /// Each from its lower vertex.
    curved: BTreeMap<Edge, CurvedEdge>,
}

impl<S> Default for Mesh<S> {
    fn default() -> Self {
        Self { vertices: Vec::new(), cells: Vec::new(), curved: BTreeMap::new() }
    }
}

impl<S: Copy> Mesh<S> {
    pub fn add_vertex(&mut self, point: Point) -> usize {
        self.vertices.push(point);
        self.vertices.len() - 1
    }

    /// Makes an edge follow `curve`, whose parameter runs from 0 to 1.
    pub fn bend(&mut self, [from, to]: Edge, curve: impl Fn(f64) -> Point) {
        if let Some(edge) = CurvedEdge::fit(|s| curve(if from < to { s } else { 1.0 - s })) {
            self.curved.insert([from.min(to), from.max(to)], edge);
        }
    }

    /// Adds a closed chain of `count` edges. Edge `i` follows `curve(i, s)` for `s` from 0 to 1.
    pub fn add_loop(&mut self, count: usize, curve: impl Fn(usize, f64) -> Point) -> Vec<Edge> {
        let first = self.vertices.len();
        let edge = |i: usize| {
            let edge = [self.add_vertex(curve(i, 0.0)), first + (i + 1) % count];
            self.bend(edge, |s| curve(i, s));
            edge
        };
        (0..count).map(edge).collect()
    }

    /// Adds a circle about the origin, counterclockwise.
    pub fn add_circle(&mut self, radius: f64, count: usize) -> Vec<Edge> {
        self.add_loop(count, |i, s| Point::from_polar(radius, TAU * (i as f64 + s) / count as f64))
    }

    /// Joins each edge of a chain to that of a second on its right. An edge from a vertex to itself gives a triangle.
    pub fn add_row(&mut self, inner: &[Edge], outer: &[Edge], subdomain: S) {
        for (below, above) in inner.iter().zip(outer) {
            let mut corners = vec![below[1], below[0], above[0], above[1]];
            corners.dedup();
            if corners.len() > 2 {
                self.cells.push(Cell { corners, subdomain });
            }
        }
    }

    /// The same cells, each in the subdomain that `of_point` gives for a point within it.
    pub fn with_subdomains<T>(self, of_point: impl Fn(Point) -> T) -> Mesh<T> {
        let cell = |cell: &Cell<S>| {
            let middle = Point::new(1.0, 1.0) / if cell.corners.len() == 3 { 3.0 } else { 2.0 };
            Cell { corners: cell.corners.clone(), subdomain: of_point(self.map(cell).at(middle).position) }
        };
        Mesh { cells: self.cells.iter().map(cell).collect(), vertices: self.vertices, curved: self.curved }
    }

    pub fn ends(&self, edge: Edge) -> [Point; 2] {
        edge.map(|vertex| self.vertices[vertex])
    }

    pub fn chord_length(&self, [from, to]: Edge) -> f64 {
        length(self.vertices[to] - self.vertices[from])
    }

    /// The mean of its corners.
    pub fn centre(&self, cell: &Cell<S>) -> Point {
        cell.corners.iter().map(|&vertex| self.vertices[vertex]).sum::<Point>() / cell.corners.len() as f64
    }

    pub fn map(&self, cell: &Cell<S>) -> CellMap {
        let curved = |[from, to]: Edge| {
            self.curved.get(&[from.min(to), from.max(to)]).map(|&edge| if from < to { edge } else { edge.reversed() })
        };
        CellMap {
            corners: cell.corners.iter().map(|&vertex| self.vertices[vertex]).collect(),
            edges: cell.edges().map(curved).collect(),
        }
    }

    pub fn sides(&self) -> Vec<Side<S>> {
        let on_left: BTreeMap<Edge, S> =
            self.cells.iter().flat_map(|cell| cell.edges().map(|edge| (edge, cell.subdomain))).collect();
        let mut sides = Vec::with_capacity(on_left.len());
        for (number, cell) in self.cells.iter().enumerate() {
            for (index, edge) in cell.edges().enumerate() {
                let beyond = on_left.get(&[edge[1], edge[0]]).copied();
                sides.push(Side { cell: number, index, edge, inside: cell.subdomain, beyond });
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

    /// The first cell whose Jacobian is negative somewhere, or below `share` of its largest value.
    pub fn first_folded(&self, share: f64) -> Option<usize> {
        const STEPS: usize = 6;
        self.cells.iter().position(|cell| {
            let map = self.map(cell);
            let steps = if map.is_curved() { STEPS } else { 1 };
            let grid = (0..=steps).flat_map(|i| (0..=steps).map(move |j| (i, j)));
            let jacobians = grid
                .filter(|(i, j)| cell.corners.len() == 4 || i + j <= steps)
                .map(|(i, j)| map.at(Point::new(i as f64, j as f64) / steps as f64).determinant());
            let (low, high) =
                jacobians.fold((f64::MAX, 0.0_f64), |(low, high), value| (low.min(value), high.max(value)));
            high == 0.0 || low <= share * high
        })
    }
}
