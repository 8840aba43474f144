//! Layers that do not change with depth, by their modes. See docs/periodic-method.md.
//!
//! The tangential field e has edge functions on the cross section, and the normal field u nodal ones. With the matrices
//! S of `curl . curl`, M and N of the two families' products, each weighted by eps where it has that subscript, and G of
//! the gradient, Maxwell's equations are
//!
//! ```text
//! M g' = (S - k² M_eps) e        e' = g + G u        adjoint(G) M g = -k² N_eps u
//! ```
//!
//! where the prime is the derivative by the depth (Lee, Sun and Cendes, IEEE Trans. Microwave Theory Tech. 39, 1262).
//! All their modes would cost the cube of the unknowns. But the field at every depth lies close to the span of a few
//! dozen functions: the harmonics that propagate, and what the residual asks for. So the equations are projected on
//! such a [`basis`], which keeps its gradients. There they have exact solutions along the depth.

mod accuracy;
mod basis;
mod intervals;
mod layers;
mod motion;
mod observe;
mod preconditioner;
mod real;
mod reduced;
mod residual;
mod section;
mod sector;
mod space;
mod tangent;
mod triangles;
mod variation;
mod wedge;

pub use accuracy::{solve, solve_varied};
pub use layers::{is_faster, obstacle};
