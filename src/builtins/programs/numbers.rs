//! Rational numbers.

use dmod_kernel::control::checkpoint;

use crate::builtins::numerics::balls::{absolute_value, floor_of};
use crate::builtins::prelude::*;
use crate::value::limits;

builtins!(
    /// abs(a)
    /// The absolute value of a number, a constant or a ball.
    ///     abs(-5/6)    # 5/6
    fn abs(call: &Call) -> Result<Value> {
        match call[0].value.as_number() {
            Some(number) => Ok(number.abs().into()),
            None => absolute_value(&call[0]),
        }
    }

    /// floor(a)
    /// The greatest integer that is at most a.
    ///     floor(-5/6)    # -1
    fn floor(call: &Call) -> Result<Value> {
        Ok(floor_of(&call[0], 1)?.into())
    }

    /// ceil(a)
    /// The least integer that is at least a.
    ///     ceil(7/6)    # 2
    fn ceil(call: &Call) -> Result<Value> {
        Ok((-&floor_of(&call[0], -1)?).into())
    }

    /// factorial(n)
    /// The product of the integers from 1 to n.
    ///     factorial(20)    # 2432902008176640000
    fn factorial(call: &Call) -> Result<Value> {
        let n = call[0].count()?;
        Ok(falling_product(&(n as i64).into(), n).into())
    }

    /// binomial(n, k)
    /// n*(n - 1)*…*(n - k + 1)/k!, for a number or an element n and an integer k; 0 for a negative
    /// k.
    ///     binomial(6, 3)    # 20
    ///     binomial(x, 2)    # 1/2*x^2 - 1/2*x
    fn binomial(call: &Call) -> Result<Value> {
        let n = call[0].element()?;
        let mut k = Rational::from(call[1].integer()?);
        if let Some(n) = n.as_number().filter(|n| n.is_integer() && !n.is_negative()) {
            k = k.clone().min(&n - &k);
        }

        if k.is_negative() {
            return Ok(Rational::ZERO.into());
        }
        let k = call[1].holding(k.into()).count()?;
        let divisor = falling_product(&(k as i64).into(), k);
        if let Some(n) = n.as_number() {
            return Ok((&falling_product(&n, k) / &divisor).into());
        }

        n.check_power(k as u32);
        let mut product = Element::number(n.ring(), divisor.inverse());
        for step in 0..k as i64 {
            let offset = Element::number(n.ring(), (-step).into());
            product = Element::sum([&*n, &offset].into_iter())?.multiply(&product)?;
        }
        Ok(product.into())
    }
);

/// top*(top - 1)*…, with `count` factors.
fn falling_product(top: &Rational, count: usize) -> Rational {
    checkpoint();
    // Such a product is zero, or about as long as count! at least.
    limits::check_bits(count as u64 * u64::from(count.max(4).ilog2() - 2));
    let product = match count {
        0 => Rational::ONE,
        1 => top.clone(),
        _ => {
            let half = count / 2;
            let middle = top - &(half as i64).into();
            &falling_product(top, half) * &falling_product(&middle, count - half)
        }
    };
    limits::check_bits(product.bits());
    product
}
