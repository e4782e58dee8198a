//! Making a new file like an old one in all that decides who may use it.

use std::fs::File;
use std::io;
use std::os::unix::fs::{MetadataExt, fchown};
use xattr::FileExt;

/// These vouch for the old contents, so any write would end them too.
const TIED_TO_CONTENTS: [&str; 3] = ["security.capability", "security.ima", "security.evm"];

/// Gives `new` the owner, the group, the mode and the extended attributes of `old`, among which is its ACL. It returns
/// whether `new` can now take its place without anybody gaining or losing access.
pub fn imitate(old: &File, new: &File) -> bool {
    try_to_imitate(old, new).unwrap_or(false)
}

fn try_to_imitate(old: &File, new: &File) -> io::Result<bool> {
    let wanted = old.metadata()?;
    // The other names would keep the old contents.
    if wanted.nlink() > 1 {
        return Ok(false);
    }
    // The rights come last, so that they never apply to the wrong owner or group.
    fchown(new, Some(wanted.uid()), Some(wanted.gid()))?;
    copy_attributes(old, new)?;
    new.set_permissions(wanted.permissions())?;
    // Some file systems accept these calls and ignore them.
    let found = new.metadata()?;
    Ok([found.uid(), found.gid(), found.mode()] == [wanted.uid(), wanted.gid(), wanted.mode()])
}

fn copy_attributes(old: &File, new: &File) -> io::Result<()> {
    let old_names = match old.list_xattr() {
        Err(error) if error.kind() == io::ErrorKind::Unsupported => return Ok(()),
        names => names?,
    };
    // The new file may have inherited an ACL from its folder.
    let names = old_names.chain(new.list_xattr()?);
    for name in names.filter(|name| !TIED_TO_CONTENTS.iter().any(|tied| name == tied)) {
        match old.get_xattr(&name)? {
            wanted if wanted == new.get_xattr(&name)? => {}
            Some(value) => new.set_xattr(&name, &value)?,
            None => new.remove_xattr(&name)?,
        }
    }
    Ok(())
}
