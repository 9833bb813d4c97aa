//! Text as people save it.

use super::Parsed;
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;
use unicode_normalization::UnicodeNormalization;

/// The text in `bytes`: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. If all
/// its lines end in CR alone, they end in LF.
///
/// A line that is none of these is read as Windows-1252. That loses no byte, so [`readings`] can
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
        _ if !text.contains('\n') && text.contains('\r') => trim_marks(&text).replace('\r', "\n").into(),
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

/// `name`, and then what it says if [`decode`] took another code page for Windows-1252.
pub(super) fn decodings(name: &str) -> Vec<String> {
    use encoding_rs::*;
    let mut all = vec![name.to_owned()];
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
        let decodings =
            pages.iter().filter_map(|page| page.decode_without_bom_handling_and_without_replacement(&bytes));
        all.extend(decodings.map(Cow::into_owned));
    }
    all
}

/// The first word of `line`, and the rest. Both are trimmed.
pub(super) fn split_word(line: &str) -> (&str, &str) {
    let line = line.trim();
    line.split_once(char::is_whitespace).map_or((line, ""), |(word, rest)| (word, rest.trim_start()))
}

/// A number, also as C, Fortran and programs in other countries print it. It may not be finite.
pub(super) fn number(word: &str) -> Parsed<f64> {
    word.parse().or_else(|_| {
        let lower = word.to_ascii_lowercase();
        if ["nan(", "#ind", "#qnan", "#snan", "#inf"].iter().any(|mark| lower.contains(mark)) {
            return Ok(f64::NAN);
        }
        let usual = lower.replace(',', ".").replace('d', "e").replace('\u{2212}', "-");
        usual.parse().map_err(|_| format!("{} is not a number", quote(word)))
    })
}

/// `word` for a message: in quotes, escaped, and not too long.
pub(super) fn quote(word: &str) -> String {
    format!("{:?}", word.chars().take(40).collect::<String>())
}

/// The number of the line of `text` on which `part`, a slice of it, starts.
pub(super) fn line_of(part: &str, text: &str) -> usize {
    let before = &text[..part.as_ptr().addr() - text.as_ptr().addr()];
    1 + before.matches('\n').count() + before.matches('\r').count() - before.matches("\r\n").count()
}

/// How far into `text` its slice `part` starts, from 0 to 1.
pub(super) fn share_of(part: &str, text: &str) -> f32 {
    (part.as_ptr().addr() - text.as_ptr().addr()) as f32 / text.len() as f32
}
