//! The unknowns of a mesh at one order, and the faces on which conditions are set.

use crate::numbering::DofMap;
use crate::reference::ReferenceCell;
use oseen_mesh::Mesh;
use oseen_numerics::sparse::{Element, Pattern};
use std::ops::Range;

/// An edge, a face or the interior of a cell.
pub struct Entity {
    /// In the order on which its functions are built.
    pub vertices: Vec<usize>,
    /// The rotational functions come first.
    pub unknowns: Range<usize>,
    pub gradients: Range<usize>,
    /// The mirror planes in which it lies.
    pub planes: usize,
}

/// The face of a shell cell with the number `side` among [`ReferenceCell::faces`].
#[derive(Clone, Copy)]
pub struct Face {
    pub cell: usize,
    pub side: usize,
}

pub struct EdgeSpace {
    pub mesh: Mesh,
    pub reference: ReferenceCell,
    pub order: usize,
    pub size: usize,
    pub entities: Vec<Entity>,
    /// In the order of [`ReferenceCell::entities`].
    pub cell_entities: Vec<Vec<usize>>,
    /// The particle's surface.
    pub particle_faces: Vec<Face>,
    /// The shell's outer surface.
    pub outer_faces: Vec<Face>,
}

/// The two cells of a quadrangle agree on the directions of its edges, but not on which of its axes is the first.
/// That is the one toward the lower vertex.
fn agreed_order(mesh: &Mesh, cell: usize, local: &[usize]) -> Vec<usize> {
    let (vertices, mut local) = (&mesh.cells[cell].vertices, local.to_vec());
    if local.len() == 4 && vertices[local[1]] > vertices[local[2]] {
        local.swap(1, 2);
    }
    local
}

impl EdgeSpace {
    pub fn new(mesh: Mesh, order: usize) -> Self {
        let (mut entities, mut numbering, reference) = (Vec::new(), DofMap::default(), ReferenceCell::of(&mesh));
        let mut number = |vertices: Vec<usize>| {
            let (rotational, gradients) = reference.counts(order, vertices.len());
            let block = numbering.block_of(vertices.clone(), rotational + gradients);
            if block == entities.len() {
                let unknowns = numbering.blocks[block].clone();
                entities.push(Entity {
                    vertices,
                    gradients: unknowns.start + rotational..unknowns.end,
                    unknowns,
                    planes: 0,
                });
            }
            block
        };
        let cell_entities: Vec<Vec<usize>> = (mesh.cells.iter().enumerate())
            .map(|(index, cell)| {
                let global =
                    |local: &[usize]| agreed_order(&mesh, index, local).iter().map(|&v| cell.vertices[v]).collect();
                reference.entities().iter().map(|local| number(global(local))).collect()
            })
            .collect();
        let (size, particle_faces, outer_faces) = (numbering.size(), Vec::new(), Vec::new());
        let mut space = Self { mesh, reference, order, size, entities, cell_entities, particle_faces, outer_faces };
        space.classify_faces();
        space
    }

    fn classify_faces(&mut self) {
        let mut sides = vec![Vec::new(); self.entities.len()];
        for (cell, entities) in self.cell_entities.iter().enumerate() {
            self.reference
                .faces()
                .enumerate()
                .for_each(|(side, local)| sides[entities[local]].push(Face { cell, side }));
        }
        for (entity, sides) in sides.iter().enumerate() {
            let in_shell = |face: Face| self.mesh.cells[face.cell].region == self.mesh.shell;
            match **sides {
                [a, b] if in_shell(a) != in_shell(b) => self.particle_faces.push(if in_shell(a) { a } else { b }),
                [face] => {
                    match self.entities[entity].vertices.iter().fold(!0, |all, &v| all & self.mesh.planes_through(v)) {
                        0 => self.outer_faces.push(face),
                        planes => self.face_entities(face).into_iter().for_each(|e| self.entities[e].planes |= planes),
                    }
                }
                _ => {}
            }
        }
    }

    /// In the order of [`ReferenceCell::face_entities`].
    pub fn face_entities(&self, face: Face) -> Vec<usize> {
        let corners = self.face_vertices(face);
        let find = |local: &&[usize]| {
            let is_it =
                |&entity: &usize| self.entities[entity].vertices.iter().eq(local.iter().map(|&at| &corners[at]));
            self.cell_entities[face.cell].iter().copied().find(is_it).expect("a cell has the edges of its faces")
        };
        self.reference.face_entities().iter().map(find).collect()
    }

    /// The cell's own numbers of [`Self::face_vertices`].
    pub fn face_corners(&self, face: Face) -> Vec<usize> {
        agreed_order(&self.mesh, face.cell, self.reference.entities()[self.reference.faces().start + face.side])
    }

    /// [`ReferenceCell::entities`], each with its vertices in the order on which this cell's functions are built.
    pub fn local_entities(&self, cell: usize) -> Vec<Vec<usize>> {
        self.reference.entities().iter().map(|local| agreed_order(&self.mesh, cell, local)).collect()
    }

    /// The unknowns of an element with these entities, in the order of [`crate::tetrahedron::ShapeFunctions::values`].
    pub fn unknowns(&self, entities: &[usize]) -> Vec<usize> {
        let owners = entities.iter().map(|&entity| &self.entities[entity]);
        let rotational = owners.clone().flat_map(|entity| entity.unknowns.start..entity.gradients.start);
        rotational.chain(owners.flat_map(|entity| entity.gradients.clone())).collect()
    }

    /// How many rotational functions, and how many in all, a cell has.
    pub fn cell_functions(&self) -> (usize, usize) {
        let entities = self.cell_entities[0].iter().map(|&entity| &self.entities[entity]);
        let (all, gradients) = entities.fold((0, 0), |sums, e| (sums.0 + e.unknowns.len(), sums.1 + e.gradients.len()));
        (all - gradients, all)
    }

    /// For each unknown, whether its function belongs to the space of a lower order too. Those that do are numbered there
    /// in the same sequence. That is not so on hexahedra, which give `None`.
    pub fn is_of_order(&self, order: usize) -> Option<Vec<bool>> {
        let of_entity = |entity: &Entity| {
            let (rotational, gradients) = self.reference.counts(order, entity.vertices.len());
            let (first, middle) = (entity.unknowns.start, entity.gradients.start);
            entity
                .unknowns
                .clone()
                .map(move |row| row < if row < middle { first + rotational } else { middle + gradients })
        };
        (self.reference == ReferenceCell::Tetrahedron).then(|| self.entities.iter().flat_map(of_entity).collect())
    }

    /// The vertices of a face.
    pub fn face_vertices(&self, face: Face) -> &[usize] {
        &self.entities[self.cell_entities[face.cell][self.reference.faces().start + face.side]].vertices
    }

    /// The structure of a matrix on the entities that are `free`, from elements given as (cell, entities).
    pub fn pattern(&self, elements: impl Iterator<Item = (usize, Vec<usize>)>, free: &[bool]) -> Pattern {
        let element = |(cell, mut blocks): (usize, Vec<usize>)| {
            blocks.retain(|&entity| free[entity]);
            Element { blocks, centre: self.mesh.centre(cell).0 }
        };
        let ranges = self.entities.iter().map(|entity| entity.unknowns.clone()).collect();
        Pattern::new(ranges, &elements.map(element).collect::<Vec<_>>())
    }

    /// [`Self::pattern`] for whole cells.
    pub fn cell_pattern(&self, cells: impl Iterator<Item = usize>, free: &[bool]) -> Pattern {
        self.pattern(cells.map(|cell| (cell, self.cell_entities[cell].to_vec())), free)
    }

    /// 1 for the unknowns of the chosen entities and 0 for the others.
    pub fn mask(&self, chosen: &[bool]) -> Vec<f64> {
        self.entities
            .iter()
            .zip(chosen)
            .flat_map(|(entity, &is)| entity.unknowns.clone().map(move |_| f64::from(is)))
            .collect()
    }
}
