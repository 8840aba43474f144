//! Integrals of the scattered field over the faces, from its values at the panels' centres.
//!
//! A jump u⁻ − u⁺ that ends at an edge of the box makes a field −a ln d at the distance d from it, to first order in
//! the contrast. A plain sum over the centres misses part of that, an error of first order in the cell's size.

use super::grid::{Field, Grid, Panel};
use super::kernel::static_field;
use oseen_geometry::Vec3;
use std::collections::HashMap;
use std::f64::consts::{LN_2, PI};

/// By Stirling's formula, the means of −ln d over a row of panels sum to this much more than its central values.
const MISSED_LOGARITHM: f64 = LN_2 / 2.0;
/// The midpoint rule misses −h² f′/24 at the start of a row, so this weight moves from its second panel to its first.
const END_WEIGHT: f64 = 1.0 / 24.0;

pub struct Edges {
    /// The two panels that meet at each piece of an edge, with their normals.
    pairs: Vec<[(usize, Vec3); 2]>,
    /// Of each panel in the midpoint rule with corrected ends.
    weights: Vec<f64>,
}

fn weight(grid: &Grid, panel: &Panel) -> f64 {
    let shift = |from_end: usize| [END_WEIGHT, -END_WEIGHT].get(from_end).copied().unwrap_or(0.0);
    let along = |axis: usize| 1.0 + shift(panel.cell[axis]) + shift(grid.counts[axis] - 1 - panel.cell[axis]);
    along((panel.axis + 1) % 3) * along((panel.axis + 2) % 3)
}

impl Edges {
    pub fn new(grid: &Grid) -> Self {
        let (mut pairs, mut by_cell) = (Vec::new(), HashMap::<_, Vec<_>>::new());
        for (index, panel) in grid.panels.iter().enumerate() {
            let (own, others) = ((index, panel.normal()), by_cell.entry(panel.cell).or_default());
            pairs.extend(others.iter().map(|&other| [own, other]));
            others.push(own);
        }
        Self { pairs, weights: grid.panels.iter().map(|panel| weight(grid, panel)).collect() }
    }

    /// `centres` with `share` times a added on the panels at each edge.
    fn with_logarithms(&self, centres: &[Field], jumps: &[Field], share: f64) -> Vec<Field> {
        let mut fields = centres.to_vec();
        for &[first, second] in &self.pairs {
            for ((source, normal), (_, other_normal)) in [(first, second), (second, first)] {
                // A face runs from the edge against the other's normal, and along that it has V = −ln(d)/2π.
                let added = static_field(normal, &jumps[source], other_normal * (-share / (2.0 * PI)));
                for target in [first.0, second.0] {
                    fields[target].iter_mut().zip(added).for_each(|(value, added)| *value += added);
                }
            }
        }
        fields
    }

    /// The densities for a kernel that is integrated over each panel.
    pub fn uniform_densities(&self, centres: &[Field], jumps: &[Field]) -> Vec<Field> {
        self.with_logarithms(centres, jumps, MISSED_LOGARITHM)
    }

    /// The densities for a smooth kernel that is taken at each panel's centre.
    pub fn point_densities(&self, centres: &[Field], jumps: &[Field]) -> Vec<Field> {
        // −ln d falls by ln 3 from the first centre to the second, so the moved weight finds some of what is missed.
        let share = (MISSED_LOGARITHM - END_WEIGHT * 3f64.ln()) / (1.0 + END_WEIGHT);
        let fields = self.with_logarithms(centres, jumps, share);
        fields.iter().zip(&self.weights).map(|(field, weight)| field.map(|value| weight * value)).collect()
    }
}
