//! Integrals of smooth functions, by the rule of Gauss and Legendre.
//!
//! - **Needs:** a function that a polynomial of degree 23 follows closely over the whole interval.
//! - **Fails:** never. It gives no estimate of its error.
//! - **Cost:** 12 values of the function.

use std::f64::consts::PI;
use std::iter::Sum;
use std::ops::Mul;
use std::sync::LazyLock;

const ORDER: usize = 12;

/// The roots of Legendre's polynomial, moved to lie between 0 and 1, each with its weight.
static NODES: LazyLock<[[f64; 2]; ORDER]> = LazyLock::new(|| {
    let order = ORDER as f64;
    let value_and_slope = |x: f64| {
        let [lower, own] = (1..ORDER).fold([1.0, x], |[lower, own], degree| {
            let n = degree as f64;
            [own, ((2.0 * n + 1.0) * x * own - n * lower) / (n + 1.0)]
        });
        (own, order * (x * own - lower) / (x * x - 1.0))
    };
    std::array::from_fn(|i| {
        // The guess has three digits, and each of Newton's steps doubles them.
        let guess = (PI * (i as f64 + 0.75) / (order + 0.5)).cos();
        let root = (0..5).fold(guess, |x, _| {
            let (value, slope) = value_and_slope(x);
            x - value / slope
        });
        let (_, slope) = value_and_slope(root);
        [
            (1.0 - root) / 2.0,
            1.0 / ((1.0 - root * root) * slope * slope),
        ]
    })
});

/// The integral of a function from one value to another.
pub(super) fn integral<T>([from, to]: [f64; 2], function: impl Fn(f64) -> T) -> T
where
    T: Sum + Mul<f64, Output = T>,
{
    let term = |&[node, weight]: &[f64; 2]| function(from + (to - from) * node) * weight;
    NODES.iter().map(term).sum::<T>() * (to - from)
}
