//! Any code name is refused or parsed, and one with small parameters is refused or built.
#![no_main]

use fr_core::families::CodeName;
use fr_core::formats::read;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(name) = text.parse::<CodeName>() else { return };
    // Middling parameters are within the limits, but would take up all of the fuzzer's time.
    let mut numbers = text.split(|c: char| !c.is_ascii_digit()).flat_map(str::parse::<u64>);
    if numbers.all(|number| !(6..1_000_000).contains(&number)) {
        let _ = name.build_with(|reading, _| read("1 2 3", reading).map(|read| read.placement));
    }
});
