//! What the refusals and warnings of both schemes share.

use oseen_numerics::{Code, Error, Result};

/// `value` to three digits.
pub fn rounded(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap_or(value)
}

/// Something that takes memory: its name, its bytes, and how to make it smaller.
pub type Need = (&'static str, f64, &'static str);

/// Refuses a run whose `parts` exceed the memory.
pub fn check_memory(limit: f64, parts: &[Need]) -> Result<()> {
    let total: f64 = parts.iter().map(|part| part.1).sum();
    let Some((name, bytes, remedy)) = parts.iter().max_by(|a, b| a.1.total_cmp(&b.1)) else { return Ok(()) };
    if total <= limit {
        return Ok(());
    }
    let [total, bytes, limit] = [total, *bytes, limit].map(|bytes| rounded(bytes / 1e9));
    let fault = format!("The run needs {total} GB, of which {bytes} GB for {name}, but the limit is {limit} GB.");
    Err(Error::new(Code::TooLarge, format!("{fault} {remedy}, or raise memoryLimit with configure.")))
}
