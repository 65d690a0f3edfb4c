//! Short names for long texts.

use twox_hash::XxHash3_128;

/// 32 hexadecimal digits. They detect a change, but are no defence against a forger.
pub(super) fn digest(text: &str) -> String {
    format!("{:032x}", XxHash3_128::oneshot(text.as_bytes()))
}
