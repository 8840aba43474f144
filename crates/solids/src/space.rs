//! The unknowns of a mesh on which each edge, face and cell has its own order.
//!
//! The functions of those orders are solved for. Those that one more order would add everywhere are the surplus, which
//! follow them in every vector, and from which the error is estimated.

use crate::tables::{TableSet, Tables};
use crate::topology::{INTERIOR, Topology};
use oseen_elements::tetrahedron::counts;
use oseen_fem::symmetry::Parity;
use oseen_mesh::lagrange::Mapped;
use oseen_numerics::dense::{Mat, MatRef, column};
use std::ops::Range;

/// In place of the unknown of a function that a cell's table has, but the space lacks.
pub const ABSENT: usize = usize::MAX;

pub struct Space<'a> {
    pub topology: &'a Topology,
    /// By entity. None is higher than that of a face or a cell which holds the entity.
    pub orders: &'a [usize],
    tables: &'a TableSet,
    pub parity: Parity,
    /// The solved unknowns of each entity, and its surplus.
    pub blocks: [Vec<Range<usize>>; 2],
    pub solved: usize,
    pub size: usize,
    /// For each cell, the unknown of each row of its tables.
    pub unknowns: Vec<Vec<usize>>,
}

/// The solved unknowns of each entity, and its surplus.
pub fn blocks(topology: &Topology, orders: &[usize], parity: Parity) -> [Vec<Range<usize>>; 2] {
    let mut size = 0;
    let count = |entity: usize, order: usize| {
        let (rotational, gradients) = counts(order, topology.entities[entity].vertices.len());
        usize::from(topology.is_free(entity, parity)) * (rotational + gradients)
    };
    [0, 1].map(|more| {
        let block = |(entity, &order): (usize, &usize)| {
            let first = size;
            size += count(entity, order + more) - more * count(entity, order);
            first..size
        };
        orders.iter().enumerate().map(block).collect()
    })
}

impl<'a> Space<'a> {
    pub fn new(topology: &'a Topology, orders: &'a [usize], tables: &'a TableSet, parity: Parity) -> Self {
        let blocks = blocks(topology, orders, parity);
        let of_cell = |entities: &Vec<usize>| {
            let (highest, mut unknowns) = (orders[entities[INTERIOR]] + 1, Vec::new());
            // A table has the rotational functions of all entities, and then their gradients.
            for (is_gradient, &entity) in
                [false, true].into_iter().flat_map(|kind| entities.iter().map(move |it| (kind, it)))
            {
                let [own, next, all] = [orders[entity], orders[entity] + 1, highest]
                    .map(|it| counts(it, topology.entities[entity].vertices.len()));
                let skipped = if is_gradient { [own.0, next.0 - own.0] } else { [0, 0] };
                let [own, next, all] = [own, next, all].map(|it| if is_gradient { it.1 } else { it.0 });
                let end = unknowns.len() + all;
                for (kind, count) in [own, next - own].into_iter().enumerate() {
                    unknowns.extend(blocks[kind][entity].clone().skip(skipped[kind]).take(count));
                }
                unknowns.resize(end, ABSENT);
            }
            unknowns
        };
        let [solved, size] = [0, 1].map(|kind| blocks[kind].last().map_or(0, |block| block.end));
        Self {
            unknowns: topology.cell_entities.iter().map(of_cell).collect(),
            topology,
            orders,
            tables,
            parity,
            blocks,
            solved,
            size,
        }
    }

    /// The order of a cell's tables, which hold its surplus too.
    pub fn order_of(&self, cell: usize) -> usize {
        self.orders[self.topology.cell_entities[cell][INTERIOR]] + 1
    }

    pub fn tables(&self, cell: usize) -> &'a Tables {
        self.tables.of(self.order_of(cell))
    }

    /// A cell's map at the points of its tables.
    pub fn mapped(&self, cell: usize) -> Vec<Mapped> {
        let (tables, map) = (self.tables(cell), self.topology.maps[cell]);
        let own = tables.samplers[&map].map(&self.topology.mesh().cells[cell].nodes);
        tables.points.iter().zip(own).map(|(&point, own)| map.compose(point, own)).collect()
    }

    /// The coefficients that some vectors give to the first so many functions of a cell.
    pub fn gather(&self, cell: usize, count: usize, vectors: MatRef<'_, f64>) -> Mat<f64> {
        let unknowns = &self.unknowns[cell];
        Mat::from_fn(count, vectors.ncols(), |row, index| {
            column(vectors, index).get(unknowns[row]).copied().unwrap_or(0.0)
        })
    }
}
