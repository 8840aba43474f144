//! The lines of a slab's grid, graded toward the corners of its ridges.

use crate::cell::{Cell, Sharpness};
use crate::slabs::{Slab, distinct, subdivided};
use oseen_mesh::Limit;
use oseen_numerics::{Complex64, Result};

/// Wavelengths in a cell.
const WAVES: f64 = 0.5;
/// Of the sizes of successive cells toward a corner. The inner ones hold less of the field, and so may be steeper.
const RATIOS: [f64; 4] = [0.2, 0.13, 0.09, 0.06];
const CELLS: Limit = Limit { things: "cells", most: 2e5 };

/// Adds places on both sides of each of `sharp`: `levels` in the shortest intervals, and more in much longer ones.
fn graded(places: &[f64], sharp: &[f64], levels: usize, margin: f64) -> Vec<f64> {
    let is_sharp = |place: f64| sharp.iter().any(|other| (place - other).abs() <= margin);
    let share = |level: usize| (0..level).map(|inner| RATIOS[inner.min(RATIOS.len() - 1)]).product::<f64>();
    let mut all = places.to_vec();
    let shortest = places.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::MAX, f64::min);
    for pair in places.windows(2) {
        let length = pair[1] - pair[0];
        let least = (0.99 * length.min(4.0 * shortest) * share(levels)).max(margin);
        for step in (1..).map(|level| length * share(level)).take_while(|&step| step >= least) {
            all.extend([(pair[0], step), (pair[1], -step)].iter().filter(|it| is_sharp(it.0)).map(|it| it.0 + it.1));
        }
    }
    distinct(all, 0.0)
}

/// The lines of the grid of a slab, along x over one period and along z.
pub fn grid(cell: &Cell, slab: &Slab, order: usize) -> Result<[Vec<f64>; 2]> {
    let (period, margin) = (cell.lattice.shortest(), cell.lattice.margin());
    let bodies: Vec<_> = cell.bodies.iter().filter(|body| slab.holds(body)).collect();
    let start = bodies[0].centre[0] - bodies[0].radius();
    let sides = bodies.iter().flat_map(|body| [-1.0, 1.0].map(|side| body.centre[0] + side * body.radius()));
    let sides =
        distinct(sides.map(|x| start + (x - start).rem_euclid(period)).chain([start + period]).collect(), margin);
    let width = cell.cell_size(cell.lateral_wavenumber(slab), WAVES).min(period / 2.0);
    let height = |depth: f64| cell.cell_size(cell.wavenumber_at(depth), WAVES);
    CELLS.check(slab.rows(height) * (sides.len() as f64 + period / width))?;
    // With E along the ridges and no conductor or magnet, the field has no singularity.
    let problem = cell.problem;
    let is_smooth = problem.incident_directions() == [[0.0, problem.incident_directions()[0][1]]]
        && problem.tilt()[1] == 0.0
        && problem
            .materials
            .iter()
            .all(|it| it.as_ref().is_some_and(|it| it.mu.iter().all(|&mu| mu == Complex64::ONE)));
    let levels = match bodies.iter().map(|body| cell.sharpness(body)).max() {
        Some(Sharpness::Metal) if !is_smooth => order - 1,
        Some(Sharpness::Dielectric) if !is_smooth => order * 2 / 3,
        _ => order / 4,
    };
    let faces: Vec<f64> = bodies.iter().flat_map(|body| body.depths).collect();
    let lines = [
        graded(&subdivided(&sides, |_| width), &sides, levels, margin),
        graded(&subdivided(&slab.levels, height), &faces, levels, margin),
    ];
    CELLS.check(lines[0].len() as f64 * lines[1].len() as f64)?;
    Ok(lines)
}
