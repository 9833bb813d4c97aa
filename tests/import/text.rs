//! Text as people save it gives the same picture as the clean file.

use crate::*;

fn wide<const N: usize, T>(units: impl Iterator<Item = T>, bytes: fn(T) -> [u8; N]) -> Vec<u8> {
    units.flat_map(bytes).collect()
}

fn savings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{FEFF}{text}");
    vec![
        ("UTF-8 with a mark", marked.clone().into()),
        ("UTF-16 LE", wide(marked.encode_utf16(), u16::to_le_bytes)),
        ("UTF-16 BE", wide(marked.encode_utf16(), u16::to_be_bytes)),
        ("UTF-16 without a mark", wide(text.encode_utf16(), u16::to_le_bytes)),
        ("UTF-32", wide(marked.chars().map(u32::from), u32::to_le_bytes)),
        ("Windows-1252", encoding_rs::WINDOWS_1252.encode(text).0.into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("tabs and trailing spaces", text.replace(' ', "\t").replace('\n', "  \n").into()),
        ("an end-of-file mark", format!("{text}\u{1A}").into()),
        ("no last line end", text.trim_end().into()),
    ]
}

#[test]
fn every_text_format_in_every_encoding() {
    let folder = Folder::with_samples();
    folder.write("façade.obj", samples::OBJ);
    folder.write("scene.toml", "version = 1\n[[draw]]\nmodel = \"façade.obj\"\nrotate = [0, 30, 0]\n");
    for (name, model) in [
        ("busy.obj", "busy.obj"),
        ("busy.mtl", "busy.obj"),
        ("text.ply", "text.ply"),
        ("text.stl", "text.stl"),
        ("busy.gltf", "busy.gltf"),
        ("scene.toml", "scene.toml"),
    ] {
        let look = |how: &str| {
            let loaded = import::load(folder.path().join(model), &LoadOptions::new())
                .unwrap_or_else(|error| panic!("{how}: {error}"));
            assert_eq!(loaded.warnings, [""; 0], "{name}, {how}");
            picture(&loaded.scene, 24).pixels().collect::<Vec<_>>()
        };
        let (clean, expected) = (std::fs::read_to_string(folder.path().join(name)).unwrap(), look("clean"));
        assert!(expected.iter().any(|pixel| *pixel != Vec4::W), "{name} shows nothing");
        // JSON and TOML define their keys as case-sensitive.
        let shouted = (!["busy.gltf", "scene.toml"].contains(&name))
            .then(|| ("upper case", clean.to_uppercase().into()));
        for (how, bytes) in savings(&clean).into_iter().chain(shouted) {
            folder.write(name, bytes);
            assert!(look(how) == expected, "{name}, {how}");
        }
        folder.write(name, clean);
    }
}

#[test]
fn the_extension_may_be_in_upper_case_or_missing() {
    let folder = Folder::with_samples();
    for (name, bytes) in
        samples::all().into_iter().filter(|(name, _)| !name.ends_with("png") && !name.ends_with("mtl"))
    {
        let expected = corners_at(&folder.load(name, &bytes).scene, 0.0);
        for other in [&name.to_uppercase(), "thing"] {
            assert_eq!(corners_at(&folder.load(other, &bytes).scene, 0.0), expected, "{name} as {other}");
        }
    }
}
