//! The size of the cells at any point. It grows with the distance from the places that need small ones.

use oseen_geometry::Vec3;

/// The size gained per unit of distance. With 1.2 a mesh has half the cells, but needs far higher orders.
const GROWTH: f64 = 0.75;

pub struct Sizing {
    /// Points, each with the size there.
    sources: Vec<(Vec3, f64)>,
}

impl Sizing {
    pub fn new(mut sources: Vec<(Vec3, f64)>) -> Self {
        sources.retain(|source| source.1.is_finite());
        sources.sort_unstable_by(|a, b| a.1.total_cmp(&b.1));
        let mut sizing = Self { sources: Vec::new() };
        sources.into_iter().for_each(|(point, size)| sizing.add(point, size));
        sizing
    }

    pub fn add(&mut self, point: Vec3, size: f64) {
        oseen_numerics::abort::poll();
        if self.at(point) > 1.2 * size {
            self.sources.push((point, size));
        }
    }

    pub fn at(&self, point: Vec3) -> f64 {
        self.sources
            .iter()
            .map(|&(source, size)| size + GROWTH * (point - source).length())
            .fold(f64::INFINITY, f64::min)
    }
}
