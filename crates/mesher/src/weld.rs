//! One number for all the points that coincide within some slack.

use oseen_geometry::Vec3;
use std::collections::HashMap;

pub struct Welder {
    pub points: Vec<Vec3>,
    slack: f64,
    /// The points in each cube of four times that width.
    cubes: HashMap<[i64; 3], Vec<usize>>,
}

impl Welder {
    pub fn new(slack: f64) -> Self {
        Self { points: Vec::new(), slack, cubes: HashMap::new() }
    }

    fn cube(&self, point: Vec3) -> [i64; 3] {
        point.0.map(|part| (part / (4.0 * self.slack)).round() as i64)
    }

    pub fn find(&self, point: Vec3) -> Option<usize> {
        let corners = (0..8).map(|planes| self.cube(point + Vec3([self.slack; 3]).reflected(planes)));
        let mut near = corners.filter_map(|cube| self.cubes.get(&cube)).flatten().copied();
        near.find(|&number| (self.points[number] - point).length() <= self.slack)
    }

    /// A new point gets the next number.
    pub fn number(&mut self, point: Vec3) -> usize {
        self.find(point).unwrap_or_else(|| {
            self.cubes.entry(self.cube(point)).or_default().push(self.points.len());
            self.points.push(point);
            self.points.len() - 1
        })
    }
}
