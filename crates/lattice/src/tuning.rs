//! The choice of the split, and of where each sum stops.

use crate::array::{Array, Kind};
use crate::cell::{dot, norm};
use oseen_numerics::error::invalid;
use oseen_numerics::{Complex64, Result};
use std::f64::consts::{LN_10, PI};

/// The most that `|k / 2E|^2` may be. Both sums grow like its exponential, and cancel.
const LARGEST_GROWTH: f64 = 16.0;
/// A field that loses more nepers than this between sources is summed directly.
pub const DIRECT_LOSS: f64 = 2.5;

#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// Ewald's `E`. It is absent where loss makes the direct sum converge quickly.
    pub split: Option<f64>,
    /// Terms are dropped once they have fallen by `exp(-decay)`.
    pub decay: f64,
    /// The distance beyond which a source is dropped.
    pub source_radius: f64,
    /// From this height on, the plain spectral sum is used alone.
    pub far_height: f64,
    /// The logarithm of the factor by which cancellation may amplify rounding errors.
    pub cancellation: f64,
}

impl Tuning {
    pub fn new(array: &Array, digits: u32, split: Option<f64>) -> Result<Self> {
        let cell = &array.cell;
        let (loss, leak) = (-array.k.im, norm(array.bloch_imag));
        // Every point has a source within this distance, even when the one at the origin is left out.
        let gap = cell.radius().max(cell.shortest());
        let decay = decay_for(digits);
        // In a cell many wavelengths wide Ewald's terms are larger and more numerous, so less loss tips the balance.
        let least_loss = match (array.k.norm() * cell.length() > 25.0, cell.dimensions) {
            (false, _) => DIRECT_LOSS,
            (true, 1) => 1.0,
            (true, _) => 1.5,
        };
        if split.is_none() && (loss - leak) * gap > least_loss {
            return Ok(Self::direct(loss, leak, gap, decay));
        }

        // Between sources G may be smaller than the terms by exp(-shadow).
        let shadow = (loss * gap).max(decay_between_rows(array)) + leak * cell.radius();
        let decay = decay + shadow.min(30.0);
        let wave = array.k.norm().hypot(leak);
        let slowest = array.leading_gamma().re.max(0.0);
        let split = match split {
            Some(split) => check_split(split, wave)?,
            None => {
                // Digits that are not asked for may be spent on cancellation, which saves harmonics.
                let growth = (4.0 + 1.6 * (13.0 - f64::from(digits)) - shadow).clamp(2.0, 9.0);
                // A source costs about eight harmonics. This split keeps only the nearest ring of sources.
                let fastest = (decay.sqrt() / 1.4).max(PI.sqrt()) / cell.length();
                fastest.max(0.5 * wave / growth.sqrt()).max(slowest)
            }
        };
        let growth = (0.5 * wave / split).powi(2);
        let drift = 0.5 * leak / split;
        // The chain's series in the height loses exp((hE)^2), so it hands over sooner.
        let far_height = if array.kind == Kind::Chain { 1.5 } else { 2.0 } / split;
        Ok(Self {
            split: Some(split),
            decay,
            source_radius: (drift + (decay + growth).sqrt()) / split,
            far_height,
            cancellation: growth + shadow.max(slowest * far_height),
        })
    }

    fn direct(loss: f64, leak: f64, gap: f64, decay: f64) -> Self {
        // Plane waves cancel by exp(loss (sqrt(h^2 + gap^2) - h)). Above this height that is at most DIRECT_LOSS.
        let far_height = (0.5 * (loss * gap * gap / DIRECT_LOSS - DIRECT_LOSS / loss)).max(0.5 * gap);
        // At that height, the radius solves loss sqrt(h^2 + radius^2) - leak radius = exponent.
        let excess = loss * gap * gap / (far_height.hypot(gap) + far_height) + leak * gap + decay;
        let exponent = loss * far_height + excess;
        let root = (excess * (exponent + loss * far_height) + (leak * far_height).powi(2)).sqrt();
        let source_radius = (leak * exponent + loss * root) / ((loss - leak) * (loss + leak));
        Self { split: None, decay, source_radius, far_height, cancellation: DIRECT_LOSS }
    }
}

/// The nepers by which a term must have fallen to be dropped. The margin covers derivatives, whose terms fall more slowly.
pub fn decay_for(digits: u32) -> f64 {
    f64::from(digits) * LN_10 + 5.5
}

/// In a long thin cell the sources form close rows. A slow wave along them decays on the way to the next row.
fn decay_between_rows(array: &Array) -> f64 {
    let cell = &array.cell;
    if cell.dimensions == 1 {
        return 0.0;
    }
    let along = Complex64::new(dot(array.bloch, cell.vectors[1]), dot(array.bloch_imag, cell.vectors[1]));
    ((along / cell.shortest()).powi(2) - array.k * array.k).sqrt().re * 0.5 * cell.size / cell.shortest()
}

pub fn check_split(split: f64, wave: f64) -> Result<f64> {
    let least = 0.5 * wave / LARGEST_GROWTH.sqrt();
    if split > 0.0 && split >= least && split.is_finite() {
        return Ok(split);
    }
    Err(invalid(format!(
        "method.split is {split}, but must be positive and at least {least:.6e} at this wavenumber: below that the \
         two sums cancel and lose over 7 digits. Raise it, or leave it out."
    )))
}
