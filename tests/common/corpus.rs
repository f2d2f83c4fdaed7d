//! The real textures under `DXTC_CORPUS`.

/// Each PNG's name and texels, by name.
pub fn textures() -> Vec<(String, image::RgbaImage)> {
    let root = std::env::var_os("DXTC_CORPUS").expect("DXTC_CORPUS names the corpus");
    let entries = std::fs::read_dir(std::path::Path::new(&root).join("textures")).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "png"));
    paths.sort();
    assert!(!paths.is_empty(), "the corpus has no textures");
    let open = |path: &std::path::PathBuf| {
        (path.file_name().unwrap().display().to_string(), image::open(path).unwrap().into_rgba8())
    };
    paths.iter().map(open).collect()
}
