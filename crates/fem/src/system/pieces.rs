//! The fixed real matrices of one kind of particle, each with a complex weight for every wavelength.

use crate::elements::term::{Part, Term};
use crate::elements::{space::Space, surface::Surface, volume::VolumeRule};
use crate::scene::{Medium, SURROUNDINGS};
use oseen_mesh::Vec3;
use oseen_numerics::dense::{Mat, gram};
use oseen_numerics::{Complex64, Result, parallel};

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Region(usize),
    Shell,
    /// The imaginary part of a matched layer. Its real part belongs to the shell.
    Stretch,
    /// F.
    Outer,
    /// M, for the trace of the field that comes from other bodies. It carries its own weight.
    Trace(f64),
}

pub struct Piece {
    pub term: Term,
    pub place: Place,
    /// Whether it integrates the curls, and not the values.
    pub is_stiffness: bool,
}

impl Piece {
    /// With no `media`, that of the surroundings alone.
    pub fn weight(&self, k: f64, media: &[Medium]) -> Complex64 {
        let of = |(eps, mu): Medium| if self.is_stiffness { mu.inv() } else { -k * k * eps };
        match self.place {
            Place::Region(region) => of(*media.get(region).unwrap_or(&SURROUNDINGS)),
            Place::Shell => of(SURROUNDINGS),
            Place::Stretch => Complex64::I * of(SURROUNDINGS),
            Place::Outer => Complex64::new(0.0, k),
            Place::Trace(weight) => weight.into(),
        }
    }

    /// Whether it acts on the particle's own scattered field.
    pub fn is_outside(&self) -> bool {
        matches!(self.place, Place::Shell | Place::Stretch | Place::Outer)
    }
}

fn pair([stiffness, mass]: [Term; 2], place: Place) -> [Piece; 2] {
    [Piece { term: stiffness, place, is_stiffness: true }, Piece { term: mass, place, is_stiffness: false }]
}

/// Stiffness and mass of each region in turn, then of the shell and of any matched layer.
pub fn of_volume(
    space: &Space,
    rule: &VolumeRule,
    (inner_cells, stretch): (usize, &[Vec<Vec3>]),
) -> Result<Vec<Piece>> {
    let mut pieces = Vec::new();
    for region in 0..space.mesh.shell {
        pieces.extend(pair(rule.stiffness_and_mass(space, region)?, Place::Region(region)));
    }
    let mut shell = rule.stiffness_and_mass(space, space.mesh.shell)?;
    let stretched = parallel::map(stretch.iter().zip(&space.mesh.cells[inner_cells..]), |(offsets, cell)| {
        rule.stretched(&cell.nodes, offsets)
    });
    let (first, mut imaginary) = (shell[0].parts.len() - stretched.len(), [Vec::new(), Vec::new()]);
    for (index, matrices) in stretched.into_iter().enumerate() {
        for (which, [real, matrix]) in matrices.into_iter().enumerate() {
            let part = &mut shell[which].parts[first + index];
            part.matrix = real;
            imaginary[which].push(Part { cell: part.cell, unknowns: part.unknowns.clone(), matrix });
        }
    }
    pieces.extend(pair(shell, Place::Shell));
    if !stretch.is_empty() {
        pieces.extend(pair(imaginary.map(Term::new), Place::Stretch));
    }
    Ok(pieces)
}

/// The integrals over M of the products of normal curls and of tangential parts, with these weights.
///
/// Their unknowns are the tangential functions, numbered from `first`.
pub fn of_trace(surface: &Surface, first: usize, weights: [f64; 2]) -> [Piece; 2] {
    let (mut curls, mut values) = (Vec::new(), surface.tangential_gram().parts);
    for ((part, places), points) in values.iter_mut().zip(&surface.traces.places).zip(&surface.points) {
        part.unknowns = places.iter().map(|place| first + place).collect();
        let entry = |row: usize, i: usize| surface.curls[(row, i)] * points[i].curl_factor * points[i].area.sqrt();
        let matrix = gram(Mat::from_fn(places.len(), points.len(), entry).as_ref());
        curls.push(Part { cell: part.cell, unknowns: part.unknowns.clone(), matrix });
    }
    let piece =
        |parts, weight, is_stiffness| Piece { term: Term::new(parts), place: Place::Trace(weight), is_stiffness };
    [piece(curls, weights[0], true), piece(values, weights[1], false)]
}
