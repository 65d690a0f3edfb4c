//! The finite field GF(p^e).
//!
//! An element is a number below q whose digits in base p are the coefficients of a polynomial, so
//! for a prime q the arithmetic is that of the integers mod q. The modulus is the first primitive
//! polynomial in the same numbering.

use crate::families::refusal::Refusal;

/// The primes that divide `number`, each with its exponent, in rising order.
pub(super) fn factors(mut number: usize) -> Vec<(usize, u32)> {
    let mut factors = Vec::new();
    let mut prime = 2;
    while number > 1 {
        if prime * prime > number {
            prime = number;
        }
        let mut exponent = 0;
        while number.is_multiple_of(prime) {
            number /= prime;
            exponent += 1;
        }
        if exponent > 0 {
            factors.push((prime, exponent));
        }
        prime += 1;
    }
    factors
}

pub(super) fn is_prime_power(number: usize) -> bool {
    factors(number).len() == 1
}

/// Refuses an order for which there is no finite field.
pub(super) fn require_field(q: usize) -> Result<(), Refusal> {
    if is_prime_power(q) {
        return Ok(());
    }
    Err(Refusal::not_known("q", format!("{q} is not a prime power")))
}

/// The `count` lowest digits of `number` in this base, the most significant first.
pub(super) fn digits(mut number: usize, base: usize, count: usize) -> Vec<usize> {
    let mut digits = vec![0; count];
    for digit in digits.iter_mut().rev() {
        (number, *digit) = (number / base, number % base);
    }
    digits
}

/// The number with these [`digits`].
pub(super) fn from_digits(digits: impl IntoIterator<Item = usize>, base: usize) -> usize {
    digits.into_iter().fold(0, |number, digit| number * base + digit)
}

pub(super) struct Field {
    characteristic: usize,
    /// The powers of a primitive element g, twice over so that sums of logarithms need no reducing.
    powers: Vec<usize>,
    logarithms: Vec<usize>,
    /// 1 + gⁱ, twice over too. It turns addition into multiplication: a + b = a(1 + b/a).
    successors: Vec<usize>,
}

impl Field {
    /// # Panics
    /// If `q` is no prime power.
    pub(super) fn new(q: usize) -> Self {
        let [(p, e)] = factors(q)[..] else { panic!("no field has {q} elements") };
        let powers = (1..q)
            .find_map(|reduction| powers_of_x(p, e as usize, reduction))
            .expect("every finite field has a primitive polynomial");
        let mut logarithms = vec![0; q];
        for (logarithm, &power) in powers.iter().enumerate() {
            logarithms[power] = logarithm;
        }
        let powers = powers.repeat(2);
        let successors = powers.iter().map(|&a| a - a % p + (a + 1) % p).collect();
        Self { characteristic: p, powers, logarithms, successors }
    }

    pub(super) fn order(&self) -> usize {
        self.logarithms.len()
    }

    /// The sum of `count` ones.
    fn integer(&self, count: isize) -> usize {
        count.rem_euclid(self.characteristic as isize) as usize
    }

    /// A primitive element to this power.
    pub(super) fn primitive_power(&self, exponent: usize) -> usize {
        self.powers[exponent % (self.order() - 1)]
    }

    pub(super) fn add(&self, a: usize, b: usize) -> usize {
        if a == 0 || b == 0 {
            return a + b;
        }
        let quotient = self.logarithms[b] + (self.order() - 1) - self.logarithms[a];
        self.mul(a, self.successors[quotient])
    }

    pub(super) fn sub(&self, a: usize, b: usize) -> usize {
        self.add(a, self.mul(self.characteristic - 1, b))
    }

    pub(super) fn mul(&self, a: usize, b: usize) -> usize {
        if a == 0 || b == 0 { 0 } else { self.powers[self.logarithms[a] + self.logarithms[b]] }
    }

    pub(super) fn pow(&self, a: usize, exponent: usize) -> usize {
        (0..exponent).fold(1, |power, _| self.mul(power, a))
    }

    /// The inverse of an element other than 0.
    pub(super) fn inverse(&self, a: usize) -> usize {
        self.powers[self.order() - 1 - self.logarithms[a]]
    }

    /// The sum of these terms, each a whole coefficient times a product of elements.
    pub(super) fn polynomial(&self, terms: &[(isize, &[usize])]) -> usize {
        terms.iter().fold(0, |sum, &(coefficient, factors)| {
            self.add(sum, factors.iter().fold(self.integer(coefficient), |a, &b| self.mul(a, b)))
        })
    }
}

/// 1, x, x², … where xᵉ is the polynomial numbered `reduction`, if they are all of GF(pᵉ) but 0.
fn powers_of_x(p: usize, e: usize, reduction: usize) -> Option<Vec<usize>> {
    let units = p.pow(e as u32) - 1;
    let reduction = digits(reduction, p, e);
    let mut coefficients = digits(1, p, e);
    let mut powers = vec![1];
    loop {
        let overflow = std::mem::take(&mut coefficients[0]);
        coefficients.rotate_left(1);
        for (coefficient, term) in coefficients.iter_mut().zip(&reduction) {
            *coefficient = (*coefficient + overflow * term) % p;
        }
        let power = from_digits(coefficients.iter().copied(), p);
        if power == 1 || powers.len() == units {
            return (power == 1 && powers.len() == units).then_some(powers);
        }
        powers.push(power);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_field_axioms_hold() {
        for q in (2..=32).filter(|&q| is_prime_power(q)) {
            let f = Field::new(q);
            for (a, b) in (0..q * q).map(|pair| (pair / q, pair % q)) {
                assert_eq!((f.add(a, b), f.mul(a, b)), (f.add(b, a), f.mul(b, a)));
                assert_eq!((f.sub(f.add(a, b), b), f.mul(a, 1)), (a, a));
                assert!(a == 0 || f.mul(a, f.inverse(a)) == 1);
                for c in 0..q {
                    assert_eq!(f.add(f.add(a, b), c), f.add(a, f.add(b, c)));
                    assert_eq!(f.mul(f.mul(a, b), c), f.mul(a, f.mul(b, c)));
                    assert_eq!(f.mul(a, f.add(b, c)), f.add(f.mul(a, b), f.mul(a, c)));
                }
            }
        }
    }

    #[test]
    fn a_prime_field_is_the_integers_mod_p() {
        let f = Field::new(13);
        for (a, b) in (0..13 * 13).map(|pair| (pair / 13, pair % 13)) {
            assert_eq!((f.add(a, b), f.mul(a, b)), ((a + b) % 13, a * b % 13));
        }
    }
}
