//! The kernels of `solveSparse` and `factorSparse`.

use super::direct::{Lu, PackedLu};
use super::{Matrix, Settings};
use crate::dense::Scalar;
use crate::iteration::Outcome;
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
    factors: Option<PackedLu>,
    loads: Vec<ByteBuf>,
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

fn solve_all<T: Scalar>(request: SparseRequest, monitor: &dyn Monitor) -> Result<Vec<SparseReply>> {
    let matrix = request.matrix.read::<T>()?;
    let factors = request.factors.map(|packed| Lu::unpacked(packed, matrix.size()));
    let solve = |load: Vec<T>| {
        super::solve::solve(&matrix, factors.as_ref(), &load, request.settings, monitor)
            .map(|it| reply(&matrix, &load, it))
    };
    request.loads.into_iter().map(numbers).map(solve).collect()
}

pub fn solve(request: SparseRequest, monitor: &dyn Monitor) -> Result<Vec<SparseReply>> {
    if request.matrix.complex { solve_all::<Complex64>(request, monitor) } else { solve_all::<f64>(request, monitor) }
}

pub fn factor(FactorRequest { matrix, memory_limit }: FactorRequest) -> Result<PackedLu> {
    Ok(if matrix.complex {
        Lu::new(&matrix.read::<Complex64>()?, memory_limit)?.packed()
    } else {
        Lu::new(&matrix.read::<f64>()?, memory_limit)?.packed()
    })
}
