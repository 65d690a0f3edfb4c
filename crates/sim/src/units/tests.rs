use std::fmt;
use std::str::FromStr;

use super::*;
use crate::Error;

fn refusal<T: FromStr<Err = Error> + fmt::Debug>(text: &str) -> String {
    text.parse::<T>().unwrap_err().cause().to_owned()
}

#[test]
fn sizes_are_read_as_people_type_them() {
    let cases = [
        ("16KiB", 16_384),
        (" 16 kib ", 16_384),
        ("1.5 kB", 1500),
        ("2EB", 2_000_000_000_000_000_000),
        ("1e3 B", 1000),
        ("7", 7),
    ];
    for (text, bytes) in cases {
        assert_eq!(text.parse(), Ok(Size(bytes)), "{text}");
    }
}

#[test]
fn doubtful_quantities_are_refused() {
    assert!(refusal::<Size>("5 Mb").contains("bits or bytes"));
    assert!(refusal::<Size>("900 EiB").contains("past the limit"));
    assert!(refusal::<Size>("1,5 MB").contains("cannot read `1,5`"));
    assert!(refusal::<Size>("-1 MB").contains("cannot read `-1`"));
    assert!(refusal::<Rate>("1000").contains("no unit"));
    assert!(refusal::<Rate>("1 GB").contains("not a rate"));
    assert!(refusal::<Rate>("0 MB/s").contains("out of range"));
    assert!(refusal::<Time>("5m").contains("minutes or months"));
    assert!(refusal::<Time>("1e99y").contains("past the limit"));
}

#[test]
fn bits_and_bytes_differ() {
    assert_eq!("8 Mbit/s".parse(), Ok(Rate(1e6)));
    assert_eq!("8 Mbps".parse(), Ok(Rate(1e6)));
    assert_eq!("8 MB/s".parse(), Ok(Rate(8e6)));
}

#[test]
fn exact_strings_come_back_to_the_nanosecond() {
    for nanos in [0, 1, 1500, SECOND, 90 * SECOND, 7 * YEAR, 1234 * YEAR + 1] {
        assert_eq!(Time(nanos).to_exact_string().parse(), Ok(Time(nanos)));
    }
}

#[test]
fn display_picks_a_readable_unit() {
    assert_eq!(Size(1 << 20).to_string(), "1 MiB");
    assert_eq!(Size(4_000_000_000_000).to_string(), "4 TB");
    assert_eq!(Time(32_000 * SECOND).to_string(), "8.89 h");
    assert_eq!(Rate(125e6).to_string(), "1 Gbit/s");
}

#[test]
fn stored_times_serialize_to_the_same_number_again() {
    for nanos in (0..2000).map(|step| 3_u128.pow(step % 50) + u128::from(step) * 7919) {
        let stored = serde_json::to_string(&Time(nanos)).unwrap();
        let again: Time = serde_json::from_str(&stored).unwrap();
        assert_eq!(serde_json::to_string(&again).unwrap(), stored);
    }
}
