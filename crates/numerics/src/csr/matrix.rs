//! The matrix in compressed rows.

use crate::dense::Scalar;
use crate::error::invalid;
use crate::{Result, abort};
use std::ops::Range;

/// Within each row the columns ascend, and the diagonal is stored even where it is zero.
#[derive(Clone)]
pub struct Matrix<T> {
    pub(super) row_start: Vec<u32>,
    pub(super) columns: Vec<u32>,
    pub(super) values: Vec<T>,
    /// Where each row holds its diagonal entry.
    pub(super) diagonal: Vec<u32>,
}

fn check_structure(row_start: &[u32], columns: &[u32], entries: usize) -> Result<()> {
    let size = row_start.len().saturating_sub(1);
    if row_start.first() != Some(&0) || row_start[size] as usize != columns.len() || entries != columns.len() {
        return Err(invalid(format!(
            "matrix.rowStart must run from 0 to the number of entries, but it runs from {} to {}, and there are {} \
             columns and {entries} values. Indices count from 0.",
            row_start.first().unwrap_or(&0),
            row_start.last().unwrap_or(&0),
            columns.len()
        )));
    }
    if let Some(row) = (0..size).find(|&row| row_start[row] > row_start[row + 1]) {
        return Err(invalid(format!("matrix.rowStart falls after index {row}, but it must never decrease.")));
    }
    match columns.iter().position(|&column| column as usize >= size) {
        Some(at) => Err(invalid(format!(
            "matrix.columns[{at}] is {}, but the matrix has {size} rows and must be square. Indices count from 0.",
            columns[at]
        ))),
        None => Ok(()),
    }
}

impl<T: Scalar> Matrix<T> {
    /// The columns of a row may come in any order, and repeated entries add up.
    pub fn new(row_start: &[u32], columns: &[u32], values: &[T]) -> Result<Self> {
        check_structure(row_start, columns, values.len())?;
        if let Some(at) = T::reals(values).iter().position(|value| !value.is_finite()) {
            return Err(invalid(format!("matrix.values[{at}] is not finite. Check the calculation that produced it.")));
        }
        let mut matrix = Self {
            row_start: vec![0],
            columns: Vec::with_capacity(columns.len()),
            values: Vec::with_capacity(columns.len()),
            diagonal: Vec::new(),
        };
        let mut entries = Vec::new();
        for (row, range) in (0..).zip(row_start.windows(2)) {
            abort::poll();
            entries.extend((range[0] as usize..range[1] as usize).map(|at| (columns[at], values[at])));
            entries.push((row, T::from(0.0)));
            entries.sort_by_key(|&(column, _)| column);
            for same in entries.chunk_by(|a, b| a.0 == b.0) {
                let (column, mut sum) = same[0];
                same[1..].iter().for_each(|&(_, value)| sum += value);
                if column == row {
                    matrix.diagonal.push(matrix.columns.len() as u32);
                }
                matrix.columns.push(column);
                matrix.values.push(sum);
            }
            matrix.row_start.push(matrix.columns.len() as u32);
            entries.clear();
        }
        Ok(matrix)
    }

    pub fn size(&self) -> usize {
        self.diagonal.len()
    }

    pub(super) fn transposed(&self) -> Self {
        let mut row_start = vec![0; self.size() + 1];
        self.columns.iter().for_each(|&column| row_start[column as usize + 1] += 1);
        (0..self.size()).for_each(|row| row_start[row + 1] += row_start[row]);
        let (mut next, mut transpose) = (row_start.clone(), Self { row_start, ..self.clone() });
        for row in 0..self.size() {
            for at in self.row(row) {
                let place = &mut next[self.columns[at] as usize];
                (transpose.columns[*place as usize], transpose.values[*place as usize]) = (row as u32, self.values[at]);
                if at == self.diagonal[row] as usize {
                    transpose.diagonal[row] = *place;
                }
                *place += 1;
            }
        }
        transpose
    }

    /// The length of `|A| |vector|`. Rounding `vector` alone can leave a residual of that times the machine epsilon.
    pub fn gross_product(&self, vector: &[T]) -> f64 {
        let term = |at: usize| self.values[at].modulus() * vector[self.columns[at] as usize].modulus();
        (0..self.size()).map(|row| self.row(row).map(term).sum::<f64>()).fold(0.0, f64::hypot)
    }

    pub(super) fn row(&self, row: usize) -> Range<usize> {
        self.row_start[row] as usize..self.row_start[row + 1] as usize
    }

    /// The entries of a row that lie left of the diagonal.
    pub(super) fn left(&self, row: usize) -> Range<usize> {
        self.row_start[row] as usize..self.diagonal[row] as usize
    }

    pub(super) fn right(&self, row: usize) -> Range<usize> {
        self.diagonal[row] as usize + 1..self.row_start[row + 1] as usize
    }

    pub(super) fn pivot(&self, row: usize) -> T {
        self.values[self.diagonal[row] as usize]
    }

    /// The product of some entries of one row with `vector`.
    #[inline(always)]
    pub(super) fn product(&self, entries: Range<usize>, vector: &[T]) -> T {
        let mut sum = T::from(0.0);
        for (&value, &column) in self.values[entries.clone()].iter().zip(&self.columns[entries]) {
            sum += value * vector[column as usize];
        }
        sum
    }

    pub fn apply(&self, vector: &[T], image: &mut [T]) {
        image.iter_mut().enumerate().for_each(|(row, value)| *value = self.product(self.row(row), vector));
    }

    /// A place where the matrix differs from its transpose with `mirror` applied to each entry.
    pub(super) fn asymmetry(&self, mirror: fn(T) -> T) -> Option<(usize, usize)> {
        let mut entries = (0..self.size()).flat_map(|row| self.row(row).map(move |at| (row, at)));
        entries.find_map(|(row, at)| {
            let (column, mut difference) = (self.columns[at] as usize, self.values[at]);
            if let Ok(offset) = self.columns[self.row(column)].binary_search(&(row as u32)) {
                difference -= mirror(self.values[self.row(column).start + offset]);
            }
            let scale = self.values[at].size() + self.pivot(row).size().min(self.pivot(column).size());
            (difference.size() > 1e-10 * scale).then_some((row, column))
        })
    }
}
