//! What is read just outside the particles: the intensity and the charge on their surface, and the force on each.
//!
//! The force is minus the integral of `T grad w`, with Maxwell's stress tensor T and a function w that falls from 1 on the
//! particle to 0 across the cells around it. The stress of the light alone gives no force, and is left out.

use crate::near::{Site, Solution};
use crate::scene::Scene;
use crate::topology::Topology;
use oseen_fem::measured::Enhancement;
use oseen_fem::{Charge, peak};
use oseen_geometry::Vec3;
use oseen_geometry::simplex::FACES;
use oseen_mesh::lagrange::Mapped;
use oseen_multipole::basis::{ComplexVector, along, parts_of};
use oseen_numerics::dense::Mat;
use oseen_numerics::error::invalid;
use oseen_numerics::quadrature::SimplexRule;
use oseen_numerics::{Complex64, Result, parallel};
use oseen_revolution::scene::{Region, SpectralPoint};

/// Gauss points along a face.
const FACE_POINTS: usize = 5;

/// For each vertex whether it lies on a particle, and the cells outside that particle which have such a vertex.
fn surroundings(scene: &Scene, topology: &Topology, particle: usize) -> (Vec<bool>, Vec<usize>) {
    let is_own =
        |cell: usize| topology.regions[cell].filling.is_some_and(|solid| scene.solids[solid].particle == particle);
    let on_particle = topology.vertices_of((0..topology.regions.len()).filter(|&cell| is_own(cell)));
    let cells = topology.cells_at(|vertex| on_particle[vertex]).filter(|&cell| !is_own(cell)).collect();
    (on_particle, cells)
}

fn particle_count(scene: &Scene) -> usize {
    scene.problem.particles.len().max(1)
}

/// Refuses a force on a particle that does not lie in one transparent medium, and the surface of one that is not smooth.
pub fn check(scene: &Scene, topology: &Topology, samples: &[SpectralPoint]) -> Result<()> {
    let (problem, sharp) = (scene.problem, topology.graded.sharp_vertices());
    for particle in (0..particle_count(scene)).filter(|_| problem.surface || problem.wanted.force) {
        let (on_particle, cells) = surroundings(scene, topology, particle);
        let is_on_face = |vertex: usize| {
            on_particle[vertex]
                && scene.faces.iter().any(|face| (topology.mesh().vertices[vertex][2] - face).abs() < 1e-6)
        };
        let touches = (0..on_particle.len()).any(is_on_face)
            || cells.iter().any(|&cell| {
                topology.regions[cell].filling.is_some()
                    && topology.mesh().cells[cell].vertices.iter().any(|&it| on_particle[it])
            });
        let is_clear =
            |&cell: &usize| samples.iter().all(|sample| sample.layers[topology.regions[cell].layer].is_lossless());
        let path = if problem.particles.is_empty() { "the mesh".into() } else { format!("particles[{particle}]") };
        if problem.wanted.force && (touches || !cells.iter().all(is_clear)) {
            return Err(invalid(format!(
                "force is given, but {path} touches the substrate, another particle or a layer that absorbs, and the light's \
                 force on it cannot be told from that on its support. Give it a gap, by a center of three numbers."
            )));
        }
        let on_outside = topology.vertices_of(cells.into_iter());
        if problem.surface && (touches || sharp.iter().any(|&vertex| on_particle[vertex] && on_outside[vertex])) {
            return Err(invalid(format!(
                "surface is given, but {path} has a sharp edge or touches something, and there the field has no largest value. \
                 Give it a rounding, and a gap to its neighbours and the substrate."
            )));
        }
    }
    Ok(())
}

/// The gradient of each barycentric coordinate.
fn hat_gradients(mapped: &Mapped) -> [Vec3; 4] {
    let [a, b, c] = mapped.gradients();
    [(a + b + c) * -1.0, a, b, c]
}

fn vector_at(values: &Mat<Complex64>, site: usize, case: usize) -> ComplexVector {
    [0, 1, 2].map(|axis| values[(3 * site + axis, case)])
}

/// `Re (E conj(E) . g) - |E|^2 g / 2`
fn traction(field: ComplexVector, gradient: Vec3) -> Vec3 {
    parts_of(field).into_iter().map(|part| part * part.dot(gradient) - gradient * (part.dot(part) / 2.0)).sum()
}

/// A quadrature point of the surface, with the normal out of the particle.
struct SurfacePoint {
    position: Vec3,
    normal: Vec3,
    area: f64,
}

impl Solution<'_> {
    /// For each mirror image of a face of the surface: its points, and E there as [`Self::on_images`] gives it.
    fn on_face(&self, (cell, opposite): (usize, usize)) -> Vec<(Vec<SurfacePoint>, [Mat<Complex64>; 3])> {
        let (mesh, rule) = (self.topology.mesh(), SimplexRule::new(2, FACE_POINTS));
        let lagrange = mesh.lagrange(mesh.degree);
        let site = |point: &[f64; 4]| {
            let mut own = [0.0; 4];
            (0..3).for_each(|corner| own[FACES[opposite][corner]] = point[corner]);
            let map = self.topology.maps[cell];
            (own, map.compose(own, lagrange.map(&mesh.cells[cell].nodes, map.forward(own))))
        };
        let sites: Vec<Site> = rule.points.iter().map(site).collect();
        let point = |planes: usize, (_, mapped): &Site, weight: f64| {
            let outward = hat_gradients(mapped)[opposite].reflected(planes);
            SurfacePoint {
                position: mapped.position.reflected(planes),
                normal: outward.unit(),
                area: weight * outward.length() * mapped.determinant().abs(),
            }
        };
        let points = |planes: usize| {
            sites.iter().zip(&rule.weights).map(|(site, &weight)| point(planes, site, weight)).collect()
        };
        mesh.reflections().map(points).zip(self.on_images(cell, &sites, 0)).collect()
    }

    /// For each stage, by wavelength.
    pub fn enhancements(&self) -> [Vec<Enhancement>; 2] {
        let (parts, count) = (self.scene.source.parts(), self.samples.len());
        let of_face = |&face: &(usize, usize)| {
            let mut all = Vec::new();
            for (points, [_, stages @ ..]) in self.on_face(face) {
                let square = |site: usize, index: usize| {
                    let cases = index % count * parts..(index % count + 1) * parts;
                    cases
                        .flat_map(|case| vector_at(&stages[index / count], site, case))
                        .map(|it| it.norm_sqr())
                        .sum::<f64>()
                };
                all.extend(
                    points
                        .into_iter()
                        .enumerate()
                        .map(|(site, point)| (point, (0..2 * count).map(|it| square(site, it)).collect::<Vec<_>>())),
                );
            }
            all
        };
        let points: Vec<_> = parallel::map(&self.topology.surface, of_face).into_iter().flatten().collect();
        let area: f64 = points.iter().map(|it| it.0.area).sum();
        let enhancement = |index: usize| {
            let [mean_square, mean_fourth] = [1, 2].map(|power| {
                points.iter().map(|(point, squares)| point.area * squares[index].powi(power)).sum::<f64>() / area
            });
            let peak_square = peak(
                &points
                    .iter()
                    .map(|(point, squares)| (point.position, point.normal, squares[index]))
                    .collect::<Vec<_>>(),
            );
            Enhancement { mean_square, mean_fourth, peak_square }
        };
        [0, 1].map(|stage| parallel::map(stage * count..(stage + 1) * count, enhancement))
    }

    /// The jump of the normal E in polarised light. The tangential E and the normal D are continuous, which gives that inside.
    pub fn charge(&self, index: usize) -> Charge {
        let (Self { scene, topology, .. }, sample, mut charge) = (self, &self.samples[index], Charge::default());
        let (frame, faces) = (&scene.symmetry.frame, topology.graded.faces());
        for &(cell, opposite) in &topology.surface {
            let sides = &faces[&FACES[opposite].map(|corner| topology.mesh().cells[cell].vertices[corner])];
            let inside = sides
                .iter()
                .map(|side| topology.regions[side.0])
                .find(|it| it.filling.is_some())
                .unwrap_or(topology.regions[cell]);
            let axes = inside
                .filling
                .and_then(|solid| scene.solids[solid].optical_axes())
                .map_or(oseen_geometry::Placement::AXES, |axes| axes.map(|it| frame.turn_in(it)));
            let (eps, outside) = (
                sample.constants(inside).eps,
                sample.constants(Region { filling: None, ..topology.regions[cell] }).eps[0],
            );
            for (planes, (points, [.., field])) in topology.mesh().reflections().zip(self.on_face((cell, opposite))) {
                for (site, SurfacePoint { position, normal, area }) in points.into_iter().enumerate() {
                    let (vector, axes) = (vector_at(&field, site, index), axes.map(|axis| axis.reflected(planes)));
                    let across = |of: &dyn Fn(Vec3) -> Complex64| {
                        (0..3).map(|it| eps[it] * normal.dot(axes[it]) * of(axes[it])).sum::<Complex64>()
                    };
                    charge.values.push(
                        (across(&|axis| along(vector, axis)) - outside * along(vector, normal))
                            / across(&|axis| normal.dot(axis).into()),
                    );
                    charge.points.push(frame.point_out(position));
                    charge.normals.push(frame.turn_out(normal));
                    charge.areas.push(area);
                }
            }
        }
        charge
    }

    /// For each stage, by wavelength and by particle: the force and the torque about its centre, along the user's axes.
    pub fn forces(&self) -> [Vec<Vec<[Vec3; 2]>>; 2] {
        let (Self { scene, topology, samples, .. }, count) = (self, particle_count(self.scene));
        let (frame, parts, mut sums) = (
            &scene.symmetry.frame,
            scene.source.parts(),
            [0; 2].map(|_| vec![vec![[Vec3::default(); 2]; count]; samples.len()]),
        );
        for (particle, parity) in (0..count).filter_map(|particle| Some((particle, self.parities.first()?))) {
            let (on_particle, cells) = surroundings(scene, topology, particle);
            let solid = scene.solids.iter().position(|solid| solid.particle == particle).unwrap_or(0);
            let owners: Vec<usize> = topology
                .mesh()
                .reflections()
                .map(|planes| scene.solids[scene.symmetry.image(solid, planes)].particle)
                .collect();
            let centre = |owner: usize| {
                frame.point_in(scene.problem.particles.get(owner).map_or(Vec3::default(), |it| it.centre))
            };
            // By image, by stage and by wavelength.
            let of_cell = |&cell: &usize| {
                let tables = parity.space.tables(cell);
                let sites: Vec<Site> = tables.points.iter().copied().zip(parity.space.mapped(cell)).collect();
                let vertices = &topology.mesh().cells[cell].vertices;
                let slope = |((_, mapped), weight): (&Site, &f64)| {
                    let own =
                        hat_gradients(mapped).into_iter().zip(vertices).filter(|it| on_particle[*it.1]).map(|it| it.0);
                    own.sum::<Vec3>() * (weight * mapped.determinant().abs())
                };
                let slopes: Vec<Vec3> = sites.iter().zip(&tables.weights).map(slope).collect();
                let ([fields, curls], mut all) = ([0, 1].map(|kind| self.on_images(cell, &sites, kind)), Vec::new());
                for (image, planes) in topology.mesh().reflections().enumerate() {
                    for (stage, (index, sample)) in
                        (1..3).flat_map(|stage| samples.iter().enumerate().map(move |it| (stage, it)))
                    {
                        let (host, mut own) = (sample.layers[topology.regions[cell].layer], [Vec3::default(); 2]);
                        for (site, case) in (index * parts..(index + 1) * parts)
                            .flat_map(|case| (0..sites.len()).map(move |site| (site, case)))
                        {
                            let stress = |which: usize| {
                                let [electric, magnetic] = [&fields, &curls].map(|it| {
                                    traction(vector_at(&it[image][which], site, case), slopes[site].reflected(planes))
                                });
                                electric * host.eps.re + magnetic * (sample.k.powi(-2) / host.mu.re)
                            };
                            let (force, arm) = (
                                stress(0) - stress(stage),
                                sites[site].1.position.reflected(planes) - centre(owners[image]),
                            );
                            own = [own[0] + force, own[1] + arm.cross(force)];
                        }
                        all.push(own);
                    }
                }
                all
            };
            for (place, own) in parallel::map(&cells, of_cell).into_iter().flat_map(|all| all.into_iter().enumerate()) {
                let (image, stage, index) =
                    (place / samples.len() / 2, place / samples.len() % 2, place % samples.len());
                let (sum, unit) = (
                    &mut sums[stage][index][owners[image]],
                    samples[index].k / scene.source.index(scene, &samples[index]),
                );
                *sum = [
                    sum[0] + frame.turn_out(own[0]) * (unit / samples[index].medium_wavenumber()),
                    sum[1] + frame.turn_out(own[1]) * unit,
                ];
            }
        }
        sums
    }
}
