//! Points and lengths in messages.

use crate::planar::Point;

/// To the nearest picometre.
pub fn spelled(point: Point) -> String {
    let [x, y] = [point.re, point.im].map(|value| (value * 1e3).round() / 1e3 + 0.0);
    format!("[{x}, {y}]")
}

/// To so many significant digits, without trailing zeros. A tie goes away from zero, as in TypeScript's messages.
pub fn rounded(value: f64, digits: usize) -> String {
    let value = format!("{:.*e}", digits - 1, value * (1.0 + f64::EPSILON)).parse().unwrap_or(value);
    if value == 0.0 || value.abs() >= 1e-6 { format!("{value}") } else { format!("{value:e}") }
}
