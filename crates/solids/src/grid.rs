//! Chebyshev points in a box around the solids of one layer. Any wave is a polynomial there, so the light is sampled on
//! them, and the solids' currents are gathered on them for the far field.

use oseen_geometry::Vec3;
use oseen_geometry::mirrors::axes;
use oseen_numerics::chebyshev::Knots;
use oseen_numerics::dense::Mat;

/// Its points go by x, then by y, and then by z.
pub struct Grid {
    pub axes: [Knots; 3],
}

impl Grid {
    /// It gives waves of some `wavenumbers` along each axis to an `accuracy`.
    pub fn new((low, high): (Vec3, Vec3), wavenumbers: [f64; 3], accuracy: f64) -> Self {
        let knots = |axis: usize| {
            // The error with n points is about `2 (k L / 4)^n / n!`.
            let (quarter, mut count, mut error) = (wavenumbers[axis] * (high[axis] - low[axis]) / 4.0, 0, 2.0);
            while error > accuracy || count < 2 {
                count += 1;
                error *= quarter / count as f64;
            }
            Knots::between(low[axis], high[axis], count)
        };
        Self { axes: [0, 1, 2].map(knots) }
    }

    pub fn counts(&self) -> [usize; 3] {
        [0, 1, 2].map(|axis| self.axes[axis].points.len())
    }

    pub fn size(&self) -> usize {
        self.counts().iter().product()
    }

    fn steps(&self, index: usize) -> [usize; 3] {
        let [_, rows, columns] = self.counts();
        [index / columns / rows, index / columns % rows, index % columns]
    }

    pub fn point(&self, index: usize) -> Vec3 {
        let steps = self.steps(index);
        Vec3([0, 1, 2].map(|axis| self.axes[axis].points[steps[axis]]))
    }

    /// The image of a point in some of the planes that the grid is symmetric about.
    pub fn image(&self, index: usize, planes: usize) -> usize {
        let (mut steps, counts) = (self.steps(index), self.counts());
        axes(planes).for_each(|axis| steps[axis] = counts[axis] - 1 - steps[axis]);
        (steps[0] * counts[1] + steps[1]) * counts[2] + steps[2]
    }

    /// The weight of each of its points, with a column for each of some others.
    pub fn weights(&self, points: impl ExactSizeIterator<Item = Vec3>) -> Mat<f64> {
        let mut all = Mat::zeros(self.size(), points.len());
        for (index, point) in points.enumerate() {
            let [x, y, z] = [0, 1, 2].map(|axis| self.axes[axis].blend(point[axis]));
            let lines = all
                .col_as_slice_mut(index)
                .chunks_mut(z.len())
                .zip(x.iter().flat_map(|x| y.iter().map(move |y| x * y)));
            lines.for_each(|(line, factor)| line.iter_mut().zip(&z).for_each(|(entry, z)| *entry = factor * z));
        }
        all
    }
}
