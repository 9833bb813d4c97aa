//! Text as people save it.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;
use unicode_normalization::UnicodeNormalization;

/// The text in `bytes`: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
///
/// A line that is none of these is read as Windows-1252. That loses no byte, so [`spellings`] can
/// still find a file name that was in another code page.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let wide = |encoding: &'static Encoding| encoding.decode_without_bom_handling(bytes).0;
    let widest = |read: fn([u8; 4]) -> u32| {
        let units = bytes.as_chunks().0.iter();
        units.map(|&unit| char::from_u32(read(unit)).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    };
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=255, 0, 0, 0, 1..=255, 0, 0, 0, ..] => widest(u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=255, 0, 0, 0, 1..=255, ..] => widest(u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [1..=255, 0, 1..=255, 0, ..] => wide(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=255, 0, 1..=255, ..] => wide(UTF_16BE),
        _ => str::from_utf8(bytes).map_or_else(|_| decode_by_line(bytes).into(), Cow::Borrowed),
    };
    match text {
        Cow::Borrowed(text) => trim_marks(text).into(),
        Cow::Owned(text) if trim_marks(&text).len() == text.len() => text.into(),
        Cow::Owned(text) => trim_marks(&text).to_owned().into(),
    }
}

/// Without byte-order marks, and without the padding and end-of-file mark of old tools.
fn trim_marks(text: &str) -> &str {
    text.trim_start_matches('\u{FEFF}').trim_end_matches(['\0', '\u{1A}'])
}

fn decode_by_line(bytes: &[u8]) -> String {
    let lines = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes).split_inclusive(|&byte| byte == b'\n');
    let legacy = |line| WINDOWS_1252.decode_without_bom_handling(line).0;
    lines.map(|line| str::from_utf8(line).map_or_else(|_| legacy(line), Cow::Borrowed)).collect()
}

/// The lines of `text`, whether they end in LF, CRLF or CR.
pub(super) fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().flat_map(|line| line.split('\r'))
}

/// `name` in one form for all cases and all ways to compose its accents.
pub(super) fn fold(name: &str) -> String {
    name.nfc().flat_map(char::to_lowercase).collect()
}

/// `name` folded, and then what it says if [`decode`] took another code page for Windows-1252.
pub(super) fn spellings(name: &str) -> Vec<String> {
    use encoding_rs::*;
    let mut all = vec![fold(name)];
    if let (bytes, _, false) = WINDOWS_1252.encode(name)
        && !name.is_ascii()
    {
        let pages = [
            UTF_8,
            WINDOWS_1250,
            WINDOWS_1251,
            WINDOWS_1253,
            WINDOWS_1254,
            WINDOWS_1255,
            WINDOWS_1256,
            WINDOWS_1257,
            WINDOWS_874,
            SHIFT_JIS,
            GBK,
            BIG5,
            EUC_KR,
            MACINTOSH,
            IBM866,
            KOI8_R,
        ];
        let readings =
            pages.iter().filter_map(|page| page.decode_without_bom_handling_and_without_replacement(&bytes));
        all.extend(readings.map(|reading| fold(&reading)));
    }
    all
}
