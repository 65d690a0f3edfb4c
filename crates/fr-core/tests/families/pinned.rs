//! A name means the same placement in every release, so that stored data stays readable.
//!
//! Never change a fingerprint here: give a better construction a new name instead.

use fr_core::Placement;
use fr_core::families::FAMILIES;

use crate::oracle::build;

/// At least one name for each family, and one for each way that a family has of building.
const FINGERPRINTS: &[(&str, u64)] = &[
    ("fano", 0xffe9_dd25_20f8_191f),
    ("complete:n=7", 0xea0d_736f_1aa6_1a0b),
    ("regular:n=6,d=3", 0x347c_01aa_8a81_0779),
    ("regular:n=14,d=9", 0x8ced_e3c5_7080_606b),
    ("regular:n=24,d=8", 0xbfca_31c0_1a73_7127),
    ("regular:n=27,d=8", 0x418a_fbfe_9d3e_5011),
    ("regular:n=21,d=8", 0x82b3_8cd6_c9df_6117),
    ("regular:n=40,d=3", 0xfd40_face_6d64_8085),
    ("regular:n=98,d=7", 0x3070_3e60_f86a_8c23),
    ("regular:n=20,d=3,seed=1", 0x6ac4_e122_8dc3_3c27),
    ("regular:n=20,d=15,seed=18446744073709551615", 0xfa15_b48e_5792_221d),
    ("grid:s=4", 0x526b_5e03_402a_f69b),
    ("turan:n=11,r=3", 0x671c_be48_35b5_9053),
    ("cage:d=3,g=5", 0x435e_f26f_a3ec_79dd),
    ("cage:d=3,g=7", 0xdf71_2feb_d135_826b),
    ("cage:d=3,g=8", 0xecba_a731_2041_41d3),
    ("cage:d=3,g=10", 0x95ab_f187_bc5f_b49b),
    ("cage:d=3,g=11", 0xda16_2620_8510_67cd),
    ("cage:d=4,g=5", 0x65f6_a0d3_bb85_e0b3),
    ("cage:d=7,g=5", 0x65f6_fdc2_a67f_349d),
    ("girth:d=4,g=7", 0x47a9_7efc_fbf4_49eb),
    ("girth:d=2,g=5,rho=3", 0x6e11_0c37_57d8_b3b7),
    ("girth:d=3,g=5,rho=3", 0x9fa6_3b9b_bd3b_0a18),
    ("girth:d=4,g=4,rho=3", 0x0ddd_ff56_56be_eb24),
    ("girth:d=5,g=3,rho=4", 0xe4fb_17d5_cd16_687d),
    ("steiner:v=13,block=3", 0x2402_dae8_a23b_54f5),
    ("steiner:v=15,block=3", 0x26dd_ba9d_f1ad_37bf),
    ("steiner:v=25,block=4", 0x1fd9_7054_7171_525f),
    ("steiner:v=28,block=4", 0x0797_b860_5661_a73f),
    ("steiner:v=40,block=4", 0x9b5c_ce2f_c715_e11d),
    ("steiner:v=49,block=4", 0x88cf_fbc6_b645_5275),
    ("steiner:v=52,block=4", 0x462a_4beb_301f_c514),
    ("steiner:v=64,block=4", 0x3f01_9362_d0d6_1edf),
    ("steiner:v=88,block=4", 0x4874_c1b3_eb65_3fcd),
    ("transpose:n=45,rho=5", 0x5f86_8866_dbfb_1577),
    ("transpose:n=61,rho=5", 0x83e2_f485_ec87_07f1),
    ("transpose:n=101,rho=5", 0xa638_fa77_26c1_6294),
    ("transpose:n=105,rho=5", 0x57be_ba62_5eb4_aa93),
    ("transpose:n=121,rho=5", 0xd78f_dbfd_9bae_a367),
    ("projective:q=8", 0x4d3a_1fd2_245f_188c),
    ("projective:q=9", 0x6e00_c06e_45f3_ed4d),
    ("affine:q=3,m=3", 0x09ba_65e9_9527_3065),
    ("affine:q=4,m=3,flat=1,classes=8", 0x4b0d_f09c_0f26_c717),
    ("affine:q=2,m=6,flat=3,classes=9", 0x193e_d7bc_6805_6df9),
    ("hadamard:q=27", 0x13ff_9166_4236_18d1),
    ("latin:s=6,classes=3", 0x2888_8d93_c148_20c8),
    ("latin:s=10,classes=4", 0x9902_4c14_6931_5a71),
    ("latin:s=14,classes=4", 0x2eac_4115_eab6_6da1),
    ("latin:s=12,classes=4", 0xa2af_5537_0e07_5689),
    ("latin:s=22,classes=4", 0x6da6_ac5e_12f2_9853),
    ("td:rho=3,alpha=4", 0x726d_493f_8d77_bd50),
    ("polygon:gon=4,q=3", 0xf50b_cb86_a0d7_2bc1),
    ("polygon:gon=6,q=3", 0xafe6_c508_7b7b_9263),
    ("polygon:gon=4,q=3,t=9", 0x031a_961b_8006_23c7),
    ("polygon:gon=4,q=6,t=4", 0xd1f3_eb56_1ff2_e7e7),
    ("polygon:gon=8,q=2,t=4", 0x5a13_124e_ff74_2857),
    ("modular:n=13,t=3,rho=3", 0x2d4d_0aa4_a534_d572),
    ("partial-regular:n=9,d=7", 0xcbdd_9691_a723_52e7),
    ("partial-regular:n=21,d=3", 0xa9eb_352b_f3f2_5ec9),
    ("ring:n=9,theta=31", 0xf2e7_1cb3_07dd_44cd),
    ("random:n=30,alpha=6,rho=4,seed=1", 0xae45_4636_5018_555d),
    ("rs:n=14", 0xf9c5_b8b0_94b9_2343),
    ("replication:n=3", 0x502a_8231_cefe_63d6),
];

/// FNV-1a of the placement as printed.
fn fingerprint(placement: &Placement) -> u64 {
    let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    placement.to_string().bytes().fold(0xcbf2_9ce4_8422_2325, step)
}

#[test]
fn names_keep_their_meaning() {
    let changed: Vec<String> = FINGERPRINTS
        .iter()
        .map(|&(name, pinned)| (name, pinned, fingerprint(&build(name))))
        .filter(|(_, pinned, found)| pinned != found)
        .map(|(name, _, found)| format!("{name} is now {found:#018x}"))
        .collect();
    assert!(changed.is_empty(), "{}", changed.join("\n"));
}

#[test]
fn every_family_is_pinned() {
    for family in FAMILIES.iter().map(|family| family.name()) {
        assert!(FINGERPRINTS.iter().any(|(name, _)| name.split(':').next() == Some(family)));
    }
}
