//! The kernel of `solveSparse`.

use crate::{Monitor, Result};
use oseen_numerics::Complex64;
use oseen_numerics::csr::{Matrix, Settings, solve_complex, solve_real};
use oseen_numerics::dense::Scalar;
use oseen_numerics::iteration::Outcome;
use oseen_numerics::packed::{pack, unpack};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

#[oseen_numerics::wire]
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct SparseRequest {
    row_start: ByteBuf,
    columns: ByteBuf,
    values: ByteBuf,
    rhs: ByteBuf,
    complex: bool,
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

fn complex_from_bytes(bytes: [u8; 16]) -> Complex64 {
    let parts = bytes.as_chunks().0;
    Complex64::new(f64::from_le_bytes(parts[0]), f64::from_le_bytes(parts[1]))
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

pub fn solve(request: SparseRequest, monitor: &dyn Monitor) -> Result<SparseReply> {
    let SparseRequest { row_start, columns, values, rhs, complex, settings } = request;
    let [row_start, columns] = [row_start, columns].map(|bytes| unpack(bytes, u32::from_le_bytes));
    if complex {
        let matrix = Matrix::new(&row_start, &columns, &unpack(values, complex_from_bytes))?;
        let load = unpack(rhs, complex_from_bytes);
        Ok(reply(&matrix, &load, solve_complex(&matrix, &load, settings, monitor)?))
    } else {
        let matrix = Matrix::new(&row_start, &columns, &unpack(values, f64::from_le_bytes))?;
        let load = unpack(rhs, f64::from_le_bytes);
        Ok(reply(&matrix, &load, solve_real(&matrix, &load, settings, monitor)?))
    }
}
