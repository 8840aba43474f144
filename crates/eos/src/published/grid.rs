//! The paper's grid: fields at the centres of a box's cells, and boundary values at the centres of their outer faces.

use oseen_geometry::Vec3;

/// Ex, Ey, Ez, Bx, By, Bz.
pub type Field = [f64; 6];

pub fn joined([electric, magnetic]: [Vec3; 2]) -> Field {
    [electric[0], electric[1], electric[2], magnetic[0], magnetic[1], magnetic[2]]
}

pub fn halves(&[ex, ey, ez, bx, by, bz]: &Field) -> [Vec3; 2] {
    [Vec3([ex, ey, ez]), Vec3([bx, by, bz])]
}

/// A place in half cells from the centre of the box. Cells and panels have whole numbers, so equal offsets are equal.
pub type Site = [f64; 3];

/// The outer face of a cell.
#[derive(Clone, Copy)]
pub struct Panel {
    pub cell: [usize; 3],
    /// The outward normal is `side`, 1 or −1, along `axis`.
    pub axis: usize,
    pub side: f64,
}

impl Panel {
    pub fn normal(&self) -> Vec3 {
        Vec3(std::array::from_fn(|axis| if axis == self.axis { self.side } else { 0.0 }))
    }
}

/// A cell, or a panel and the axis of its normal.
#[derive(Clone, Copy)]
pub struct Element {
    pub site: Site,
    pub normal: Option<usize>,
}

/// The stencils at a wall reach this many cells.
pub const FEWEST_CELLS: usize = 3;

/// A box centred on the origin.
pub struct Grid {
    pub counts: [usize; 3],
    pub spacing: [f64; 3],
    /// With z fastest.
    pub cells: Vec<[usize; 3]>,
    pub panels: Vec<Panel>,
}

impl Grid {
    pub fn new(counts: [usize; 3], spacing: [f64; 3]) -> Self {
        let [nx, ny, nz] = counts;
        let cells: Vec<_> = (0..nx * ny * nz).map(|i| [i / (ny * nz), i / nz % ny, i % nz]).collect();
        let mut panels = Vec::new();
        for axis in 0..3 {
            for (layer, side) in [(0, -1.0), (counts[axis] - 1, 1.0)] {
                panels.extend(cells.iter().filter(|cell| cell[axis] == layer).map(|&cell| Panel { cell, axis, side }));
            }
        }
        Self { counts, spacing, cells, panels }
    }

    pub fn index(&self, [i, j, k]: [usize; 3]) -> usize {
        (i * self.counts[1] + j) * self.counts[2] + k
    }

    pub fn cell_volume(&self) -> f64 {
        self.spacing.iter().product()
    }

    pub fn cell_site(&self, cell: [usize; 3]) -> Site {
        std::array::from_fn(|axis| (2 * cell[axis] + 1) as f64 - self.counts[axis] as f64)
    }

    pub fn panel_site(&self, panel: &Panel) -> Site {
        (Vec3(self.cell_site(panel.cell)) + panel.normal()).0
    }

    pub fn cell_elements(&self) -> Vec<Element> {
        self.cells.iter().map(|&cell| Element { site: self.cell_site(cell), normal: None }).collect()
    }

    pub fn panel_elements(&self) -> Vec<Element> {
        self.panels.iter().map(|panel| Element { site: self.panel_site(panel), normal: Some(panel.axis) }).collect()
    }

    pub fn position(&self, site: Site) -> Vec3 {
        Vec3(std::array::from_fn(|axis| site[axis] * self.spacing[axis] / 2.0))
    }

    pub fn site(&self, position: Vec3) -> Site {
        std::array::from_fn(|axis| 2.0 * position[axis] / self.spacing[axis])
    }

    pub fn cell_positions(&self) -> Vec<Vec3> {
        self.cells.iter().map(|&cell| self.position(self.cell_site(cell))).collect()
    }

    pub fn panel_positions(&self) -> Vec<Vec3> {
        self.panels.iter().map(|panel| self.position(self.panel_site(panel))).collect()
    }

    /// How many cells `position` lies beyond the box, along the axis where that is most. It is negative inside.
    pub fn clearance(&self, position: Vec3) -> f64 {
        let site = self.site(position);
        (0..3).map(|axis| (site[axis].abs() - self.counts[axis] as f64) / 2.0).fold(f64::MIN, f64::max)
    }

    /// A point on the surface, to within round-off, has the inner field.
    pub fn is_outside(&self, position: Vec3) -> bool {
        self.clearance(position) > 1e-9
    }

    /// Cells and weights that interpolate to a position in the box, by cubics along each axis.
    pub fn interpolation(&self, position: Vec3) -> Vec<(usize, f64)> {
        let site = self.site(position);
        let [xs, ys, zs] = [0, 1, 2].map(|axis| {
            let (count, place) = (self.counts[axis], (site[axis] + self.counts[axis] as f64 - 1.0) / 2.0);
            let first = ((place - 1.0) as usize).min(count.saturating_sub(4));
            let near = first..count.min(first + 4);
            let factor = |i: usize, j: usize| if i == j { 1.0 } else { (place - j as f64) / (i as f64 - j as f64) };
            near.clone().map(|i| (i, near.clone().map(|j| factor(i, j)).product::<f64>())).collect::<Vec<_>>()
        });
        let mut weights = Vec::new();
        for &(i, x) in &xs {
            for &(j, y) in &ys {
                weights.extend(zs.iter().map(|&(k, z)| (self.index([i, j, k]), x * y * z)));
            }
        }
        weights
    }
}
