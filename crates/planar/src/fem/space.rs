//! The numbering of the nodes of a mesh.

use super::node_count;
use crate::mesh::{Fill, Mesh, Side};
use oseen_elements::numbering::DofMap;
use oseen_numerics::abort;
use oseen_numerics::sparse::{Element, Pattern};
use std::ops::Range;

pub struct Space {
    pub order: usize,
    pub size: usize,
    /// The nodes of each cell, in the order of its shape functions. A conductor has none.
    pub cells: Vec<Vec<usize>>,
}

impl Space {
    /// Also the pattern of its matrix, whose elements are the cells that have nodes.
    pub fn new(mesh: &Mesh, order: usize) -> (Self, Pattern) {
        let mut numbering = DofMap::default();
        let (mut cells, mut elements) = (vec![Vec::new(); mesh.cells.len()], Vec::new());
        for (index, cell) in mesh.cells.iter().enumerate().filter(|(_, cell)| cell.fill != Fill::Conductor) {
            abort::poll();
            let sides = cell.corners.len();
            // Each block has a key, a number of nodes, and whether the cell runs through them backward.
            let corners = cell.corners.iter().map(|&vertex| ([vertex, vertex], 1, false));
            let edges = cell.edges().map(|[from, to]| ([from.min(to), from.max(to)], order - 1, from > to));
            let interior = ([usize::MAX, index], node_count(sides, order) - sides * order, false);
            let mut own = Vec::new();
            for (key, count, is_reversed) in corners.chain(edges).chain([interior]).filter(|block| block.1 > 0) {
                let block = numbering.block_of(key, count);
                let Range { start, end } = numbering.blocks[block];
                cells[index].extend((0..count).map(|i| if is_reversed { end - 1 - i } else { start + i }));
                own.push(block);
            }
            let centre = mesh.centre(cell);
            elements.push(Element { blocks: own, centre: [centre.re, centre.im, 0.0] });
        }
        (Self { order, size: numbering.size(), cells }, Pattern::new(numbering.blocks, &elements))
    }

    /// The nodes of a side, from its start to its end.
    pub fn side_nodes(&self, mesh: &Mesh, side: &Side) -> Vec<usize> {
        let (nodes, sides) = (&self.cells[side.cell], mesh.cells[side.cell].corners.len());
        let inner = &nodes[sides + side.index * (self.order - 1)..][..self.order - 1];
        [&[nodes[side.index]], inner, &[nodes[(side.index + 1) % sides]]].concat()
    }
}
