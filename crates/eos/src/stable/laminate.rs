//! Sub-cell averaging that is passive at any contrast and for any poles.
//!
//! The edges at a cut site are halved, and the six halves form two triplets: those that point with the surface's normal
//! n, and those that point against it. Each half is a strand in which the materials lie side by side and share E. Across
//! the surface E jumps, so within a triplet the field of material m may be raised by sₘ n, with sₘ free. The field is
//! the one that makes D·E − ½ Σ f ε e² stationary, where f are the shares. That energy is a sum of squares, each
//! weighted by the ε of one material. So the map from D to E is symmetric, positive and at most 1 / min ε.
//! For a surface along the grid it gives ⟨1/ε⟩ across it and 1/⟨ε⟩ along it.

use super::filling::{Filling, Fillings, LayerIndex};
use super::timing::Family;
use super::yee::Lattice;
use crate::problem::Problem;
use oseen_geometry::Vec3;

/// An energy, in that of a unit field, below which a jump is none.
const NEGLIGIBLE: f64 = 1e-12;

/// A smaller share of a material with free carriers is left out. It would hold a charge long after the pulse.
const SLIVER: f64 = 0.005;

/// One value for each strand of a triplet.
pub type Three = [f64; 3];

/// One material within a triplet.
pub struct Ply {
    /// None for the surroundings.
    pub part: Option<LayerIndex>,
    pub infinity: f64,
    pub shares: Three,
}

/// A field in each ply and strand that has no D, and whose Σ f ε e² is 1.
pub type Shape = Vec<Three>;

pub struct Triplet {
    pub site: usize,
    /// Of its x, y and z edge.
    pub entries: [usize; 3],
    pub plies: Vec<Ply>,
    /// 1/⟨ε⟩ of each strand.
    pub inverses: Three,
    /// Orthogonal shapes that span the jumps.
    pub shapes: Vec<Shape>,
}

fn three(value: impl Fn(usize) -> f64) -> Three {
    [value(0), value(1), value(2)]
}

/// The weights with which a triplet's strands make up their common share.
///
/// A field along the surface excites no jump if the strands have equal shares, but it gives the right D only if each
/// keeps its own. So a strand takes on the common share as far as it points along the normal. These weights gave the
/// least error on spheres and boxes among those that stay right for a surface that is nearly along the grid.
/// For one that is exactly along it, the small terms leave every strand its own share.
fn common_weights(normal: Vec3) -> Three {
    let weights = three(|axis| (1.0 + 1e-9 - normal[axis].powi(2)) * normal[axis].powi(2) + 1e-30);
    weights.map(|weight| weight / weights.iter().sum::<f64>())
}

impl Triplet {
    fn new(
        problem: &Problem,
        family: Family,
        site: usize,
        entries: [usize; 3],
        fillings: &Fillings,
        normal: Vec3,
    ) -> Self {
        let mut plies = vec![Ply { part: None, infinity: 1.0, shares: [1.0; 3] }];
        for (axis, entry) in entries.into_iter().enumerate() {
            for (part, share) in fillings.cubes[axis][entry].shares() {
                let known = plies.iter().position(|ply| ply.part == Some(part)).unwrap_or_else(|| {
                    plies.push(Ply {
                        part: Some(part),
                        infinity: family.infinity(part.material(problem)),
                        shares: [0.0; 3],
                    });
                    plies.len() - 1
                });
                plies[known].shares[axis] = share;
                plies[0].shares[axis] -= share;
            }
        }
        let conducts =
            |ply: &Ply| family == Family::Electric && ply.part.is_some_and(|part| part.material(problem).is_conductor);
        let shorted = three(|axis| plies.iter().filter(|ply| conducts(ply)).map(|ply| ply.shares[axis]).sum());
        // At a perfect conductor the strands stay apart.
        let normal = if shorted == [0.0; 3] { normal } else { Vec3::default() };
        let weights = common_weights(normal);
        for Ply { shares, .. } in &mut plies {
            let common: f64 = (0..3).map(|axis| weights[axis] * shares[axis]).sum();
            *shares = three(|axis| (shares[axis] + normal[axis].abs() * (common - shares[axis])).max(0.0));
        }
        let has_carriers = |ply: &Ply| ply.part.is_some_and(|part| family.has_carriers(part.material(problem)));
        for axis in 0..3 {
            plies
                .iter_mut()
                .filter(|ply| has_carriers(ply) && ply.shares[axis] < SLIVER)
                .for_each(|ply| ply.shares[axis] = 0.0);
            let sum: f64 = plies.iter().map(|ply| ply.shares[axis]).sum();
            plies.iter_mut().for_each(|ply| ply.shares[axis] /= sum);
        }
        let mean = |axis: usize| plies.iter().map(|ply| ply.shares[axis] * ply.infinity).sum::<f64>();
        let inverses = three(|axis| (1.0 - shorted[axis]) / mean(axis));
        let mut triplet = Self { site, entries, plies, inverses, shapes: Vec::new() };
        (1..triplet.plies.len()).for_each(|raised| triplet.add_jump(raised, normal));
        triplet
    }

    /// Σ f ε a b.
    fn product(&self, a: &Shape, b: &Shape) -> f64 {
        let term =
            |ply: &Ply, a: &Three, b: &Three| (0..3).map(|i| ply.shares[i] * ply.infinity * a[i] * b[i]).sum::<f64>();
        self.plies.iter().zip(a).zip(b).map(|((ply, a), b)| term(ply, a, b)).sum()
    }

    fn add_jump(&mut self, raised: usize, normal: Vec3) {
        let Ply { shares, infinity, .. } = &self.plies[raised];
        let field = |ply: usize, axis: usize| f64::from(ply == raised) - shares[axis] * infinity * self.inverses[axis];
        let mut shape: Shape = (0..self.plies.len()).map(|ply| three(|axis| normal[axis] * field(ply, axis))).collect();
        for earlier in &self.shapes {
            let overlap = self.product(&shape, earlier);
            shape.iter_mut().zip(earlier).for_each(|(own, other)| *own = three(|i| own[i] - overlap * other[i]));
        }
        let energy = self.product(&shape, &shape);
        if energy > NEGLIGIBLE {
            self.shapes.push(shape.iter().map(|field| field.map(|value| value / energy.sqrt())).collect());
        }
    }

    /// The mean field of a shape in each strand.
    pub fn mean(&self, shape: &Shape) -> Three {
        three(|axis| self.plies.iter().zip(shape).map(|(ply, field)| ply.shares[axis] * field[axis]).sum())
    }
}

/// Whether a surface cuts the cube of any edge at each site.
pub fn cut_sites(lattice: &Lattice, family: Family, fillings: &Fillings) -> Vec<bool> {
    let mut cut = vec![false; lattice.entries()];
    for (component, cubes) in fillings.cubes.iter().enumerate() {
        for entry in lattice.inner().filter(|&entry| matches!(cubes[entry], Filling::Cut(_))) {
            lattice.ends(family, component, entry).into_iter().for_each(|site| cut[site] = true);
        }
    }
    cut
}

/// The two triplets of a cut site.
pub fn triplets(
    problem: &Problem,
    lattice: &Lattice,
    family: Family,
    fillings: &Fillings,
    site: usize,
) -> [Triplet; 2] {
    let normal = fillings.normal(lattice.position(site, [family == Family::Magnetic; 3]));
    [true, false].map(|is_along| {
        let entries =
            [0, 1, 2].map(|axis| lattice.meeting(family, axis, site)[usize::from((normal[axis] >= 0.0) == is_along)]);
        Triplet::new(problem, family, site, entries, fillings, normal)
    })
}
