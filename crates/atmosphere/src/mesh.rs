//! Tensor grids that are fine at the generators and clouds, and follow the scale height of the conductivity.

use crate::EPSILON;
use crate::axis::Axis;
use crate::problem::Point;
use crate::storm::Storm;
use oseen_numerics::sort::StableSort;

/// With clouds every edge costs a plane of unknowns, so only the sharpest kinks of a table get one.
const MOST_CLOUDY_KINKS: usize = 24;
/// With open sides the arcs end after so many spreading lengths. Their own error is far larger than that of the cut.
const ARC_LENGTHS: f64 = 5.0;

/// Edges at all of `fixed`, which ascends, and between them about `size` apart.
fn divide(fixed: &[f64], size: impl Fn(f64) -> f64) -> Vec<f64> {
    let mut edges = vec![fixed[0]];
    for ends in fixed.windows(2) {
        // Places, each with the number of elements that fit before it.
        let (mut marks, mut x, mut total) = (vec![(ends[0], 0.0)], ends[0], 0.0);
        while x < ends[1] {
            let next = (x + size(x).max(1e-9 * (ends[1] - ends[0])) / 16.0).min(ends[1]);
            (x, total) = (next, total + (next - x) / size((x + next) / 2.0));
            marks.push((x, total));
        }
        let count = (total - 0.2).ceil().max(1.0);
        for index in 1..count as usize {
            let wanted = total * index as f64 / count;
            let after = marks.partition_point(|mark| mark.1 < wanted);
            let ((x0, n0), (x1, n1)) = (marks[after - 1], marks[after]);
            edges.push(x0 + (x1 - x0) * (wanted - n0) / (n1 - n0));
        }
        edges.push(ends[1]);
    }
    edges
}

/// The height over which the conductivity grows by `folds` powers of e, or twice that where the air shorts the field.
fn layer_size(storm: &Storm, z: f64, folds: f64, shortest_age: f64) -> f64 {
    let conductivity = &storm.problem.conductivity;
    let folds = if conductivity.at(z) / EPSILON * shortest_age > 300.0 { 2.0 * folds } else { folds };
    (folds / conductivity.slope(z).abs()).min(storm.problem.height / 4.0)
}

/// The length of an element that resolves the generators and clouds at this coordinate.
fn feature_size(storm: &Storm, axis: usize, x: f64) -> f64 {
    let generators = storm.problem.generators.iter().map(|generator| {
        let distance = (x - generator.position[axis]).abs() / generator.radii[axis];
        generator.radii[axis] * (0.6 + distance * (0.55 + 0.03 * distance).min(0.9))
    });
    let clouds = storm.problem.clouds.iter().map(|cloud| {
        if let Some(edge) = cloud.edge {
            // The conductivity has its poles at the face and its zeros at this depth, `pi edge / 2` from the real axis.
            let (zeros, depth) =
                (-edge / 2.0 * cloud.factor.ln(), cloud.semi_axes[axis] - (x - cloud.center[axis]).abs());
            return 2.5 * edge + 0.9 * (depth - depth.clamp(zeros.min(0.0), zeros.max(0.0))).abs();
        }
        // The nearest complex zero of the conductivity lies about this many semi-axes from the real axis.
        let smoothness = (0.7 * cloud.factor.min(cloud.factor.recip()).powf(0.25)).clamp(0.12, 0.4);
        let beyond = ((x - cloud.center[axis]).abs() - 1.3 * cloud.semi_axes[axis]).max(0.0);
        1.25 * smoothness * cloud.semi_axes[axis] + 0.7 * beyond
    });
    let [low, high] = storm.walls(axis);
    generators.chain(clouds).fold((high - low) / 3.0, f64::min)
}

/// The edges of the spectral elements along each axis. A symmetric axis gets only its positive half.
pub fn element_edges(storm: &Storm) -> [Vec<f64>; 3] {
    let (problem, shortest_age) = (storm.problem, storm.span().ages[0]);
    [0, 1, 2].map(|axis| {
        let size = |x: f64| {
            let layer = if axis == 2 { layer_size(storm, x, 1.5, shortest_age) } else { f64::INFINITY };
            // Far outside the box, little of the disturbance is left to resolve.
            let outside =
                problem.half_width.get(axis).map_or(0.0, |half| x.abs() - half.max(1.5 * storm.spreading_length));
            feature_size(storm, axis, x).min(layer) + 1.5 * outside.max(0.0)
        };
        let [low, high] = storm.walls(axis);
        let mut fixed = vec![if storm.is_symmetric(axis) { 0.0 } else { low }, high];
        let mut fix = |x: f64, clearance: f64| {
            if fixed.iter().all(|edge| (edge - x).abs() > clearance) {
                fixed.push(x);
            }
        };
        if axis == 2 {
            let mut kinks = problem.conductivity.kinks(high);
            kinks.stable_sort_by(|a, b| b.1.total_cmp(&a.1));
            kinks.truncate(if problem.clouds.is_empty() { usize::MAX } else { MOST_CLOUDY_KINKS });
            kinks.iter().for_each(|&(z, _)| fix(z, 1e-7 * high));
        }
        problem.generators.iter().for_each(|g| fix(g.position[axis], 0.6 * size(g.position[axis])));
        fixed.stable_sort_by(f64::total_cmp);
        divide(&fixed, size)
    })
}

pub fn elements(storm: &Storm, edges: &[Vec<f64>; 3], degree: usize) -> [Axis; 3] {
    [0, 1, 2].map(|axis| Axis::new(edges[axis].clone(), degree, storm.is_symmetric(axis)))
}

/// The part of an axis in which arcs have the given spacing: around the generators and `start`, and down to the ground.
pub fn channel_region(storm: &Storm, axis: usize, spacing: f64, start: Point) -> [f64; 2] {
    let anchor = if axis == 2 || storm.is_symmetric(axis) { 0.0 } else { start[axis] };
    let reaches =
        storm.problem.generators.iter().map(|generator| (generator.position[axis], 3.0 * generator.radii[axis]));
    let [low, high] = reaches
        .chain([(start[axis], 3.0 * spacing)])
        .fold([anchor; 2], |[low, high], (centre, reach)| [low.min(centre - reach), high.max(centre + reach)]);
    let [first, last] = storm.walls_at(axis, ARC_LENGTHS);
    let low = anchor + ((low - anchor) / spacing).floor() * spacing;
    let high = anchor + ((high - anchor) / spacing).ceil() * spacing;
    [if low < first + spacing { first } else { low }, if high > last - spacing { last } else { high }]
}

/// The finite-volume grid of the lightning. A vertical line of its nodes passes through `start`.
pub fn arcs(storm: &Storm, spacing: f64, start: Point) -> [Axis; 3] {
    let shortest_age = storm.span().ages[0];
    [0, 1, 2].map(|axis| {
        let ([low, high], [first, last]) =
            (channel_region(storm, axis, spacing, start), storm.walls_at(axis, ARC_LENGTHS));
        let size = |x: f64| {
            let beyond = (low - x).max(x - high);
            let layer = if axis == 2 { layer_size(storm, x, 0.4, shortest_age) } else { f64::INFINITY };
            let limit = layer.min(feature_size(storm, axis, x) / 1.5).max(spacing);
            if beyond <= 0.0 { spacing } else { limit.min(spacing + 0.3 * beyond) }
        };
        // Reflecting one half keeps mirror images exactly tied.
        let mut fixed = if storm.is_symmetric(axis) { vec![0.0, high, last] } else { vec![first, low, high, last] };
        fixed.dedup();
        let mut edges = divide(&fixed, size);
        if storm.is_symmetric(axis) {
            edges = edges[1..].iter().rev().map(|x| -x).chain(edges.iter().copied()).collect();
        }
        Axis::new(edges, 1, false)
    })
}
