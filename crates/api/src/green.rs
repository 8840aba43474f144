//! Periodic Green's functions. A plan is no kernel: it stays in memory and is evaluated synchronously.

use crate::request::read;
use crate::{Monitor, Result, encode};
use oseen_lattice::{CHUNK, Green, Output, Problem, Request, TableRange};
use oseen_numerics::abort;
use serde::Deserialize;
use serde_bytes::ByteBuf;
use std::io::{self, Write};

#[oseen_numerics::wire]
#[derive(Deserialize)]
pub struct TableRequest {
    problem: Problem,
    range: TableRange,
}

/// The slow part of a plan, as an ordinary kernel. TypeScript hands the bytes to [`GreenPlan::new`] unread.
pub fn table(request: TableRequest, monitor: &dyn Monitor) -> Result<ByteBuf> {
    let table = Green::new(&request.problem)?.tabulate(request.range, monitor)?;
    let mut bytes = Abortable(Vec::new());
    rmp_serde::encode::write(&mut bytes, &table).expect("a table is plain data");
    Ok(ByteBuf::from(bytes.0))
}

/// Collects bytes, and can be aborted meanwhile. Writing a large table takes seconds.
struct Abortable(Vec<u8>);

impl Write for Abortable {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        abort::poll();
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[oseen_numerics::wire]
#[derive(Deserialize)]
pub struct GreenRequest<'a> {
    problem: Problem,
    #[serde(borrow)]
    table: Option<&'a [u8]>,
}

pub fn plan(request: GreenRequest) -> Result<Green> {
    let mut green = Green::new(&request.problem)?;
    if let Some(table) = request.table {
        green.use_table(read(table)?);
    }
    Ok(green)
}

/// A plan, or the reason why there is none.
pub struct GreenPlan(Result<Green>);

impl GreenPlan {
    /// A batch of at most this many coordinates starts no threads.
    pub const SERIAL_NUMBERS: usize = 3 * CHUNK;

    pub fn new(request: &[u8]) -> Self {
        Self(read(request).and_then(plan))
    }

    /// The reply that describes the plan, or its error.
    pub fn describe(&self) -> Vec<u8> {
        encode(self.0.as_ref().map(Green::plan).map_err(Clone::clone))
    }

    /// Fills the value, and the gradient and Hessian unless they are empty. A reply comes only for an error.
    pub fn evaluate(&self, points: &[f64], regular: bool, dyadic: bool, output: [&mut [f64]; 3]) -> Option<Vec<u8>> {
        let derivatives = output[1..].iter().filter(|numbers| !numbers.is_empty()).count();
        let outcome = match &self.0 {
            Ok(green) if dyadic => green.dyadic(points, regular, Output(output)),
            Ok(green) => green.evaluate(points, Request { derivatives, regular }, Output(output)),
            Err(error) => Err(error.clone()),
        };
        outcome.is_err().then(|| encode(outcome))
    }
}
