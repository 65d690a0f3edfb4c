//! Any M packets determine the rest.

use mds_outer::Code;
use rand::RngCore;

use crate::support::*;

/// The stripe whose data is the identity matrix. If it decodes, so does every stripe, by linearity.
fn generator(code: &Code) -> Packets {
    let unit = |row| (0..code.m()).map(|column| u8::from(row == column)).collect();
    let mut stripe: Packets = (0..code.theta()).map(unit).collect();
    let (data, parity) = stripe.split_at_mut(code.m());
    code.encode(data, parity).unwrap();
    stripe
}

fn assert_every_subset_decodes(theta: usize, m: usize) {
    let code = Code::new(theta, m).unwrap();
    let stripe = generator(&code);
    for subset in (0..1_u32 << theta).filter(|subset| subset.count_ones() as usize == m) {
        let (have, lost): (Vec<_>, Vec<_>) = (0..theta).partition(|index| subset >> index & 1 == 1);
        assert_decodes(&code, &stripe, &have, &lost);
    }
}

#[test]
fn every_subset_of_every_shape_up_to_14_packets() {
    for theta in 1..=14 {
        (1..=theta).for_each(|m| assert_every_subset_decodes(theta, m));
    }
}

#[test]
fn every_subset_of_18_9() {
    assert_every_subset_decodes(18, 9);
}

#[test]
fn the_pattern_at_which_a_naive_vandermonde_matrix_is_singular() {
    let stripe = random_stripe(&mut rng(1), 18, 9, 257);
    for first_packet in [0, 1] {
        let lost = [1, 2, 3, 6, 8, 10, 11, 15, 17].map(|packet| packet - first_packet);
        let have: Vec<usize> = (0..18).filter(|index| !lost.contains(index)).collect();
        on_every_backend(18, 9).for_each(|code| assert_decodes(&code, &stripe, &have, &lost));
    }
}

/// A shorter code is this one with parity packets left out, so these stand for all θ.
#[test]
fn a_random_subset_for_every_m_at_256_packets() {
    let rng = &mut rng(2);
    for m in 1..=256 {
        let code = Code::new(256, m).unwrap();
        let mut stripe = vec![vec![0; 8]; 256];
        let (data, parity) = stripe.split_at_mut(m);
        data.iter_mut().for_each(|packet| rng.fill_bytes(packet));
        code.encode(data, parity).unwrap();
        assert_decodes(&code, &stripe, &some_packets(rng, 256, m), &some_packets(rng, 256, 256));
    }
}
