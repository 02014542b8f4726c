//! From bytes to text.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};
use unicode_normalization::UnicodeNormalization;

/// Decodes by the byte-order mark, else as UTF-16 or UTF-8, else in the likeliest code page. Accents are
/// composed, so that a name compares equal however it was typed.
pub(crate) fn decode(bytes: &[u8]) -> String {
    // In UTF-16 every other byte of a digit or a delimiter is zero.
    let zeros = |first: usize| bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let encoding = if zeros(1) > bytes.len() / 8 && zeros(1) > 4 * zeros(0) {
        UTF_16LE
    } else if zeros(0) > bytes.len() / 8 && zeros(0) > 4 * zeros(1) {
        UTF_16BE
    } else if str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(bytes, true);
        detector.guess(None, Utf8Detection::Deny)
    };
    encoding.decode(bytes).0.nfc().collect()
}
