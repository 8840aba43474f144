//! The one error type of the kernels. TypeScript turns it into an `OseenError`.

use serde::Serialize;
use std::fmt;

/// The stable part of an error, which programs may test.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Code {
    InvalidInput,
    BadFile,
    TooLarge,
    NotConverged,
    Unstable,
    WoodAnomaly,
    Backend,
}

/// An expected failure. The message names the cause and the remedy.
#[oseen_numerics::wire]
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Error {
    pub code: Code,
    pub message: String,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub fn new(code: Code, message: impl Into<String>) -> Self {
        Self { code, message: message.into() }
    }
}

/// The refusal of bad input.
pub fn invalid(message: impl Into<String>) -> Error {
    Error::new(Code::InvalidInput, message)
}

/// How a mesh oversteps a limit, to follow a verb such as "needs". The count may be an estimate, or a count so far.
pub fn beyond_limit(count: f64, things: &str, most: f64) -> String {
    // The estimate for an absurd size overflows.
    let count = count.ceil().min(f64::MAX);
    let count = if count < 1e9 { format!("{count}") } else { format!("{count:.0e}") };
    format!("{count} {things} or more, but the limit is {most}")
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
