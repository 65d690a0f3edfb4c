//! Any size, rate or time is refused or parsed, and then prints.
#![no_main]

use sim::units::{Rate, Size, Time};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let _ = text.parse::<Size>().map(|size| size.to_string());
    if let Ok(rate) = text.parse::<Rate>() {
        assert!(rate.bytes_per_second() > 0.0 && rate.bytes_per_second().is_finite(), "{rate}");
    }
    if let Ok(time) = text.parse::<Time>() {
        assert!(time <= Time::MAX && !time.to_string().is_empty());
    }
});
