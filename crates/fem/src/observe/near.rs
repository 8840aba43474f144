//! The field at given points: from the elements within a mesh, and from the Green's integral beyond it.

use super::State;
use crate::boundary::{radiate::radiate, tree::ball_around};
use crate::light::{Light, PlaneWave};
use crate::system::System;
use oseen_mesh::Vec3;
use oseen_numerics::dense::Mat;
use oseen_numerics::{Code, Error, Result};

/// Points that share one walk down a tree.
const AT_ONCE: usize = 32;

/// A point within the mesh of a body, or within a mirror image of it.
struct Enclosed {
    point: usize,
    body: usize,
    planes: usize,
    unknowns: Vec<usize>,
    /// Of their functions there, along the scene's axes.
    values: Vec<Vec3>,
}

pub struct Points {
    positions: Vec<Vec3>,
    in_particles: Vec<Enclosed>,
    in_shells: Vec<Enclosed>,
    /// The indices of the points in the medium, and for each body those of them that are beyond its mesh.
    in_medium: Vec<usize>,
    beyond: Vec<Vec<usize>>,
}

fn enclose(system: &System, (point, position): (usize, Vec3), body: usize, region: usize) -> Option<Enclosed> {
    let (form, placement) = (system.form_of(body), &system.images[body].placement);
    let local = placement.point_in(position);
    let planes = system.scene.objects[system.scene.bodies[body].kind].folds(local);
    let found = form.space.mesh.locate(local.reflected(planes), region).filter(|found| found.0 < form.inner_cells)?;
    let (unknowns, values) = form.space.functions_at(found);
    let values = values.iter().map(|value| placement.turn_out(value.reflected(planes))).collect();
    Some(Enclosed { point, body, planes, unknowns, values })
}

impl Points {
    /// `positions` are in the scene's coordinates.
    pub fn new(system: &System, positions: Vec<Vec3>) -> Result<Self> {
        let (mut in_particles, mut in_shells, mut in_medium) = (Vec::new(), Vec::new(), Vec::new());
        let (bodies, mut beyond) = (0..system.images.len(), vec![Vec::new(); system.images.len()]);
        for (index, &position) in positions.iter().enumerate() {
            let local = |body: usize| system.images[body].placement.point_in(position);
            let is_near = |&body: &usize| local(body).length() < 1.05 * system.form_of(body).reach[1];
            let object = |body: usize| &system.scene.objects[system.scene.bodies[body].kind];
            let holder =
                bodies.clone().filter(is_near).find_map(|body| Some((body, object(body).region_at(local(body))?)));
            if let Some((body, region)) = holder {
                in_particles.push(enclose(system, (index, position), body, region).ok_or_else(|| {
                    let Vec3([x, y, z]) = system.scene.frame.point_out(position);
                    let message = format!(
                        "the point ({x:.4}, {y:.4}, {z:.4}) lies in a layer too thin for its cells. Choose a smaller method.meshSize."
                    );
                    Error::new(Code::NotConverged, message)
                })?);
                continue;
            }
            in_medium.push(index);
            for body in bodies.clone() {
                let shell = system.form_of(body).space.mesh.shell;
                match is_near(&body).then(|| enclose(system, (index, position), body, shell)).flatten() {
                    Some(enclosed) => in_shells.push(enclosed),
                    None => beyond[body].push(index),
                }
            }
        }
        Ok(Self { positions, in_particles, in_shells, in_medium, beyond })
    }

    /// Adds to `fields` what the elements give at some points, from `of_block(block, unknown, part)`.
    fn add_enclosed(
        system: &System,
        points: &[Enclosed],
        of_block: impl Fn(usize, usize, usize) -> f64,
        fields: &mut [[Vec3; 2]],
    ) {
        for Enclosed { point, body, planes, unknowns, values } in points {
            let image = &system.images[*body];
            for block in system.members[image.member].blocks.clone() {
                let sign = image.sign * system.sectors[system.blocks[block].sector].parity.sign(*planes);
                for (part, sum) in fields[*point].iter_mut().enumerate() {
                    let terms = unknowns.iter().zip(values).map(|(&row, &value)| value * of_block(block, row, part));
                    *sum = *sum + terms.sum::<Vec3>() * sign;
                }
            }
        }
    }

    fn add_radiated(&self, system: &System, state: &State, fields: &mut [[Vec3; 2]]) {
        for (body, points) in self.beyond.iter().enumerate() {
            for points in points.chunks(AT_ONCE) {
                let targets: Vec<Vec3> = points.iter().map(|&point| self.positions[point]).collect();
                let (centre, radius, _) = ball_around(&targets);
                let nodes =
                    system.form_of(body).skin.tree.seen_from(system.images[body].placement.point_in(centre), radius);
                let emitters: Vec<_> =
                    nodes.iter().map(|&node| system.emitters((body, node), &state.emitted)).collect();
                let radiated = radiate(state.k, &targets, &emitters, 2);
                for (row, &point) in points.iter().enumerate() {
                    // The real and imaginary parts of the fields of the real and of the imaginary sources.
                    let [a, b, c, d] =
                        [0, 6, 12, 18].map(|first| Vec3([0, 1, 2].map(|axis| radiated[(row, first + axis)])));
                    fields[point] = [fields[point][0] + a - d, fields[point][1] + b + c];
                }
            }
        }
    }

    /// The real and imaginary parts of the total field. At the dipole itself, its own infinite field is left out.
    pub fn fields(&self, system: &System, state: &State) -> Vec<[Vec3; 2]> {
        let mut fields = vec![[Vec3::default(); 2]; self.positions.len()];
        let waves = match system.scene.light {
            Light::Wave(wave) => wave.part(&system.parity.images(system.scene.mirrors)),
            Light::Dipole(_) => Vec::new(),
        };
        for &index in &self.in_medium {
            let position = self.positions[index];
            let field = match system.dipole.filter(|dipole| (dipole.position - position).length() > 1e-6) {
                Some(dipole) => dipole.field(state.k, position),
                None => PlaneWave::field(&waves, state.k, position),
            };
            fields[index] = field.map(|part| part.0);
        }
        let total = |block: usize, row: usize, part: usize| state.total[(system.blocks[block].offset + row, part)];
        Self::add_enclosed(system, &self.in_particles, total, &mut fields);
        if !self.in_shells.is_empty() {
            let own =
                |block| system.sector_and_form(block).1.own_field(system.rows_of(block, state.scattered.as_ref()));
            let own: Vec<Mat<f64>> = system.blocks.iter().map(own).collect();
            Self::add_enclosed(system, &self.in_shells, |block, row, part| own[block][(row, part)], &mut fields);
        }
        self.add_radiated(system, state, &mut fields);
        fields
    }
}
