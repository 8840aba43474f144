//! The terms of `A(k) = sum of f_j(k) A_j` for one kind of particle: fixed real matrices A_j, with scalar weights f_j.
//!
//! M is the particle's surface, and F the outer surface of the shell of cells around it.

use crate::scene::{Medium, SURROUNDINGS};
use oseen_elements::matrix::{ElementMatrix, UnassembledMatrix};
use oseen_elements::{space::EdgeSpace, surface::FaceQuadrature, volume::VolumeQuadrature};
use oseen_mesh::Vec3;
use oseen_numerics::dense::{Mat, gram};
use oseen_numerics::{Complex64, Result, parallel};

/// Where a term is integrated.
#[derive(Clone, Copy, PartialEq)]
pub enum Support {
    Region(usize),
    Shell,
    /// The imaginary part of a matched layer. Its real part belongs to the shell.
    MatchedLayer,
    /// F.
    Outer,
    /// M, for the trace of the field that comes from other bodies. It carries its own weight.
    Trace(f64),
}

/// One matrix A_j.
pub struct AffineTerm {
    pub matrix: UnassembledMatrix,
    pub support: Support,
    /// Whether it integrates the curls, and not the values.
    pub is_stiffness: bool,
}

impl AffineTerm {
    /// With no `media`, that of the surroundings alone.
    pub fn weight(&self, k: f64, media: &[Medium]) -> Complex64 {
        let of = |(eps, mu): Medium| if self.is_stiffness { mu.inv() } else { -k * k * eps };
        match self.support {
            Support::Region(region) => of(*media.get(region).unwrap_or(&SURROUNDINGS)),
            Support::Shell => of(SURROUNDINGS),
            Support::MatchedLayer => Complex64::I * of(SURROUNDINGS),
            Support::Outer => Complex64::new(0.0, k),
            Support::Trace(weight) => weight.into(),
        }
    }

    /// Whether it acts on the particle's own scattered field.
    pub fn is_outside(&self) -> bool {
        matches!(self.support, Support::Shell | Support::MatchedLayer | Support::Outer)
    }
}

fn pair([stiffness, mass]: [UnassembledMatrix; 2], support: Support) -> [AffineTerm; 2] {
    [
        AffineTerm { matrix: stiffness, support, is_stiffness: true },
        AffineTerm { matrix: mass, support, is_stiffness: false },
    ]
}

/// Stiffness and mass of each region in turn, then of the shell and of any matched layer.
pub fn of_volume(
    space: &EdgeSpace,
    rule: &VolumeQuadrature,
    inner_cells: usize,
    stretch: &[Vec<Vec3>],
) -> Result<Vec<AffineTerm>> {
    let mut affine_terms = Vec::new();
    for region in 0..space.mesh.shell {
        affine_terms.extend(pair(rule.stiffness_and_mass(space, region)?, Support::Region(region)));
    }
    let mut shell = rule.stiffness_and_mass(space, space.mesh.shell)?;
    let stretched = parallel::map(stretch.iter().zip(&space.mesh.cells[inner_cells..]), |(offsets, cell)| {
        rule.stretched(&cell.nodes, offsets)
    });
    let (first, mut imaginary) = (shell[0].elements.len() - stretched.len(), [Vec::new(), Vec::new()]);
    for (index, matrices) in stretched.into_iter().enumerate() {
        for (which, [real, matrix]) in matrices.into_iter().enumerate() {
            let part = &mut shell[which].elements[first + index];
            part.matrix = real;
            imaginary[which].push(ElementMatrix { cell: part.cell, unknowns: part.unknowns.clone(), matrix });
        }
    }
    affine_terms.extend(pair(shell, Support::Shell));
    if !stretch.is_empty() {
        affine_terms.extend(pair(imaginary.map(UnassembledMatrix::new), Support::MatchedLayer));
    }
    Ok(affine_terms)
}

/// The integrals over M of the products of normal curls and of tangential parts, with these weights.
///
/// Their unknowns are the tangential functions, numbered from `first`.
pub fn of_trace(surface: &FaceQuadrature, first: usize, weights: [f64; 2]) -> [AffineTerm; 2] {
    let (mut curls, mut values) = (Vec::new(), surface.tangential_gram().elements);
    for ((part, places), points) in values.iter_mut().zip(&surface.traces.places).zip(&surface.points) {
        part.unknowns = places.iter().map(|support| first + support).collect();
        let entry = |row: usize, i: usize| surface.curls[(row, i)] * points[i].curl_factor * points[i].area.sqrt();
        let matrix = gram(Mat::from_fn(places.len(), points.len(), entry).as_ref());
        curls.push(ElementMatrix { cell: part.cell, unknowns: part.unknowns.clone(), matrix });
    }
    let affine_term = |parts, weight, is_stiffness| AffineTerm {
        matrix: UnassembledMatrix::new(parts),
        support: Support::Trace(weight),
        is_stiffness,
    };
    [affine_term(curls, weights[0], true), affine_term(values, weights[1], false)]
}
