//! Finding the coordinate planes in which a mesh is its own image.

use super::complex::{Complex, Solid, ascending, point_tree};
use oseen_geometry::mirrors;
use std::collections::HashMap;

impl Complex {
    /// No cell may cross the plane, and each cell of the particle must have an image in its own region.
    fn is_mirrored(&self, axis: usize, particle: &[&Solid], slack: f64) -> bool {
        let reaches = |cell: &Solid, side: f64| cell.corners.iter().any(|&at| side * self.points[at][axis] > slack);
        if self.cells.iter().any(|cell| reaches(cell, 1.0) && reaches(cell, -1.0)) {
            return false;
        }
        let tree = point_tree(&self.points, 0..self.points.len());
        let image = |corner: usize| {
            let target = self.points[corner].reflected(1 << axis);
            tree.locate_within_distance(target.0, 4.0 * slack * slack).next().map(|found| found.data)
        };
        let images = |corners: &[usize]| corners.iter().map(|&corner| image(corner)).collect::<Option<Vec<_>>>();
        let regions: HashMap<_, _> =
            particle.iter().map(|cell| (ascending(cell.corners.iter().copied()), cell.region)).collect();
        particle.iter().all(|cell| {
            let Some(corners) = images(&cell.corners) else { return false };
            let twin = Solid { corners, ..**cell };
            let bulges_alike = |around: &&[usize]| {
                let own = self.bulge(&cell.pick(around)).reflected(1 << axis);
                (own - self.bulge(&twin.pick(around))).length() <= 2.0 * slack
            };
            regions.get(&ascending(twin.corners.iter().copied())) == Some(&cell.region)
                && cell.kind.middles().iter().all(bulges_alike)
        })
    }

    /// The mirror planes among `allowed`. Whatever lies within `slack` of one is moved onto it.
    pub fn find_mirrors(&mut self, is_medium: &[bool], allowed: usize, slack: f64) -> usize {
        let particle: Vec<&Solid> = self.cells.iter().filter(|cell| !is_medium[cell.region]).collect();
        let found = mirrors::among(allowed, |axis| self.is_mirrored(axis, &particle, slack));
        for axis in mirrors::axes(found) {
            self.points.iter_mut().filter(|point| point[axis].abs() <= slack).for_each(|point| point.0[axis] = 0.0);
            for (corners, bulge) in &mut self.bulges {
                if corners.iter().all(|&corner| self.points[corner][axis] == 0.0) {
                    bulge.0[axis] = 0.0;
                }
            }
        }
        found
    }

    /// Keeps the cells on the positive side of the mirror planes.
    pub fn cut(&mut self, mirrors: usize) {
        let mut cells = std::mem::take(&mut self.cells);
        cells.retain(|cell| mirrors::axes(mirrors).all(|axis| self.mean(&cell.corners)[axis] > 0.0));
        self.cells = cells;
    }
}
