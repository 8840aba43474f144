//! The symbolic phase: a tree of element sets, and the unknowns that each of its nodes eliminates.

use crate::abort;
use std::ops::Range;

/// One dense matrix of the sum.
pub struct Element {
    /// The blocks of unknowns that it couples, without repeats.
    pub blocks: Vec<usize>,
    /// Where it lies, which guides the dissection.
    pub centre: [f64; 3],
}

#[derive(Clone, Copy)]
pub(super) enum Source {
    Element(usize),
    Children([usize; 2]),
}

/// A node of the tree. A leaf eliminates what is interior to its element: that is static condensation.
pub(super) struct Front {
    pub source: Source,
    /// In the order of elimination, so that a child's lower triangle lands in its parent's.
    pub blocks: Vec<usize>,
    /// How many leading blocks, and how many unknowns, are eliminated here.
    pub pivot_blocks: usize,
    pub pivots: usize,
    pub size: usize,
}

/// The structure of the factors. It holds no values.
pub struct Pattern {
    pub(super) blocks: Vec<Range<usize>>,
    /// Children come before their parent.
    pub(super) fronts: Vec<Front>,
}

/// The normals of the planes that are tried for each cut.
const CUTS: [[f64; 3]; 13] = [
    [1.0, 0.0, 0.0],
    [0.0, 1.0, 0.0],
    [0.0, 0.0, 1.0],
    [1.0, 1.0, 0.0],
    [1.0, -1.0, 0.0],
    [1.0, 0.0, 1.0],
    [1.0, 0.0, -1.0],
    [0.0, 1.0, 1.0],
    [0.0, 1.0, -1.0],
    [1.0, 1.0, 1.0],
    [1.0, 1.0, -1.0],
    [1.0, -1.0, 1.0],
    [-1.0, 1.0, 1.0],
];

struct Dissector<'a> {
    elements: &'a [Element],
    pattern: Pattern,
    /// How many elements touch each block: in all, in the current set, and on the near side of a cut.
    uses: Vec<u32>,
    in_set: Vec<u32>,
    near: Vec<u32>,
    /// The front that eliminates each block.
    owner: Vec<usize>,
}

impl Dissector<'_> {
    /// Sorts `set` along `normal`. Returns the cost and the position of the best cut across it.
    fn cut_along(&mut self, set: &mut [usize], normal: [f64; 3]) -> (f64, usize) {
        abort::poll();
        // Rounded, so that centres which differ by round-off sort alike on every platform.
        let height = |e: usize| (0..3).map(|axis| self.elements[e].centre[axis] * normal[axis]).sum::<f64>() as f32;
        set.sort_by(|&a, &b| height(a).total_cmp(&height(b)).then(a.cmp(&b)));
        let (mut separator, mut best) = (0, (f64::INFINITY, 1));
        for (index, &element) in set.iter().enumerate() {
            for &block in &self.elements[element].blocks {
                let size = self.pattern.blocks[block].len();
                separator += if self.near[block] == 0 { size } else { 0 };
                self.near[block] += 1;
                if self.near[block] == self.in_set[block] {
                    separator -= size;
                    self.near[block] = 0;
                }
            }
            let (before, after) = (index + 1, set.len() - index - 1);
            let cost = separator as f64 / (before as f64 * after as f64);
            if 5 * before.min(after) >= set.len() && cost < best.0 {
                best = (cost, before);
            }
        }
        best
    }

    fn bisect(&mut self, set: &mut [usize]) -> usize {
        let elements = self.elements;
        set.iter().flat_map(|&e| &elements[e].blocks).for_each(|&block| self.in_set[block] += 1);
        // In a plane, the normals that leave it only repeat the others.
        let is_flat = set.iter().all(|&element| elements[element].centre[2] == 0.0);
        let normals = CUTS.into_iter().filter(|normal| !is_flat || normal[2] == 0.0);
        let costs = normals.map(|normal| (self.cut_along(set, normal).0, normal));
        let (_, normal) = costs.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there are cuts");
        let (_, position) = self.cut_along(set, normal);
        set.iter().flat_map(|&e| &elements[e].blocks).for_each(|&block| self.in_set[block] = 0);
        position
    }

    /// Adds the fronts of `set`. Returns the blocks left open, each with its count of elements in the set.
    fn descend(&mut self, set: &mut [usize]) -> Vec<(usize, u32)> {
        let (source, mut touched) = if let [element] = *set {
            (Source::Element(element), self.elements[element].blocks.iter().map(|&block| (block, 1)).collect())
        } else {
            let position = self.bisect(set);
            let (first, second) = set.split_at_mut(position);
            let mut open = self.descend(first);
            let first_front = self.pattern.fronts.len() - 1;
            open.extend(self.descend(second));
            (Source::Children([first_front, self.pattern.fronts.len() - 1]), open)
        };
        touched.sort_unstable();
        touched.dedup_by(|later, kept| {
            kept.1 += if later.0 == kept.0 { later.1 } else { 0 };
            later.0 == kept.0
        });
        let (closed, open): (Vec<_>, Vec<_>) = touched.iter().partition(|&&(block, count)| count == self.uses[block]);
        closed.iter().for_each(|&(block, _)| self.owner[block] = self.pattern.fronts.len());
        let size = |list: &[(usize, u32)]| list.iter().map(|&(block, _)| self.pattern.blocks[block].len()).sum();
        let (pivots, size) = (size(&closed), size(&touched));
        let blocks = touched.iter().map(|&(block, _)| block).collect();
        self.pattern.fronts.push(Front { source, blocks, pivot_blocks: closed.len(), pivots, size });
        open
    }
}

impl Pattern {
    /// `blocks` are disjoint ranges of unknowns that always occur together. Those in no element are left out.
    pub fn new(blocks: Vec<Range<usize>>, elements: &[Element]) -> Self {
        Self::bordered(blocks, elements, 0)
    }

    /// The same, but the last `border` blocks are never eliminated.
    pub fn bordered(blocks: Vec<Range<usize>>, elements: &[Element], border: usize) -> Self {
        let count = blocks.len();
        let mut dissector = Dissector {
            elements,
            pattern: Self { blocks, fronts: Vec::new() },
            uses: vec![0; count],
            in_set: vec![0; count],
            near: vec![0; count],
            owner: vec![usize::MAX; count],
        };
        dissector.uses[count - border..].fill(1);
        elements.iter().flat_map(|element| &element.blocks).for_each(|&block| dissector.uses[block] += 1);
        if !elements.is_empty() {
            dissector.descend(&mut (0..elements.len()).collect::<Vec<_>>());
        }
        let Dissector { mut pattern, owner, .. } = dissector;
        pattern.fronts.iter_mut().for_each(|front| front.blocks.sort_by_key(|&block| (owner[block], block)));
        pattern
    }

    /// The same order of elimination, for blocks that hold other unknowns.
    pub fn resized(&self, blocks: Vec<Range<usize>>) -> Self {
        let size = |list: &[usize]| list.iter().map(|&block| blocks[block].len()).sum();
        let resized = |front: &Front| Front {
            blocks: front.blocks.clone(),
            pivots: size(&front.blocks[..front.pivot_blocks]),
            size: size(&front.blocks),
            ..*front
        };
        Self { fronts: self.fronts.iter().map(resized).collect(), blocks }
    }

    pub fn unknowns(&self) -> usize {
        self.fronts.iter().map(|front| front.pivots).sum()
    }

    /// The multiply-adds of a symmetric factorisation.
    pub fn work(&self) -> f64 {
        let cube = |size: usize| (size as f64).powi(3) / 6.0;
        self.fronts.iter().map(|front| cube(front.size) - cube(front.size - front.pivots)).sum()
    }

    /// How many numbers the factorisation holds at its peak: the factors, and the largest front with its children.
    pub fn peak_entries(&self) -> f64 {
        let largest = self.fronts.iter().map(|front| front.size).max().unwrap_or(0) as f64;
        self.fronts.iter().map(|front| front.size as f64 * front.pivots as f64).sum::<f64>() + 3.0 * largest * largest
    }
}
