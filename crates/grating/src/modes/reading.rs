//! What is read from a pole's null vector: whether it can be a true mode, its volume, where its energy goes, and its field.

use super::operator::CellOperator;
use crate::cell::Cell;
use crate::model::Discretisation;
use crate::probes::Probes;
use crate::slabs::Slab;
use oseen_adapt::poles::dispersion::Dispersion;
use oseen_adapt::poles::operator::{AffineOperator, Pole};
use oseen_adapt::poles::resonator::{Candidate, Properties, Reading};
use oseen_geometry::planar::at_depth;
use oseen_mesh::Vec3;
use oseen_numerics::Complex64;
use std::sync::OnceLock;

/// The largest share of a true mode's energy in the shape functions of the highest order.
const ROUGHEST: f64 = 0.08;
/// The same times the square of the order, for tetrahedra with a metal. Their own plasmons have 0.15 or more at every order.
const ROUGHEST_PLASMON: f64 = 0.03;
/// The points along each side of the first grid on which the peak is sought, in a grating and in a lattice; and how often a
/// grid of half the step follows around the best point.
const FIRST_GRID: [i32; 2] = [32, 10];
const HALVINGS: usize = 5;

pub struct Reader<'a> {
    pub cell: &'a Cell<'a>,
    pub materials: &'a [Option<Dispersion>],
    pub slabs: &'a [Slab],
    pub mesh: &'a dyn Discretisation,
    pub order: usize,
    /// At the user's points.
    pub probes: &'a Probes,
    pub first_grid: OnceLock<(Vec<Vec3>, Probes)>,
}

impl Reader<'_> {
    pub fn candidate(&self, operator: &CellOperator, pole: &Pole, reading: Reading) -> Candidate {
        let roughness = pole.share(operator.metric(), operator.sector.highest_functions());
        let has_plasmons = !self.cell.is_grating() && self.materials.iter().flatten().any(|it| it.is_metal(pole.k));
        let limit = if has_plasmons { ROUGHEST_PLASMON / self.order.pow(2) as f64 } else { ROUGHEST };
        let mut candidate = Candidate::new(pole.k, (roughness / limit).max(self.mismatch(operator, pole)));
        if !candidate.is_plausible() || reading == Reading::Nothing {
            return candidate;
        }
        // The mirrors leave a part of the cell.
        let copies =
            if self.cell.is_grating() { 1.0 } else { self.cell.problem.plane_lattice().area() / self.cell.area() };
        let forms = pole.forms(operator, true);
        let norm = copies * pole.norm(operator, &forms).norm();
        if reading == Reading::Properties {
            let (intensity, peak) = self.peak(operator, pole);
            candidate.properties =
                Properties { volume: norm / intensity, peak: peak.0, radiated: operator.radiated(pole, &forms) };
        } else {
            let field = self.field(self.probes, operator, pole).into_flattened();
            // Its phase is free, and makes the largest value real.
            let largest =
                field.iter().fold(Complex64::from(1e-300), |a, &b| if b.norm() > 1.000001 * a.norm() { b } else { a });
            candidate.fields.push(field.iter().map(|it| it * Complex64::cis(-largest.arg()) / norm.sqrt()).collect());
        }
        candidate
    }

    /// The mirrors of a centred lattice need two of its cells, which adds modes that change their sign from one to the other.
    /// This is 2 for those, and 0 for the true ones.
    fn mismatch(&self, operator: &CellOperator, pole: &Pole) -> f64 {
        let Cell { problem, bodies, lattice, origin, .. } = self.cell;
        if bodies.len() == problem.bodies().len() {
            return 0.0;
        }
        let (middle, [a, b]) = (self.slabs[0].depths().iter().sum::<f64>() / 2.0, lattice.vectors);
        let places = [a * 0.013 + b * 0.017, a * 0.513 + b * 0.517].map(|it| at_depth(origin + it, 1.001 * middle));
        let [here, there] = places.map(|it| self.field(&self.grid(it, 1.3, 3).1, operator, pole).into_flattened());
        let square = |sign: f64| here.iter().zip(&there).map(|(a, b)| (a + sign * b).norm_sqr()).sum::<f64>();
        2.0 * square(-1.0) / (square(-1.0) + square(1.0))
    }

    fn field(&self, probes: &Probes, operator: &CellOperator, pole: &Pole) -> Vec<[Complex64; 3]> {
        probes.field(self.cell, 0, operator.sector.odd(), operator.sector.model().phasor, &pole.field)
    }

    /// The points `centre + scale * (i, j, k)`, in steps of the first grid, for so many steps to each side.
    fn grid(&self, centre: Vec3, scale: f64, reach: i32) -> (Vec<Vec3>, Probes) {
        let (is_grating, [top, bottom]) = (self.cell.is_grating(), self.slabs[0].depths());
        let ([a, b], scale) = (self.cell.lattice.vectors, scale / f64::from(FIRST_GRID[usize::from(!is_grating)]));
        let steps = |reach: i32| (-reach..=reach).map(move |step| f64::from(step) * scale);
        let in_plane = steps(reach).flat_map(|u| steps(if is_grating { 0 } else { reach }).map(move |v| a * u + b * v));
        let points: Vec<_> =
            in_plane.flat_map(|it| steps(reach).map(move |w| centre + at_depth(it, w * (bottom - top)))).collect();
        let probes = Probes::at(self.cell, self.slabs, self.mesh, &points);
        (points, probes)
    }

    /// The largest `eps |E|^2` outside metals, and its place.
    fn peak(&self, operator: &CellOperator, pole: &Pole) -> (f64, Vec3) {
        let (cell, [top, bottom]) = (self.cell, self.slabs[0].depths());
        let best_of = |(points, probes): &(Vec<Vec3>, Probes)| {
            let intensity = |(&point, field): (&Vec3, [Complex64; 3])| {
                let material = &self.materials[cell.material_at(point - at_depth(cell.origin, 0.0)).material];
                let eps = material.as_ref().map_or(0.0, |it| it.eps(pole.k.re.into()).re);
                (eps * field.iter().map(Complex64::norm_sqr).sum::<f64>(), point)
            };
            let all = points.iter().zip(self.field(probes, operator, pole)).map(intensity);
            all.fold((f64::MIN_POSITIVE, points[0]), |best, it| if it.0 > 1.000001 * best.0 { it } else { best })
        };
        // Off the middle, so that no point lies on a face or a mirror plane, where the field may vanish or have two values.
        let middle = at_depth(
            cell.origin + (cell.lattice.vectors[0] + cell.lattice.vectors[1]) * 1e-3,
            0.501 * top + 0.499 * bottom,
        );
        let first = self.first_grid.get().map_or_else(
            || {
                let grid = self.grid(middle, 1.0, FIRST_GRID[usize::from(!cell.is_grating())] / 2);
                best_of(self.first_grid.get_or_init(|| grid))
            },
            best_of,
        );
        (1..=HALVINGS).fold(first, |best, halving| best_of(&self.grid(best.1, 0.5f64.powi(halving as i32), 1)))
    }
}
