//! How finely a layered particle is divided, from the wavelengths and skin depths in it.

use super::deform::{is_sliced, outer_radius};
use oseen_geometry::Shape;
use oseen_numerics::Complex64;
use std::f64::consts::FRAC_PI_2;

/// The core or a coating.
pub struct Layer {
    /// The inner radius of the shape, plus the coatings up to this one.
    pub outer_radius: f64,
    /// The wavenumbers inside it, one per wavelength. Empty in a perfect conductor, which holds no field.
    pub wavenumbers: Vec<Complex64>,
}

/// What the cells must resolve, besides the layers.
#[derive(Clone, Copy)]
pub struct Sizing {
    /// The largest wavenumber in the medium.
    pub wavenumber: f64,
    /// How many times the cells are made smaller than at first.
    pub refinement: usize,
    /// A cell size that replaces the automatic one.
    pub cell_size: Option<f64>,
}

/// The subdivision of a sphere, an ellipsoid or a rod.
pub struct RoundLayout {
    pub(super) shape: Shape,
    /// The outer radius of the last layer.
    pub(super) coated: f64,
    /// Layers of cells along half of the straight part.
    pub(super) slices: usize,
    /// Cells along a quarter of a great circle.
    pub(super) divisions: usize,
    /// Ascending radii, each with the region just inside it. The first bounds the core, the last the shell.
    pub(super) spheres: Vec<(f64, usize)>,
}

/// Radians of the local wave across a cell of the first mesh.
pub(super) const PHASE: f64 = 3.0;
/// How much cells grow per skin depth below the surface.
const GROWTH: f64 = 0.4;
/// The shell's thickness in units of radius / divisions, which is 5/6 of a face's width. A thinner shell would need
/// finer surface rules, and a thicker one more layers.
const SHELL_DEPTH: f64 = 1.3;
/// More layers than could ever be solved. Sizing stops there, so that an absurd problem is refused at once.
pub(super) const MOST_LAYERS: usize = 2000;

impl Sizing {
    pub(super) fn fineness(&self) -> f64 {
        1.5f64.powi(self.refinement as i32)
    }

    /// The cell size at some depth below a layer's outer surface. It grows as the field decays.
    pub(super) fn size_at(&self, layer: &Layer, depth: f64) -> f64 {
        let allowed = |wavenumber: &Complex64| PHASE / wavenumber.norm() * (1.0 + GROWTH * depth * wavenumber.im.abs());
        self.cell_size
            .unwrap_or_else(|| layer.wavenumbers.iter().map(allowed).fold(f64::INFINITY, f64::min) / self.fineness())
    }

    /// `aspect` is the longest semi-axis, `radius`, over the shortest.
    fn divisions(&self, radius: f64, aspect: f64) -> usize {
        let count = match self.cell_size {
            Some(size) => FRAC_PI_2 * radius / size,
            // The medium sets the angular scale: light excites multipoles up to about k r, whatever is inside.
            None => (1.5 * aspect.sqrt() + 0.3 * self.wavenumber * radius) * self.fineness(),
        };
        // One division converges too slowly with the order to be of use.
        count.ceil().clamp(2.0, 1e6) as usize
    }
}

impl RoundLayout {
    /// `layers` are in order from the core outward.
    pub fn new(shape: Shape, layers: &[Layer], sizing: Sizing) -> Self {
        let coated = layers[layers.len() - 1].outer_radius;
        let longest = coated + outer_radius(shape) - shape.inner_radius();
        let divisions = sizing.divisions(longest, longest / coated);
        // Multipole fields fall off over about a face's width, so no layer is thicker than the shell, for its radius.
        let ratio = 1.0 + SHELL_DEPTH / divisions as f64;
        let growth = 1.0 + (ratio - 1.0) * longest / coated;
        let count = (growth.ln() / ratio.ln() - 0.2).ceil().clamp(1.0, MOST_LAYERS as f64);
        let mut spheres: Vec<_> =
            (1..=count as usize).rev().map(|step| (coated * growth.powf(step as f64 / count), layers.len())).collect();
        for (region, layer) in layers.iter().enumerate().rev() {
            let inner = region.checked_sub(1).map(|below| layers[below].outer_radius);
            let (mut depths, mut depth) = (Vec::new(), 0.0);
            loop {
                depths.push(depth);
                // The core's layers are scaled copies of it, and so thicker along its longest axis.
                let stretch = if region == 0 { outer_radius(shape) / shape.inner_radius() } else { 1.0 };
                let (here, size) = (layer.outer_radius - depth, sizing.size_at(layer, depth) / stretch);
                depth += size.min(here * (1.0 - 1.0 / ratio));
                let is_last = match inner {
                    Some(inner) => layer.outer_radius - depth <= inner,
                    None => FRAC_PI_2 * here / divisions as f64 <= size,
                };
                if is_last || spheres.len() + depths.len() > MOST_LAYERS {
                    break;
                }
            }
            // A coating's layers shrink alike until they fill it exactly.
            let shrink = inner.map_or(1.0, |inner| (layer.outer_radius - inner) / depth);
            spheres.extend(depths.iter().map(|depth| (layer.outer_radius - depth * shrink, region)));
        }
        spheres.reverse();
        // Slices are about as long as the faces of the ends are wide.
        let slices = (shape.straight() * divisions as f64 / (2.0 * coated)).ceil().min(1e9) as usize;
        let slices = if is_sliced(shape) { slices } else { 0 };
        Self { shape, coated, slices, divisions, spheres }
    }

    /// The number of cells in the octant.
    pub fn cell_count(&self) -> f64 {
        let (divisions, layers) = (self.divisions as f64, (self.spheres.len() - 1) as f64);
        divisions.powi(2) * (divisions + 3.0 * layers)
            + 3.0 * self.slices as f64 * divisions * (divisions + 2.0 * layers)
    }
}
