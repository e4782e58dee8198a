//! What the path of an output stands for.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

/// The ordinary file that `path` names, which need not exist yet. There is none for a pipe, a device, or a descriptor such
/// as `/dev/stdout`.
///
/// Links are followed one by one, because `/dev/stdout` leads on to the file behind the descriptor, and the user has not
/// asked us to replace that.
pub fn ordinary_file(path: &Path) -> io::Result<Option<PathBuf>> {
    /// The limit of Linux.
    const MAX_LINKS: usize = 40;
    let mut next =
        if path.is_absolute() { path.into() } else { std::env::current_dir()?.join(path) };
    for _ in 0..MAX_LINKS {
        let (Some(folder), Some(name)) = (next.parent(), next.file_name()) else { break };
        // `name/` and `name/.` can only be a folder, which the system refuses with its own words.
        let spelling = next.as_os_str().as_encoded_bytes();
        if !spelling.ends_with(name.as_encoded_bytes()) || spelling.ends_with(b"/.") {
            break;
        }
        let folder = folder.canonicalize()?;
        if folder == Path::new("/dev/fd") || folder.starts_with("/proc") {
            break;
        }
        let here = folder.join(name);
        match fs::symlink_metadata(&here) {
            Ok(found) if found.is_symlink() => next = folder.join(fs::read_link(here)?),
            Ok(found) if !found.is_file() => break,
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            _ => return Ok(Some(here)),
        }
    }
    Ok(None)
}
