//! The JSON and the buffers of a .gltf or .glb file.

use super::compression;
use super::schema::{Document, View, entry, within};
use crate::import::{Parsed, Source, text};
use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use percent_encoding::percent_decode_str;
use serde_json::Value;
use std::borrow::Cow;

/// The document, and the binary chunk of a .glb file.
pub(super) fn open(bytes: &[u8]) -> Parsed<(Document, Option<&[u8]>)> {
    let (json, binary) = if bytes.starts_with(b"glTF") { split_glb(bytes)? } else { (bytes, None) };
    Ok((parse_json(&text::decode(json))?, binary))
}

fn split_glb(bytes: &[u8]) -> Parsed<(&[u8], Option<&[u8]>)> {
    let word = |at: usize| bytes.get(at..)?.first_chunk().map(|word| u32::from_le_bytes(*word) as usize);
    let (version, length) = word(4).zip(word(8)).ok_or("it is truncated within its header")?;
    ensure!(version == 2, "it is glTF version {version}, and only 2 can be read");
    ensure!(length <= bytes.len(), "it is truncated: it has {} of its {length} bytes", bytes.len());
    let mut at = 12;
    let mut json = None;
    let mut binary = None;
    while let Some(size) = word(at).filter(|_| at + 8 <= length) {
        let chunk = bytes[at + 8..].get(..size).ok_or("it is truncated: a chunk runs past its end")?;
        match &bytes[at + 4..at + 8] {
            b"JSON" => json = json.or(Some(chunk)),
            b"BIN\0" => binary = binary.or(Some(chunk)),
            _ => {}
        }
        at += 8 + size;
    }
    Ok((json.ok_or("it has no JSON chunk")?, binary))
}

fn parse_json(json: &str) -> Parsed<Document> {
    let error = match serde_json::from_str(json) {
        Ok(document) => return Ok(document),
        Err(error) => error,
    };
    ensure!(!error.is_eof(), "it is truncated: its JSON ends early, at line {}", error.line());
    ensure!(error.is_data(), "it is not valid JSON: {error}");
    // Only files that need it pay for this slower reading.
    let mut value: Value =
        serde_json::from_str(json).map_err(|error| format!("it is not valid JSON: {error}"))?;
    ensure!(!value["meshes"].is_object(), "it is glTF version 1, and only 2 can be read");
    tidy(&mut value);
    serde_json::from_value(value).map_err(|_| format!("it is not valid glTF: {error}"))
}

/// Takes `3.0` for `3`, as the specification allows, and `null` for absent, as some exporters mean it.
fn tidy(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(tidy),
        Value::Object(fields) => {
            fields.retain(|_, field| !field.is_null());
            fields.values_mut().for_each(tidy);
        }
        _ => {
            if let Some(whole) = value.as_f64().filter(|&number| number == (number as u64) as f64) {
                *value = (whole as u64).into();
            }
        }
    }
}

/// The bytes of a data URI, or of the file that a URI names.
pub(super) fn fetch(uri: &str, source: &Source) -> Parsed<Vec<u8>> {
    if !uri.get(..5).is_some_and(|scheme| scheme.eq_ignore_ascii_case("data:")) {
        let unescaped: Cow<[u8]> = percent_decode_str(uri).into();
        // Some exporters do not escape names, so a % may stand for itself.
        let found = source.read_named(source.path, &text::decode(&unescaped));
        return Ok(found.or_else(|problem| source.read_named(source.path, uri).map_err(|_| problem))?.1);
    }
    let (kind, payload) = uri.split_once(',').ok_or("its data URI has no comma")?;
    let mut payload: Vec<u8> = Cow::from(percent_decode_str(payload)).into_owned();
    if !kind.to_ascii_lowercase().ends_with(";base64") {
        return Ok(payload);
    }
    payload.retain(|byte| !byte.is_ascii_whitespace());
    let lenient = GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent);
    let decoded = GeneralPurpose::new(&base64::alphabet::STANDARD, lenient).decode(payload);
    decoded.map_err(|error| format!("its data URI is not valid base64: {error}"))
}

/// The bytes of each buffer. One that only stands in for compressed data stays empty.
pub(super) fn buffers<'a>(
    document: &Document,
    binary: Option<&'a [u8]>,
    source: &Source,
) -> Parsed<Vec<Cow<'a, [u8]>>> {
    let mut buffers: Vec<Option<Cow<[u8]>>> = vec![None; document.buffers.len()];
    for (at, view) in document.buffer_views.iter().enumerate() {
        let index = view.meshopt().map_or(view.buffer, |packed| packed.buffer);
        let buffer = entry(&document.buffers, index, "buffer").map_err(within("bufferView", at))?;
        if buffers[index].is_some() {
            continue;
        }
        let bytes = match (&buffer.uri, binary) {
            (Some(uri), _) => fetch(uri, source).map_err(within("buffer", index))?.into(),
            (None, Some(binary)) if index == 0 => Cow::Borrowed(binary),
            (None, _) => return Err(format!("buffer {index} has no data")),
        };
        let found = bytes.len();
        let stated = buffer.byte_length;
        let name = buffer
            .uri
            .as_ref()
            .filter(|uri| !uri.contains(','))
            .map_or(String::new(), |uri| format!(" ({uri})"));
        ensure!(found >= stated, "buffer {index}{name} is truncated: it has {found} of its {stated} bytes");
        source.bytes.spend(found)?;
        buffers[index] = Some(bytes);
    }
    Ok(buffers.into_iter().map(Option::unwrap_or_default).collect())
}

/// The bytes of a buffer view, decompressed.
pub(super) fn view<'a>(view: &View, buffers: &'a [Cow<[u8]>], source: &Source) -> Parsed<Cow<'a, [u8]>> {
    let slice = |index: usize, offset: usize, length: usize| {
        let buffer = &buffers[index];
        buffer.get(offset..).and_then(|rest| rest.get(..length)).ok_or_else(|| {
            format!("its {length} bytes from {offset} are beyond the {} of buffer {index}", buffer.len())
        })
    };
    Ok(match view.meshopt() {
        None => slice(view.buffer, view.byte_offset, view.byte_length)?.into(),
        Some(packed) => compression::meshopt(
            packed,
            slice(packed.buffer, packed.byte_offset, packed.byte_length)?,
            source,
        )?
        .into(),
    })
}
