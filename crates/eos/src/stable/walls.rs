//! The impedance condition E + n × H = U on the walls of a grid, with E and H averaged over the step and the wall.

use super::nodes::{WallNodes, WallValues, tangents};
use super::tables::{Padded, Table};
use super::threads;
use super::timing::Family;
use super::yee::{Grid, Lattice};

/// One component of E on two opposite walls.
struct Sheet {
    normal: usize,
    /// 0 or 1: which of the wall's tangents it lies along.
    tangent: usize,
    /// From the nodes to the grid along the slower axis, and the transpose of that along the faster one.
    slow: Table,
    fast: Padded,
}

impl Sheet {
    fn component(&self) -> usize {
        tangents(self.normal)[self.tangent]
    }

    /// The entry at which a row of it starts, on the lower or the upper wall.
    #[inline(always)]
    fn row_start(&self, lattice: &Lattice, side: usize, row: usize) -> usize {
        let [slow, fast] = tangents(self.normal).map(|axis| lattice.strides[axis]);
        (1 + side * lattice.cells[self.normal]) * lattice.strides[self.normal] + (row + 1) * slow + fast
    }
}

pub struct Walls(Vec<Sheet>);

impl Walls {
    pub fn new(lattice: &Lattice, nodes: &WallNodes) -> Self {
        let sheet = |(normal, tangent): (usize, usize)| {
            let component = tangents(normal)[tangent];
            let [slow, fast] = tangents(normal).map(|axis| {
                let indices = lattice.range(Family::Electric, component, axis);
                nodes.lines.0[axis].at(indices.map(|index| lattice.coordinate(axis, index, axis == component)))
            });
            Sheet { normal, tangent, slow, fast: fast.transposed().padded() }
        };
        Self((0..3).flat_map(|normal| [(normal, 0), (normal, 1)]).map(sheet).collect())
    }

    /// Before the update of E: sets the ghost H to all of the condition but its term in the new E.
    pub fn open(&self, grid: &mut Grid, drive: &WallValues) {
        let Grid { lattice, electric, magnetic, .. } = grid;
        threads::each(
            lattice.entries(),
            magnetic.iter_mut().enumerate(),
            #[inline(always)]
            |(third, magnetic)| {
                for sheet in self.0.iter().filter(|sheet| sheet.normal + sheet.component() + third == 3) {
                    let (normal, component) = (sheet.normal, sheet.component());
                    let electric = &electric[component];
                    let (across, along) = (lattice.strides[normal], lattice.strides[tangents(normal)[1]]);
                    // Along the faster axis for each node of the slower one, and then along the slower one.
                    let mut lines = Padded::zeros(sheet.slow.columns, sheet.fast.columns);
                    let (mut values, size) = (vec![[0.0; 8]; lines.width], drive[normal].len() / 4);
                    for side in 0..2 {
                        let nodes = &drive[normal][(2 * side + sheet.tangent) * size..][..size];
                        // That of this H in (n × H) along the component.
                        let sign = if (normal == (component + 1) % 3) == (side == 1) { 1.0 } else { -1.0 };
                        let (ghost, inner) = if side == 1 { (0, across) } else { (across, 0) };
                        let each_line = nodes.chunks_exact(size / sheet.slow.columns);
                        for (nodes, line) in each_line.zip(lines.values.chunks_exact_mut(lines.width)) {
                            sheet.fast.blend(0, nodes, line);
                        }
                        for row in 0..sheet.slow.rows() {
                            lines.blend(0, sheet.slow.row(row), &mut values);
                            let start = sheet.row_start(lattice, side, row);
                            for (index, value) in values.as_flattened()[..lines.columns].iter().enumerate() {
                                let entry = start + index * along;
                                magnetic[entry - ghost] =
                                    sign * (2.0 * value - electric[entry]) - magnetic[entry - inner];
                            }
                        }
                    }
                }
            },
        );
    }

    /// After the update of E: solves for the term in the new E, which an edge of the box has from two walls.
    pub fn close(&self, grid: &mut Grid) {
        let Grid { lattice, electric, courant, .. } = grid;
        let (once, twice) = (1.0 / (1.0 + *courant), 1.0 / (1.0 + 2.0 * *courant));
        for sheet in &self.0 {
            let (values, along) = (&mut electric[sheet.component()], lattice.strides[tangents(sheet.normal)[1]]);
            for (side, row) in (0..2).flat_map(|side| (0..sheet.slow.rows()).map(move |row| (side, row))) {
                let row = values[sheet.row_start(lattice, side, row)..].iter_mut().step_by(along);
                row.take(sheet.fast.columns).for_each(|value| *value *= once);
            }
        }
        for (component, values) in electric.iter_mut().enumerate() {
            let [u, v] =
                tangents(component).map(|axis| [1, lattice.cells[axis] + 1].map(|i| i * lattice.strides[axis]));
            for start in [u[0] + v[0], u[0] + v[1], u[1] + v[0], u[1] + v[1]] {
                let edge = values[start..].iter_mut().step_by(lattice.strides[component]).skip(1);
                edge.take(lattice.cells[component]).for_each(|value| *value *= twice / (once * once));
            }
        }
    }
}
