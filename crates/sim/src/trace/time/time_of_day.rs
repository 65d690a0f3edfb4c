//! The time of day in a calendar time, and its zone.

use jiff::{SignedDuration, civil};

/// Such as `10:30`, `2:05:09.5 PM` or `10:30:00+02:00`, with its offset from UTC if it has one.
pub(super) fn read(text: &str) -> Option<(civil::Time, Option<SignedDuration>)> {
    if text.is_empty() {
        return Some((civil::Time::midnight(), None));
    }
    let text = text.to_ascii_lowercase();
    let end = text.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c)).unwrap_or(text.len());
    let (digits, rest) = (&text[..end], text[end..].trim_start());
    let padding = if digits.find(':') == Some(1) { "0" } else { "" };
    let clock: civil::Time = format!("{padding}{digits}").parse().ok()?;

    let half = [("am", 0), ("pm", 12)]
        .into_iter()
        .find_map(|(name, hours)| Some((rest.strip_prefix(name)?, hours)));
    let (clock, zone) = match half {
        Some(_) if !(1..=12).contains(&clock.hour()) => return None,
        Some((zone, hours)) => {
            (clock.with().hour(clock.hour() % 12 + hours).build().ok()?, zone.trim_start())
        }
        None => (clock, rest),
    };
    Some((clock, if zone.is_empty() { None } else { Some(offset(zone)?) }))
}

/// Names such as `CST` stand for several offsets, so only UTC's are known.
fn offset(zone: &str) -> Option<SignedDuration> {
    // Go and Java follow the offset with the zone's name: `+0100 CET`, `+01:00[Europe/Paris]`.
    let has_offset = zone.starts_with(['+', '-']) || zone.starts_with("z[");
    let zone = zone.split([' ', '[']).next().filter(|_| has_offset).unwrap_or(zone);
    let zone = ["utc", "gmt", "z"].iter().find_map(|name| zone.strip_prefix(name)).unwrap_or(zone);
    if zone.is_empty() {
        return Some(SignedDuration::ZERO);
    }
    let (sign, digits) = [('+', 1), ('-', -1)]
        .into_iter()
        .find_map(|(c, sign)| Some((sign, zone.strip_prefix(c)?)))?;
    let unmarked =
        || if digits.len() == 4 { digits.split_at_checked(2) } else { Some((digits, "0")) };
    let (hours, minutes) = digits.split_once(':').or_else(unmarked)?;
    let (hours, minutes) = (hours.parse::<u8>().ok()?, minutes.parse::<u8>().ok()?);
    (hours < 24 && minutes < 60)
        .then(|| SignedDuration::from_mins(sign * (60 * i64::from(hours) + i64::from(minutes))))
}
