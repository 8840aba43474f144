//! The lines of a slab's grid, graded toward the corners of its ridges.

use crate::cell::{Cell, Sharpness};
use crate::slabs::{Slab, distinct, subdivided};
use oseen_geometry::inclusion::{Body, Solid};
use oseen_mesh::Limit;
use oseen_numerics::{Complex64, Result};

/// Wavelengths in a cell.
const WAVES: f64 = 0.5;
/// Of the sizes of successive cells toward a corner. The inner ones hold less of the field, and so may be steeper.
pub const RATIOS: [f64; 4] = [0.2, 0.13, 0.09, 0.06];
pub const CELLS: Limit = Limit { things: "cells", most: 2e5 };

/// Adds places on both sides of each of `sharp`: `levels` in the shortest intervals, and more in much longer ones.
pub fn graded(places: &[f64], sharp: &[f64], levels: usize, margin: f64) -> Vec<f64> {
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

/// The x of the corners of some ridges over one period, which begins and ends at one.
pub fn sides(cell: &Cell, bodies: &[&Body]) -> Vec<f64> {
    let corners = |body: &&Body| match body.solid {
        Solid::Ridge { sides } => sides.as_flattened().iter().map(|x| body.centre[0] + x).collect(),
        _ => Vec::new(),
    };
    let (all, period): (Vec<f64>, _) = (bodies.iter().flat_map(corners).collect(), cell.lattice.shortest());
    let within = all.iter().map(|x| all[0] + (x - all[0]).rem_euclid(period));
    distinct(within.chain([all[0] + period]).collect(), cell.lattice.margin())
}

/// How singular the field is at the corners. With E along the ridges and no conductor or magnet, it is not at all.
pub fn sharpness(cell: &Cell, bodies: &[&Body]) -> Sharpness {
    let problem = cell.problem;
    let is_smooth = !problem.polarized_axes()[0]
        && !problem.tilted_axes()[1]
        && problem.crystals.is_empty()
        && problem
            .materials
            .iter()
            .all(|it| it.as_ref().is_some_and(|it| it.mu.iter().all(|&mu| mu == Complex64::ONE)));
    bodies.iter().filter(|_| !is_smooth).map(|body| cell.sharpness(body)).max().unwrap_or(Sharpness::None)
}

/// The lines of a slab along x over one period and along z, before any grading.
pub struct CoarseGrid {
    pub lines: [Vec<f64>; 2],
    /// Those that pass through corners, and how many layers of cells go around them.
    pub sharp: [Vec<f64>; 2],
    pub levels: usize,
}

impl CoarseGrid {
    pub fn new(cell: &Cell, slab: &Slab, order: usize) -> Result<Self> {
        let bodies: Vec<_> = cell.bodies.iter().filter(|body| slab.holds(body)).collect();
        let (period, sides) = (cell.lattice.shortest(), sides(cell, &bodies));
        let width = cell.cell_size(cell.lateral_wavenumber(slab), WAVES).min(period / 2.0);
        let height = |depth: f64| cell.cell_size(cell.wavenumber_at(depth), WAVES);
        CELLS.check(slab.rows(height) * (sides.len() as f64 + period / width))?;
        let levels = match sharpness(cell, &bodies) {
            Sharpness::Metal => order - 1,
            Sharpness::Dielectric => order * 2 / 3,
            Sharpness::None => order / 4,
        };
        let lines = [subdivided(&sides, |_| width), subdivided(&slab.levels, height)];
        Ok(Self { lines, sharp: [sides, bodies.iter().flat_map(|body| body.depths).collect()], levels })
    }
}

/// The lines of the grid of a slab, graded along each axis.
pub fn grid(cell: &Cell, slab: &Slab, order: usize) -> Result<[Vec<f64>; 2]> {
    let CoarseGrid { lines, sharp, levels } = CoarseGrid::new(cell, slab, order)?;
    let lines = [0, 1].map(|axis| graded(&lines[axis], &sharp[axis], levels, cell.lattice.margin()));
    CELLS.check(lines[0].len() as f64 * lines[1].len() as f64)?;
    Ok(lines)
}
