//! Finding the files that a model names, and not reading those that it must not.

use crate::obj::SQUARE;
use crate::samples::{Gltf, png};
use crate::*;

/// The warnings of a model in `model/` whose texture is `reference`. With none, it has the texture.
fn warnings(folder: &Folder, reference: &[u8], options: &LoadOptions) -> Vec<String> {
    folder.write("model/a.mtl", [b"newmtl m\nmap_Kd ", reference].concat());
    let loaded = import::load(folder.write("model/a.obj", SQUARE), options).unwrap();
    assert_eq!(draws(&loaded.scene)[0].material.layers.len(), usize::from(loaded.warnings.is_empty()));
    loaded.warnings
}

#[test]
fn names_are_found_however_they_were_written() {
    let encode = |page: &'static encoding_rs::Encoding, name| page.encode(name).0.into_owned();
    let cases: [(&str, Vec<u8>); 10] = [
        ("textures/a.png", "../textures/a.png".into()),
        ("model/Maps/Wood.PNG", r".\maps\wood.png".into()),
        ("model/a.png", r"C:\Users\Someone\Desktop\a.png".into()),
        ("model/Textures/a.png", "/elsewhere/entirely/a.png".into()),
        ("model/a.png", r"\\server\share\a.png".into()),
        ("model/e\u{301}te\u{301}.png", "ÉTÉ.png".into()),
        ("model/grün.png", encode(encoding_rs::WINDOWS_1252, "grün.png")),
        ("model/дерево.png", encode(encoding_rs::WINDOWS_1251, "дерево.png")),
        ("model/木目.png", encode(encoding_rs::SHIFT_JIS, "木目.png")),
        // The second byte of this character is that of a backslash.
        ("model/表.png", encode(encoding_rs::SHIFT_JIS, "表.png")),
    ];
    for (name, reference) in cases {
        let folder = Folder::new();
        folder.write(name, png(&[[255; 4]]));
        assert_eq!(warnings(&folder, &reference, &LoadOptions::new()), [""; 0], "{name}");
    }
}

#[test]
fn a_url_is_never_fetched() {
    let server = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    server.set_nonblocking(true).unwrap();
    let url = format!("http://{}/a.bin", server.local_addr().unwrap());
    assert_refused("a.gltf", Gltf::triangle().text_with_buffer(&url), "network");
    assert!(warnings(&Folder::new(), url.as_bytes(), &LoadOptions::new())[0].contains("network"));
    assert_eq!(server.accept().unwrap_err().kind(), std::io::ErrorKind::WouldBlock);
}

#[test]
fn confinement_keeps_reads_inside_one_folder() {
    let folder = Folder::new();
    let outside = folder.write("model-other/b.png", png(&[[255; 4]]));
    folder.write("model/maps/a.png", png(&[[255; 4]]));
    let confined = LoadOptions::new().with_confine_to(folder.path().join("model"));
    assert_eq!(warnings(&folder, b"../model/maps/a.png", &confined), [""; 0]);
    let mut references = vec!["../model-other/b.png", r"..\MODEL-OTHER\B.png", outside.to_str().unwrap()];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&outside, folder.path().join("model/link.png")).unwrap();
        references.push("link.png");
    }
    for reference in references {
        assert_eq!(warnings(&folder, reference.as_bytes(), &LoadOptions::new()), [""; 0]);
        assert!(warnings(&folder, reference.as_bytes(), &confined)[0].contains("confined"), "{reference}");
    }
    assert!(warnings(&folder, b"../model-other/absent.png", &confined)[0].contains("confined"));
    assert!(warnings(&folder, b"absent.png", &confined)[0].contains("no such file"));
    assert!(
        import::load(folder.write("a.obj", "v 0 0 0"), &confined)
            .unwrap_err()
            .to_string()
            .contains("confined")
    );
}

#[cfg(unix)]
#[test]
fn only_regular_files_are_read() {
    let folder = Folder::new();
    folder.write("model/maps/a.png", "");
    let pipe = folder.path().join("model/pipe.png");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    assert!(warnings(&folder, b"pipe.png", &LoadOptions::new())[0].contains("not a regular file"));
    assert!(warnings(&folder, b"maps", &LoadOptions::new())[0].contains("folder"));
    assert!(import::load(pipe, &LoadOptions::new()).unwrap_err().to_string().contains("not a regular file"));
}
