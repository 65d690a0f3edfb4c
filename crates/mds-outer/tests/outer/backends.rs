//! The choice of back end.

use std::env;

use mds_outer::{Backend, Code, Decoder, Error};

const NAMES: [&str; 5] = ["portable", "avx2", "gfni-avx2", "gfni-avx512", "neon"];

#[test]
fn names_are_read_and_written_alike() {
    for name in NAMES {
        assert_eq!(name.parse::<Backend>().unwrap().to_string(), name);
    }
    let message = "sse9".parse::<Backend>().unwrap_err().to_string();
    assert!(message.starts_with("`sse9` is not a back end") && message.ends_with("portable"));
}

#[test]
fn exactly_the_available_ones_make_a_code() {
    for backend in NAMES.map(|name| name.parse().unwrap()) {
        let available = Backend::available();
        let expected = if available.contains(&backend) {
            Ok(backend)
        } else {
            Err(Error::UnavailableBackend { backend, available })
        };
        assert_eq!(Code::with_backend(7, 6, backend).map(|code| code.backend()), expected);
    }
}

#[test]
fn a_wide_code_does_not_claim_gfni() {
    for backend in Backend::available() {
        let expected = if backend.to_string().contains("gfni") { Backend::Avx2 } else { backend };
        assert_eq!(Code::with_backend(257, 6, backend).unwrap().backend(), expected);
    }
}

/// `scripts/test-kernels` sets `DRESS_BACKEND`, and says in `EXPECTED_BACKEND` what must come of it
/// on each emulated CPU.
#[test]
fn the_default_is_the_fastest_unless_one_is_forced() {
    let expected = env::var("EXPECTED_BACKEND")
        .or_else(|_| env::var("DRESS_BACKEND"))
        .unwrap_or_else(|_| Backend::available()[0].to_string());
    let chosen = Code::new(7, 6).map(|code| code.backend().to_string());
    assert_eq!(chosen.unwrap_or_else(|error| error.to_string()), expected);
}

/// Threads share codes and decoders.
const _: fn() = || {
    fn shareable<T: Clone + Send + Sync + 'static>() {}
    shareable::<(Code, Decoder, Error)>();
};
