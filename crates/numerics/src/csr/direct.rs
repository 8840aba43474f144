//! Multifrontal LU with partial pivoting, for any regular sparse matrix.
//!
//! Compressed rows of A are the compressed columns of its transpose B, so `P B Q = L U` is what is found. The front of
//! a supernode holds every row that can have an entry in its columns, so any of them may be a pivot and none is ever
//! delayed. The rows that are left over go on to the parent's front.

use super::Matrix;
use super::ordering::Ordering;
use crate::dense::{Mat, Scalar, lu_partial, lu_solve};
use crate::error::invalid;
use crate::packed::unpack;
use crate::{Code, Error, Result, abort};
use faer::sparse::SymbolicSparseColMatRef;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use std::collections::BTreeMap;

/// Up to this size, [`solve_entries`] is faster with a dense matrix.
const SMALL: usize = 32;

/// A dense part of B. Its columns are named by their steps in the elimination, which ascend.
struct Block<T> {
    rows: Vec<u32>,
    steps: Vec<u32>,
    values: Mat<T>,
}

/// What one front adds to the factors. The rows and the steps of its pivots come first.
struct Supernode<T> {
    rows: Vec<u32>,
    steps: Vec<u32>,
    /// The pivots' columns: L, and U on and above the diagonal.
    panel: Mat<T>,
    /// The rest of the pivots' rows of U.
    upper: Mat<T>,
}

pub struct Lu<T> {
    /// The column of B at each step.
    columns: Vec<u32>,
    supernodes: Vec<Supernode<T>>,
}

pub fn singular() -> Error {
    invalid(
        "The matrix is singular, or too close to it for double precision. Look for an empty or repeated row, or a \
         missing boundary condition.",
    )
}

fn pattern<T>(matrix: &Matrix<T>) -> SymbolicSparseColMatRef<'_, u32> {
    let size = matrix.diagonal.len();
    SymbolicSparseColMatRef::new_checked(size, size, &matrix.row_start, None, &matrix.columns)
}

/// Stacks what the children have left and the rows of B that begin at the given steps. `places` is work space.
fn assemble<T: Scalar>(
    transpose: &Matrix<T>,
    ordering: &Ordering,
    pivots: std::ops::Range<usize>,
    children: Vec<Block<T>>,
    places: &mut [usize],
) -> Block<T> {
    let step_of = |at: usize| ordering.steps[transpose.columns[at] as usize];
    let mut rows: Vec<u32> = ordering.new_rows[pivots.clone()].concat();
    let mut steps: Vec<u32> = pivots.map(|step| step as u32).collect();
    steps.extend(rows.iter().flat_map(|&row| transpose.row(row as usize)).map(step_of));
    steps.extend(children.iter().flat_map(|child| &child.steps));
    steps.sort_unstable();
    steps.dedup();
    steps.iter().enumerate().for_each(|(place, &step)| places[step as usize] = place);

    let height = rows.len() + children.iter().map(|child| child.rows.len()).sum::<usize>();
    let mut values = Mat::zeros(height, steps.len());
    for (i, &row) in rows.iter().enumerate() {
        transpose.row(row as usize).for_each(|at| values[(i, places[step_of(at) as usize])] = transpose.values[at]);
    }
    for child in children {
        for (j, &step) in child.steps.iter().enumerate() {
            abort::poll();
            let target = &mut values.col_as_slice_mut(places[step as usize])[rows.len()..];
            target[..child.rows.len()].copy_from_slice(child.values.col_as_slice(j));
        }
        rows.extend(child.rows);
    }
    Block { rows, steps, values }
}

impl<T: Scalar> Lu<T> {
    pub fn new(matrix: &Matrix<T>, memory_limit: f64) -> Result<Self> {
        let transpose = matrix.transposed();
        let ordering = Ordering::new(pattern(matrix), pattern(&transpose))?;
        // Two factors, and as much again for the fronts.
        let bytes = 4.0 * ordering.fill * size_of::<T>() as f64;
        if bytes > memory_limit {
            let message = format!(
                "The factors of the matrix may need {:.3} GB, but the limit is {:.3} GB. Use an iterative method, or \
                 raise memoryLimit with configure.",
                bytes / 1e9,
                memory_limit / 1e9
            );
            return Err(Error::new(Code::TooLarge, message));
        }
        // Each Schur complement waits under the first step that it has.
        let mut waiting = BTreeMap::<u32, Vec<Block<T>>>::new();
        let (mut supernodes, mut places) = (Vec::new(), vec![0; matrix.size()]);
        for run in &ordering.supernodes {
            let children = run.clone().filter_map(|step| waiting.remove(&(step as u32))).flatten().collect();
            let Block { mut rows, steps, mut values } =
                assemble(&transpose, &ordering, run.clone(), children, &mut places);
            let count = run.len();
            let swaps = lu_partial(values.as_mut(), count).ok_or_else(singular)?;
            swaps.into_iter().enumerate().for_each(|(row, other)| rows.swap(row, other));
            if rows.len() > count {
                let first = *steps.get(count).ok_or_else(singular)?;
                let (rows, steps) = (rows[count..].to_vec(), steps[count..].to_vec());
                let rest = Block { rows, steps, values: values.get(count.., count..).to_owned() };
                waiting.entry(first).or_default().push(rest);
            }
            let (panel, upper) = (values.get(.., ..count).to_owned(), values.get(..count, count..).to_owned());
            supernodes.push(Supernode { rows, steps, panel, upper });
        }
        Ok(Self { columns: ordering.columns, supernodes })
    }

    /// `A = Q transpose(U) transpose(L) P`, so this goes forward through U and then backward through L.
    pub fn solve(&self, load: &[T]) -> Vec<T> {
        let mut by_step: Vec<T> = self.columns.iter().map(|&column| load[column as usize]).collect();
        for Supernode { steps, panel, upper, .. } in &self.supernodes {
            abort::poll();
            let (first, count) = (steps[0] as usize, panel.ncols());
            for j in 0..count {
                let known = T::dot(&panel.col_as_slice(j)[..j], &by_step[first..first + j]);
                by_step[first + j] -= known;
                by_step[first + j] /= panel[(j, j)];
            }
            for (j, &step) in steps[count..].iter().enumerate() {
                let known = T::dot(upper.col_as_slice(j), &by_step[first..first + count]);
                by_step[step as usize] -= known;
            }
        }
        let (mut solution, mut local) = (vec![T::from(0.0); load.len()], Vec::new());
        for Supernode { rows, steps, panel, .. } in self.supernodes.iter().rev() {
            abort::poll();
            local.clear();
            local.extend(rows.iter().map(|&row| solution[row as usize]));
            for j in (0..panel.ncols()).rev() {
                let mut value = by_step[steps[j] as usize];
                value -= T::dot(&panel.col_as_slice(j)[j + 1..], &local[j + 1..]);
                (local[j], solution[rows[j] as usize]) = (value, value);
            }
        }
        solution
    }
}

/// Factors as flat arrays, which can be kept outside the kernels.
#[oseen_numerics::wire]
#[derive(Serialize, Deserialize)]
pub struct PackedLu {
    /// The columns, and for each supernode its three sizes, its rows and its steps.
    indices: ByteBuf,
    values: ByteBuf,
}

impl<T: Scalar> Lu<T> {
    pub fn packed(self) -> PackedLu {
        let (mut indices, mut values) = (self.columns, Vec::new());
        for Supernode { rows, steps, panel, upper } in self.supernodes {
            abort::poll();
            indices.extend(
                [rows.len(), steps.len(), panel.ncols()].map(|size| size as u32).iter().chain(&rows).chain(&steps),
            );
            for part in [&panel, &upper] {
                let numbers = (0..part.ncols()).flat_map(|j| T::reals(part.col_as_slice(j)));
                numbers.for_each(|number| values.extend(number.to_le_bytes()));
            }
        }
        let indices: Vec<u8> = indices.into_iter().flat_map(u32::to_le_bytes).collect();
        PackedLu { indices: indices.into(), values: values.into() }
    }

    /// Of a matrix with so many rows.
    pub fn unpacked(PackedLu { indices, values }: PackedLu, size: usize) -> Self {
        let (mut indices, mut values) = (unpack(indices, u32::from_le_bytes).into_iter(), values.as_chunks().0.iter());
        let mut next_matrix = |rows: usize, columns: usize| {
            let mut matrix = Mat::zeros(rows, columns);
            for j in 0..columns {
                let numbers = T::as_reals(matrix.col_as_slice_mut(j)).iter_mut().zip(&mut values);
                numbers.for_each(|(number, bytes)| *number = f64::from_le_bytes(*bytes));
            }
            matrix
        };
        let (columns, mut supernodes) = (indices.by_ref().take(size).collect(), Vec::new());
        while let [Some(height), Some(width), Some(count)] = [(); 3].map(|()| indices.next().map(|size| size as usize))
        {
            abort::poll();
            let [rows, steps] = [height, width].map(|length| indices.by_ref().take(length).collect());
            supernodes.push(Supernode {
                rows,
                steps,
                panel: next_matrix(height, count),
                upper: next_matrix(count, width - count),
            });
        }
        Self { columns, supernodes }
    }
}

/// Solves the real system with these `(row, column, value)`, of which repeated ones add up. `None` if it is singular.
pub fn solve_entries(mut entries: Vec<(usize, usize, f64)>, load: &[f64]) -> Option<Vec<f64>> {
    let size = load.len();
    if size <= SMALL {
        let mut system = Mat::from_fn(size, size + 1, |row, column| if column == size { load[row] } else { 0.0 });
        entries.into_iter().for_each(|(row, column, value)| system[(row, column)] += value);
        return lu_solve(system.as_mut());
    }
    entries.sort_by_key(|&(row, ..)| row);
    let row_start: Vec<u32> = (0..=size).map(|row| entries.partition_point(|entry| entry.0 < row) as u32).collect();
    let (columns, values): (Vec<u32>, Vec<f64>) = entries.iter().map(|entry| (entry.1 as u32, entry.2)).unzip();
    let matrix = Matrix::new(&row_start, &columns, &values).ok()?;
    Some(Lu::new(&matrix, f64::INFINITY).ok()?.solve(load))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dense::noise;

    /// Rows of a grid's five-point pattern with scattered values, in a shuffled order, so that the diagonal is empty.
    fn shuffled_grid(side: usize, full_lines: bool) -> Vec<(usize, usize, f64)> {
        let (size, values) = (side * side, noise(side * side, 7, 1));
        let mut entries = Vec::new();
        for node in 0..size {
            let row = (7 * node + 3) % size;
            let beside = [node + 1, node + side, node.wrapping_sub(1), node.wrapping_sub(side)];
            entries.push((row, node, 3.0 + values[(node, 4)].re));
            entries.extend((0..4).filter(|&i| beside[i] < size).map(|i| (row, beside[i], values[(node, i)].re)));
            if full_lines {
                entries.extend([(row, 5, 0.1 * values[(node, 5)].re), (9, node, 0.1 * values[(node, 6)].re)]);
            }
        }
        entries
    }

    #[test]
    fn recovers_a_known_solution_whatever_the_pivots() {
        for (side, full_lines) in [(3, false), (6, false), (40, false), (20, true)] {
            let (entries, mut load) = (shuffled_grid(side, full_lines), vec![0.0; side * side]);
            let exact = |node: usize| (node as f64).cos();
            entries.iter().for_each(|&(row, column, value)| load[row] += value * exact(column));
            let found = solve_entries(entries, &load).unwrap();
            assert!(found.iter().enumerate().all(|(node, value)| (value - exact(node)).abs() < 1e-11), "side {side}");
        }
    }

    #[test]
    fn an_empty_row_or_column_is_singular() {
        for is_row in [false, true] {
            let mut entries = shuffled_grid(10, false);
            entries.retain(|&(row, column, _)| if is_row { row != 17 } else { column != 17 });
            assert!(solve_entries(entries, &[1.0; 100]).is_none());
        }
    }
}
