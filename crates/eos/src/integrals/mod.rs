//! The integrals of `1/r`, `r/r²` and `r/r³` over a cell or a patch, where `r = x' - target`.
//!
//! The cell is `[0, dx] x [-dy/2, dy/2] x [-dz/2, dz/2]`, and the patch is its face `x = 0`. There is no factor of 4π.
//!
//! Closed forms cancel when the region is thin or far away. So it is folded into the target's first octant, where every
//! integrand is positive, and halved until each block is either compact, or distant enough for a Gauss rule.

mod closed;

use oseen_numerics::Result;
use oseen_numerics::error::invalid;
use oseen_numerics::quadrature::gauss_legendre;
use oseen_numerics::sort::StableSort;
use serde::{Deserialize, Serialize};

/// Enough for round-off on a block that is as far away as it is long.
const GAUSS_POINTS: usize = 13;

#[oseen_numerics::wire]
#[derive(Deserialize)]
pub struct Region {
    /// A patch has no extent along x.
    pub size: [f64; 3],
    pub target: [f64; 3],
}

#[oseen_numerics::wire]
#[derive(Clone, Copy, Default, Serialize)]
pub struct Integrals {
    /// Of `1/r`.
    pub first: f64,
    /// Of `r/r²`.
    pub second: [f64; 3],
    /// Of `r/r³`, a principal value on a patch.
    pub third: [f64; 3],
}

#[oseen_numerics::wire]
#[derive(Serialize)]
pub struct Evaluation {
    pub integrals: Integrals,
    pub blocks: usize,
}

impl Integrals {
    /// Adds `other` with a factor for each of the three integrals.
    fn add(&mut self, other: &Self, [first, second, third]: [f64; 3]) {
        self.first += first * other.first;
        for axis in 0..3 {
            self.second[axis] += second * other.second[axis];
            self.third[axis] += third * other.third[axis];
        }
    }
}

/// An interval of distances from the target along one axis. It has a width, since its far end may round to its start.
#[derive(Clone, Copy)]
struct Span {
    start: f64,
    width: f64,
}

/// A span, and how often it counts in integrands that are even and odd along its axis.
#[derive(Clone, Copy)]
struct Fold {
    span: Span,
    even: f64,
    odd: f64,
}

/// Splits `[low, low + width]` into the part that is symmetric about `target` and the rest.
fn fold(low: f64, width: f64, target: f64) -> Vec<Fold> {
    let (below, above) = (target - low, (low + width) - target);
    let one_sided = |start: f64, width: f64, odd: f64| Fold { span: Span { start, width }, even: 1.0, odd };
    if width == 0.0 && below == 0.0 {
        return vec![one_sided(0.0, 0.0, 0.0)];
    }
    if below <= 0.0 || above <= 0.0 {
        return vec![if below <= 0.0 { one_sided(-below, width, 1.0) } else { one_sided(-above, width, -1.0) }];
    }
    let (core, excess) = (below.min(above), 2.0 * ((low + width / 2.0) - target));
    let mut folds = vec![Fold { span: Span { start: 0.0, width: core }, even: 2.0, odd: 0.0 }];
    folds.extend((excess != 0.0).then(|| one_sided(core, excess.abs(), excess.signum())));
    folds
}

type Block = [Span; 3];

fn length([x, y, z]: [f64; 3]) -> f64 {
    x.hypot(y).hypot(z)
}

/// The mean of each integrand over a block.
fn gauss_mean(block: &Block, rule: &[(f64, f64)]) -> Integrals {
    let along = |axis: usize| if block[axis].width > 0.0 { rule } else { &[(0.0, 1.0)] };
    let at = |axis: usize, share: f64| block[axis].start + share * block[axis].width;
    let mut mean = Integrals::default();
    for &(x, x_weight) in along(0) {
        for &(y, y_weight) in along(1) {
            let mut line = Integrals::default();
            for &(z, weight) in along(2) {
                let r = [at(0, x), at(1, y), at(2, z)];
                let inverse = 1.0 / (r[0] * r[0] + r[1] * r[1] + r[2] * r[2]).sqrt();
                let powers = Integrals { first: 1.0, second: r, third: r };
                line.add(&powers, [1, 2, 3].map(|power| weight * inverse.powi(power)));
            }
            mean.add(&line, [x_weight * y_weight; 3]);
        }
    }
    mean
}

/// The integrals over a block in the first octant. Each part is rescaled to unit size, so that nothing overflows.
fn integrate(whole: Block, rule: &[(f64, f64)], blocks: &mut usize) -> Integrals {
    let is_patch = whole[0].width == 0.0;
    let (mut sum, mut pending) = (Integrals::default(), vec![whole]);
    while let Some(block) = pending.pop() {
        let mut axes = [0, 1, 2];
        axes.stable_sort_by(|&a, &b| block[b].width.total_cmp(&block[a].width));
        let [longest, middle, shortest] = axes.map(|axis| block[axis].width);
        let distance = length(block.map(|span| span.start));
        let in_units = |unit: f64| block.map(|span| Span { start: span.start / unit, width: span.width / unit });
        if distance >= longest {
            let factor = longest / distance * if is_patch { 1.0 } else { shortest };
            let factors = [factor * middle, factor * middle, factor * (middle / distance)];
            sum.add(&gauss_mean(&in_units(distance), rule), factors);
        } else if is_patch && longest <= 2.0 * middle {
            let [height, y, z] = in_units(longest);
            sum.add(&closed::rectangle(height.start, [y, z], rule), [longest, longest, 1.0]);
        } else if longest <= 2.0 * shortest {
            sum.add(&closed::cuboid(&in_units(longest), rule), [longest * longest, longest * longest, longest]);
        } else {
            let (mut near, mut far) = (block, block);
            near[axes[0]].width = longest / 2.0;
            far[axes[0]] = Span { start: block[axes[0]].start + longest / 2.0, width: longest / 2.0 };
            pending.extend([far, near]);
            continue;
        }
        *blocks += 1;
    }
    sum
}

pub fn cell_integrals(&Region { size, target }: &Region) -> Result<Evaluation> {
    let beyond_edges = [1, 2].map(|axis| target[axis].abs() - size[axis] / 2.0);
    if size[0] == 0.0 && target[0] == 0.0 && beyond_edges[0].max(beyond_edges[1]) == 0.0 {
        let message = format!(
            "target is {target:?}, on an edge of the patch, where g3 diverges like the logarithm of the distance. Move \
             the target off the edge."
        );
        return Err(invalid(message));
    }
    let low = [0.0, -size[1] / 2.0, -size[2] / 2.0];
    let [xs, ys, zs] = [0, 1, 2].map(|axis| fold(low[axis], size[axis], target[axis]));
    let rule = gauss_legendre(GAUSS_POINTS);
    let (mut integrals, mut blocks) = (Integrals::default(), 0);
    for &x in &xs {
        for &y in &ys {
            for &z in &zs {
                let part = integrate([x.span, y.span, z.span], &rule, &mut blocks);
                let copies = x.even * y.even * z.even;
                integrals.first += copies * part.first;
                // A symmetric part is left out, which makes the principal value: alone it may be infinite.
                for (axis, fold) in [x, y, z].iter().enumerate().filter(|(_, fold)| fold.odd != 0.0) {
                    integrals.second[axis] += copies * fold.odd * part.second[axis];
                    integrals.third[axis] += copies * fold.odd * part.third[axis];
                }
            }
        }
    }
    Ok(Evaluation { integrals, blocks })
}
