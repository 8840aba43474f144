//! The error of a result, from how it changes with the order.
//!
//! If each change is `fall` times the one before, those still to come add up to `fall / (1 - fall)` times the latest.
//! [`Convergence::error_after`] is that sum after three successive orders, with a margin and with two lower bounds, since
//! a change may be small by chance. [`Convergence::error_before`] is far sharper, but needs the change to the next order.
//!
//! The constants were tuned on seeded random particles and patterns like those of `npm run bench -- estimate` and
//! `pattern-estimate`, so that the true error stayed below three quarters of the estimate, or 0.9 of the sharper one.

/// The most that the changes still to come are taken to be, over the latest.
const MOST_TAIL: f64 = 7.0;

/// Whether a mesh has surface modes of its own where eps or mu has this ratio across a surface. It does where the sign
/// changes with a modest contrast. With little loss to damp them, the absorption converges erratically.
pub fn is_erratic_contrast(ratio: oseen_numerics::Complex64) -> bool {
    (-10.0..-0.1).contains(&ratio.re) && (ratio.im / ratio.re).abs() < 0.015
}

/// How far the changes of one kind of problem can be trusted.
#[derive(Clone, Copy, PartialEq)]
pub struct Convergence {
    /// The factor on the sum of the geometric series.
    pub margin: f64,
    /// The error is at least these shares of the latest change, and of the one before.
    pub of_latest: f64,
    pub of_earlier: f64,
}

impl Convergence {
    /// The mesh gains layers toward every corner with each order, and the error falls about a hundredfold.
    pub const GRADED: Self = Self { margin: 1.5, of_latest: 0.2, of_earlier: 0.005 };
    /// The field is smooth in every cell, and the error falls about tenfold per order.
    pub const SMOOTH: Self = Self { margin: 2.0, of_latest: 0.5, of_earlier: 0.02 };
    /// The same with waves that the cells barely resolve. An order may then gain much by chance, and the next nothing.
    pub const OSCILLATING: Self = Self { of_earlier: 0.04, ..Self::SMOOTH };
    /// The field has a weak singularity, as at the edge of a dielectric.
    pub const DIELECTRIC_EDGE: Self = Self { margin: 1.5, of_latest: 0.8, of_earlier: 0.03 };
    /// A part of the error that falls slowly may lie hidden under one that falls fast, as in a thin coat of metal.
    pub const MIXED: Self = Self { margin: 3.0, of_latest: 1.0, of_earlier: 0.05 };
    /// At the sharp edge of a metal the error falls only as a power of the order.
    pub const METAL_EDGE: Self = Self { of_earlier: 0.1, ..Self::MIXED };
    /// The same, where the mesh is graded too little to follow the field there.
    pub const ALGEBRAIC: Self = Self { of_earlier: 0.3, ..Self::MIXED };
    /// At a conductor's edge that the mesh is not graded toward at all, it falls as the order to the power -4/3.
    pub const UNGRADED: Self = Self { margin: 4.0, ..Self::MIXED };
    /// The mesh has resonances of its own, which move with each order.
    pub const ERRATIC: Self = Self { margin: 3.0, of_latest: 4.0, of_earlier: 1.0 };

    /// The more cautious of the two.
    pub fn at_least(self, other: Self) -> Self {
        if self.of_earlier < other.of_earlier { other } else { self }
    }

    /// The error that is left after two changes between successive orders.
    pub fn error_after(self, earlier: f64, latest: f64) -> f64 {
        let tail = if latest < earlier { self.margin * latest / (earlier - latest) } else { MOST_TAIL };
        let error = latest * tail.min(MOST_TAIL).max(self.of_latest);
        // `max` would drop a NaN.
        if error < earlier * self.of_earlier { earlier * self.of_earlier } else { error }
    }

    /// The error of a result that the `next` order changes by so much. The `earlier` change is that which led to it.
    pub fn error_before(self, earlier: Option<f64>, next: f64) -> f64 {
        // Less is known of the fall here, so every kind of problem gets the margin of a weak singularity.
        let tail = Self { margin: 3.0, of_latest: 1.8, ..self };
        next + earlier.map_or(tail.of_latest * next, |earlier| tail.error_after(earlier, next))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_covers_a_geometric_error_without_much_waste() {
        for fall in [0.05, 0.1, 0.3, 0.6, 0.8] {
            let [first, second, third] = [1.0, fall, fall * fall];
            let share = third / Convergence::SMOOTH.error_after(first - second, second - third);
            assert!((0.1..=0.6).contains(&share), "{share} for a fall of {fall}");
        }
    }

    #[test]
    fn it_covers_an_error_that_falls_as_a_power_of_the_order() {
        for (power, order) in [2, 3, 4].into_iter().flat_map(|power| (3..=10).map(move |order| (power, order))) {
            let [first, second, third] = [2, 1, 0].map(|back| f64::from(order - back).powi(-power));
            assert!(Convergence::ALGEBRAIC.error_after(first - second, second - third) > third);
            assert!(
                (0.2..1.0).contains(&(second / Convergence::SMOOTH.error_before(Some(first - second), second - third)))
            );
        }
    }

    #[test]
    fn it_covers_the_error_at_an_ungraded_edge() {
        for order in 3..=9 {
            let [first, second, third] = [2, 1, 0].map(|back| f64::from(order - back).powf(-4.0 / 3.0));
            assert!(Convergence::UNGRADED.error_after(first - second, second - third) > third);
        }
    }

    #[test]
    fn a_change_that_vanishes_by_chance_does_not_hide_the_one_before() {
        assert_eq!(Convergence::MIXED.error_after(1.0, 0.0), 0.05);
        assert_eq!(Convergence::MIXED.error_after(0.0, 0.0), 0.0);
        assert!(Convergence::MIXED.error_after(1.0, f64::NAN).is_nan());
    }
}
