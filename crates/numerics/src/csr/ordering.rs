//! The symbolic phase of the sparse LU: an order of the columns, and their division into supernodes.
//!
//! Whatever rows are chosen as pivots, the factors of B lie within those of the Cholesky factor of `transpose(B) B`
//! (George and Ng, SIAM J. Sci. Stat. Comput. 8, 1987). faer orders the columns by COLAMD, and gives that factor's
//! elimination tree and column counts.

use crate::{Code, Error, Result, abort};
use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::perm::PermRef;
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::{colamd, qr};
use std::ops::Range;

/// A supernode of so few columns may hold any share of zeros: a smaller one costs more in bookkeeping.
const FEW_COLUMNS: usize = 4;
/// The share of zeros that a wider one may hold.
const MOST_ZEROS: f64 = 0.15;
/// A front with few rows still takes this many pivots. More would add rows that have no need to meet.
const MOST_COLUMNS_OF_FLAT_FRONT: usize = 32;

pub struct Ordering {
    /// The column of B at each step of the elimination, and the step of each column.
    pub columns: Vec<u32>,
    pub steps: Vec<u32>,
    /// For each step, the rows of B whose first entry is in its column.
    pub new_rows: Vec<Vec<u32>>,
    /// Runs of steps that share one dense front. Each comes after those that it depends on.
    pub supernodes: Vec<Range<usize>>,
    /// A bound on the entries of either factor.
    pub fill: f64,
}

fn out_of_memory<Cause>(_: Cause) -> Error {
    Error::new(Code::TooLarge, "The factors of the matrix do not fit in memory. Use an iterative method.")
}

fn inverse(order: &[u32]) -> Vec<u32> {
    let mut places = vec![0; order.len()];
    (0..).zip(order).for_each(|(place, &item)| places[item as usize] = place);
    places
}

impl Ordering {
    /// Takes the pattern of a square matrix B by its columns, and by its rows.
    pub fn new(
        by_columns: SymbolicSparseColMatRef<'_, u32>,
        by_rows: SymbolicSparseColMatRef<'_, u32>,
    ) -> Result<Self> {
        let n = by_columns.ncols();
        let scratch = colamd::order_scratch::<u32>(n, n, by_columns.compute_nnz()).or(StackReq::new::<u32>(n).array(8));
        let mut memory = MemBuffer::try_new(scratch).map_err(out_of_memory)?;
        let stack = MemStack::new(&mut memory);
        let [mut order, mut places, mut parents, mut postorder, mut counts, mut leftmost] =
            [(); 6].map(|()| vec![0; n]);
        abort::poll();
        colamd::order(&mut order, &mut places, by_columns, Default::default(), stack).map_err(out_of_memory)?;
        abort::poll();
        let permutation = Some(PermRef::new_checked(&order, &places, n));
        let tree = qr::col_etree(by_columns, permutation, &mut parents, stack);
        qr::postorder(&mut postorder, tree, stack);
        qr::column_counts_ata(&mut counts, &mut leftmost, by_rows, permutation, tree, &postorder, stack);
        abort::poll();

        // In postorder a column's last child comes right before it, so supernodes are runs.
        let renumbered = inverse(&postorder);
        let parent = |old: &u32| usize::try_from(tree.into_inner()[*old as usize]).ok();
        let parents: Vec<_> = postorder.iter().map(|old| parent(old).map(|up| renumbered[up] as usize)).collect();
        let counts: Vec<usize> = postorder.iter().map(|&old| counts[old as usize] as usize).collect();
        let columns: Vec<u32> = postorder.iter().map(|&old| order[old as usize]).collect();
        let (steps, mut new_rows) = (inverse(&columns), vec![Vec::new(); n]);
        for row in 0..n {
            if let Some(first) = by_rows.row_idx_of_col(row).map(|column| steps[column]).min() {
                new_rows[first as usize].push(row as u32);
            }
        }
        let supernodes = supernodes(&parents, &counts, &new_rows);
        Ok(Self { columns, steps, new_rows, supernodes, fill: counts.iter().map(|&count| count as f64).sum() })
    }
}

/// Joins each step to its parent if that comes next, as long as their front stays nearly full.
fn supernodes(parents: &[Option<usize>], counts: &[usize], new_rows: &[Vec<u32>]) -> Vec<Range<usize>> {
    // The rows in each step's front: its own, and all but the pivots of its children.
    let mut heights: Vec<usize> = new_rows.iter().map(Vec::len).collect();
    let (mut runs, mut entries) = (Vec::<Range<usize>>::new(), 0);
    for (step, &parent) in parents.iter().enumerate() {
        if let Some(parent) = parent {
            heights[parent] += heights[step].saturating_sub(1);
        }
        let can_join = |run: &Range<usize>| {
            let width = run.len() + 1;
            let stored = width * counts[step] + width * (width - 1) / 2;
            let is_full = (entries + counts[step]) as f64 >= (1.0 - MOST_ZEROS) * stored as f64;
            parents[step - 1] == Some(step)
                && (width <= FEW_COLUMNS || is_full)
                && width <= heights[run.start].max(MOST_COLUMNS_OF_FLAT_FRONT)
        };
        match runs.last_mut().filter(|run| can_join(run)) {
            Some(run) => run.end += 1,
            None => {
                runs.push(step..step + 1);
                entries = 0;
            }
        }
        entries += counts[step];
    }
    runs
}
