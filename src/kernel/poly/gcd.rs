//! Greatest common divisors, by primitive remainder sequences.

use super::Polynomial;

impl Polynomial {
    /// The gcd over Z, with a positive leading coefficient.
    pub fn gcd(&self, other: &Self) -> Self {
        let n = self.variable_count();
        if self.is_zero() || other.is_zero() {
            return (self + other).with_positive_sign();
        }
        if self.is_constant() || other.is_constant() {
            return Self::constant(n, self.content_with(&other.content()));
        }
        let x = (0..n).find(|&x| self.degree(x) > 0).unwrap_or(0);
        let content = |p: &Self| p.coefficients_in(x).values().fold(Self::zero(n), |g, c| g.gcd(c));
        let primitive = |p: &Self| p.divide(&content(p)).unwrap_or_else(|| p.clone());
        let (mut a, mut b) = (primitive(self), primitive(other));
        while !b.is_zero() {
            while !a.is_zero() && a.degree(x) >= b.degree(x) {
                let shift = &Self::variable(n, x).pow(a.degree(x) - b.degree(x)) * &a.leading_coefficient_in(x);
                a = &(&a * &b.leading_coefficient_in(x)) - &(&b * &shift);
            }
            (a, b) = (b, primitive(&a));
        }
        (&a * &content(self).gcd(&content(other))).with_positive_sign()
    }

    /// The gcd g, then self / g and other / g. One of the two must not be zero.
    pub fn gcd_and_cofactors(&self, other: &Self) -> (Self, Self, Self) {
        let gcd = self.gcd(other);
        let (left, right) = (self.divide_exactly(&gcd), other.divide_exactly(&gcd));
        (gcd, left, right)
    }

    pub fn lcm(&self, other: &Self) -> Self {
        if self.is_zero() { self.clone() } else { (&self.gcd_and_cofactors(other).1 * other).with_positive_sign() }
    }
}
