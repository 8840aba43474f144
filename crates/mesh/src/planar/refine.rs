//! Refinement that keeps the geometry: everywhere, or toward one vertex.
//!
//! A field that goes as a power of the distance from a vertex converges exponentially in the order, if the cells shrink
//! geometrically toward it and their layers grow with the order (Szabó and Babuška, Finite Element Analysis).

use super::{Cell, Edge, Mesh, on_side};
use oseen_geometry::planar::Point;
use std::collections::BTreeMap;

/// A vertex, and its place in the reference cell of the parent.
type Node = (usize, Point);

/// The vertex that has been put on each split edge.
type Cuts = BTreeMap<Edge, usize>;

impl<S: Copy> Mesh<S> {
    fn cut(&mut self, cuts: &mut Cuts, cell: &Cell<S>, side: usize, s: f64) -> Node {
        let ([from, to], place) = (cell.edge(side), on_side(cell.corners.len(), side, s));
        let point = self.map(cell).at(place).position;
        (*cuts.entry([from.min(to), from.max(to)]).or_insert_with(|| self.add_vertex(point)), place)
    }

    fn inner_node(&mut self, cell: &Cell<S>, place: Point) -> Node {
        (self.add_vertex(self.map(cell).at(place).position), place)
    }

    fn child(&mut self, parent: &Cell<S>, nodes: &[Node]) -> Cell<S> {
        let map = self.map(parent);
        if map.is_curved() {
            for (&(from, start), &(to, end)) in nodes.iter().zip(nodes.iter().cycle().skip(1)) {
                self.bend([from, to], |s| map.at(start * (1.0 - s) + end * s).position);
            }
        }
        Cell { corners: nodes.iter().map(|node| node.0).collect(), subdomain: parent.subdomain }
    }

    /// Splits every cell into four.
    pub fn split_all(&mut self) {
        let mut cuts = Cuts::new();
        for cell in std::mem::take(&mut self.cells) {
            let sides = cell.corners.len();
            let middles: Vec<Node> = (0..sides).map(|side| self.cut(&mut cuts, &cell, side, 0.5)).collect();
            let centre = (sides == 4).then(|| self.inner_node(&cell, Point::new(0.5, 0.5)));
            for (side, &corner) in cell.corners.iter().enumerate() {
                let own = [(corner, on_side(sides, side, 0.0)), middles[side]];
                let nodes: Vec<Node> =
                    own.into_iter().chain(centre).chain([middles[(side + sides - 1) % sides]]).collect();
                let child = self.child(&cell, &nodes);
                self.cells.push(child);
            }
            if sides == 3 {
                let child = self.child(&cell, &middles);
                self.cells.push(child);
            }
        }
    }

    /// Shrinks the cells at `vertex` by `ratio`, `layers` times over, and fills what they leave with quadrangles.
    pub fn grade_toward(&mut self, vertex: usize, ratio: f64, layers: usize) {
        let tips: Vec<(usize, usize)> = (self.cells.iter().enumerate())
            .filter_map(|(index, cell)| Some((index, cell.corners.iter().position(|&corner| corner == vertex)?)))
            .collect();
        for layer in 0..layers {
            let mut cuts = Cuts::new();
            for &(index, first) in &tips {
                // A shrunken cell starts at the vertex.
                let (cell, first) = (self.cells[index].clone(), if layer == 0 { first } else { 0 });
                let sides = cell.corners.len();
                let old = |step: usize| (cell.corners[(first + step) % sides], on_side(sides, first + step, 0.0));
                let after = self.cut(&mut cuts, &cell, first, ratio);
                let before = self.cut(&mut cuts, &cell, (first + sides - 1) % sides, 1.0 - ratio);
                let (tip, rest) = if sides == 3 {
                    (vec![old(0), after, before], vec![[after, old(1), old(2), before]])
                } else {
                    let inner = self.inner_node(&cell, old(0).1 * (1.0 - ratio) + old(2).1 * ratio);
                    let rest = vec![[after, old(1), old(2), inner], [inner, old(2), old(3), before]];
                    (vec![old(0), after, inner, before], rest)
                };
                self.cells[index] = self.child(&cell, &tip);
                for nodes in rest {
                    let child = self.child(&cell, &nodes);
                    self.cells.push(child);
                }
            }
        }
    }
}
