//! Arithmetic in GF(2^8), modulo x^8 + x^4 + x^3 + x^2 + 1. Addition and subtraction are both XOR.
//!
//! ```
//! use mds_outer::field::{PRIMITIVE, inverse, mul, power};
//!
//! assert_eq!(mul(7, inverse(7)), 1);
//! assert_eq!(power(PRIMITIVE, 8), 0x1d);
//! ```

/// The number of elements, and so the most packets that a Reed–Solomon code over them can have.
pub const ORDER: usize = 256;

/// The element x, whose powers are all the nonzero elements.
pub const PRIMITIVE: u8 = 2;

/// The number of nonzero elements: logarithms are taken modulo this.
pub(crate) const PERIOD: usize = ORDER - 1;

/// The product of two elements.
#[inline]
pub const fn mul(a: u8, b: u8) -> u8 {
    if a == 0 || b == 0 { 0 } else { EXP[log(a) + log(b)] }
}

/// The element whose product with `a` is 1.
///
/// # Panics
///
/// If `a` is 0.
#[inline]
pub const fn inverse(a: u8) -> u8 {
    assert!(a != 0, "0 has no inverse");
    EXP[PERIOD - log(a)]
}

/// `base` to the power `exponent`, where 0 to the power 0 is 1.
pub const fn power(base: u8, exponent: usize) -> u8 {
    if base == 0 && exponent > 0 { 0 } else { EXP[log(base) * (exponent % PERIOD) % PERIOD] }
}

/// The logarithm of a nonzero element, to the base [`PRIMITIVE`].
#[inline]
const fn log(a: u8) -> usize {
    LOG_DIFFERENCE[0][a as usize] as usize
}

/// The powers of [`PRIMITIVE`]. The table repeats, so that a sum of three logarithms can index it
/// without being reduced modulo [`PERIOD`].
pub(crate) static EXP: [u8; 3 * ORDER] = {
    let mut powers = [1_u8; 3 * ORDER];
    let mut n = 1;
    while n < powers.len() {
        powers[n] = (powers[n - 1] << 1) ^ (0x1d * (powers[n - 1] >> 7));
        n += 1;
    }
    powers
};

/// `LOG_DIFFERENCE[a][b]` is the logarithm of a − b. Zero has no logarithm, and the entry for a = b
/// is 0, so that a sum of entries is the logarithm of a product with its zero factor left out.
pub(crate) static LOG_DIFFERENCE: [[u8; ORDER]; ORDER] = {
    let mut table = [[0; ORDER]; ORDER];
    let mut log = 0;
    while log < PERIOD {
        let mut a = 0;
        while a < ORDER {
            table[a][a ^ EXP[log] as usize] = log as u8;
            a += 1;
        }
        log += 1;
    }
    table
};
