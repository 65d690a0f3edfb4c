//! Any bytes are refused or read as a trace whose events are in order and alternate.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some((&options, file)) = bytes.split_first_chunk() {
        sim::fuzzing::trace(u16::from_le_bytes(options), file);
    }
});
