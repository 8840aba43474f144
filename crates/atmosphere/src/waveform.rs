//! A current that is linear between given times, and the exact response of a decaying mode to it.

use serde::Deserialize;

/// Constant before the first time and after the last. The times never fall; a repeated one makes a jump.
#[oseen_numerics::wire]
#[derive(Clone, Debug, Deserialize)]
pub struct Waveform {
    pub times: Vec<f64>,
    pub values: Vec<f64>,
    /// The charge that is delivered at time 0, in C. A waveform that has one has no other current.
    pub impulse: f64,
}

impl Waveform {
    pub fn constant(value: f64) -> Self {
        Self { times: vec![0.0], values: vec![value], impulse: 0.0 }
    }

    pub fn is_impulse(&self) -> bool {
        self.impulse != 0.0
    }

    /// The first of the values that are largest in size.
    pub fn peak(&self) -> f64 {
        self.values.iter().fold(0.0, |peak, &value| if value.abs() > peak.abs() { value } else { peak })
    }

    /// This over [`Self::normalised`].
    pub fn scale(&self) -> f64 {
        self.impulse + self.peak()
    }

    /// The same course with a peak or an impulse of 1.
    pub fn normalised(&self) -> Self {
        if self.is_impulse() {
            return Self { impulse: 1.0, ..Self::constant(0.0) };
        }
        if self.values.iter().all(|&value| value == self.values[0]) {
            return Self::constant(1.0);
        }
        let peak = self.peak();
        Self { values: self.values.iter().map(|value| value / peak).collect(), ..self.clone() }
    }

    pub fn resembles(&self, other: &Self) -> bool {
        (&self.times, self.impulse) == (&other.times, other.impulse)
            && self.values.iter().zip(&other.values).all(|(a, b)| (a - b).abs() < 1e-14)
    }

    /// How many of the given times lie before `time`.
    fn passed(&self, time: f64) -> usize {
        self.times.partition_point(|&given| given < time)
    }

    /// The value just before `time`.
    pub fn at(&self, time: f64) -> f64 {
        let next = self.passed(time);
        if next == 0 || next == self.times.len() {
            return self.values[next.saturating_sub(1)];
        }
        let share = (time - self.times[next - 1]) / (self.times[next] - self.times[next - 1]);
        self.values[next - 1] + share * (self.values[next] - self.values[next - 1])
    }

    /// The integral of `I(s) exp(-rate (time - s))` from 0 to `time`.
    pub fn response(&self, rate: f64, time: f64) -> f64 {
        if self.is_impulse() {
            return self.impulse * (-rate * time).exp();
        }
        let (mut end, mut late, mut decay, mut sum) = (time, self.at(time), 1.0, 0.0);
        let corners = self.times.iter().copied().zip(self.values.iter().copied()).take(self.passed(time));
        for (start, early) in corners.rev().chain([(0.0, self.values[0])]) {
            let x = rate * (end - start);
            if end > start {
                // The integrals of exp(-x u) and of u exp(-x u) over (0, 1).
                let lost = -(-x).exp_m1();
                let flat = if x < 1e-12 { 1.0 } else { lost / x };
                let sloped =
                    if x < 1e-3 { 0.5 - x * (1.0 / 3.0 - x * (0.125 - x / 30.0)) } else { (flat - 1.0 + lost) / x };
                sum += decay * (end - start) * (late * flat - (late - early) * sloped);
                decay *= 1.0 - lost;
            }
            if decay < 1e-17 {
                break;
            }
            (end, late) = (start, early);
        }
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_response_is_the_convolution() {
        let current = Waveform { times: vec![1.0, 3.0, 3.0, 4.0], values: vec![2.0, -1.0, 0.5, 1.0], impulse: 0.0 };
        for (rate, time) in [(0.0, 5.0), (1e-4, 2.5), (0.7, 0.5), (0.7, 3.0), (2.0, 3.5), (30.0, 10.0)] {
            let step = 2e-5;
            let midpoints = (0..(time / step + 0.5) as usize).map(|index| (index as f64 + 0.5) * step);
            let plain: f64 = midpoints.map(|s| step * current.at(s) * (-rate * (time - s)).exp()).sum();
            assert!((current.response(rate, time) - plain).abs() < 1e-8, "rate {rate}, time {time}");
        }
    }
}
