//! The order of elimination for a strongly graded mesh. Planes would cut through its finest parts, so the halves of a nested
//! dissection are found on the graph: grown from a cell, and then bettered by moving cells across (Fiduccia and Mattheyses,
//! Design Automation Conference 19, 1982).

use crate::topology::Topology;
use oseen_numerics::abort;
use oseen_numerics::sparse::{Element, Pattern};
use std::collections::BinaryHeap;
use std::ops::Range;

/// Moves in a row that gain nothing, after which a pass ends.
const PATIENCE: usize = 60;

struct Bisector<'a> {
    /// The edges and faces of each cell, the cells at each of those, and their unknowns.
    entities: &'a [Vec<usize>],
    cells: Vec<Vec<usize>>,
    sizes: Vec<i64>,
    /// Of each cell: 0 or 1 within the set that is being halved.
    sides: Vec<Option<usize>>,
    /// For each entity, its cells on either side.
    counts: Vec<[usize; 2]>,
    separator: i64,
    halves: [usize; 2],
}

impl Bisector<'_> {
    fn assign(&mut self, set: &[usize], side_of: impl Fn(usize) -> usize) {
        set.iter().flat_map(|&cell| &self.entities[cell]).for_each(|&entity| self.counts[entity] = [0; 2]);
        (self.separator, self.halves) = (0, [0; 2]);
        for (place, &cell) in set.iter().enumerate() {
            self.enter(cell, side_of(place));
        }
    }

    fn enter(&mut self, cell: usize, side: usize) {
        for &entity in &self.entities[cell] {
            let counts = &mut self.counts[entity];
            self.separator += self.sizes[entity] * i64::from(counts[side] == 0 && counts[1 - side] > 0);
            counts[side] += 1;
        }
        self.sides[cell] = Some(side);
        self.halves[side] += 1;
    }

    fn cross(&mut self, cell: usize) {
        let side = self.sides[cell].unwrap_or(0);
        for &entity in &self.entities[cell] {
            let counts = &mut self.counts[entity];
            counts[side] -= 1;
            self.separator -= self.sizes[entity] * i64::from(counts[side] == 0 && counts[1 - side] > 0);
        }
        self.halves[side] -= 1;
        self.enter(cell, 1 - side);
    }

    /// By how much the separator shrinks if a cell crosses.
    fn gain(&self, cell: usize) -> i64 {
        let side = self.sides[cell].unwrap_or(0);
        let of = |&entity: &usize| {
            self.sizes[entity]
                * (i64::from(self.counts[entity][side] == 1) - i64::from(self.counts[entity][1 - side] == 0))
        };
        self.entities[cell].iter().map(of).sum()
    }

    /// The separator over the product of the halves, as [`Pattern::new`] weighs it.
    fn cost(&self) -> f64 {
        let [first, second] = self.halves;
        if 5 * first.min(second) < first + second {
            f64::INFINITY
        } else {
            self.separator as f64 / (first * second) as f64
        }
    }

    /// Moves the cell that gains most, again and again, and keeps the moves up to the best state. With a `seed` all cells
    /// start on side 0, and only those move.
    fn pass(&mut self, set: &[usize], seed: Option<usize>, is_locked: &mut [bool]) {
        let on_separator =
            |&&cell: &&usize| self.entities[cell].iter().any(|&it| self.counts[it][0] > 0 && self.counts[it][1] > 0);
        let mut offers: BinaryHeap<_> =
            set.iter().filter(on_separator).chain(&seed).map(|&cell| (self.gain(cell), cell)).collect();
        let (mut moves, mut best) = (Vec::new(), (self.cost(), 0));
        while let Some((gain, cell)) = offers.pop() {
            let would_starve = 5 * self.halves[self.sides[cell].unwrap_or(0)] <= set.len() + 5;
            if is_locked[cell] || gain != self.gain(cell) || would_starve {
                continue;
            }
            self.cross(cell);
            is_locked[cell] = true;
            moves.push(cell);
            best = if self.cost() < best.0 { (self.cost(), moves.len()) } else { best };
            if seed.is_none() && moves.len() > best.1 + PATIENCE.min(set.len() / 4) {
                break;
            }
            let changed = self.entities[cell].iter().filter(|&&it| self.counts[it][0] <= 1 || self.counts[it][1] <= 1);
            let others = changed
                .flat_map(|&entity| &self.cells[entity])
                .filter(|&&it| self.sides[it].is_some() && !is_locked[it]);
            offers.extend(others.map(|&other| (self.gain(other), other)));
        }
        moves.iter().for_each(|&cell| is_locked[cell] = false);
        moves[best.1..].iter().for_each(|&cell| self.cross(cell));
    }

    /// Sorts a set so that each half comes whole, and so on within the halves.
    fn sort(&mut self, set: &mut [usize], is_locked: &mut [bool]) {
        abort::poll();
        if set.len() < 4 {
            return;
        }
        let (tries, mut best) = (if set.len() > 200 { 5 } else { 2 }, (f64::INFINITY, Vec::new()));
        for attempt in 0..tries {
            self.assign(set, |_| 0);
            self.pass(set, Some(set[(2 * attempt + 1) * set.len() / (2 * tries)]), is_locked);
            for _ in 0..4 {
                let before = self.cost();
                self.pass(set, None, is_locked);
                if self.cost() > 0.98 * before {
                    break;
                }
            }
            if self.cost() < best.0 {
                best = (self.cost(), set.iter().map(|&cell| (self.sides[cell], cell)).collect());
            }
        }
        set.iter().for_each(|&cell| self.sides[cell] = None);
        best.1.sort_unstable();
        set.iter_mut().zip(&best.1).for_each(|(cell, own)| *cell = own.1);
        // A set that falls apart into scraps has no half that could be grown, and any cut serves.
        let middle = if best.1.is_empty() { set.len() / 2 } else { best.1.partition_point(|own| own.0 == Some(0)) };
        let (first, second) = set.split_at_mut(middle);
        self.sort(first, is_locked);
        self.sort(second, is_locked);
    }
}

/// For some `blocks` of unknowns, one for each entity.
pub fn pattern(topology: &Topology, blocks: Vec<Range<usize>>) -> Pattern {
    let shared: Vec<Vec<usize>> = topology.cell_entities.iter().map(|all| all[..all.len() - 1].to_vec()).collect();
    let mut cells = vec![Vec::new(); blocks.len()];
    shared.iter().enumerate().for_each(|(cell, all)| all.iter().for_each(|&entity| cells[entity].push(cell)));
    let (sizes, counts) = (blocks.iter().map(|block| block.len() as i64).collect(), vec![[0; 2]; blocks.len()]);
    let mut bisector = Bisector {
        entities: &shared,
        cells,
        sizes,
        sides: vec![None; shared.len()],
        counts,
        separator: 0,
        halves: [0; 2],
    };
    let (mut row, mut places) = (Vec::from_iter(0..shared.len()), vec![0; shared.len()]);
    bisector.sort(&mut row, &mut vec![false; shared.len()]);
    row.into_iter().enumerate().for_each(|(place, cell)| places[cell] = place);
    // With the cells in a row, the cuts across that row are the ones that were found.
    let element =
        |(all, place): (&Vec<usize>, usize)| Element { blocks: all.clone(), centre: [place as f64, 0.0, 0.0] };
    Pattern::new(blocks, &topology.cell_entities.iter().zip(places).map(element).collect::<Vec<_>>())
}
