//! The kernels of `solveSparse` and `factorSparse`.

use super::direct::{Lu, PackedLu};
use super::{Matrix, Settings};
use crate::dense::Scalar;
use crate::iteration::Outcome;
use crate::monitor::Unwatched;
use crate::packed::{pack, unpack};
use crate::{Complex64, Monitor, Result};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

#[oseen_numerics::wire]
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct SparseMatrix {
    row_start: ByteBuf,
    columns: ByteBuf,
    values: ByteBuf,
    complex: bool,
}

#[oseen_numerics::wire]
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct FactorRequest {
    matrix: SparseMatrix,
    memory_limit: f64,
}

#[oseen_numerics::wire]
#[derive(Deserialize)]
pub struct SparseRequest {
    matrix: SparseMatrix,
    load: ByteBuf,
    settings: Settings,
}

#[oseen_numerics::wire]
#[derive(Deserialize)]
pub struct KeptRequest {
    matrix: SparseMatrix,
    factors: PackedLu,
    settings: Settings,
}

#[oseen_numerics::wire]
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct SparseReply {
    solution: ByteBuf,
    residual: f64,
    /// The residual that rounding the exact solution to double precision may leave.
    round_off: f64,
    iterations: usize,
}

fn numbers<T: Scalar>(bytes: ByteBuf) -> Vec<T> {
    let mut numbers = vec![T::from(0.0); bytes.len() / size_of::<T>()];
    T::as_reals(&mut numbers)
        .iter_mut()
        .zip(bytes.as_chunks().0)
        .for_each(|(part, bytes)| *part = f64::from_le_bytes(*bytes));
    numbers
}

impl SparseMatrix {
    fn read<T: Scalar>(self) -> Result<Matrix<T>> {
        let [row_start, columns] = [self.row_start, self.columns].map(|bytes| unpack(bytes, u32::from_le_bytes));
        Matrix::new(&row_start, &columns, &numbers(self.values))
    }
}

fn reply<T: Scalar>(
    matrix: &Matrix<T>,
    load: &[T],
    Outcome { solution, residual, iterations }: Outcome<T>,
) -> SparseReply {
    let size = T::reals(load).iter().copied().fold(f64::MIN_POSITIVE, f64::hypot);
    let round_off = f64::EPSILON * matrix.gross_product(&solution) / size;
    SparseReply { solution: pack(T::reals(&solution).iter().copied()), residual, round_off, iterations }
}

fn solve_one<T: Scalar>(
    matrix: &Matrix<T>,
    factors: Option<&Lu<T>>,
    load: ByteBuf,
    settings: Settings,
    monitor: &dyn Monitor,
) -> Result<SparseReply> {
    let load = numbers(load);
    Ok(reply(matrix, &load, super::solve::solve(matrix, factors, &load, settings, monitor)?))
}

pub fn solve(SparseRequest { matrix, load, settings }: SparseRequest, monitor: &dyn Monitor) -> Result<SparseReply> {
    if matrix.complex {
        solve_one(&matrix.read::<Complex64>()?, None, load, settings, monitor)
    } else {
        solve_one(&matrix.read::<f64>()?, None, load, settings, monitor)
    }
}

/// A matrix with its factors, which stays in memory.
pub enum Kept {
    Real(Matrix<f64>, Lu<f64>, Settings),
    Complex(Matrix<Complex64>, Lu<Complex64>, Settings),
}

impl Kept {
    pub fn new(KeptRequest { matrix, factors, settings }: KeptRequest) -> Result<Self> {
        let size = matrix.row_start.len() / size_of::<u32>() - 1;
        Ok(if matrix.complex {
            Self::Complex(matrix.read()?, Lu::unpacked(factors, size), settings)
        } else {
            Self::Real(matrix.read()?, Lu::unpacked(factors, size), settings)
        })
    }

    /// The rows of the matrix.
    pub fn size(&self) -> usize {
        match self {
            Self::Real(matrix, ..) => matrix.size(),
            Self::Complex(matrix, ..) => matrix.size(),
        }
    }

    pub fn solve(&self, load: &[u8]) -> Result<SparseReply> {
        match self {
            Self::Real(matrix, lu, settings) => solve_one(matrix, Some(lu), ByteBuf::from(load), *settings, &Unwatched),
            Self::Complex(matrix, lu, settings) => {
                solve_one(matrix, Some(lu), ByteBuf::from(load), *settings, &Unwatched)
            }
        }
    }
}

/// The slow part of [`Kept`], as an ordinary kernel.
pub fn factor(FactorRequest { matrix, memory_limit }: FactorRequest) -> Result<PackedLu> {
    Ok(if matrix.complex {
        Lu::new(&matrix.read::<Complex64>()?, memory_limit)?.packed()
    } else {
        Lu::new(&matrix.read::<f64>()?, memory_limit)?.packed()
    })
}
