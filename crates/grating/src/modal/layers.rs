//! The layers that have modes of their own, and whether the route suits them.

use super::wedge::Wedge;
use crate::cell::{Cell, Sharpness};
use crate::parity::Harmonics;
use oseen_numerics::{Code, Complex64, Error, Result};
use oseen_stack::problem::{Layer, Problem};
use oseen_stack::section::Slab;

/// The harmonics in the basis reach this far beyond those that propagate, so that none near its cut-off is left out.
const BEYOND_CUT_OFF: f64 = 1.1;
const MOST_HARMONICS: f64 = 200.0;
/// The harmonics, and the layers with inclusions, that leave room in a basis: in a grating, and in a lattice.
const SUITED: [(f64, usize); 2] = [(150.0, 16), (120.0, 16)];
/// The ridges for which that holds too. Each edge takes functions of its own, and that of a metal takes several times more.
const SUITED_RIDGES: [usize; 2] = [24, 5];

/// Those with inclusions, and the anisotropic ones, in which harmonics of the remainder would not keep to themselves.
fn patterned(problem: &Problem) -> impl Iterator<Item = (usize, &Layer)> {
    let has_modes = |layer: &Layer| !layer.inclusions.is_empty() || problem.is_anisotropic(layer.material);
    problem.layers.iter().enumerate().filter(move |(_, layer)| layer.thickness > 0.0 && has_modes(layer))
}

/// Why the route cannot solve a problem that has inclusions, as a clause; or nothing if it can.
pub fn obstacle(problem: &Problem) -> Option<String> {
    if let Some(body) = problem.bodies().iter().find(|body| !body.is_upright()) {
        return Some(format!("the cross section of {} changes with the depth", body.path()));
    }
    patterned(problem).find_map(|(index, layer)| {
        let mut materials = layer.inclusions.iter().map(|it| it.material).chain([layer.material]);
        materials.find_map(|material| {
            let is_oblique = |parts: &[f64]| parts.iter().filter(|&&part| part != 0.0).count() > 1;
            let axes = || problem.axes(material).iter().map(|axis| axis.1.0);
            let fault = match &problem.materials[material] {
                None => "a perfect conductor",
                Some(values) if values.mu.iter().any(|&mu| mu != Complex64::ONE) => "a magnetic material",
                _ if axes().any(|[x, y, z]| is_oblique(&[x.hypot(y), z])) => {
                    "an optic axis that is tilted out of the layer"
                }
                _ if problem.lattice.len() == 1 && axes().any(|it| is_oblique(&it)) => {
                    "an optic axis that is oblique to the ridges"
                }
                _ => return None,
            };
            Some(format!("layers[{index}] has {fault}"))
        })
    })
}

/// The tangential wavenumber up to which harmonics are in the basis at one wavelength.
pub fn reach(cell: &Cell, sample: usize) -> f64 {
    let fastest = (0..cell.problem.materials.len()).map(|material| cell.propagating(material, sample));
    BEYOND_CUT_OFF * fastest.fold(0.0, f64::max)
}

fn harmonic_count(cell: &Cell) -> f64 {
    cell.harmonics_within(cell.samples().map(|sample| reach(cell, sample)).fold(0.0, f64::max))
}

/// Whether it is likely to be faster than the cell route, which it is until its dense matrices grow large.
pub fn is_faster(problem: &Problem) -> bool {
    let (cell, (harmonics, layers)) = (Cell::new(problem), SUITED[problem.lattice.len() - 1]);
    let count = patterned(problem).filter(|(_, layer)| !layer.inclusions.is_empty()).count();
    let ridges = SUITED_RIDGES[usize::from(sharpness(&cell) == Sharpness::Metal)];
    let has_room = count <= layers && harmonic_count(&cell) <= harmonics;
    obstacle(problem).is_none() && has_room && (!cell.is_grating() || cell.bodies.len() <= ridges)
}

fn sharpness(cell: &Cell) -> Sharpness {
    cell.bodies.iter().map(|body| cell.sharpness(body)).max().unwrap_or(Sharpness::None)
}

pub struct Layers<'a> {
    pub cell: &'a Cell<'a>,
    /// One for each patterned layer, from the top down.
    pub slabs: Vec<Slab>,
    /// Of the sharpest inclusion.
    pub sharpness: Sharpness,
    /// With one, only that part of the cell is meshed.
    pub wedge: Option<Wedge>,
}

impl<'a> Layers<'a> {
    pub fn new(cell: &'a Cell, wedge: Option<Wedge>) -> Result<Self> {
        let count = harmonic_count(cell);
        if count > MOST_HARMONICS {
            let message = format!(
                "{count:.0} diffraction orders propagate in the stack, but the limit of the modal route is {MOST_HARMONICS}. \
                 Check that the period and the wavelengths are in nanometres, or leave method.route out."
            );
            return Err(Error::new(Code::TooLarge, message));
        }
        Ok(Self { wedge, ..Self::of(cell) })
    }

    /// Whatever its size.
    pub fn of(cell: &'a Cell) -> Self {
        let slab = |(index, _)| Slab { depths: [index, index + 1].map(|face| cell.faces[face]), admittances: [1.0; 2] };
        Self { cell, slabs: patterned(cell.problem).map(slab).collect(), sharpness: sharpness(cell), wedge: None }
    }

    pub fn middles(&self) -> impl Iterator<Item = f64> {
        self.slabs.iter().map(|slab| (slab.depths[0] + slab.depths[1]) / 2.0)
    }

    /// The size of the cells, of which each may span so many waves. The flat layers count less: the pattern feeds their
    /// fast waves only weakly.
    pub fn cell_size(&self, waves: f64) -> f64 {
        let cell = self.cell;
        let own = self
            .middles()
            .map(|depth| cell.wavenumber_at(depth))
            .fold(cell.wavenumber_in(cell.problem.above), f64::max);
        cell.cell_size(cell.samples().map(|sample| 0.7 * reach(cell, sample)).fold(own, f64::max), waves)
    }

    /// Those that go into the basis of some samples, which share their Bloch vector.
    pub fn harmonics(&self, samples: &[usize]) -> Harmonics<'a> {
        let (problem, radius) = (self.cell.problem, samples.iter().map(|&it| reach(self.cell, it)).fold(0.0, f64::max));
        let length = |order: [i32; 2]| problem.harmonic(samples[0], order).length();
        let mut orders = problem.orders_within(radius + length([0, 0]));
        orders.retain(|&order| length(order) <= radius);
        if let Some(wedge) = &self.wedge {
            orders = orders.iter().flat_map(|&order| wedge.star(self.cell, order)).collect();
        }
        Harmonics::new(self.cell, &orders)
    }
}
