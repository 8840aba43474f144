//! Spectral elements along one axis, with nodes and quadrature at the Gauss-Lobatto points.
//!
//! The mass matrix is then diagonal. Degree 1 is the usual finite-volume scheme.

use oseen_numerics::Result;
use oseen_numerics::dense::{Mat, symmetric_eigen};
use oseen_numerics::quadrature::scaled_jacobi;
use std::f64::consts::PI;
use std::ops::Range;

pub const HIGHEST_DEGREE: usize = 17;

pub struct Axis {
    pub edges: Vec<f64>,
    pub degree: usize,
    /// The axis covers only the positive half of an even function, and has no wall at its first node.
    pub mirrored: bool,
    /// Walls included.
    pub nodes: Vec<f64>,
    /// The length that each node stands for.
    pub masses: Vec<f64>,
    /// The nodes and weights of one element on (0, 1).
    pub rule: Vec<(f64, f64)>,
    /// `[q][j]`: on that element, the slope at node `q` of the function of node `j`.
    pub slopes: Vec<Vec<f64>>,
}

/// The value and the derivative at one place, as weights on the nodes from `first` on.
pub struct Stencil {
    pub first: usize,
    pub weights: Vec<[f64; 2]>,
}

fn gauss_lobatto(degree: usize) -> Vec<(f64, f64)> {
    let n = degree as f64;
    let legendre = |x: f64| scaled_jacobi(degree + 1, (0.0, 0.0), x, 1.0, 1.0);
    let node = |index: usize| {
        // Newton's method on x P_n - P_(n-1), whose derivative is (n + 1) P_n.
        let mut x = -(PI * index as f64 / n).cos();
        for _ in 0..12 {
            let values = legendre(x);
            x -= (x * values[degree] - values[degree - 1]) / ((n + 1.0) * values[degree]);
        }
        ((x + 1.0) / 2.0, 1.0 / (n * (n + 1.0) * legendre(x)[degree].powi(2)))
    };
    (0..=degree).map(node).collect()
}

/// The value and slope at `x` of each Lagrange polynomial on the nodes of `rule`.
fn lagrange(rule: &[(f64, f64)], x: f64) -> Vec<[f64; 2]> {
    let polynomial = |own: f64| {
        rule.iter().filter(|(node, _)| *node != own).fold([1.0, 0.0], |[value, slope], (node, _)| {
            [value * (x - node) / (own - node), (slope * (x - node) + value) / (own - node)]
        })
    };
    rule.iter().map(|&(own, _)| polynomial(own)).collect()
}

/// The nodes of a grid that are not on a wall.
pub fn unknowns(axes: &[Axis; 3]) -> usize {
    axes.iter().map(|axis| axis.free().len()).fold(1, usize::saturating_mul)
}

impl Axis {
    pub fn new(edges: Vec<f64>, degree: usize, mirrored: bool) -> Self {
        let rule = gauss_lobatto(degree);
        let count = (edges.len() - 1) * degree + 1;
        let (mut nodes, mut masses) = (vec![0.0; count], vec![0.0; count]);
        for (element, ends) in edges.windows(2).enumerate() {
            for (node, (at, weight)) in (element * degree..).zip(&rule) {
                nodes[node] = ends[0] * (1.0 - at) + ends[1] * at;
                masses[node] += weight * (ends[1] - ends[0]);
            }
        }
        let slopes = rule.iter().map(|&(at, _)| lagrange(&rule, at).iter().map(|both| both[1]).collect()).collect();
        Self { edges, degree, mirrored, nodes, masses, rule, slopes }
    }

    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// The nodes that are not on a wall.
    pub fn free(&self) -> Range<usize> {
        usize::from(!self.mirrored)..self.size() - 1
    }

    /// The integral of `source` with the function of each node.
    pub fn load(&self, source: impl Fn(f64) -> f64) -> Vec<f64> {
        self.nodes.iter().zip(&self.masses).map(|(&at, mass)| mass * source(at)).collect()
    }

    /// The first node and the length of each element.
    pub fn elements(&self) -> impl Iterator<Item = (usize, f64)> {
        self.edges.windows(2).enumerate().map(|(element, ends)| (element * self.degree, ends[1] - ends[0]))
    }

    /// Calls `add(i, j, value)` with the parts of the integral of `weight u_i' u_j'`, for `j <= i`.
    pub fn stiffness(&self, weight: &[f64], mut add: impl FnMut(usize, usize, f64)) {
        for (first, length) in self.elements() {
            for (q, slopes) in self.slopes.iter().enumerate() {
                let factor = self.rule[q].1 * weight[first + q] / length;
                for i in 0..=self.degree {
                    (0..=i).for_each(|j| add(first + i, first + j, factor * slopes[i] * slopes[j]));
                }
            }
        }
    }

    /// The solutions of `-(weight u')' = lambda weight u`: ascending eigenvalues, and columns that are zero on the
    /// walls and orthonormal with that weight.
    pub fn modes(&self, weight: &[f64]) -> Result<(Vec<f64>, Mat<f64>)> {
        let free = self.free();
        let scales: Vec<f64> = self.masses.iter().zip(weight).map(|(mass, w)| (mass * w).sqrt().recip()).collect();
        let mut matrix = Mat::zeros(self.size(), self.size());
        self.stiffness(weight, |i, j, value| matrix[(i, j)] += value * scales[i] * scales[j]);
        let (values, vectors) = symmetric_eigen(matrix.get(free.clone(), free.clone()))?;
        let entry = |i: usize, mode| if free.contains(&i) { vectors[(i - free.start, mode)] * scales[i] } else { 0.0 };
        Ok((values, Mat::from_fn(self.size(), free.len(), entry)))
    }

    /// The element that holds a coordinate, its length, and the place within it from 0 to 1.
    fn locate(&self, coordinate: f64) -> (usize, f64, f64) {
        let x = if self.mirrored { coordinate.abs() } else { coordinate };
        let element = self.edges.partition_point(|&edge| edge <= x).clamp(1, self.edges.len() - 1) - 1;
        let length = self.edges[element + 1] - self.edges[element];
        (element, length, (x - self.edges[element]) / length)
    }

    pub fn element_length(&self, coordinate: f64) -> f64 {
        self.locate(coordinate).1
    }

    pub fn stencil(&self, coordinate: f64) -> Stencil {
        let (element, length, at) = self.locate(coordinate);
        if self.degree == 1 {
            return self.centred_stencil(element, at);
        }
        let sign = if !self.mirrored || coordinate > 0.0 { 1.0 } else { -f64::from(coordinate < 0.0) };
        let weights = lagrange(&self.rule, at).iter().map(|[value, slope]| [*value, sign * slope / length]).collect();
        Stencil { first: element * self.degree, weights }
    }

    /// Like [`Self::stencil`], but with the second derivative in place of the first.
    ///
    /// It is interpolated between the nodes, where it is the stiffness over the mass. So it is continuous, and gives back
    /// exactly the charges that made a potential.
    pub fn second_stencil(&self, coordinate: f64) -> Stencil {
        let ((element, _, at), degree) = (self.locate(coordinate), self.degree);
        let elements = element.saturating_sub(1)..(element + 2).min(self.edges.len() - 1);
        let (first, own) = (elements.start * degree, element * degree);
        let mut weights = vec![[0.0; 2]; elements.len() * degree + 1];
        // The share of each node's second derivative. That of a wall is extrapolated from the others.
        let free: Vec<usize> = (0..=degree).filter(|j| self.free().contains(&(own + j))).collect();
        let mut shares = vec![0.0; weights.len()];
        let inner: Vec<(f64, f64)> = free.iter().map(|&j| self.rule[j]).collect();
        for (j, [share, _]) in free.iter().zip(lagrange(&inner, at)) {
            shares[own + j - first] = share / self.masses[own + j];
        }
        for (start, length) in elements.map(|e| (e * degree - first, self.edges[e + 1] - self.edges[e])) {
            for (slopes, (_, weight)) in self.slopes.iter().zip(&self.rule) {
                let flux = weight / length * slopes.iter().zip(&shares[start..]).map(|(a, b)| a * b).sum::<f64>();
                weights[start..].iter_mut().zip(slopes).for_each(|(both, slope)| both[1] -= flux * slope);
            }
        }
        weights[own - first..].iter_mut().zip(lagrange(&self.rule, at)).for_each(|(both, [value, _])| both[0] = value);
        Stencil { first, weights }
    }

    /// Interpolates linearly between two nodes, both their values and their centred differences.
    fn centred_stencil(&self, element: usize, at: f64) -> Stencil {
        let (first, last) = (element.saturating_sub(1), (element + 2).min(self.size() - 1));
        let mut weights = vec![[0.0; 2]; last - first + 1];
        for (node, share) in [(element, 1.0 - at), (element + 1, at)] {
            let (before, after) = (node.saturating_sub(1), (node + 1).min(last));
            weights[node - first][0] = share;
            weights[after - first][1] += share / (self.nodes[after] - self.nodes[before]);
            weights[before - first][1] -= share / (self.nodes[after] - self.nodes[before]);
        }
        Stencil { first, weights }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn modes_are_sines_and_a_mirrored_axis_keeps_the_even_ones() {
        for (edges, mirrored, second) in [(vec![-1.0, -0.3, 0.2, 1.0], false, 2.0), (vec![0.0, 0.4, 1.0], true, 3.0)] {
            let axis = Axis::new(edges, 10, mirrored);
            let (values, _) = axis.modes(&vec![7.0; axis.size()]).unwrap();
            assert!(
                (values[0].sqrt() - PI / 2.0).abs() < 1e-10 && (values[1].sqrt() - second * PI / 2.0).abs() < 1e-10
            );
        }
    }
}
