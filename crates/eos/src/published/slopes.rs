//! What the slope of a density along the faces adds to the surface integral at the panels' centres.
//!
//! Uniform panels leave out a sawtooth, (x′ − centre)·∇s. Against the odd kernel e/R² it does not average away near the
//! target, and leaves an error of first order. So each face adds its moments of that kernel, times the slope at its
//! panel nearest the target. The slope's change across the face and its delay are left out: they add O(h² log h).

use super::grid::{Field, Grid, Panel};
use super::kernel::static_field;
use oseen_geometry::Vec3;
use oseen_numerics::abort;
use std::collections::HashMap;
use std::f64::consts::PI;

/// A panel's own face and the four that adjoin it, each with two directions. The opposite face adds only O(h²).
const TERMS_PER_PANEL: usize = 10;
pub const SLOPE_BYTES_PER_PANEL: usize = TERMS_PER_PANEL * size_of::<FaceSlope>();

/// One face's slope in one direction, as one target sees it.
struct FaceSlope {
    /// The panels whose difference gives the slope.
    ends: [usize; 2],
    normal: Vec3,
    /// V for a unit difference.
    weight: Vec3,
}

pub struct Slopes {
    /// In order of their target.
    terms: Vec<FaceSlope>,
}

/// A function whose ∂²/∂x∂y is (x − centre) r/R³, for r = (x, y, z).
fn antiderivative([x, y, z]: [f64; 3], centre: f64) -> Vec3 {
    let distance = Vec3([x, y, z]).length();
    let (along_x, along_y) = ((x / y.hypot(z)).asinh(), (y / x.hypot(z)).asinh());
    let angle = if z == 0.0 { 0.0 } else { (x * y / (z * distance)).atan() };
    Vec3([y * along_x - z * angle + centre * along_y, centre * along_x - distance, -z * along_y - centre * angle])
}

/// ∫ e/(4πR²) over the face of `panel`, times the distance from the nearest panel's centre along the axis `along`.
fn sawtooth_moment(grid: &Grid, target: Vec3, panel: &Panel, along: usize) -> Vec3 {
    let across = 3 - along - panel.axis;
    let corner = grid.position(grid.counts.map(|count| count as f64));
    let height = panel.side * corner[panel.axis] - target[panel.axis];
    let strip = |index: usize| {
        let centre = (index as f64 + 0.5) * grid.spacing[along] - corner[along] - target[along];
        let at = |x_side: f64, y_side: f64| {
            let (x, y) = (centre + x_side * grid.spacing[along] / 2.0, y_side * corner[across] - target[across]);
            antiderivative([x, y, height], centre)
        };
        at(1.0, 1.0) - at(1.0, -1.0) - at(-1.0, 1.0) + at(-1.0, -1.0)
    };
    let sum: Vec3 = (0..grid.counts[along]).map(strip).sum();
    let mut moment = [0.0; 3];
    (moment[along], moment[across], moment[panel.axis]) = (sum[0], sum[1], sum[2]);
    Vec3(moment) * (1.0 / (4.0 * PI))
}

impl Slopes {
    pub fn new(grid: &Grid) -> Self {
        let key = |panel: &Panel| (panel.cell, panel.axis, panel.side > 0.0);
        let indices: HashMap<_, _> = grid.panels.iter().enumerate().map(|(i, panel)| (key(panel), i)).collect();
        let term = |target: Vec3, nearest: Panel, along: usize| {
            // A centred difference, which is blind to the chequered wave, and a one-sided one at the rim.
            let places = [nearest.cell[along].saturating_sub(1), (nearest.cell[along] + 1).min(grid.counts[along] - 1)];
            let ends = places.map(|place| {
                let mut end = nearest;
                end.cell[along] = place;
                indices[&key(&end)]
            });
            let span = (places[1] - places[0]) as f64 * grid.spacing[along];
            FaceSlope {
                ends,
                normal: nearest.normal(),
                weight: sawtooth_moment(grid, target, &nearest, along) * (1.0 / span),
            }
        };
        let mut terms = Vec::with_capacity(TERMS_PER_PANEL * grid.panels.len());
        for (target, position) in grid.panels.iter().zip(grid.panel_positions()) {
            abort::poll();
            let faces = (0..3).flat_map(|axis| [(axis, -1.0), (axis, 1.0)]);
            for (axis, side) in faces.filter(|&face| face != (target.axis, -target.side)) {
                let mut nearest = Panel { cell: target.cell, axis, side };
                nearest.cell[axis] = if side > 0.0 { grid.counts[axis] - 1 } else { 0 };
                terms.extend([1, 2].map(|turn| term(position, nearest, (axis + turn) % 3)));
            }
        }
        Self { terms }
    }

    /// Adds `factor` times the field of the sawtooth of `densities` to `fields`.
    pub fn add_to(&self, fields: &mut [Field], factor: f64, densities: &[Field]) {
        for (field, terms) in fields.iter_mut().zip(self.terms.chunks(TERMS_PER_PANEL)) {
            for &FaceSlope { ends: [behind, ahead], normal, weight } in terms {
                let rise = std::array::from_fn(|i| densities[ahead][i] - densities[behind][i]);
                let added = static_field(normal, &rise, weight * factor);
                field.iter_mut().zip(added).for_each(|(value, added)| *value += added);
            }
        }
    }
}
