//! The scene files to start from: the examples, and the TOML in the docs.

use std::io;
use std::path::Path;

/// Each file's path in the folder of cases, and its bytes.
pub fn all() -> io::Result<Vec<(String, Vec<u8>)>> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    // The model that the docs name.
    let mut files = vec![("square.obj".into(), b"v 0 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\nf 1 2 3 4\n".to_vec())];
    for folder in ["", "parts/"] {
        for entry in std::fs::read_dir(root.join("examples/scenes").join(folder))? {
            let entry = entry?;
            if entry.file_type()?.is_file() {
                files
                    .push((format!("{folder}{}", entry.file_name().display()), std::fs::read(entry.path())?));
            }
        }
    }
    for page in ["scene-files", "effects", "assemblies", "opengl"] {
        let text = std::fs::read_to_string(root.join(format!("docs/{page}.md")))?;
        let blocks = text.split("```toml\n").skip(1).filter_map(|rest| rest.split("```").next());
        files.extend(blocks.enumerate().map(|(at, block)| (format!("{page}-{at}.toml"), block.into())));
    }
    // A folder's order differs between machines, and a seed must give the same cases on each.
    files.sort();
    Ok(files)
}
