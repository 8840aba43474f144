//! Evaluating many points: sort them into blocks that take the same path, and share the chunks among threads.
//!
//! A point's result does not depend on the other points of its batch.

use crate::block::{Block, project};
use crate::cell::dot;
use crate::field::Field;
use crate::output::Output;
use crate::point::{Fault, Folded, Folder};
use crate::spectral::Workspace;
use crate::sums::Sums;
use crate::table::Table;
use oseen_numerics::chebyshev::MOST_TERMS;
use oseen_numerics::simd::dispatch;
use oseen_numerics::special::Lanes;
use oseen_numerics::{Result, parallel};
use pulp::{Simd, WithSimd};

/// Groups of points that use the sums: one below the far height, and four for each doubling above it.
/// The patches of a table follow them.
const ZONES: usize = 32;
/// A batch of at most this many points stays on the calling thread.
pub const CHUNK: usize = 2048;

#[derive(Clone, Copy, Debug, Default)]
pub struct Request {
    /// 0 for the value, 1 to add the gradient, 2 to add the Hessian too.
    pub derivatives: usize,
    /// Leaves out the source at the origin.
    pub regular: bool,
}

pub fn evaluate(
    sums: &Sums,
    table: Option<&Table>,
    points: &[[f64; 3]],
    request: Request,
    output: Output,
) -> Result<()> {
    // With heavy loss the regular part is too small to be found by subtracting g from a table of G.
    let table = table.filter(|table| request.derivatives <= table.order && !(request.regular && sums.near.is_none()));
    // Enough points that the last, partly filled block of each group is a small share.
    let size = CHUNK + 96 * table.map_or(0, |table| table.patches.len());
    for_each_chunk(points, output, size, |first, points, output| {
        dispatch(Chunk { sums, table, points, request, output })
            .map_err(|(index, fault)| fault.error(&format!("point {}", first + index), points[index]))
    })
}

/// Gives `work` each run of `size` points, with the index of its first point.
pub fn for_each_chunk(
    points: &[[f64; 3]],
    output: Output,
    size: usize,
    work: impl Fn(usize, &[[f64; 3]], Output) -> Result<()> + Sync,
) -> Result<()> {
    if points.len() <= size {
        return work(0, points, output);
    }
    let chunks = points.chunks(size).zip(output.chunks(size)).enumerate();
    parallel::try_map(chunks, |(number, (points, output))| work(number * size, points, output)).map(drop)
}

struct Chunk<'a> {
    sums: &'a Sums,
    table: Option<&'a Table>,
    points: &'a [[f64; 3]],
    request: Request,
    output: Output<'a>,
}

impl WithSimd for Chunk<'_> {
    type Output = std::result::Result<(), (usize, Fault)>;

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) -> Self::Output {
        let (array, regular) = (&self.sums.array, self.request.regular);
        let folder = Folder::new(array, regular);
        let mut folded = Vec::with_capacity(self.points.len());
        let mut groups = Vec::with_capacity(self.points.len());
        for (index, &point) in self.points.iter().enumerate() {
            let point = folder.fold(point).map_err(|fault| (index, fault))?;
            groups.push(self.group(&point) as u32);
            folded.push(point);
        }

        let (mut workspace, mut field) = (Workspace::new(simd), Field::zero(simd, self.request.derivatives));
        let mut basis = [[Lanes::splat(simd, 0.0); MOST_TERMS]; 3];
        let (sorted, ends) = sort(&groups);
        let mut start = 0;
        for (group, end) in ends.into_iter().enumerate() {
            for indices in sorted[start..end].chunks(Lanes::<S>::COUNT) {
                let block = self.gather(simd, &folded, indices);
                match self.table.zip(group.checked_sub(ZONES)) {
                    Some((table, patch)) => table.evaluate(self.sums, (patch, &block), regular, &mut basis, &mut field),
                    None => self.sums.evaluate(&block, regular, &mut workspace, &mut field),
                }
                self.output.write(array, self.points, indices, &field);
            }
            start = end;
        }
        self.output.first_overflow().map_or(Ok(()), |index| Err((index, Fault::Overflow)))
    }
}

impl Chunk<'_> {
    #[inline(always)]
    fn group(&self, point: &Folded) -> usize {
        let duals = self.sums.array.cell.duals;
        let fraction = [dot(duals[0], point.offset), dot(duals[1], point.offset)];
        let needs_regular = self.request.regular && point.cell == [0.0; 2];
        if let Some(patch) = self.table.and_then(|table| table.patch(fraction, point.height, needs_regular)) {
            return ZONES + patch;
        }
        let far_height = self.sums.tuning.far_height;
        // The exponent and two more bits of a positive double count quarters of an octave.
        let quarters = (point.height.to_bits().saturating_sub(far_height.to_bits()) >> 50) as usize;
        (usize::from(point.height >= far_height) + quarters).min(ZONES - 1)
    }

    /// Spare lanes repeat the last point.
    #[inline(always)]
    fn gather<S: Simd>(&self, simd: S, folded: &[Folded], indices: &[u32]) -> Block<S> {
        let point = |lane: usize| &folded[indices[lane.min(indices.len() - 1)] as usize];
        let x = Lanes::from_fn(simd, |lane| point(lane).offset[0]);
        let y = Lanes::from_fn(simd, |lane| point(lane).offset[1]);
        let duals = self.sums.array.cell.duals;
        Block {
            offset: [x, y, Lanes::from_fn(simd, |lane| point(lane).height)],
            fraction: [project(duals[0], x, y), project(duals[1], x, y)],
            cell: [Lanes::from_fn(simd, |lane| point(lane).cell[0]), Lanes::from_fn(simd, |lane| point(lane).cell[1])],
        }
    }
}

/// A counting sort: the indices in order of their group, and where each group ends.
fn sort(groups: &[u32]) -> (Vec<u32>, Vec<usize>) {
    let mut next = vec![0; groups.iter().max().map_or(0, |&last| last as usize + 1)];
    for &group in groups {
        next[group as usize] += 1;
    }
    let mut total = 0;
    for slot in &mut next {
        total += std::mem::replace(slot, total);
    }
    let mut sorted = vec![0; groups.len()];
    for (index, &group) in (0..).zip(groups) {
        sorted[next[group as usize]] = index;
        next[group as usize] += 1;
    }
    (sorted, next)
}
