//! The absorbed power of each solid, where a mirror plane reflects one solid into another.
//!
//! The parities do not interfere in the sum over a solid and its images, but they do in each of them. So that sum is shared
//! out by the integrals of `Im(eps) |E|^2` and `Im(mu) |H|^2` over each image.

use crate::near::{Site, Solution};
use crate::operator::Integrand;
use oseen_geometry::Placement;
use oseen_multipole::basis::along;
use oseen_numerics::parallel;

impl Solution<'_> {
    /// What each mirror image of a solid's cell absorbs, by wavelength and with no unit.
    fn absorbed_in_images(&self, cell: usize, solid: usize) -> Vec<Vec<f64>> {
        let (Self { scene, topology, samples, .. }, space) = (self, &self.parities[0].space);
        let (tables, region, parts) = (space.tables(cell), topology.regions[cell], scene.source.parts());
        let sites: Vec<Site> = tables.points.iter().copied().zip(space.mapped(cell)).collect();
        let optical_axes = scene.solids[solid].optical_axes();
        let axes = optical_axes.map_or(Placement::AXES, |axes| axes.map(|it| scene.symmetry.frame.turn_in(it)));
        let mut all = vec![vec![0.0; samples.len()]; topology.mesh().reflections().count()];
        for kind in 0..2 {
            let loss = |index: usize, axis: usize| {
                [Integrand::Along(axis), Integrand::Curls][kind].weight(&samples[index], region).im
            };
            if (0..samples.len()).all(|index| (0..3).all(|axis| loss(index, axis) == 0.0)) {
                continue;
            }
            let images = topology.mesh().reflections().zip(self.on_images(cell, &sites, kind));
            for ((planes, [.., fields]), sums) in images.zip(&mut all) {
                for (case, axis) in (0..fields.ncols()).flat_map(|case| (0..3).map(move |axis| (case, axis))) {
                    let square = |(vector, (site, weight)): (&[_], (&Site, &f64))| {
                        let component = along([vector[0], vector[1], vector[2]], axes[axis].reflected(planes));
                        weight * site.1.determinant().abs() * component.norm_sqr()
                    };
                    let points = fields.col_as_slice(case).chunks(3).zip(sites.iter().zip(&tables.weights));
                    sums[case / parts] += loss(case / parts, axis) * points.map(square).sum::<f64>();
                }
            }
        }
        all
    }

    /// For each solid, by mirror image and by wavelength: the fraction of the sum over its images. It is `None` where all
    /// images have the same.
    pub fn image_fractions(&self) -> Vec<Option<Vec<Vec<f64>>>> {
        let (scene, mesh) = (self.scene, self.topology.mesh());
        let of_solid = |solid: usize| {
            let is_moved = mesh.reflections().any(|planes| scene.symmetry.image(solid, planes) != solid);
            let is_own = |&cell: &usize| self.topology.regions[cell].filling == Some(solid);
            let cells = (0..mesh.cells.len()).filter(|_| is_moved && self.parities.len() > 1).filter(is_own);
            let add = |mut sums: Vec<Vec<f64>>, own: Vec<Vec<f64>>| {
                sums.iter_mut().flatten().zip(own.iter().flatten()).for_each(|(sum, own)| *sum += own);
                sums
            };
            let each = parallel::map(Vec::from_iter(cells), |cell| self.absorbed_in_images(cell, solid));
            let mut sums = each.into_iter().reduce(add)?;
            for index in 0..self.samples.len() {
                let whole: f64 = sums.iter().map(|image| image[index]).sum();
                sums.iter_mut().for_each(|image| image[index] = if whole == 0.0 { 0.0 } else { image[index] / whole });
            }
            Some(sums)
        };
        (0..scene.solids.len()).map(of_solid).collect()
    }
}
