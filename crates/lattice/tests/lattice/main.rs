//! One test program, so that the kernels are linked once.

mod direct_sums;
mod multipoles;
mod paper;
mod properties;
mod support;
mod tables;
