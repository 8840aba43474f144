//! The Yee grid, and its update for empty space.
//!
//! Along an axis of n cells, index i stands for a node, from 1 to n + 1, or for the middle between the nodes i and
//! i + 1. The middles 0 and n + 1 are ghosts. Whole planes are updated as one run, so entries that stand for no place
//! take values too. No real entry reads them.

use super::threads;
use super::timing::Family;
use oseen_geometry::Vec3;
use std::ops::{Range, RangeInclusive};

pub type Field = [Vec<f64>; 3];

/// The numbering and the places of a grid about the origin.
#[derive(Clone, Copy)]
pub struct Lattice {
    pub cells: [usize; 3],
    pub strides: [usize; 3],
    pub cell_size: f64,
}

impl Lattice {
    pub fn new(cells: [usize; 3], cell_size: f64) -> Self {
        Self { cells, strides: [(cells[1] + 2) * (cells[2] + 2), cells[2] + 2, 1], cell_size }
    }

    /// With one more plane, which the last differences read.
    pub fn entries(&self) -> usize {
        (self.cells[0] + 3) * self.strides[0]
    }

    pub fn indices(&self, entry: usize) -> [usize; 3] {
        [entry / self.strides[0], entry % self.strides[0] / self.strides[1], entry % self.strides[1]]
    }

    pub fn coordinate(&self, axis: usize, index: usize, is_middle: bool) -> f64 {
        (index as f64 - 1.0 + 0.5 * f64::from(is_middle) - self.cells[axis] as f64 / 2.0) * self.cell_size
    }

    /// That of an entry which lies between the nodes along some axes.
    pub fn position(&self, entry: usize, middles: [bool; 3]) -> Vec3 {
        let indices = self.indices(entry);
        Vec3([0, 1, 2].map(|axis| self.coordinate(axis, indices[axis], middles[axis])))
    }

    /// The two sites that an entry joins along its component: nodes for E, and the cells' middles for H.
    pub fn ends(&self, family: Family, component: usize, entry: usize) -> [usize; 2] {
        let stride = self.strides[component];
        if family == Family::Electric { [entry, entry + stride] } else { [entry - stride, entry] }
    }

    /// The two entries of a component that meet at a site.
    pub fn meeting(&self, family: Family, component: usize, site: usize) -> [usize; 2] {
        let stride = self.strides[component];
        if family == Family::Electric { [site - stride, site] } else { [site, site + stride] }
    }

    /// The entries that have neighbours on all sides.
    pub fn inner(&self) -> Range<usize> {
        self.strides[0]..self.entries() - self.strides[0]
    }

    /// Whether a component lies between the nodes along an axis.
    pub fn is_middle(family: Family, component: usize, axis: usize) -> bool {
        (component == axis) == (family == Family::Electric)
    }

    /// The indices along an axis at which a component is real.
    pub fn range(&self, family: Family, component: usize, axis: usize) -> RangeInclusive<usize> {
        1..=self.cells[axis] + usize::from(!Self::is_middle(family, component, axis))
    }

    /// The eight entries of an electric component around a point, with their trilinear weights.
    pub fn around(&self, component: usize, point: Vec3) -> [(usize, f64); 8] {
        let along = [0, 1, 2].map(|axis| {
            let place = (point[axis] - self.coordinate(axis, 0, axis == component)) / self.cell_size;
            let below = (place as usize).clamp(1, self.range(Family::Electric, component, axis).end() - 1);
            (below, place - below as f64)
        });
        std::array::from_fn(|corner| {
            (0..3).fold((0, 1.0), |(entry, weight), axis| {
                let ((below, share), upper) = (along[axis], corner >> axis & 1);
                (entry + (below + upper) * self.strides[axis], weight * if upper == 1 { share } else { 1.0 - share })
            })
        })
    }
}

pub struct Grid {
    pub lattice: Lattice,
    /// The time step over the cell size.
    pub courant: f64,
    pub electric: Field,
    pub magnetic: Field,
}

/// Adds `factor` times the curl of `source` to the entries from `first` on, by forward or backward differences.
#[inline(always)]
fn add_curl(
    target: &mut [f64],
    first: usize,
    source: &Field,
    component: usize,
    strides: [usize; 3],
    step: (f64, bool),
) {
    let ((factor, is_forward), count) = (step, target.len());
    let [next, last] = [(component + 1) % 3, (component + 2) % 3];
    let ends = |of: usize, along: usize| {
        let lower = if is_forward { first } else { first - strides[along] };
        (&source[of][lower..][..count], &source[of][lower + strides[along]..][..count])
    };
    let ((a_low, a_high), (b_low, b_high)) = (ends(last, next), ends(next, last));
    for i in 0..count {
        target[i] += factor * ((a_high[i] - a_low[i]) - (b_high[i] - b_low[i]));
    }
}

fn squares(values: &[f64]) -> f64 {
    values.iter().map(|value| value * value).sum()
}

impl Grid {
    pub fn new(lattice: Lattice, time_step: f64) -> Self {
        let zeros = || [(); 3].map(|()| vec![0.0; lattice.entries()]);
        Self { lattice, courant: time_step / lattice.cell_size, electric: zeros(), magnetic: zeros() }
    }

    /// One step of ∂E/∂t = ∇×H or of ∂H/∂t = −∇×E.
    pub fn advance(&mut self, family: Family) {
        let (target, source, step) = match family {
            Family::Electric => (&mut self.electric, &self.magnetic, (self.courant, false)),
            Family::Magnetic => (&mut self.magnetic, &self.electric, (-self.courant, true)),
        };
        let (strides, planes) = (self.lattice.strides, self.lattice.cells[0] + 1);
        let plane = strides[0];
        let slab = plane * planes.div_ceil(threads::pieces(planes * plane));
        let [x, y, z] = target.each_mut().map(|values| values[plane..][..planes * plane].chunks_mut(slab));
        threads::each(
            planes * plane,
            x.zip(y).zip(z).enumerate(),
            #[inline(always)]
            |(number, ((x, y), z))| {
                let by_plane = x.chunks_mut(plane).zip(y.chunks_mut(plane)).zip(z.chunks_mut(plane));
                for (index, ((x, y), z)) in by_plane.enumerate() {
                    for (component, values) in [x, y, z].into_iter().enumerate() {
                        add_curl(values, number * slab + (index + 1) * plane, source, component, strides, step);
                    }
                }
            },
        );
    }

    /// The component and the entries of each row of real values along z.
    fn rows(&self, family: Family) -> impl Iterator<Item = (usize, Range<usize>)> {
        (0..3).flat_map(move |component| {
            let ([xs, ys, zs], strides) =
                ([0, 1, 2].map(|axis| self.lattice.range(family, component, axis)), self.lattice.strides);
            let starts = xs.flat_map(move |x| ys.clone().map(move |y| x * strides[0] + y * strides[1]));
            starts.map(move |start| (component, start + 1..start + zs.end() + 1))
        })
    }

    /// ½ ∫ E² + H² within the walls.
    pub fn energy(&self) -> f64 {
        let of = |family, field: &Field| self.rows(family).map(|(c, row)| squares(&field[c][row])).sum::<f64>();
        (of(Family::Electric, &self.electric) + of(Family::Magnetic, &self.magnetic)) * self.lattice.cell_size.powi(3)
            / 2.0
    }

    /// ½ ∫ |∇×E|² within the walls, which no static field has.
    pub fn stirring(&self) -> f64 {
        let mut curl = Vec::new();
        let of_row = |(component, row): (usize, Range<usize>)| {
            curl.clear();
            curl.resize(row.len(), 0.0);
            add_curl(&mut curl, row.start, &self.electric, component, self.lattice.strides, (1.0, true));
            squares(&curl)
        };
        self.rows(Family::Magnetic).map(of_row).sum::<f64>() * self.lattice.cell_size / 2.0
    }

    pub fn electric_at(&self, point: Vec3) -> Vec3 {
        let component = |c: usize| self.lattice.around(c, point).iter().map(|&(i, w)| w * self.electric[c][i]).sum();
        Vec3([0, 1, 2].map(component))
    }
}
