//! Refinement of triangles and tetrahedra by cutting their edges. A cut divides every cell around the edge and around
//! its copies, so the mesh stays conforming and periodic. The parts keep the map of the whole.

use crate::cell::Cell;
use oseen_mesh::Vec3;
use oseen_mesh::planar::periodic::{Vertex, key};
use oseen_numerics::error::invalid;
use oseen_numerics::sort::StableSort;
use oseen_numerics::{Error, Result, abort};
use std::array::from_fn;
use std::collections::BTreeMap;

/// Ascending, each with its barycentric coordinates in the whole.
pub type Corners<const N: usize> = [(Vertex, [f64; N]); N];

/// Passes over the mesh after which no cell straddles a sloped wall. Each follows one more where several overlap.
const MOST_PASSES: usize = 24;

pub fn unit<const N: usize>(corner: usize) -> [f64; N] {
    from_fn(|other| f64::from(other == corner))
}

/// Of a cell that has not been cut.
pub fn whole<const N: usize>(vertices: [Vertex; N]) -> Corners<N> {
    let mut corners: Corners<N> = from_fn(|corner| (vertices[corner], unit(corner)));
    corners.stable_sort_by_key(|corner| corner.0);
    corners
}

fn along<const N: usize>([from, to]: [usize; 2], share: f64) -> [f64; N] {
    from_fn(|i| f64::from(i == from) * (1.0 - share) + f64::from(i == to) * share)
}

fn edges<const N: usize>() -> impl Iterator<Item = [usize; 2]> {
    (0..N).flat_map(|from| (from + 1..N).map(move |to| [from, to]))
}

/// A cell of N corners, which is a part of a whole one.
pub trait Simplex<const N: usize>: Clone {
    fn corners(&self) -> &Corners<N>;

    fn corners_mut(&mut self) -> &mut Corners<N>;

    /// The map of the whole.
    fn whole_at(&self, weights: [f64; N]) -> Vec3;

    fn vertices(&self) -> [Vertex; N] {
        self.corners().map(|corner| corner.0)
    }

    /// The coordinates in the whole of a point with these in the cell itself.
    fn lifted(&self, weights: [f64; N]) -> [f64; N] {
        from_fn(|axis| (0..N).map(|corner| weights[corner] * self.corners()[corner].1[axis]).sum())
    }

    fn at(&self, weights: [f64; N]) -> Vec3 {
        self.whole_at(self.lifted(weights))
    }

    fn position(&self, corner: usize) -> Vec3 {
        self.at(unit(corner))
    }

    fn centre(&self) -> Vec3 {
        self.at([1.0 / N as f64; N])
    }
}

/// Hands out the numbers of vertices.
#[derive(Default)]
pub struct VertexCounter(pub usize);

impl VertexCounter {
    pub fn take(&mut self, count: usize) -> usize {
        self.0 += count;
        self.0 - count
    }
}

/// The new vertex of each edge that is cut, and its share of the way from the first end.
type Cuts = BTreeMap<Vec<Vertex>, (usize, f64)>;

/// All cells take their cuts in the same order, so they divide a shared face alike.
fn divide<S: Simplex<N>, const N: usize>(whole: S, cuts: &Cuts, all: &mut Vec<S>) {
    let cut = |edge: [usize; 2]| cuts.get(&key(&edge.map(|end| whole.corners()[end].0))).map(|&cut| (cut, edge));
    let Some(((number, share), edge)) = edges::<N>().filter_map(cut).min_by_key(|it| it.0.0) else {
        return all.push(whole);
    };
    let corner = ((number, whole.corners()[edge[0]].0.1), whole.lifted(along(edge, share)));
    for end in edge {
        let mut part = whole.clone();
        part.corners_mut()[end] = corner;
        part.corners_mut().stable_sort_by_key(|corner| corner.0);
        divide(part, cuts, all);
    }
}

/// The refusal of a pattern in which another outline bends the cells at a sloped wall.
pub fn crossed_slope(path: &str) -> Error {
    invalid(format!(
        "Seen from above, the sloped wall of {path} crosses the outline of another inclusion or of its own copy, and one \
         of the two is curved, which the mesh of the cell cannot follow. Move them apart, or make them concentric."
    ))
}

pub struct EdgeSplitter<'a, S, const N: usize> {
    pub all: Vec<S>,
    pub numbers: &'a mut VertexCounter,
}

impl<S: Simplex<N>, const N: usize> EdgeSplitter<'_, S, N> {
    /// `shares` gives the edges of a cell that are to be cut, and where. Returns whether there were any.
    fn cut(&mut self, mut shares: impl FnMut(&S) -> Vec<([usize; 2], f64)>) -> bool {
        let mut wanted = BTreeMap::new();
        for cell in &self.all {
            abort::poll();
            for (edge, share) in shares(cell) {
                let length = || (cell.position(edge[0]) - cell.position(edge[1])).length() as f32;
                wanted.entry(key(&edge.map(|end| cell.corners()[end].0))).or_insert_with(|| (length(), share));
            }
        }
        // The longest go first, which leaves the short diagonals.
        let mut wanted: Vec<_> = wanted.into_iter().collect();
        wanted.stable_sort_by(|a, b| b.1.0.total_cmp(&a.1.0));
        let cuts: Cuts = wanted.into_iter().map(|(edge, (_, share))| (edge, (self.numbers.take(1), share))).collect();
        for whole in std::mem::take(&mut self.all) {
            divide(whole, &cuts, &mut self.all);
        }
        !cuts.is_empty()
    }

    /// `share` gets whether each end of an edge `is_marked`, and its middle.
    fn cut_marked(
        &mut self,
        is_marked: &dyn Fn(Vec3) -> bool,
        share: impl Fn([bool; 2], &dyn Fn() -> Vec3) -> Option<f64>,
    ) {
        let mut marks = BTreeMap::new();
        self.cut(|cell| {
            let marked: [bool; N] =
                from_fn(|i| *marks.entry(cell.corners()[i].0.0).or_insert_with(|| is_marked(cell.position(i))));
            let cut =
                |edge: [usize; 2]| Some((edge, share(edge.map(|end| marked[end]), &|| cell.at(along(edge, 0.5)))?));
            edges::<N>().filter_map(cut).collect()
        });
    }

    /// Halves the edges that leave the marked set and come back to it.
    pub fn separate(&mut self, is_marked: &dyn Fn(Vec3) -> bool) {
        self.cut_marked(is_marked, |ends, middle| (ends == [true; 2] && !is_marked(middle())).then_some(0.5));
    }

    /// Wraps the marked set in a layer of cells that are thinner by a ratio.
    pub fn wrap(&mut self, is_marked: &dyn Fn(Vec3) -> bool, ratio: f64) {
        self.cut_marked(is_marked, |[from, to], _| (from != to).then_some(if from { ratio } else { 1.0 - ratio }));
    }

    /// Cuts the cells along the sloped walls. The mesh must follow the edges of the bodies, seen from above, and the
    /// distance from a wall must be linear in each cell under it.
    pub fn follow_slopes(&mut self, pattern: &Cell) -> Result<()> {
        let (margin, mut fault) = (4.0 * pattern.lattice.margin(), None);
        let mut crossings = |cell: &S| {
            for (body, wall) in pattern.walls_over(cell.centre()) {
                let sides: [f64; N] = from_fn(|corner| body.beyond_wall(wall, cell.position(corner)));
                if (body.beyond_wall(wall, cell.centre()) - sides.iter().sum::<f64>() / N as f64).abs() > margin {
                    fault = Some(crossed_slope(&body.path()));
                }
                let is_crossed =
                    |&[a, b]: &[usize; 2]| sides[a].min(sides[b]) < -margin && sides[a].max(sides[b]) > margin;
                let cuts: Vec<_> =
                    edges::<N>().filter(is_crossed).map(|[a, b]| ([a, b], sides[a] / (sides[a] - sides[b]))).collect();
                if !cuts.is_empty() {
                    return cuts;
                }
            }
            Vec::new()
        };
        let is_done = (0..MOST_PASSES).any(|_| !self.cut(&mut crossings));
        fault.or((!is_done).then(oseen_mesh::planar::periodic::tangled)).map_or(Ok(()), Err)
    }
}
