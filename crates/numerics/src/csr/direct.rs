//! Sparse LU with partial pivoting, from faer.
//!
//! Compressed rows are the compressed columns of the transpose, so that is what is factorised.

use super::Matrix;
use crate::dense::{MatMut, Scalar};
use crate::error::invalid;
use crate::{Code, Error, Result};
use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::sparse::linalg::lu::{NumericLu, SymbolicLu, factorize_symbolic_lu};
use faer::sparse::linalg::{LuError, qr};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, Par};

pub struct Lu<T> {
    symbolic: SymbolicLu<u32>,
    numeric: NumericLu<u32, T>,
}

pub fn singular() -> Error {
    invalid(
        "The matrix is singular, or too close to it for double precision. Look for an empty or repeated row, or a \
         missing boundary condition.",
    )
}

fn out_of_memory<Cause>(_: Cause) -> Error {
    Error::new(Code::TooLarge, "The factors of the matrix do not fit in memory. Use an iterative method.")
}

/// A bound on the entries of either factor, whatever the pivots: those of the Cholesky factor of `A^T A`.
fn fill_bound(pattern: SymbolicSparseColMatRef<'_, u32>, symbolic: &SymbolicLu<u32>) -> Result<f64> {
    let (n, order) = (pattern.ncols(), Some(symbolic.col_perm()));
    let mut memory = MemBuffer::try_new(StackReq::new::<u32>(n).array(8)).map_err(out_of_memory)?;
    let stack = MemStack::new(&mut memory);
    let [mut parents, mut postorder, mut counts, mut leftmost] = [(); 4].map(|()| vec![0u32; n]);
    let tree = qr::col_etree(pattern, order, &mut parents, stack);
    qr::postorder(&mut postorder, tree, stack);
    let transpose = pattern.transpose().to_col_major().map_err(out_of_memory)?;
    qr::column_counts_ata(&mut counts, &mut leftmost, transpose.as_ref(), order, tree, &postorder, stack);
    Ok(counts.iter().map(|&count| f64::from(count)).sum())
}

impl<T: Scalar> Lu<T> {
    pub fn new(matrix: &Matrix<T>, memory_limit: f64) -> Result<Self> {
        let n = matrix.size();
        let pattern = SymbolicSparseColMatRef::new_checked(n, n, &matrix.row_start, None, &matrix.columns);
        let symbolic = factorize_symbolic_lu(pattern, Default::default()).map_err(out_of_memory)?;
        // Two factors, and as much again for the fronts.
        let bytes = 4.0 * fill_bound(pattern, &symbolic)? * size_of::<T>() as f64;
        if bytes > memory_limit {
            let message = format!(
                "The factors of the matrix may need {:.3} GB, but the limit is {:.3} GB. Use an iterative method, or \
                 raise memoryLimit with configure.",
                bytes / 1e9,
                memory_limit / 1e9
            );
            return Err(Error::new(Code::TooLarge, message));
        }
        let scratch = symbolic.factorize_numeric_lu_scratch::<T>(Par::Seq, Default::default());
        let (mut memory, mut numeric) = (MemBuffer::try_new(scratch).map_err(out_of_memory)?, NumericLu::new());
        let (transpose, stack) = (SparseColMatRef::new(pattern, &matrix.values), MemStack::new(&mut memory));
        match symbolic.factorize_numeric_lu(&mut numeric, transpose, Par::Seq, stack, Default::default()) {
            Ok(_) => Ok(Self { symbolic, numeric }),
            Err(LuError::SymbolicSingular { .. }) => Err(singular()),
            Err(cause) => Err(out_of_memory(cause)),
        }
    }

    pub fn solve(&self, load: &[T]) -> Vec<T> {
        let mut solution = load.to_vec();
        let mut memory = MemBuffer::new(self.symbolic.solve_transpose_in_place_scratch::<T>(1, Par::Seq));
        let target = MatMut::from_column_major_slice_mut(&mut solution, load.len(), 1);
        let factors = faer::sparse::linalg::lu::LuRef::new_unchecked(&self.symbolic, &self.numeric);
        factors.solve_transpose_in_place_with_conj(Conj::No, target, Par::Seq, MemStack::new(&mut memory));
        solution
    }
}
