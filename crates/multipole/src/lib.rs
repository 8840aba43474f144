//! Vector spherical waves (Bohren and Huffman, chapter 4): their values, their translation within a lattice, and
//! Mie's series for a layered sphere.

pub mod mie;
pub mod translation;
pub mod waves;
