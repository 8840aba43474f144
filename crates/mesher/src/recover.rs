//! Boundary recovery: cells are split until given segments, triangles and planes are made of their edges and faces
//! (Weatherill and Hassan, Int. J. Numer. Methods Eng. 37, 1994). Most of the new vertices can be removed afterwards.

use crate::triangulation::{EDGES, Triangulation};
use oseen_geometry::Vec3;
use oseen_geometry::simplex::{distance, normal};
use std::collections::BTreeSet;

impl Triangulation {
    /// Splits every edge that crosses a height.
    pub fn cut_at(&mut self, height: f64) {
        for edge in self.edges() {
            let [from, to] = edge.map(|end| self.points[end]);
            if (from[2] - height) * (to[2] - height) < 0.0 {
                let Vec3([x, y, _]) = from + (to - from) * ((height - from[2]) / (to[2] - from[2]));
                self.split(&edge, Vec3([x, y, height]));
            }
        }
    }

    /// Walks from one vertex to another, and puts a vertex wherever it leaves a cell.
    pub fn recover_segment(&mut self, [mut from, to]: [usize; 2], slack: f64) {
        for _ in 0..10_000 {
            if from == to || self.containing(&[from, to]).next().is_some() {
                return;
            }
            let (start, end) = (self.points[from], self.points[to]);
            // In the cell that the segment enters, the weights of the other three corners all grow.
            let exit = |&cell: &usize| {
                let (weights, corners) = (self.weights(cell, end), self.cells[cell].corners);
                let others = (0..4).filter(|&corner| corners[corner] != from);
                let share = others.clone().map(|corner| weights[corner]).sum::<f64>().recip();
                let depth =
                    others.map(|corner| weights[corner] * share * self.height(cell, corner)).fold(f64::MAX, f64::min);
                (share > 0.0 && depth.is_finite()).then_some((depth, cell, share))
            };
            let best = self.around[from].iter().filter_map(exit).max_by(|a, b| a.0.total_cmp(&b.0));
            let Some((_, cell, share)) = best.filter(|it| it.2 < 1.0) else { return };
            from = match self.support(cell, start + (end - start) * share, slack) {
                (simplex, _) if simplex.contains(&from) => return,
                (simplex, _) if simplex.len() == 1 => simplex[0],
                (simplex, point) => self.split(&simplex, point),
            };
        }
    }

    /// Splits the edges that pass through a triangle whose sides are recovered.
    pub fn recover_triangle(&mut self, corners: [usize; 3], slack: f64) {
        let triangle = corners.map(|corner| self.points[corner]);
        let up = normal(triangle).unit();
        if !up.length().is_finite() || self.containing(&corners).next().is_some() {
            return;
        }
        let (mut open, mut known) = (corners.to_vec(), BTreeSet::from(corners));
        while let Some(vertex) = open.pop() {
            let crossing = |edge: [usize; 2]| {
                let [from, to] = edge.map(|end| self.points[end]);
                let [first, second] = [from, to].map(|end| up.dot(end - triangle[0]));
                let point = from + (to - from) * (first / (first - second));
                let crosses = first * second < 0.0 && first.abs().min(second.abs()) > 2.0 * slack;
                (crosses && distance(point, triangle) <= slack).then_some((edge, point))
            };
            let mut edges = self.around[vertex]
                .iter()
                .flat_map(|&cell| EDGES.map(|it| it.map(|end| self.cells[cell].corners[end])));
            if let Some((edge, point)) = edges.find_map(crossing) {
                self.split(&edge, point);
                open.push(vertex);
                continue;
            }
            let on_triangle =
                self.neighbours(vertex).into_iter().filter(|&it| distance(self.points[it], triangle) <= 3.0 * slack);
            open.extend(on_triangle.filter(|&it| known.insert(it)));
        }
    }
}
