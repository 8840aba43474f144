//! Runs of Bessel functions of a real argument, from the order 0 to `last`.

use oseen_numerics::Complex64;

/// Values in proportion to `J_(n + shift)(x)`, by the downward recurrence, up to an order where they have died out.
fn downward(x: f64, last: usize, shift: f64) -> Vec<f64> {
    let top = last.max(x as usize) + (10.0 * x.cbrt()) as usize + 16;
    let mut values = vec![0.0; top + 2];
    values[top] = 1e-100;
    for n in (1..=top).rev() {
        values[n - 1] = 2.0 * (n as f64 + shift) / x * values[n] - values[n + 1];
        if values[n - 1].abs() > 1e100 {
            values[n - 1..].iter_mut().for_each(|value| *value *= 1e-200);
        }
    }
    values
}

/// Below this argument only the order 0 counts.
const NEGLIGIBLE: f64 = 1e-40;

fn at_zero(last: usize) -> Vec<f64> {
    (0..=last).map(|n| f64::from(n == 0)).collect()
}

/// `J_n(x)`, scaled by `J_0 + 2 J_2 + 2 J_4 + ... = 1`.
pub fn cylindrical(x: f64, last: usize) -> Vec<f64> {
    if x < NEGLIGIBLE {
        return at_zero(last);
    }
    let values = downward(x, last, 0.0);
    let sum = 2.0 * values.iter().step_by(2).sum::<f64>() - values[0];
    values[..=last].iter().map(|value| value / sum).collect()
}

/// `j_n(x)`. The upward recurrence is stable below the order x. The downward one is scaled by the larger of `j_0` and `j_1`.
pub fn spherical(x: f64, last: usize) -> Vec<f64> {
    if x < NEGLIGIBLE {
        return at_zero(last);
    }
    if x > last as f64 + 1.0 {
        let (mut below, mut value) = (x.cos() / x, x.sin() / x);
        let next = |n: usize| {
            (below, value) = (value, (2 * n + 1) as f64 / x * value - below);
            below
        };
        return (0..=last).map(next).collect();
    }
    let (values, first) = (downward(x, last, 0.5), x.sin() / x);
    let scale = if values[0].abs() > values[1].abs() { first / values[0] } else { (first - x.cos()) / x / values[1] };
    values[..=last].iter().map(|value| value * scale).collect()
}

/// `h_n(x)` of the first kind.
pub fn hankel(x: f64, last: usize) -> Vec<Complex64> {
    let (mut below, mut neumann) = (x.sin() / x, -x.cos() / x);
    let next = |(n, regular): (usize, f64)| {
        let value = Complex64::new(regular, neumann);
        (below, neumann) = (neumann, (2 * n + 1) as f64 / x * neumann - below);
        value
    };
    spherical(x, last).into_iter().enumerate().map(next).collect()
}

/// `exp(x) K_0(x)` and `exp(x) K_1(x)`: the integrals of `exp(x - x cosh t) cosh(n t)` over `t > 0`, by the trapezoidal rule.
fn scaled_modified(x: f64) -> [f64; 2] {
    let (step, mut sums) = (0.2 / (1.0 + x / 4.0).sqrt(), [0.5; 2]);
    for index in 1..=((1.0 + 45.0 / x).acosh() / step) as usize + 1 {
        let cosh = (step * index as f64).cosh();
        let term = (x - x * cosh).exp();
        sums = [sums[0] + term, sums[1] + term * cosh];
    }
    sums.map(|sum| sum * step)
}

/// The coefficients of `(x^2 / 4)^n` in `I_0`, in `2 I_1 / x`, and in the part of `K_0` that has no logarithm.
const SERIES: [[f64; 3]; 19] = {
    let (mut terms, mut n) = ([[1.0, 1.0, 0.0]; 19], 1);
    while n < terms.len() {
        let (own, order) = (terms[n - 1][0] / (n * n) as f64, n as f64);
        terms[n] = [own, own / (order + 1.0), terms[n - 1][2] / (n * n) as f64 + own / order];
        n += 1;
    }
    terms
};

/// `K_0(x)` and `K_1(x)`. For a small argument, the power series of `K_0` and the Wronskian `I_0 K_1 + I_1 K_0 = 1 / x`.
pub fn modified_pair(x: f64) -> [f64; 2] {
    const EULER: f64 = 0.577_215_664_901_532_9;
    if x > 4.0 {
        return scaled_modified(x).map(|value| value * (-x).exp());
    }
    let (square, terms) = (x * x / 4.0, &SERIES[..(7.0 + 3.0 * x) as usize]);
    let [i0, i1, rest] = terms.iter().rev().fold([0.0; 3], |sums, term| [0, 1, 2].map(|i| sums[i] * square + term[i]));
    let k0 = rest - ((x / 2.0).ln() + EULER) * i0;
    [k0, (x.recip() - i1 * x / 2.0 * k0) / i0]
}

/// `ln K_n(x)`, by the upward recurrence. The function itself would overflow at high orders.
pub fn log_modified_k(x: f64, last: usize) -> Vec<f64> {
    let [first, second] = scaled_modified(x);
    let (mut logarithms, mut ratio) = (vec![first.ln() - x], second / first);
    for n in 1..=last {
        logarithms.push(logarithms[n - 1] + ratio.ln());
        ratio = ratio.recip() + 2.0 * n as f64 / x;
    }
    logarithms
}

/// `ln I_n(x)`. The downward recurrence gives the ratios, and `I_0 + 2 I_1 + 2 I_2 + ... = exp(x)` the first value.
pub fn log_modified_i(x: f64, last: usize) -> Vec<f64> {
    let (x, top) = (x.max(NEGLIGIBLE), last + 16 + (9.0 * x.sqrt()) as usize);
    let (mut ratios, mut sum) = (vec![0.0; top + 2], 0.0);
    for n in (1..=top).rev() {
        ratios[n] = (2.0 * n as f64 / x + ratios[n + 1]).recip();
        sum = ratios[n] * (1.0 + sum);
    }
    let mut logarithms = vec![x - (1.0 + 2.0 * sum).ln()];
    (1..=last).for_each(|n| logarithms.push(logarithms[n - 1] + ratios[n].ln()));
    logarithms
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn they_have_the_tabulated_values() {
        let pairs = [
            (cylindrical(1.0, 2)[2], 0.114_903_484_931_900_5),
            (cylindrical(100.0, 0)[0], 0.019_985_850_304_223_122),
            (spherical(std::f64::consts::PI, 1)[1], std::f64::consts::FRAC_1_PI),
            (spherical(std::f64::consts::PI, 9)[1], std::f64::consts::FRAC_1_PI),
            (spherical(1e12, 30)[0], 1e12f64.sin() / 1e12),
            (spherical(1e-9, 2)[2], 1e-18 / 15.0),
            (hankel(1.0, 2)[2].im, -3.0 * 1f64.sin() - 2.0 * 1f64.cos()),
            (log_modified_k(1.0, 2)[2].exp(), 1.624_838_898_635_177_4),
            (log_modified_i(1.0, 0)[0].exp(), 1.266_065_877_752_008_4),
            (modified_pair(1.0)[1], 0.601_907_230_197_234_6),
            (modified_pair(10.0)[0], 1.778_006_231_616_765e-5),
        ];
        for (found, exact) in pairs {
            assert!((found / exact - 1.0).abs() < 1e-13, "{found} for {exact}");
        }
    }

    #[test]
    fn the_modified_ones_have_their_wronskian() {
        for (n, x) in [0, 1, 7, 300].into_iter().flat_map(|n| [1e-4, 0.3, 9.0, 900.0].map(|x| (n, x))) {
            let (i, k) = (log_modified_i(x, n + 1), log_modified_k(x, n + 1));
            assert!((((i[n] + k[n + 1]).exp() + (i[n + 1] + k[n]).exp()) * x - 1.0).abs() < 1e-10, "order {n} at {x}");
        }
    }
}
