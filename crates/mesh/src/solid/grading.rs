//! How a box or a cylinder is divided: cells start at the size of the rounding, and grow away from the edges.

use super::sizing::{Layer, MOST_LAYERS, PHASE, Sizing};
use oseen_geometry::Skeleton;
use oseen_numerics::sort::StableSort;
use std::f64::consts::FRAC_PI_2;

/// A cell's length over its distance from the edges. High orders and the warp make up for so few cells.
const GROWTH: f64 = 7.0;
/// The longest cell, over the geometric mean of the particle's least and largest half-width. A plate's may be longer.
const LONGEST: f64 = 1.5;
/// A sharp edge gets the cells of one with this rounding, over the inner radius.
const SHARP_FEATURE: f64 = 0.17;
/// How much of the grading each cell's own map follows. At 1, a cell on a sharp edge would have the map `x = s^2`,
/// which doubles the exponent of the field's singularity but has no inverse on the edge.
const ROUNDED_WARP: f64 = 0.7;
const SHARP_WARP: f64 = 0.95;
/// The shell's thickness over the width of the faces beneath it: at the corner, and in addition over each slice.
/// A thinner shell resolves the field better, and a thicker one needs fewer points in the Green's integral.
const SHELL_DEPTH: f64 = 0.7;
const SHELL_SWELLING: f64 = 0.5;

/// The ends of a row of cells along one coordinate.
pub struct GradedAxis {
    knots: Vec<f64>,
    /// For each cell, how much its map speeds up from one end to the other, from -1 to 1.
    warps: Vec<f64>,
}

impl GradedAxis {
    /// Within each cell too, the resolution follows `distance`, that from the field's singularities.
    fn new(knots: Vec<f64>, strength: f64, distance: impl Fn(f64) -> f64) -> Self {
        let warp = |pair: &[f64]| (distance(pair[1]) - distance(pair[0])) / (distance(pair[1]) + distance(pair[0]));
        Self { warps: knots.windows(2).map(|pair| strength * warp(pair)).collect(), knots }
    }

    pub fn steps(&self) -> usize {
        self.warps.len()
    }

    /// A continuous measure of the cells' length near a fractional index. It starts at 0.
    pub fn width_at(&self, index: f64) -> f64 {
        let length = |step: usize| self.knots.get(step + 1).map_or(0.0, |end| (end - self.knots[step]).abs());
        let at_knot = |knot: usize| if knot == 0 { 0.0 } else { length(knot - 1).max(0.6 * length(knot)) };
        at_knot(index as usize) * (1.0 - index.fract()) + at_knot(index as usize + 1) * index.fract()
    }

    /// The coordinate at a fractional index. It is quadratic within a cell.
    pub fn at(&self, index: f64) -> f64 {
        let (step, part) = (index as usize, index.fract());
        let Some(warp) = self.warps.get(step) else { return self.knots[step] };
        self.knots[step] + (self.knots[step + 1] - self.knots[step]) * part * (1.0 + warp * (part - 1.0))
    }
}

/// The subdivision of a box or a cylinder.
pub struct EdgedLayout {
    /// Cells along a quarter turn about an edge.
    pub(super) divisions: usize,
    /// Ascending distances from the skeleton, and the region just inside each. The last bounds the shell.
    pub(super) radii: GradedAxis,
    pub(super) regions: Vec<usize>,
    /// From the skeleton's sides to the mirror planes. Along the radius of a cylinder they end on a central disc.
    pub(super) slices: [GradedAxis; 3],
    /// The distance of the particle's surface from the skeleton.
    pub(super) coated: f64,
    /// The shell's thickness grows by this share of itself for each nm of the widths of the slices beneath it.
    pub(super) swelling: f64,
    /// Crowds the innermost cells toward a sharp edge, as [`GradedAxis`] does.
    pub(super) core_warp: f64,
    /// A side too short for cells of its own widens the ball instead.
    pub(super) bulges: [f64; 3],
    /// Cells along a quarter turn about the axis of a cylinder.
    pub(super) sectors: Option<usize>,
}

/// The distances from 0 to `length` at which cells end, if one that starts at x may be `size(x)` long.
fn divide(length: f64, size: impl Fn(f64) -> f64) -> Vec<f64> {
    let march = |shrink: f64, most: usize| {
        let mut knots = vec![0.0];
        while knots[knots.len() - 1] < length && knots.len() <= most {
            knots.push(knots[knots.len() - 1] + shrink * size(knots[knots.len() - 1]));
        }
        knots
    };
    // All cells shrink alike until they fill the length.
    let (count, mut low, mut high) = (march(1.0, MOST_LAYERS).len() - 1, 0.0, 1.0);
    for _ in 0..30 {
        let middle = (low + high) / 2.0;
        *(if march(middle, count).last() < Some(&length) { &mut low } else { &mut high }) = middle;
    }
    let mut knots = march(high, count);
    knots.pop();
    knots.push(length);
    knots
}

/// The sizes that cells may have.
struct Grading<'a> {
    skeleton: Skeleton,
    layers: &'a [Layer],
    sizing: Sizing,
    /// The smallest detail of the edges that the cells follow.
    feature: f64,
    largest: f64,
    warp: f64,
}

impl Grading<'_> {
    /// The distance of a layer's outer surface from the skeleton.
    fn surface(&self, layer: usize) -> f64 {
        self.layers[layer].outer_radius - self.layers[0].outer_radius + self.skeleton.rounding
    }

    fn size(&self, distance: f64) -> f64 {
        (GROWTH * distance.max(self.feature) / self.sizing.fineness()).min(self.largest)
    }

    /// At some depth within the skeleton.
    fn size_within(&self, depth: f64) -> f64 {
        self.size(self.feature + depth).min(self.sizing.size_at(&self.layers[0], self.skeleton.rounding + depth))
    }

    /// The ascending radii of the layers of cells in one region. The shell is `thickness` thick at the corner.
    fn radii(&self, region: usize, divisions: usize, thickness: f64) -> Vec<f64> {
        let Some(from) = region.checked_sub(1).map(|below| self.surface(below)) else {
            let (mut radii, mut here) = (Vec::new(), self.skeleton.rounding);
            while here > 0.0 && radii.len() < MOST_LAYERS {
                radii.insert(0, here);
                let step = self.sizing.size_at(&self.layers[0], self.skeleton.rounding - here);
                here = if here / divisions as f64 <= step { 0.0 } else { here - step.min(here / 2.0) };
            }
            return radii;
        };
        let layer = self.layers.get(region);
        let thickness = layer.map_or(thickness, |_| self.surface(region) - from);
        let for_wave = |height: f64| layer.map_or(f64::MAX, |layer| self.sizing.size_at(layer, thickness - height));
        let heights = divide(thickness, |height| (self.size(from + height) / 2.0).min(for_wave(height)));
        heights[1..].iter().map(|height| from + height).collect()
    }

    /// From a side of the skeleton toward its middle. With `sectors` they end where a central disc can take over.
    fn slices(&self, half: f64, sectors: Option<usize>) -> GradedAxis {
        let mut depths = divide(half, |depth| self.size_within(depth));
        if let Some(sectors) = sectors {
            // The disc has no warp, so it may not reach a rim that is narrow beside its cells.
            let fits = |&depth: &f64| {
                let cell = (half - depth) / sectors as f64;
                cell <= self.size_within(depth) && cell <= 2.0 * (self.skeleton.rounding + depth)
            };
            if depths.len() == 2 && !fits(&0.0) {
                depths.insert(1, half / 2.0);
            }
            depths.truncate(depths.iter().position(fits).unwrap_or(usize::MAX).min(depths.len() - 2) + 1);
        }
        let distance = |knot: f64| (self.skeleton.rounding + half - knot).min(self.largest);
        GradedAxis::new(depths.iter().map(|depth| half - depth).collect(), self.warp, distance)
    }
}

impl EdgedLayout {
    pub(super) fn new(skeleton: Skeleton, layers: &[Layer], sizing: Sizing) -> Self {
        let Skeleton { halves, is_cylinder, rounding } = skeleton;
        let (inner, fineness) = (layers[0].outer_radius, sizing.fineness());
        let coated = layers[layers.len() - 1].outer_radius - inner + rounding;
        let mut widths = halves.map(|half| half + coated);
        widths.stable_sort_by(f64::total_cmp);
        let [shortest, middle, longest] = widths;
        let for_shape = (LONGEST * (shortest * longest).sqrt()).max(middle / 2.0);
        // Along a rim the field varies slowly.
        let [largest, longest_arc] = [for_shape, 2.0 * for_shape]
            .map(|size| sizing.cell_size.unwrap_or(size.min(PHASE / sizing.wavenumber) / fineness));
        // Only the plasmons of a metal tell a small rounding from none.
        let is_metal = layers.iter().flat_map(|layer| &layer.wavenumbers).any(|k| k.im.abs() > k.re.abs());
        let sharp = SHARP_FEATURE * inner / fineness.powi(2);
        let feature = if is_metal && rounding > 0.0 { rounding.max(sharp / GROWTH) } else { rounding.max(sharp) };
        let warp = if feature > rounding { SHARP_WARP } else { ROUNDED_WARP };
        let grading = Grading { skeleton, layers, sizing, feature, largest, warp };

        let count = |radius: f64, size: f64, least: f64| (FRAC_PI_2 * radius / size).ceil().clamp(least, 1e6) as usize;
        let divisions = count(coated, largest.min(shortest / fineness), 1.0);
        let bulges = halves.map(|half| if half > 1e-5 * inner { 0.0 } else { half });
        let is_revolved = is_cylinder && bulges[0] != halves[0];
        let sectors = is_revolved.then(|| count(halves[0] + coated, longest_arc, 2.0));
        let slices = [0, 1, 2].map(|axis| match axis {
            1 if is_revolved => grading.slices(0.0, None),
            _ => grading.slices(halves[axis] - bulges[axis], sectors.filter(|_| axis == 0)),
        });

        let around_edge = FRAC_PI_2 * coated.max(feature) / divisions as f64;
        let along_rim = sectors.map_or(0.0, |sectors| FRAC_PI_2 * (halves[0] + coated) / sectors as f64);
        let thickness = SHELL_DEPTH * around_edge.max(0.8 * along_rim);
        let (mut radii, mut regions) = (Vec::new(), Vec::new());
        for region in 0..=layers.len() {
            radii.extend(grading.radii(region, divisions, thickness));
            regions.resize(radii.len(), region);
        }
        Self {
            divisions,
            radii: GradedAxis::new(radii, warp, |radius| radius.min(largest)),
            regions,
            slices,
            coated,
            swelling: SHELL_SWELLING / thickness,
            core_warp: if rounding > 0.0 { 0.0 } else { SHARP_WARP },
            bulges,
            sectors,
        }
    }
}
