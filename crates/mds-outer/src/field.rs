//! GF(2^8) as `reed-solomon-erasure` builds it, in tables made at compile time.

/// The number of elements, and so the most packets that a code over this field can have.
pub(crate) const ORDER: usize = 256;

/// The number of nonzero elements: logarithms are taken modulo this.
pub(crate) const PERIOD: usize = ORDER - 1;

/// Multiplies modulo x^8 + x^4 + x^3 + x^2 + 1.
pub(crate) const fn mul(mut a: u8, mut b: u8) -> u8 {
    let mut product = 0;
    while b != 0 {
        product ^= a * (b & 1);
        a = (a << 1) ^ (0x1d * (a >> 7));
        b >>= 1;
    }
    product
}

/// The powers of x, over enough periods that a sum of three logarithms needs no reduction.
pub(crate) static EXP: [u8; 3 * ORDER] = {
    let mut powers = [1; 3 * ORDER];
    let mut n = 1;
    while n < powers.len() {
        powers[n] = mul(powers[n - 1], 2);
        n += 1;
    }
    powers
};

/// `LOG_DIFFERENCE[a][b]` is the logarithm of a − b, and 0 where a = b, so that a sum of such
/// entries is the logarithm of a product with its zero factor left out.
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
