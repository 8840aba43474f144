//! Why a solve cannot be afforded, in words.

use oseen_numerics::error::beyond_limit;
use oseen_numerics::{Code, Error};

/// Past this even the plan takes seconds.
pub(super) const MOST_CELLS: f64 = 2e5;

/// What a solve would need, when that is beyond its limit.
#[derive(Clone, Copy)]
pub enum Excess {
    Bytes(f64),
    Cells(f64),
}

/// A size in memory, with its unit.
fn gigabytes(bytes: f64) -> String {
    match bytes / 1e9 {
        size if size < 1.0 => format!("{:.1} MB", size * 1e3),
        size if size < 1e4 => format!("{size:.1} GB"),
        size => format!("{size:.0e} GB"),
    }
}

impl Excess {
    /// Of the same solve, while `kept` bytes are in use beside it.
    pub fn beside(self, kept: f64) -> Self {
        match self {
            Self::Bytes(bytes) => Self::Bytes(kept + bytes),
            Self::Cells(_) => self,
        }
    }

    /// The error for a first solve. `remedy` says how to make the `subject` smaller.
    pub fn refusal(self, subject: &str, remedy: &str, memory_limit: f64) -> Error {
        let message = match self {
            Self::Bytes(bytes) => format!(
                "this {subject} needs {} of memory or more, but the limit is {}. {remedy}, or raise memoryLimit with \
                 configure.",
                gigabytes(bytes),
                gigabytes(memory_limit)
            ),
            Self::Cells(cells) => {
                format!("the mesh of this {subject} needs {}. {remedy}.", beyond_limit(cells, "cells", MOST_CELLS))
            }
        };
        Error::new(Code::TooLarge, message)
    }

    /// The warning for a later solve, without which the tolerance is missed.
    pub fn obstacle(self, memory_limit: f64) -> String {
        match self {
            Self::Bytes(bytes) => format!(
                "A finer solve needs {}, but the memory limit is {}: raise memoryLimit with configure.",
                gigabytes(bytes),
                gigabytes(memory_limit)
            ),
            Self::Cells(cells) => {
                format!("A finer mesh needs {}: loosen the tolerance.", beyond_limit(cells, "cells", MOST_CELLS))
            }
        }
    }
}
