//! A real symmetric matrix, kept unassembled as its dense element matrices.

use crate::numbering::LocalNumbering;
use oseen_numerics::dense::{Mat, MatRef, add_to_rows, gather_rows, product};
use oseen_numerics::parallel;

/// The matrix of one cell or face.
pub struct ElementMatrix {
    pub cell: usize,
    pub unknowns: Vec<usize>,
    pub matrix: Mat<f64>,
}

pub struct UnassembledMatrix {
    pub elements: Vec<ElementMatrix>,
    /// The rows that are not zero.
    pub rows: LocalNumbering,
}

impl UnassembledMatrix {
    pub fn new(elements: Vec<ElementMatrix>) -> Self {
        let rows = LocalNumbering::new(&elements.iter().map(|element| element.unknowns.clone()).collect::<Vec<_>>());
        Self { elements, rows }
    }

    /// The rows `self.rows` of the product with `vectors`.
    pub fn apply(&self, vectors: MatRef<'_, f64>) -> Mat<f64> {
        /// Elements that are worth sharing among threads.
        const AT_ONCE: usize = 32;
        let apply = |element: &ElementMatrix| {
            product(element.matrix.as_ref(), gather_rows(vectors, &element.unknowns).as_ref())
        };
        let mut image = Mat::zeros(self.rows.unknowns.len(), vectors.ncols());
        for (elements, places) in self.elements.chunks(AT_ONCE).zip(self.rows.places.chunks(AT_ONCE)) {
            let locals: Vec<_> = if elements.len() < AT_ONCE {
                elements.iter().map(apply).collect()
            } else {
                parallel::map(elements, apply)
            };
            locals.iter().zip(places).for_each(|(local, places)| add_to_rows(image.as_mut(), places, local.as_ref()));
        }
        image
    }

    /// The whole product with `vectors`.
    pub fn times(&self, vectors: MatRef<'_, f64>) -> Mat<f64> {
        let mut image = Mat::zeros(vectors.nrows(), vectors.ncols());
        add_to_rows(image.as_mut(), &self.rows.unknowns, self.apply(vectors).as_ref());
        image
    }

    /// The diagonal, at the rows `self.rows`.
    pub fn diagonal(&self) -> Vec<f64> {
        let mut diagonal = vec![0.0; self.rows.unknowns.len()];
        for (element, places) in self.elements.iter().zip(&self.rows.places) {
            places.iter().enumerate().for_each(|(local, &place)| diagonal[place] += element.matrix[(local, local)]);
        }
        diagonal
    }
}
