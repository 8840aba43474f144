//! The numeric phase: factorisation and substitution on the fronts of a [`Pattern`].

use super::dissection::{Front, Pattern, Source};
use crate::dense::{
    Mat, MatRef, Scalar, column, ldu_partial, substitute_backward, substitute_forward, substitute_rows,
};
use crate::simd::widest;
use crate::{Code, Error, Result, abort, parallel};
use std::ops::Range;
use std::sync::Arc;

/// Rows of a smaller matrix that stay together in a front: their first row there, and their own.
type Run = (usize, Range<usize>);

/// The dense matrix of one element, which the caller fills.
pub struct ElementFront<'a, T, const N: usize = 1> {
    pattern: &'a Pattern,
    front: &'a Front,
    halves: &'a mut [Mat<T>; N],
}

impl<T: Scalar, const N: usize> ElementFront<'_, T, N> {
    /// Adds `entry(i, j)` at the row `rows[i]` and the column `columns[j]`. Unknowns outside the pattern are skipped.
    pub fn add_entries(&mut self, rows: &[usize], columns: &[usize], entry: impl Fn(usize, usize) -> T) {
        let place = |(local, unknown): (usize, &usize)| {
            let mut offset = 0;
            self.pattern.ranges(&self.front.blocks).find_map(|range| {
                offset += range.len();
                range.contains(unknown).then(|| (local, offset - (range.end - unknown)))
            })
        };
        let [rows, columns] = [rows, columns].map(|list| list.iter().enumerate().filter_map(place).collect::<Vec<_>>());
        for (side, (down, across)) in [(&rows, &columns), (&columns, &rows)].into_iter().enumerate().take(N) {
            for &(j, to) in across {
                let target = self.halves[side].col_as_slice_mut(to);
                for &(i, row) in down.iter().filter(|place| place.1 >= to) {
                    target[row] += if side == 0 { entry(i, j) } else { entry(j, i) };
                }
            }
        }
    }

    /// Adds `weight * part`, a symmetric matrix on the given unknowns. Unknowns outside the pattern are skipped.
    pub fn add(&mut self, unknowns: &[usize], weight: T, part: MatRef<'_, f64>) {
        let runs = self.runs(unknowns);
        self.halves.iter_mut().for_each(|half| add_lower(half, &runs, part, |value| weight * value));
    }

    /// The same for a matrix of the front's own type.
    pub fn add_matrix(&mut self, unknowns: &[usize], part: MatRef<'_, T>) {
        let runs = self.runs(unknowns);
        self.halves.iter_mut().for_each(|half| add_lower(half, &runs, part, |value| value));
    }

    fn runs(&self, unknowns: &[usize]) -> Vec<Run> {
        let mut runs: Vec<Run> = Vec::new();
        let mut offset = 0;
        for range in self.pattern.ranges(&self.front.blocks) {
            for (local, unknown) in unknowns.iter().enumerate().filter(|(_, unknown)| range.contains(unknown)) {
                let place = offset + unknown - range.start;
                match runs.last_mut() {
                    Some((first, locals)) if locals.end == local && *first + locals.len() == place => locals.end += 1,
                    _ => runs.push((place, local..local + 1)),
                }
            }
            offset += range.len();
        }
        runs.sort_unstable_by_key(|run| run.0);
        runs
    }
}

/// `L D transpose(L)` or, for N = 2, `L D U`. There is no pivoting, so callers must check the residual of what they solve.
pub struct Factors<T, const N: usize = 1> {
    pattern: Arc<Pattern>,
    /// The pivot columns of each front.
    panels: Vec<[Mat<T>; N]>,
}

impl Pattern {
    fn ranges<'a>(&'a self, blocks: &'a [usize]) -> impl Iterator<Item = Range<usize>> + 'a {
        blocks.iter().map(|&block| self.blocks[block].clone())
    }

    /// Where a child's open rows go in its parent.
    fn runs(&self, child: &Front, parent: &Front) -> Vec<Run> {
        let mut open = child.blocks[child.pivot_blocks..].iter().peekable();
        let (mut runs, mut from, mut to) = (Vec::<Run>::new(), child.pivots, 0);
        for block in &parent.blocks {
            let size = self.blocks[*block].len();
            if open.next_if_eq(&block).is_some() {
                match runs.last_mut() {
                    Some((start, rows)) if *start + rows.len() == to => rows.end += size,
                    _ => runs.push((to, from..from + size)),
                }
                from += size;
            }
            to += size;
        }
        runs
    }

    /// Factorises the subtree whose root is the last of `panels` and has the given index. Returns the root's matrix.
    fn factor_subtree<T: Scalar, const N: usize>(
        &self,
        index: usize,
        panels: &mut [[Mat<T>; N]],
        fill: &(impl Fn(usize, &mut ElementFront<'_, T, N>) + Sync),
    ) -> Result<[Mat<T>; N]> {
        let front = &self.fronts[index];
        let (panel, below) = panels.split_last_mut().expect("a subtree has a root");
        let mut halves;
        let zeros = || std::array::from_fn(|_| Mat::zeros(front.size, front.size));
        match front.source {
            Source::Element(element) => {
                halves = zeros();
                fill(element, &mut ElementFront { pattern: self, front, halves: &mut halves });
            }
            Source::Children([first, second]) => {
                let (early, late) = below.split_at_mut(below.len() - (second - first));
                let updates = parallel::join(
                    || self.factor_subtree(first, early, fill),
                    || self.factor_subtree(second, late, fill),
                );
                let updates = [(first, updates.0?), (second, updates.1?)];
                halves = zeros();
                for (child, updates) in updates {
                    let runs = self.runs(&self.fronts[child], front);
                    for (half, update) in halves.iter_mut().zip(updates) {
                        add_lower(half, &runs, update.as_ref(), |value| value);
                    }
                }
            }
        }
        abort::poll();
        ldu_partial(halves.each_mut().map(Mat::as_mut), front.pivots).ok_or_else(|| {
            Error::new(Code::NotConverged, "the matrix is singular: its factorisation met a zero pivot")
        })?;
        *panel = halves.each_ref().map(|half| half.subcols(0, front.pivots).to_owned());
        Ok(halves)
    }

    /// Factorises the symmetric matrix whose elements `fill` writes.
    pub fn factor<T: Scalar>(
        self: &Arc<Self>,
        fill: impl Fn(usize, &mut ElementFront<'_, T>) + Sync,
    ) -> Result<Factors<T>> {
        Ok(self.factor_bordered(fill)?.0)
    }

    /// The factors, and the Schur complement on those unknowns of the border that belong to an element.
    pub fn factor_bordered<T: Scalar, const N: usize>(
        self: &Arc<Self>,
        fill: impl Fn(usize, &mut ElementFront<'_, T, N>) + Sync,
    ) -> Result<(Factors<T, N>, Mat<T>)> {
        let (mut panels, mut schur) = (vec![std::array::from_fn(|_| Mat::new()); self.fronts.len()], Mat::new());
        if let Some(&Front { pivots, size, .. }) = self.fronts.last() {
            let root = self.factor_subtree(self.fronts.len() - 1, &mut panels, &fill)?;
            let entry = |i: usize, j: usize| if i >= j { root[0][(i, j)] } else { root[N - 1][(j, i)] };
            schur = Mat::from_fn(size - pivots, size - pivots, |i, j| entry(pivots + i, pivots + j));
        }
        Ok((Factors { pattern: self.clone(), panels }, schur))
    }
}

/// Adds `convert` of the entries of `part` to the lower triangle of `front`. `runs` place its rows, in ascending order.
fn add_lower<T: Scalar, U: Copy>(front: &mut Mat<T>, runs: &[Run], part: MatRef<'_, U>, convert: impl Fn(U) -> T) {
    for (index, (first_column, columns)) in runs.iter().enumerate() {
        abort::poll();
        widest(
            #[inline(always)]
            || {
                for (from, to) in columns.clone().zip(*first_column..) {
                    let (target, source) = (front.col_as_slice_mut(to), column(part, from));
                    add_run(&mut target[to..], &source[from..columns.end], &convert);
                    for (start, rows) in &runs[index + 1..] {
                        add_run(&mut target[*start..], &source[rows.clone()], &convert);
                    }
                }
            },
        );
    }
}

#[inline(always)]
fn add_run<T: Scalar, U: Copy>(sums: &mut [T], values: &[U], convert: &impl Fn(U) -> T) {
    for (sum, &value) in sums.iter_mut().zip(values) {
        *sum += convert(value);
    }
}

impl<T: Scalar, const N: usize> Factors<T, N> {
    /// Runs `step` on the entries of `vector` that belong to one front, and stores the first `kept` blocks of them.
    fn on_front(&self, index: usize, kept: usize, vector: &mut [T], local: &mut Vec<T>, step: impl Fn(&mut [T])) {
        abort::poll();
        let blocks = &self.pattern.fronts[index].blocks;
        local.clear();
        self.pattern.ranges(blocks).for_each(|range| local.extend_from_slice(&vector[range]));
        step(local);
        let mut rest = local.as_slice();
        for range in self.pattern.ranges(&blocks[..kept]) {
            let values = rest.split_off(..range.len()).expect("the front holds its blocks");
            vector[range].copy_from_slice(values);
        }
    }

    fn pivoting(&self) -> impl DoubleEndedIterator<Item = (usize, (&Front, &[Mat<T>; N]))> {
        self.pattern.fronts.iter().zip(&self.panels).enumerate().filter(|(_, (front, _))| front.pivots > 0)
    }

    /// The first half of [`Self::solve`]. It leaves the right-hand side of the Schur complement in the border.
    pub fn forward(&self, vector: &mut [T]) {
        let mut local = Vec::new();
        for (index, (front, panel)) in self.pivoting() {
            self.on_front(index, front.blocks.len(), vector, &mut local, |values| {
                // Loads on a boundary leave most of the tree at zero.
                if values[..front.pivots].iter().any(|value| value.size() != 0.0) {
                    substitute_forward(panel[0].as_ref(), values);
                }
            });
        }
    }

    /// The second half, for which the border must hold its part of the solution.
    pub fn backward(&self, vector: &mut [T]) {
        let mut local = Vec::new();
        for (index, (front, panel)) in self.pivoting().rev() {
            self.on_front(index, front.pivot_blocks, vector, &mut local, |values| {
                substitute_backward(panel[N - 1].as_ref(), values);
            });
        }
    }

    /// Replaces a right-hand side by the solution. Entries outside the pattern stay as they are.
    pub fn solve(&self, vector: &mut [T]) {
        self.forward(vector);
        self.backward(vector);
    }

    /// [`Self::solve`] for each row of a matrix, in one pass over the factors.
    pub fn solve_rows(&self, rows: &mut Mat<T>) {
        let (count, largest) = (rows.nrows(), self.pattern.fronts.iter().map(|front| front.size).max().unwrap_or(0));
        // Whole vectors of the widest instructions leave no remainder to plain loops.
        let mut local = Mat::zeros(count.next_multiple_of(8 / T::PARTS), largest);
        let mut step = |front: &Front, panel: &Mat<T>, is_forward: bool| {
            abort::poll();
            let unknowns = || self.pattern.ranges(&front.blocks).flatten().enumerate();
            for (place, unknown) in unknowns() {
                local.col_as_slice_mut(place)[..count].copy_from_slice(rows.col_as_slice(unknown));
            }
            substitute_rows(panel.as_ref(), local.subcols_mut(0, front.size), is_forward);
            for (place, unknown) in unknowns().take(if is_forward { front.size } else { front.pivots }) {
                rows.col_as_slice_mut(unknown).copy_from_slice(&local.col_as_slice(place)[..count]);
            }
        };
        self.pivoting().for_each(|(_, (front, panel))| step(front, &panel[0], true));
        self.pivoting().rev().for_each(|(_, (front, panel))| step(front, &panel[N - 1], false));
    }
}

#[cfg(test)]
mod tests {
    use crate::Complex64;
    use crate::dense::{Mat, gram, noise};
    use crate::sparse::{Element, Pattern};

    /// Squares of a grid, each coupling its four corners. Corner `c` has `c % 7` unknowns.
    fn grid(side: usize) -> (Vec<std::ops::Range<usize>>, Vec<Element>) {
        let ranges = (0..(side + 1).pow(2)).map(|corner| 7 * corner..7 * corner + corner % 7).collect();
        let square = |index: usize| {
            let (x, y) = (index % side, index / side);
            let corner = y * (side + 1) + x;
            Element {
                blocks: vec![corner + side + 1, corner, corner + 1, corner + side + 2],
                centre: [x as f64, y as f64, 0.0],
            }
        };
        (ranges, (0..side * side).map(square).collect())
    }

    #[test]
    fn solves_a_complex_symmetric_sum_of_elements() {
        for side in [1, 2, 9] {
            let (ranges, elements) = grid(side);
            let unknowns = |e: usize| elements[e].blocks.iter().flat_map(|&b| ranges[b].clone()).collect::<Vec<_>>();
            let weight = |e: usize| Complex64::new((e as f64).cos(), 1.0);
            let part = |e: usize| {
                let values = noise(unknowns(e).len(), 40, e);
                gram(Mat::from_fn(values.nrows(), 40, |i, j| values[(i, j)].re).as_ref())
            };
            let solution = noise(7 * ranges.len(), 1, 3);
            let mut vector = vec![Complex64::ZERO; solution.nrows()];
            for e in 0..elements.len() {
                let (unknowns, part) = (unknowns(e), part(e));
                for (i, &row) in unknowns.iter().enumerate() {
                    for (j, &index) in unknowns.iter().enumerate() {
                        vector[row] += weight(e) * part[(i, j)] * solution[(index, 0)];
                    }
                }
            }
            let pattern = std::sync::Arc::new(Pattern::new(ranges.clone(), &elements));
            let factors = pattern.factor(|e, front| front.add(&unknowns(e), weight(e), part(e).as_ref()));
            let (factors, mut rows) = (factors.unwrap(), Mat::from_fn(3, vector.len(), |i, j| vector[j] * i as f64));
            factors.solve(&mut vector);
            factors.solve_rows(&mut rows);
            assert!((0..vector.len()).all(|j| (rows[(2, j)] - 2.0 * vector[j]).norm() < 1e-11));
            assert!(ranges.iter().cloned().flatten().all(|row| (vector[row] - solution[(row, 0)]).norm() < 1e-11));
        }
    }

    #[test]
    fn solves_a_bordered_matrix_that_is_not_symmetric() {
        let (mut ranges, mut elements) = grid(6);
        let border = 7 * ranges.len()..7 * ranges.len() + 11;
        elements.iter_mut().take(6).for_each(|element| element.blocks.push(ranges.len()));
        ranges.push(border.clone());
        let unknowns = |e: usize| elements[e].blocks.iter().flat_map(|&b| ranges[b].clone()).collect::<Vec<_>>();
        let values = noise(40, 80, 1);
        let entry = |e: usize, i: usize, j: usize| values[(i, j + e)] + 9.0 * f64::from(i == j);
        let (solution, mut vector) = (noise(border.end, 1, 3), vec![Complex64::ZERO; border.end]);
        for e in 0..elements.len() {
            for (i, &row) in unknowns(e).iter().enumerate() {
                unknowns(e).iter().enumerate().for_each(|(j, &at)| vector[row] += entry(e, i, j) * solution[(at, 0)]);
            }
        }
        let pattern = std::sync::Arc::new(Pattern::bordered(ranges.clone(), &elements, 1));
        let fill = |e: usize, front: &mut super::ElementFront<'_, Complex64, 2>| {
            front.add_entries(&unknowns(e), &unknowns(e), |i, j| entry(e, i, j));
        };
        let (factors, schur) = pattern.factor_bordered(fill).unwrap();
        factors.forward(&mut vector);
        let mut rest = Mat::from_fn(11, 12, |i, j| if j < 11 { schur[(i, j)] } else { vector[border.start + i] });
        vector[border].copy_from_slice(&crate::dense::lu_solve(rest.as_mut()).unwrap());
        factors.backward(&mut vector);
        assert!(ranges.iter().cloned().flatten().all(|row| (vector[row] - solution[(row, 0)]).norm() < 1e-11));
    }

    #[test]
    fn fill_grows_as_nested_dissection_promises() {
        let entries = |side| {
            let (ranges, elements) = grid(side);
            Pattern::new(ranges, &elements).peak_entries()
        };
        // A band would grow eightfold; n log n grows a little over fourfold.
        assert!(entries(64) < 5.2 * entries(32));
    }
}
