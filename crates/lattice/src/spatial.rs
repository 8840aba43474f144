//! The sum over sources.

use crate::array::{Array, Kind};
use crate::block::{Block, squared_length};
use crate::cell::{Vector, combine, norm};
use crate::field::Field;
use crate::free_space::FreeSpace;
use crate::screened::Screened;
use crate::tuning::Tuning;
use oseen_numerics::special::ComplexLanes;
use oseen_numerics::{Code, Complex64, Error, Result};
use pulp::Simd;

pub const MOST_SOURCES: f64 = 1e6;

struct Source {
    index: Vector,
    position: Vector,
    phase: Complex64,
}

pub struct Spatial {
    /// Every source within `radius` of the central cell.
    sources: Vec<Source>,
    radius: f64,
    /// Absent in a direct sum, whose terms are `g` itself.
    screened: Option<Screened>,
    pub free_space: FreeSpace,
}

impl Spatial {
    pub fn new(array: &Array, tuning: &Tuning) -> Result<Self> {
        let (cell, radius) = (&array.cell, tuning.source_radius);
        let reach = cell.duals.map(|dual| (0.5 + radius * norm(dual)).floor());
        let count = (2.0 * reach[0] + 1.0) * (2.0 * reach[1] + 1.0);
        if count > MOST_SOURCES {
            return Err(Error::new(
                Code::TooLarge,
                format!(
                    "the sum needs {count:.1e} sources, and the limit is {MOST_SOURCES:e}. Make the cell less \
                     elongated, or raise method.split if you set it."
                ),
            ));
        }
        let [columns, rows] = reach.map(|limit| -limit as i32..=limit as i32);
        let sources = rows
            .flat_map(|j| columns.clone().map(move |i| [f64::from(i), f64::from(j)]))
            .map(|index| (index, combine(cell.vectors, index)))
            .filter(|&(index, position)| index == [0.0; 2] || cell.distance(position) < radius)
            .map(|(index, position)| Source { index, position, phase: array.phase(position) })
            .collect();
        let screened = tuning.split.map(|split| Screened::new(array.k, array.kind == Kind::Lines, split, tuning.decay));
        Ok(Self { sources, radius, screened, free_space: FreeSpace::new(array) })
    }

    pub fn len(&self) -> usize {
        self.sources.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.sources[..])
    }

    /// Adds the sum at the block's offsets. If `regular`, each point skips the source at the origin.
    #[inline(always)]
    pub fn add<S: Simd>(&self, block: &Block<S>, regular: bool, field: &mut Field<S>) {
        let [x, y, h] = block.offset;
        let (simd, limit) = (h.simd, self.radius * self.radius);
        // A screened field dies within the radius in every direction. For a direct sum the radius is in the plane.
        let counted_height = if self.screened.is_some() { h } else { h.constant(0.0) };
        for source in &self.sources {
            let offset = [x - source.position[0], y - source.position[1], h];
            let mut range = squared_length([offset[0], offset[1], counted_height]);
            if regular {
                let apart = (block.cell[0] + source.index[0]).abs() + (block.cell[1] + source.index[1]).abs();
                range = apart.if_below(0.5, range.constant(limit), range);
            }
            if range.lowest() >= limit {
                continue;
            }
            let square = range.if_below(limit, squared_length(offset), range.constant(limit));
            let radial = match &self.screened {
                Some(screened) => screened.at(square, field.order),
                None => self.free_space.at(square, field.order),
            };
            let phase = ComplexLanes::splat(simd, source.phase);
            field.add_radial(&radial, ComplexLanes::if_below(range, limit, phase, ComplexLanes::zero(simd)), offset);
        }
    }

    /// Completes a regular part whose sum skipped the source at the origin, by adding `S - g` for that source.
    #[inline(always)]
    pub fn add_difference<S: Simd>(&self, array: &Array, block: &Block<S>, field: &mut Field<S>) {
        let Some(screened) = &self.screened else { return };
        let position = block.position(array);
        let square = squared_length(position);
        let radial = screened.difference(&self.free_space, square, field.order);
        field.add_radial(&radial, ComplexLanes::real(square.constant(1.0)), position);
    }
}
