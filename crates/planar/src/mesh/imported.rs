//! A user's mesh, checked and turned counterclockwise.

use super::{Cell, Mesh, Subdomain};
use crate::problem::{Problem, UserMesh};
use oseen_geometry::planar::{Point, bounds};
use oseen_mesh::import::Kind;
use oseen_mesh::planar::CELLS;
use oseen_numerics::error::invalid;
use oseen_numerics::{Code, Error, Result};
use std::collections::BTreeMap;

fn subdomain_of(problem: &Problem, material: Option<usize>, region: usize) -> Subdomain {
    let is_medium = |material: usize| (0..problem.wavelengths.len()).all(|sample| problem.is_medium(material, sample));
    if material.is_some_and(is_medium) { Subdomain::Medium } else { Subdomain::of(material, region) }
}

/// The mesh about the middle of its box, and that middle.
pub fn convert(problem: &Problem, UserMesh { mesh: given, materials }: &UserMesh) -> Result<(Mesh, Point)> {
    let count = given.cells.len();
    if count as f64 > CELLS.most {
        let message = format!("The mesh has {count} cells, but the limit is {}. Use a coarser mesh.", CELLS.most);
        return Err(Error::new(Code::TooLarge, message));
    }
    let node = |index: usize| Point::new(given.nodes[index][0], given.nodes[index][1]);
    let [low, high] = bounds(given.cells.iter().flat_map(|cell| cell.nodes.iter().map(|&index| node(index))));
    let middle = (low + high) / 2.0;
    let mut mesh = Mesh::default();
    mesh.vertices.extend((0..given.nodes.len()).map(|i| node(i) - middle));
    let subdomains: Vec<Subdomain> =
        materials.iter().enumerate().map(|(i, &material)| subdomain_of(problem, material, i)).collect();
    if !subdomains.iter().any(|subdomain| subdomain.is_particle()) {
        return Err(invalid("regions gives every region the medium's material, so nothing scatters. Change one."));
    }
    for element in &given.cells {
        let sides = if element.kind == Kind::Triangle { 3 } else { 4 };
        let mut cell = Cell { corners: element.nodes[..sides].to_vec(), subdomain: subdomains[element.region] };
        for (edge, &index) in cell.edges().zip(&element.nodes[sides..]) {
            let [from, to] = mesh.ends(edge);
            let rise = mesh.vertices[index] - (from + to) / 2.0;
            mesh.bend(edge, |s| from + (to - from) * s + rise * (4.0 * s * (1.0 - s)));
        }
        if mesh.map(&cell).at(Point::new(0.4, 0.4)).determinant() < 0.0 {
            cell.corners.reverse();
        }
        mesh.cells.push(cell);
    }
    let name =
        |cell: usize| format!("{} of region {:?}", given.cells[cell].tag, given.regions[given.cells[cell].region]);
    // A Jacobian may vanish at a straight corner, but not along a side: that would have no normal.
    let is_pinched = |cell: &Cell| {
        let map = mesh.map(cell);
        let speeds = |side: usize| [0.0, 0.5, 1.0].map(|s| map.along(side, s)[1].norm());
        let all: Vec<f64> = (0..cell.corners.len()).flat_map(speeds).collect();
        all.iter().fold(f64::MAX, |a, &b| a.min(b)) <= 1e-9 * all.iter().sum::<f64>()
    };
    if let Some(cell) = mesh.first_folded(-1e-9).or_else(|| mesh.cells.iter().position(is_pinched)) {
        return Err(invalid(format!(
            "mesh: element {} is folded or flat: its Jacobian is not positive throughout. Mesh more finely there, or \
             in Gmsh set Mesh.HighOrderOptimize.",
            name(cell)
        )));
    }
    let mut owners = BTreeMap::new();
    for (index, cell) in mesh.cells.iter().enumerate() {
        if let Some(other) = cell.edges().find_map(|edge| owners.insert(edge, index)) {
            return Err(invalid(format!(
                "mesh: element {} overlaps element {}, so one of them is folded or repeated. Mesh the shape again.",
                name(index),
                name(other)
            )));
        }
    }
    Ok((mesh, middle))
}
