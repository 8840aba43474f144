//! Differences on the paper's grid (its Tables 1 and 2), where the node beyond the last cell is half a cell away.

use super::grid::{Field, Grid, Panel};

/// Steps inward from the cell at a wall, and weights. Step −1 is the panel.
const WALL_FIRST: [(isize, f64); 4] = [(-1, -16.0 / 15.0), (0, 0.5), (1, 2.0 / 3.0), (2, -0.1)];
const WALL_SECOND: [(isize, f64); 4] = [(-1, 3.2), (0, -5.0), (1, 2.0), (2, -0.2)];
const CENTRED_FIRST: [(isize, f64); 2] = [(-1, -0.5), (1, 0.5)];
const CENTRED_SECOND: [(isize, f64); 3] = [(-1, 1.0), (0, -2.0), (1, 1.0)];

/// Three times the mixed derivative. Table 2 omits the panels, whose weights follow from exactness for quadratics.
type Mixed = [([isize; 2], f64)];
const CENTRED_MIXED: &Mixed = &[([-1, -1], 0.75), ([-1, 1], -0.75), ([1, -1], -0.75), ([1, 1], 0.75)];
/// The first step is inward, and the second along the wall.
const WALL_MIXED: &Mixed =
    &[([-1, -1], 1.0), ([-1, 0], 2.0), ([-1, 1], -3.0), ([0, 0], -3.0), ([0, 1], 3.0), ([1, -1], -1.0), ([1, 0], 1.0)];
/// Both steps are inward.
const EDGE_MIXED: &Mixed = &[
    ([-1, 0], 4.0),
    ([-1, 1], -4.0),
    ([0, -1], 4.0),
    ([0, 0], -9.0),
    ([0, 1], 5.0),
    ([1, -1], -4.0),
    ([1, 0], 5.0),
    ([1, 1], -1.0),
];

const PAIRS: [[usize; 2]; 3] = [[0, 1], [0, 2], [1, 2]];

/// Offsets among the nodes, and weights.
type Rule = Vec<(isize, f64)>;

/// The derivatives of a field at a cell, by axis.
pub struct Derivatives {
    pub first: [Field; 3],
    pub second: [[Field; 3]; 3],
}

/// The nodes are the cells and one more layer around them, whose faces hold the panels.
pub struct Stencils {
    counts: [usize; 3],
    strides: [usize; 3],
    /// By axis and place along it.
    first: [Vec<Rule>; 3],
    second: [Vec<Rule>; 3],
    /// By pair of axes and the places along both.
    mixed: [Vec<Rule>; 3],
}

/// The direction into the box from a cell at a wall.
pub fn inward(place: usize, count: usize) -> Option<isize> {
    (place == 0).then_some(1).or((place + 1 == count).then_some(-1))
}

/// A mixed rule, the directions of its two steps, and whether they follow the pair's axes in reverse order.
fn mixed_rule([i, j]: [usize; 2], [rows, columns]: [usize; 2]) -> (&'static Mixed, [isize; 2], bool) {
    let forward = |is_forward: bool| if is_forward { 1 } else { -1 };
    // The table turns its one-sided rule at the middle of one wall, but only at the end of the other.
    match (inward(i, rows), inward(j, columns)) {
        (Some(first), Some(second)) => (EDGE_MIXED, [first, second], false),
        (Some(across), None) => (WALL_MIXED, [across, forward(2 * j + 1 < columns)], false),
        (None, Some(across)) => (WALL_MIXED, [across, forward(i + 2 < rows)], true),
        (None, None) => (CENTRED_MIXED, [1, 1], false),
    }
}

impl Stencils {
    pub fn new(&Grid { counts, spacing, .. }: &Grid) -> Self {
        let strides = [(counts[1] + 2) * (counts[2] + 2), counts[2] + 2, 1];
        let along = |axis: usize, order: i32, wall: &[(isize, f64)], centred: &[(isize, f64)]| -> Vec<Rule> {
            let rule = |place: usize| {
                let (terms, sense) = inward(place, counts[axis]).map_or((centred, 1), |sense| (wall, sense));
                let scale = (sense as f64 / spacing[axis]).powi(order);
                terms.iter().map(|&(step, weight)| (step * sense * strides[axis] as isize, weight * scale)).collect()
            };
            (0..counts[axis]).map(rule).collect()
        };
        let mixed = PAIRS.map(|[a, b]| {
            let rule = |index: usize| {
                let places = [index / counts[b], index % counts[b]];
                let (terms, senses, is_reversed) = mixed_rule(places, [counts[a], counts[b]]);
                let axes = if is_reversed { [b, a] } else { [a, b] };
                let [p, q] = [0, 1].map(|i| senses[i] * strides[axes[i]] as isize);
                let scale = (senses[0] * senses[1]) as f64 / (3.0 * spacing[a] * spacing[b]);
                terms.iter().map(|&([i, j], weight)| (i * p + j * q, weight * scale)).collect()
            };
            (0..counts[a] * counts[b]).map(rule).collect()
        });
        let first = [0, 1, 2].map(|axis| along(axis, 1, &WALL_FIRST, &CENTRED_FIRST));
        let second = [0, 1, 2].map(|axis| along(axis, 2, &WALL_SECOND, &CENTRED_SECOND));
        Self { counts, strides, first, second, mixed }
    }

    pub fn node_count(&self) -> usize {
        self.strides[0] * (self.counts[0] + 2)
    }

    pub fn cell_node(&self, cell: [usize; 3]) -> usize {
        (0..3).map(|axis| (cell[axis] + 1) * self.strides[axis]).sum()
    }

    pub fn panel_node(&self, panel: &Panel) -> usize {
        self.cell_node(panel.cell).wrapping_add_signed(panel.side as isize * self.strides[panel.axis] as isize)
    }

    #[inline(always)]
    pub fn derivatives(&self, nodes: &[Field], cell: [usize; 3]) -> Derivatives {
        let centre = self.cell_node(cell);
        let apply = |rule: &Rule| {
            let mut sum = Field::default();
            for &(offset, weight) in rule {
                let node = &nodes[centre.wrapping_add_signed(offset)];
                sum = std::array::from_fn(|i| sum[i] + weight * node[i]);
            }
            sum
        };
        let mut derivatives = Derivatives { first: Default::default(), second: Default::default() };
        for (axis, [a, b]) in PAIRS.into_iter().enumerate() {
            derivatives.first[axis] = apply(&self.first[axis][cell[axis]]);
            derivatives.second[axis][axis] = apply(&self.second[axis][cell[axis]]);
            derivatives.second[a][b] = apply(&self.mixed[axis][cell[a] * self.counts[b] + cell[b]]);
            derivatives.second[b][a] = derivatives.second[a][b];
        }
        derivatives
    }
}
