//! The order of elimination for a strongly graded mesh. Planes would cut through its finest parts, so the halves of a nested
//! dissection are found on the graph of the cells. That graph is coarsened, halved, and the cut bettered on each level on the
//! way back (Karypis and Kumar, SIAM J. Sci. Comput. 20, 1998).

use crate::topology::{EDGES_OF_FACES, Topology};
use oseen_numerics::sparse::{Element, Pattern};
use oseen_numerics::{abort, parallel};
use std::collections::BinaryHeap;
use std::ops::Range;

/// A graph of no more nodes is halved as it is.
const COARSEST: usize = 30;
/// Moves in a row that gain nothing, after which a pass ends.
const PATIENCE: usize = 80;

/// A node stands for some cells, and a link for the unknowns on the faces between two nodes.
struct Graph {
    cells: Vec<usize>,
    links: Vec<Vec<(usize, i64)>>,
}

/// Two halves of a graph.
struct Cut {
    sides: Vec<bool>,
    /// The cut links over the product of the halves, as [`Pattern::new`] weighs them.
    cost: f64,
}

impl Graph {
    /// The graph of so many groups of its nodes. A node with none is left out.
    fn grouped(&self, groups: &[Option<usize>], count: usize) -> Self {
        let mut graph = Self { cells: vec![0; count], links: vec![Vec::new(); count] };
        for (node, group) in groups.iter().enumerate().filter_map(|(node, group)| Some((node, (*group)?))) {
            graph.cells[group] += self.cells[node];
            for (other, weight) in self.links[node].iter().filter_map(|&(other, weight)| Some((groups[other]?, weight)))
            {
                match graph.links[group].iter_mut().find(|link| link.0 == other) {
                    Some(link) => link.1 += weight,
                    None => graph.links[group].extend((other != group).then_some((other, weight))),
                }
            }
        }
        graph
    }

    /// Pairs each node with the free neighbour that it is most strongly linked to. `seed` shuffles their order.
    fn pairs(&self, seed: usize) -> (Vec<Option<usize>>, usize) {
        let (mut groups, mut count, mut order) = (vec![None; self.cells.len()], 0, Vec::from_iter(0..self.cells.len()));
        order.sort_unstable_by_key(|&node| ((node + seed) as u32).wrapping_mul(0x9E37_79B1));
        for node in order {
            if groups[node].is_none() {
                let free = self.links[node].iter().filter(|link| groups[link.0].is_none());
                let partner =
                    free.max_by_key(|link| 1024 * link.1 / self.cells[link.0] as i64).map_or(node, |link| link.0);
                (groups[node], groups[partner], count) = (Some(count), Some(count), count + 1);
            }
        }
        (groups, count)
    }

    /// Moves the node that gains most, again and again, and keeps the moves up to the best state (Fiduccia and Mattheyses).
    fn improve(&self, mut sides: Vec<bool>) -> Cut {
        let (count, all) = (self.cells.len(), self.cells.iter().sum::<usize>());
        let cost = |cut: i64, half: usize| {
            (cut + 1) as f64 / (half * (all - half)) as f64 * if 4 * half.min(all - half) < all { 1e3 } else { 1.0 }
        };
        let mut best = f64::INFINITY;
        for _ in 0..6 {
            let crossing = |node: usize| {
                self.links[node].iter().filter(|link| sides[link.0] != sides[node]).map(|link| link.1).sum::<i64>()
            };
            let mut gains: Vec<i64> = (0..count)
                .map(|node| 2 * crossing(node) - self.links[node].iter().map(|link| link.1).sum::<i64>())
                .collect();
            let mut offers: BinaryHeap<_> = (0..count)
                .filter(|&node| count <= COARSEST || crossing(node) > 0)
                .map(|node| (gains[node], node))
                .collect();
            let (mut cut, mut half) = (
                (0..count).map(crossing).sum::<i64>() / 2,
                (0..count).filter(|&it| sides[it]).map(|it| self.cells[it]).sum::<usize>(),
            );
            let (mut moves, mut is_locked, mut kept) = (Vec::new(), vec![false; count], 0);
            best = cost(cut, half);
            while let Some((gain, node)) = offers.pop().filter(|_| moves.len() < kept + PATIENCE) {
                let own = if sides[node] { half } else { all - half };
                if is_locked[node] || gain != gains[node] || 4 * (own - self.cells[node]) < all {
                    continue;
                }
                (cut, half) = (cut - gain, if sides[node] { half - self.cells[node] } else { half + self.cells[node] });
                (sides[node], is_locked[node]) = (!sides[node], true);
                moves.push(node);
                (best, kept) = if cost(cut, half) < best { (cost(cut, half), moves.len()) } else { (best, kept) };
                for &(other, weight) in &self.links[node] {
                    gains[other] += if sides[other] == sides[node] { -2 * weight } else { 2 * weight };
                    offers.push((gains[other], other));
                }
            }
            moves[kept..].iter().for_each(|&node| sides[node] = !sides[node]);
            if kept == 0 {
                break;
            }
        }
        Cut { sides, cost: best }
    }

    fn halve(&self, seed: usize) -> Cut {
        let (count, (groups, coarse)) = (self.cells.len(), self.pairs(seed));
        if count <= COARSEST || 10 * coarse > 9 * count {
            let tries = count.div_ceil(6).min(5);
            return cheapest(
                (0..tries).map(|start| self.improve((0..count).map(|node| node == start * count / tries).collect())),
            );
        }
        let Cut { sides, .. } = self.grouped(&groups, coarse).halve(seed);
        self.improve(groups.into_iter().flatten().map(|group| sides[group]).collect())
    }

    /// Its nodes in a row in which each half comes whole, and so on within the halves.
    fn row(&self) -> Vec<usize> {
        abort::poll();
        let count = self.cells.len();
        if count < 4 {
            return Vec::from_iter(0..count);
        }
        let Cut { sides, .. } = cheapest((0..1 + count.min(900) / 300).map(|attempt| self.halve(7919 * attempt)));
        let half = |side: bool| {
            let (nodes, mut groups): (Vec<usize>, _) =
                ((0..count).filter(|&node| sides[node] == side).collect(), vec![None; count]);
            nodes.iter().enumerate().for_each(|(place, &node)| groups[node] = Some(place));
            self.grouped(&groups, nodes.len()).row().into_iter().map(|place| nodes[place]).collect::<Vec<_>>()
        };
        <[_; 2]>::from(parallel::join(|| half(false), || half(true))).concat()
    }
}

fn cheapest(cuts: impl Iterator<Item = Cut>) -> Cut {
    cuts.min_by(|a, b| a.cost.total_cmp(&b.cost)).expect("there is an attempt")
}

/// For some `blocks` of unknowns, one for each entity.
pub fn pattern(topology: &Topology, blocks: Vec<Range<usize>>) -> Pattern {
    let count = topology.cell_entities.len();
    let (mut graph, mut owners) =
        (Graph { cells: vec![1; count], links: vec![Vec::new(); count] }, vec![None; blocks.len()]);
    for (cell, entities) in topology.cell_entities.iter().enumerate() {
        for (face, edges) in entities[6..].iter().zip(EDGES_OF_FACES) {
            // Two faces of a cut share each edge.
            let weight = (2 * blocks[*face].len()
                + edges.iter().map(|&edge| blocks[entities[edge]].len()).sum::<usize>())
                as i64;
            if let Some(other) = owners[*face].replace(cell) {
                graph.links[cell].push((other, weight));
                graph.links[other].push((cell, weight));
            }
        }
    }
    let mut places = vec![0; count];
    graph.row().into_iter().enumerate().for_each(|(place, cell)| places[cell] = place);
    // With the cells in a row, the cuts across that row are the ones that were found.
    let element =
        |(all, place): (&Vec<usize>, usize)| Element { blocks: all.clone(), centre: [place as f64, 0.0, 0.0] };
    Pattern::new(blocks, &topology.cell_entities.iter().zip(places).map(element).collect::<Vec<_>>())
}
