//! The mean force and torque on each particle, from Maxwell's stress tensor T in the cells around it.
//!
//! T has no divergence in a transparent medium. So with a function w that falls from 1 on the particle to 0 across those cells,
//! the force is minus the integral of `T grad w` (Coulomb, IEEE Trans. Magn. 19, 1983). That converges as a power does, and
//! far faster than an integral of T over one surface. The stress of the light alone gives no force, and is left out.

use crate::excitation::Excitation;
use crate::near::{Amplitudes, at_azimuth};
use crate::sampling::SampledRegion;
use crate::scene::{Region, Scene, SpectralPoint};
use crate::space::Space;
use oseen_geometry::Vec3;
use oseen_mesh::planar::Mesh;
use oseen_multipole::basis::{ComplexVector, parts_of};
use oseen_numerics::dense::{Mat, gather_rows, joined, paired, product};
use oseen_numerics::error::invalid;
use oseen_numerics::{Complex64, Result, abort};
use std::f64::consts::TAU;

/// For each vertex, 1 if it lies on a particle and else 0; and the cells outside the particle that have such a vertex.
fn surroundings(scene: &Scene, mesh: &Mesh<Region>, particle: usize) -> (Vec<f64>, Vec<usize>) {
    let is_own = |region: Region| region.filling.is_some_and(|filling| scene.body_of(filling).particle == particle);
    let mut on_particle = vec![0.0; mesh.vertices.len()];
    let own = mesh.cells.iter().filter(|cell| is_own(cell.subdomain));
    own.flat_map(|cell| &cell.corners).for_each(|&vertex| on_particle[vertex] = 1.0);
    let borders = |&cell: &usize| {
        !is_own(mesh.cells[cell].subdomain) && mesh.cells[cell].corners.iter().any(|&vertex| on_particle[vertex] > 0.0)
    };
    let cells = (0..mesh.cells.len()).filter(borders).collect();
    (on_particle, cells)
}

/// Refuses a particle that does not lie wholly in one transparent medium.
pub fn check_free(scene: &Scene, mesh: &Mesh<Region>, samples: &[SpectralPoint]) -> Result<()> {
    let is_held = |&particle: &usize| {
        let regions: Vec<_> =
            surroundings(scene, mesh, particle).1.iter().map(|&it| mesh.cells[it].subdomain).collect();
        let is_clear = |region: &Region| {
            region.filling.is_none() && samples.iter().all(|it| it.layers[region.layer].is_lossless())
        };
        !(regions.first().is_some_and(is_clear) && regions.iter().all(|&region| region == regions[0]))
    };
    (0..scene.problem.particles.len()).find(is_held).map_or(Ok(()), |particle| {
        Err(invalid(format!(
            "force is given, but particles[{particle}] touches the substrate, another particle or a layer that absorbs, and \
             the light's force on it cannot be told from that on its support. Give it a gap, by a center of three numbers."
        )))
    })
}

/// One solved field of one azimuthal order.
pub struct Unknowns {
    pub m: usize,
    pub parity: usize,
    pub values: Vec<Complex64>,
}

pub struct Stress<'a> {
    scene: &'a Scene<'a>,
    space: &'a Space<'a>,
    excitation: &'a dyn Excitation,
    /// The cells around each particle. Their cutoff is w.
    shells: Vec<SampledRegion>,
}

/// The six amplitudes of the background, and of the scattered field, of one azimuthal order. Each has a row for each
/// quadrature point, and a column for each parity.
type Order = [[Mat<Complex64>; 6]; 2];

/// `Re (E conj(E) . g) - |E|^2 g / 2`
fn traction(field: ComplexVector, gradient: Vec3) -> Vec3 {
    parts_of(field).into_iter().map(|part| part * part.dot(gradient) - gradient * (part.dot(part) / 2.0)).sum()
}

impl<'a> Stress<'a> {
    pub fn new(scene: &'a Scene, space: &'a Space, excitation: &'a dyn Excitation, samples: &[SpectralPoint]) -> Self {
        let shell = |particle: usize| {
            let (on_particle, cells) = surroundings(scene, space.mesh, particle);
            SampledRegion::new(scene, space, samples, &|_, _| [1, 1], cells, Some(&on_particle))
        };
        Self { scene, space, excitation, shells: (0..scene.problem.particles.len()).map(shell).collect() }
    }

    fn order(&self, shell: &SampledRegion, m: usize, sample: &SpectralPoint, solved: &[Unknowns]) -> Order {
        abort::poll();
        let (space, count, points) = (self.space, self.scene.parities.len(), shell.interpolation.ncols());
        let light = self.excitation.background(m, std::slice::from_ref(sample), &shell.grid, 6).expect("a wave").fields;
        let own: Vec<_> = (0..count).map(|parity| solved.iter().find(|it| (it.m, it.parity) == (m, parity))).collect();
        let unknowns =
            paired(space.size, count, |row, parity| own[parity].map_or(Complex64::ZERO, |it| it.values[row]));
        let scattered = |component: usize| {
            let mut values = Mat::zeros(shell.weights.len(), 2 * count);
            for (number, cell) in
                shell.cells.iter().map(|&cell| &space.cells[cell]).enumerate().filter(|_| own[0].is_some())
            {
                let table = space.table(m, cell, component, 0..cell.unknowns.len());
                let at_points = product(table.transpose(), gather_rows(unknowns.as_ref(), &cell.unknowns).as_ref());
                values.as_mut().subrows_mut(number * table.ncols(), table.ncols()).copy_from(at_points);
            }
            joined(&values)
        };
        let background = |i: usize| joined(&product(shell.interpolation.as_ref(), light.subrows(i * points, points)));
        [std::array::from_fn(background), std::array::from_fn(scattered)]
    }

    /// E and curl E of the background and of the whole field in one part of the light, at a quadrature point and an azimuth.
    fn fields(
        &self,
        orders: &[Order],
        weights: &[Complex64],
        point: usize,
        azimuth: Complex64,
    ) -> [[ComplexVector; 2]; 2] {
        let mut sums = [[[Complex64::ZERO; 3]; 2]; 2];
        for (m, order) in orders.iter().enumerate() {
            for (index, (parity, &weight)) in self.scene.parities.iter().zip(weights).enumerate() {
                for (sums, amplitudes) in sums.iter_mut().zip(order) {
                    let of = |first: usize, factor: Complex64| -> Amplitudes {
                        [0, 1, 2].map(|axis| amplitudes[first + axis][(point, index)] * factor)
                    };
                    // The curl of an even field is odd, and that of an odd one is even with the opposite sign.
                    let field = at_azimuth(of(0, weight), m, parity.is_odd, azimuth);
                    let curl =
                        at_azimuth(of(3, if parity.is_odd { -weight } else { weight }), m, !parity.is_odd, azimuth);
                    sums.iter_mut().flatten().zip(field.into_iter().chain(curl)).for_each(|(sum, part)| *sum += part);
                }
            }
        }
        [sums[0], [0, 1].map(|kind| [0, 1, 2].map(|axis| sums[0][kind][axis] + sums[1][kind][axis]))]
    }

    /// Along the user's axes, and about the particle's centre.
    fn on_particle(&self, particle: usize, sample: &SpectralPoint, solved: &[Unknowns]) -> (Vec3, Vec3) {
        let (scene, shell) = (self.scene, &self.shells[particle]);
        // The force couples each order to the next.
        let last = solved.iter().map(|it| it.m).max().unwrap_or(0) + 1;
        let orders: Vec<_> = (0..=last).map(|m| self.order(shell, m, sample, solved)).collect();
        let (host, count) = (sample.layers[shell.region.layer], 2 * last + 2);
        let (mut force, mut torque) = (Vec3::default(), Vec3::default());
        let (centre, places) = (
            scene.frame.point_in(scene.problem.particles[particle].centre),
            shell.cells.iter().flat_map(|&cell| &self.space.cells[cell].points),
        );
        for (point, (place, (weight, (_, slope)))) in places.zip(shell.weights.iter().zip(&shell.cutoff)).enumerate() {
            for azimuth in (0..count).map(|step| Complex64::cis(TAU * step as f64 / count as f64)) {
                let [position, gradient] =
                    [place.position, *slope].map(|it| Vec3([it.re * azimuth.re, it.re * azimuth.im, it.im]));
                let stress = |[field, curl]: [ComplexVector; 2]| {
                    traction(field, gradient) * host.eps.re
                        + traction(curl, gradient) * (sample.k.powi(-2) / host.mu.re)
                };
                for weights in &scene.mixing {
                    let [alone, whole] = self.fields(&orders, weights, point, azimuth).map(stress);
                    let own = (alone - whole) * (weight * TAU / count as f64);
                    (force, torque) = (force + own, torque + (position - centre).cross(own));
                }
            }
        }
        let unit = sample.k / (sample.medium_wavenumber() * scene.source_index(sample));
        (scene.frame.turn_out(force * unit), scene.frame.turn_out(torque * (unit * sample.medium_wavenumber())))
    }

    /// On each particle.
    pub fn forces(&self, sample: &SpectralPoint, solved: &[Unknowns]) -> (Vec<Vec3>, Vec<Vec3>) {
        (0..self.shells.len()).map(|particle| self.on_particle(particle, sample, solved)).unzip()
    }
}
