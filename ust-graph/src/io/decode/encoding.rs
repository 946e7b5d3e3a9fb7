//! Which encoding a file is in.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// What a byte-order mark, the zeros of UTF-16 or an XML declaration says.
pub(crate) fn marked_encoding(raw: &[u8]) -> Option<&'static Encoding> {
    let declared = || {
        let declaration = raw.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
        let rest = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
        let label = rest.split(|byte| b"'\"".contains(byte)).nth(1)?;
        // A declaration that can be read as ASCII is wrong if it says UTF-16.
        Encoding::for_label_no_replacement(label).filter(|found| found.output_encoding() != UTF_8)
    };
    match raw {
        [0, 1..=127, ..] => Some(UTF_16BE),
        [1..=127, 0, ..] => Some(UTF_16LE),
        _ => Encoding::for_bom(raw).map(|(encoding, _)| encoding).or_else(declared),
    }
}

/// A guess for bytes that are not UTF-8, unless they look more like damaged UTF-8.
pub(crate) fn code_page(raw: &[u8]) -> Option<&'static Encoding> {
    let valid: usize = raw
        .utf8_chunks()
        .map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count())
        .sum();
    let invalid: usize = raw.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    // A few scattered accents are too little to tell the Latin code pages apart.
    let scattered =
        invalid < 20 && !raw.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii()));
    let detect = || {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(raw, false);
        detector.guess(None, Utf8Detection::Deny)
    };
    (valid < invalid).then(|| if scattered { WINDOWS_1252 } else { detect() })
}
