//! From a point to its cell and its reference coordinates.

use super::{CellMap, Mesh, on_side};
use crate::boxes::Boxes;
use oseen_geometry::planar::{Point, at_depth, bounds, dot, length};

/// A point this far outside the reference cell still belongs to it.
const SLACK: f64 = 1e-8;

/// A point within a cell.
#[derive(Clone, Copy)]
pub struct Location {
    pub cell: usize,
    pub reference: Point,
}

/// A search tree over some cells of one mesh.
pub struct Locator {
    cells: Vec<(usize, CellMap)>,
    boxes: Boxes,
}

/// Newton's method on the cell's map, from the middle and, since a curved cell may mislead it, from near each corner.
pub(super) fn invert(map: &CellMap, point: Point) -> Option<Point> {
    let sides = map.corners.len();
    let middle = Point::new(1.0, 1.0) / if sides == 3 { 3.0 } else { 2.0 };
    let corners = (0..sides).map(|side| 0.8 * on_side(sides, side, 0.0) + 0.2 * middle);
    let mut found = std::iter::once(middle).chain(corners).filter_map(|mut place| {
        for _ in 0..20 {
            let mapped = map.at(place);
            let ([first, second], miss) = (mapped.gradients(), point - mapped.position);
            let step = Point::new(dot(first, miss), dot(second, miss));
            place += step;
            if length(step) < 1e-10 || length(miss) < 1e-15 * length(point) {
                return Some(place);
            }
            place = Point::new(place.re.clamp(-0.5, 1.5), place.im.clamp(-0.5, 1.5));
        }
        None
    });
    found.next().filter(|place| {
        let top = if sides == 3 { place.re + place.im } else { place.re.max(place.im) };
        place.re.min(place.im) >= -SLACK && top <= 1.0 + SLACK
    })
}

impl Locator {
    /// A point on the border of several of `cells` belongs to the first.
    pub fn new<S: Copy>(mesh: &Mesh<S>, cells: impl Iterator<Item = usize>) -> Self {
        let cells: Vec<_> = cells.map(|cell| (cell, mesh.map(&mesh.cells[cell]))).collect();
        // A curved edge bulges a little beyond eight of its points.
        let boxes = Boxes::new(cells.iter().map(|(_, map)| {
            let [low, high] = bounds((0..8 * map.corners.len()).map(|i| map.along(i / 8, (i % 8) as f64 / 8.0)[0]));
            let margin = Point::new(0.02, 0.02) * length(high - low);
            [low - margin, high + margin].map(|corner| at_depth(corner, 0.0))
        }));
        Self { cells, boxes }
    }

    pub fn locate(&self, point: Point) -> Option<Location> {
        let mut near = self.boxes.near(&[at_depth(point, 0.0)], 0.0);
        near.sort_unstable();
        let mut candidates = near.into_iter().map(|index| &self.cells[index]);
        candidates.find_map(|(cell, map)| Some(Location { cell: *cell, reference: invert(map, point)? }))
    }
}
