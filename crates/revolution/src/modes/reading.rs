//! What is read from a pole's null vector: whether it can be a true mode, its volume, where its energy goes, and its field.

use super::operator::MeridianOperator;
use crate::exterior::STRETCH;
use crate::layout::Layout;
use crate::near::{NearField, amplitudes};
use crate::scene::Scene;
use crate::space::{Family, Space, azimuthal_weight};
use oseen_adapt::poles::operator::{AffineOperator, Pole};
use oseen_adapt::poles::resonator::{Candidate, Properties, Reading};
use oseen_geometry::Vec3;
use oseen_geometry::planar::Point;
use oseen_mesh::planar::Location;
use oseen_numerics::Complex64;
use oseen_numerics::dense::{Mat, gather_rows, product, split_parts};

/// A true mode has less than this share of its energy in the functions of the highest order, at order 5. The
/// limit goes as the inverse square of lower orders and the inverse eighth power of higher ones, while the share of a true mode falls exponentially. The plasmons that the mesh has at
/// its own vertices on a metal stay at 2 to 10 times the limit, or more.
const ROUGHEST: f64 = 0.006;
/// The weight of that share where there is no metal.
const WITHOUT_METAL: f64 = 0.05;
/// The largest `d ln k / d ln stretch` of a true mode up to order 4, at order 5, and beyond. It falls tenfold with each order. Most
/// modes of the matched layer have 0.05 or more, and those beside the cut-off of a guided wave a tenth of that.
const MOST_SENSITIVE: [f64; 3] = [4e-3, 1e-3, 3e-4];
/// A point at which a cell's determinant is less than this share of its largest is no place for a peak.
pub const PINCHED: f64 = 0.1;

pub struct Reader<'a> {
    scene: &'a Scene<'a>,
    layout: &'a Layout,
    space: &'a Space<'a>,
    /// At all points, and at the probes alone.
    near: [NearField<'a>; 2],
    highest: Vec<usize>,
}

/// The largest `|E|^2` around the axis for the squares of its three amplitudes, and whether it lies where `cos m phi` is 0.
fn largest_square(m: usize, [rho, phi, z]: [f64; 3]) -> (f64, bool) {
    if m == 0 { (rho + phi + z, false) } else { ((rho + z).max(phi), phi > 1.000001 * (rho + z)) }
}

impl<'a> Reader<'a> {
    pub fn new(scene: &'a Scene, layout: &'a Layout, space: &'a Space, points: &'a [Vec3], probes: usize) -> Self {
        let near = [points, &points[..probes.min(points.len())]].map(|it| NearField::new(scene, space, it));
        Self { scene, layout, space, near, highest: space.highest_functions() }
    }

    /// Of one cell's unknowns at its quadrature points: the real and the imaginary part of one of the six amplitudes.
    fn values(&self, m: usize, cell: usize, component: usize, parts: &Mat<f64>) -> Mat<f64> {
        let cell = &self.space.cells[cell];
        let table = self.space.table(m, cell, component, 0..cell.unknowns.len());
        product(gather_rows(parts.as_ref(), &cell.unknowns).transpose(), table.as_ref())
    }

    /// `x . dT/d ln stretch x`, by a difference.
    fn change_with_stretch(&self, operator: &MeridianOperator, pole: &Pole) -> Complex64 {
        const STEP: f64 = 1e-5;
        let (sample, parts, mut sum) =
            (operator.continuation.sample(pole.k), split_parts(&pole.field), Complex64::ZERO);
        for (index, cell) in self.space.cells.iter().enumerate() {
            let factors = [1.0, 1.0 + STEP].map(|it| self.layout.exterior.stretched_factors(STRETCH * it, cell.centre));
            let ([Some(before), Some(after)], constants) = (factors, sample.constants(cell.region)) else { continue };
            let values = [0, 1, 2, 3, 4, 5].map(|it| self.values(operator.system.m, index, it, &parts));
            for (point, (at, weight)) in cell.points.iter().zip(&cell.weights).enumerate() {
                let square =
                    |it: usize| Complex64::new(values[it][(0, point)], values[it][(1, point)]).powu(2) * weight;
                for (axis, (a, b)) in before(at.position).into_iter().zip(after(at.position)).enumerate() {
                    sum += (b.inv() - a.inv()) / constants.mu * square(3 + axis)
                        - (b - a) * sample.k * sample.k * constants.eps[axis] * square(axis);
                }
            }
        }
        sum / STEP
    }

    pub fn candidate(&self, operator: &MeridianOperator, pole: &Pole, reading: Reading) -> Candidate {
        let (m, forms) = (operator.system.m, pole.forms(operator, false));
        let own_norm = pole.norm(operator, &forms);
        let fifths = self.space.order as f64 / 5.0;
        let weight =
            if operator.continuation.has_metal(pole.k) { fifths.powi(2).max(fifths.powi(8)) } else { WITHOUT_METAL };
        let roughness = pole.share(operator.metric(), &self.highest) * weight;
        let sensitivity = (self.change_with_stretch(operator, pole) / (2.0 * pole.k * pole.k * own_norm)).norm();
        let mut candidate = Candidate::new(
            pole.k,
            (roughness / ROUGHEST).max(sensitivity / MOST_SENSITIVE[self.space.order.clamp(4, 6) - 4]),
        );
        if !candidate.is_plausible() || reading == Reading::Nothing {
            return candidate;
        }
        let norm = azimuthal_weight(m) * own_norm;
        if reading == Reading::Properties {
            let (intensity, peak) = self.peak(operator, pole);
            let form = |sample: &_| {
                operator.system.terms.iter().zip(&forms[0]).map(|(term, it)| term.weight(sample) * it).sum()
            };
            candidate.properties = Properties {
                volume: norm.norm() / intensity,
                peak,
                radiated: operator.continuation.radiated(pole.k, own_norm, form),
            };
            return candidate;
        }
        let (field, axes): (Vec<_>, _) =
            (pole.field.iter().map(|it| it / norm.sqrt()).collect(), self.scene.frame.axes);
        let parities = if m == 0 { vec![operator.system.family == Family::Nodal] } else { vec![false, true] };
        for (near, is_odd) in self.near.iter().zip(parities) {
            let own = near.of_order(m, &[(&field, is_odd)]).remove(0);
            let turned =
                |it: &[Complex64]| [0, 1, 2].map(|axis| (0..3).map(|i| it[i] * axes[i][axis]).sum::<Complex64>());
            candidate.fields.push(own.chunks(3).flat_map(turned).collect());
        }
        candidate
    }

    /// The largest `eps |E|^2` outside metals, and its place among the user's coordinates.
    fn peak(&self, operator: &MeridianOperator, pole: &Pole) -> (f64, [f64; 3]) {
        let (m, space, parts) = (operator.system.m, self.space, split_parts(&pole.field));
        let weight = |cell: usize| {
            let is_matched = self.layout.exterior.matched_factors(space.cells[cell].centre).is_some();
            if is_matched { 0.0 } else { operator.continuation.real_eps(space.cells[cell].region, pole.k) }
        };
        // Where two surfaces touch, a cell is pinched and its field has no meaning.
        let is_sound = |cell: usize, determinant: f64| {
            space.cells[cell].points.iter().all(|it| determinant.abs() > PINCHED * it.determinant().abs())
        };
        let in_cell = |cell: usize| {
            let (own, values) = (&space.cells[cell], [0, 1, 2].map(|it| self.values(m, cell, it, &parts)));
            let at = |point: usize| largest_square(m, values.each_ref().map(|it| it.col(point).squared_norm_l2())).0;
            let sound = (0..own.points.len()).filter(|&point| is_sound(cell, own.points[point].determinant()));
            (weight(cell) * sound.map(at).fold(0.0, f64::max), cell)
        };
        let mut cells: Vec<_> = (0..space.cells.len()).filter(|&cell| weight(cell) > 0.0).map(in_cell).collect();
        cells.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let at = |location: Location| {
            let own = amplitudes(space, m, location, 1, &[(&pole.field, false)])[0][0];
            let (square, is_turned) = largest_square(m, own.map(|it| it.norm_sqr()));
            let determinant = space.mesh.map(&space.mesh.cells[location.cell]).at(location.reference).determinant();
            (weight(location.cell) * square * f64::from(is_sound(location.cell, determinant)), location, is_turned)
        };
        // The peak often lies on a surface, where no quadrature point does. So the best cells are searched on ever finer grids.
        let climb = |&(_, cell): &(f64, usize)| {
            let mut best = at(Location { cell, reference: Point::new(1.0, 1.0) / 3.0 });
            for step in [1.0 / 3.0, 1.0 / 6.0, 1.0 / 12.0, 1.0 / 24.0] {
                let ways = [(1.0, 0.0), (0.0, 1.0), (-1.0, 1.0), (2.0, -1.0), (-1.0, 2.0), (1.0, 1.0)];
                let (from, count) = (best.1.reference, if step > 0.2 { 6 } else { 3 });
                let around =
                    ways[..count].iter().flat_map(|&(x, y)| [step, -step].map(|it| from + Point::new(x, y) * it));
                for reference in around.filter(|it| it.re.min(it.im).min(1.0 - it.re - it.im) > -1e-9) {
                    best = Some(at(Location { cell, reference })).filter(|it| it.0 > best.0).unwrap_or(best);
                }
            }
            best
        };
        let best = cells.iter().take(3).map(climb).max_by(|a, b| a.0.total_cmp(&b.0));
        let (intensity, Location { cell, reference }, is_turned) = best.expect("the medium has cells");
        let place = space.mesh.map(&space.mesh.cells[cell]).at(reference).position;
        let around = Point::from_polar(place.re, if is_turned { std::f64::consts::FRAC_PI_2 / m as f64 } else { 0.0 });
        (intensity, self.scene.frame.point_out(Vec3([around.re, around.im, place.im])).0)
    }
}
