//! The numbering of the unknowns, or degrees of freedom.
//!
//! Each vertex, edge, face or cell owns a block of consecutive unknowns, which all the cells around it share. The
//! sparse solver orders and eliminates whole blocks.

use std::collections::HashMap;
use std::hash::Hash;
use std::ops::Range;

/// Numbers the blocks in the order in which they are first met. A `Key` names an entity alike in all its cells.
pub struct DofMap<Key> {
    numbers: HashMap<Key, usize>,
    /// The unknowns of each block.
    pub blocks: Vec<Range<usize>>,
}

impl<Key> Default for DofMap<Key> {
    fn default() -> Self {
        Self { numbers: HashMap::new(), blocks: Vec::new() }
    }
}

impl<Key: Hash + Eq> DofMap<Key> {
    /// The number of an entity's block. If it is new, it gets the next `count` unknowns.
    pub fn block_of(&mut self, entity: Key, count: usize) -> usize {
        let first = self.size();
        *self.numbers.entry(entity).or_insert_with(|| {
            self.blocks.push(first..first + count);
            self.blocks.len() - 1
        })
    }

    /// How many unknowns there are so far.
    pub fn size(&self) -> usize {
        self.blocks.last().map_or(0, |block| block.end)
    }
}

/// A numbering of the unknowns that some elements touch.
pub struct LocalNumbering {
    /// Ascending.
    pub unknowns: Vec<usize>,
    /// For each element, the positions of its unknowns in that list.
    pub places: Vec<Vec<usize>>,
}

impl LocalNumbering {
    pub fn new(elements: &[Vec<usize>]) -> Self {
        let mut unknowns = elements.concat();
        unknowns.sort_unstable();
        unknowns.dedup();
        let place = |unknown: &usize| unknowns.partition_point(|other| other < unknown);
        let places = elements.iter().map(|element| element.iter().map(place).collect()).collect();
        Self { unknowns, places }
    }
}
