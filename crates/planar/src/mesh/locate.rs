//! From a point to its cell and its reference coordinates.

use super::{CellMap, Fill, Mesh};
use oseen_geometry::planar::{Point, bounds, cross, length};

/// A point this far outside the reference cell still belongs to it.
const SLACK: f64 = 1e-8;

pub struct Locator {
    /// Each cell outside the absorber: its index, map and box. Conductors come last, so their surface is not in them.
    cells: Vec<(usize, CellMap, [Point; 2])>,
    extent: [Point; 2],
    /// The cells whose boxes meet each square of a grid over `extent`.
    bins: Vec<Vec<usize>>,
    side: usize,
}

fn holds([low, high]: [Point; 2], point: Point) -> bool {
    (low.re..=high.re).contains(&point.re) && (low.im..=high.im).contains(&point.im)
}

/// Newton's method on the cell's map, from the middle and, since a curved cell may mislead it, from near each corner.
fn invert(map: &CellMap, point: Point) -> Option<Point> {
    let sides = map.corners.len();
    let middle = Point::new(1.0, 1.0) / if sides == 3 { 3.0 } else { 2.0 };
    let corners = (0..sides).map(|side| 0.8 * oseen_elements::planar::on_side(sides, side, 0.0) + 0.2 * middle);
    let mut found = std::iter::once(middle).chain(corners).filter_map(|mut place| {
        for _ in 0..20 {
            let [image, first, second] = map.at(place);
            let step = Point::new(cross(point - image, second), cross(first, point - image)) / cross(first, second);
            place += step;
            if length(step) < 1e-10 || length(point - image) < 1e-15 * length(point) {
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
    pub fn new(mesh: &Mesh) -> Self {
        let boxed = |(index, cell)| {
            let map = mesh.map(cell);
            let [low, high] = bounds(map.outline());
            let margin = Point::new(0.02, 0.02) * length(high - low);
            (index, map, [low - margin, high + margin])
        };
        let mut cells: Vec<_> =
            mesh.cells.iter().enumerate().filter(|(_, cell)| cell.fill != Fill::Absorber).map(boxed).collect();
        cells.sort_by_key(|cell| mesh.cells[cell.0].fill == Fill::Conductor);
        let (extent, side) = (bounds(cells.iter().flat_map(|cell| cell.2)), cells.len().isqrt() + 1);
        let mut locator = Self { cells, extent, bins: vec![Vec::new(); side * side], side };
        for index in 0..locator.cells.len() {
            let [low, high] = locator.cells[index].2.map(|corner| locator.bin(corner));
            for column in low[0]..=high[0] {
                (low[1]..=high[1]).for_each(|row| locator.bins[column * side + row].push(index));
            }
        }
        locator
    }

    fn bin(&self, point: Point) -> [usize; 2] {
        let (from, size) = (point - self.extent[0], self.extent[1] - self.extent[0]);
        [from.re / size.re, from.im / size.im].map(|share| ((share * self.side as f64) as usize).min(self.side - 1))
    }

    pub fn find(&self, point: Point) -> Option<(usize, Point)> {
        if !holds(self.extent, point) {
            return None;
        }
        let [column, row] = self.bin(point);
        let candidates = self.bins[column * self.side + row].iter().map(|&index| &self.cells[index]);
        candidates.filter(|cell| holds(cell.2, point)).find_map(|(index, map, _)| Some((*index, invert(map, point)?)))
    }
}
