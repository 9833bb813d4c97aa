//! Lists the package's own files.

/// Every file under `folder`, as a path from the package's root. Links are left out.
pub fn files_under(folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let files = |entry: std::fs::DirEntry| {
        let path = format!("{folder}/{}", entry.file_name().display());
        if entry.path().is_dir() { files_under(&path) } else { vec![path] }
    };
    entries.map(Result::unwrap).filter(|entry| !entry.path().is_symlink()).flat_map(files).collect()
}
