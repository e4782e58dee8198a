//! Reading manifests, and writing the files of generated packages.

use anyhow::{Context, Result};
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use toml::Table;

pub fn read_manifest(folder: &Path) -> Result<Table> {
    Ok(fs::read_to_string(folder.join("Cargo.toml"))?.parse()?)
}

pub fn table<'a>(parent: &'a mut Table, name: &str) -> Result<&'a mut Table> {
    let entry = parent.entry(name).or_insert_with(|| Table::new().into());
    entry.as_table_mut().with_context(|| format!("`{name}` is not a table"))
}

pub fn files_below(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        files.extend(if path.is_dir() { files_below(&path)? } else { vec![path] });
    }
    files.sort();
    Ok(files)
}

/// Cargo rebuilds whatever is newer than its last build, so an unchanged file is left alone.
pub fn write_if_changed(path: &Path, contents: &[u8]) -> Result<()> {
    if fs::read(path).ok().as_deref() != Some(contents) {
        fs::create_dir_all(path.parent().context("a file lies in a folder")?)?;
        fs::write(path, contents)?;
    }
    Ok(())
}

/// Makes `folder` hold `files` and no others, because Cargo finds some files by their place alone.
pub fn write_folder(folder: &Path, files: &BTreeMap<PathBuf, Vec<u8>>) -> Result<()> {
    fs::create_dir_all(folder)?;
    for file in files_below(folder)? {
        if !files.contains_key(file.strip_prefix(folder)?) {
            fs::remove_file(file)?;
        }
    }
    files.iter().try_for_each(|(path, contents)| write_if_changed(&folder.join(path), contents))
}
