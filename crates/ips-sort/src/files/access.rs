//! Who may use a file. The file that replaces it gets the same rights, or fewer, and never more.

use crate::warn;
use std::fs::{File, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;
use xattr::FileExt;

/// The extended attribute in which Linux keeps an access control list (ACL).
const ACL: &str = "system.posix_acl_access";
/// These vouch for the old contents, so any write would end them too.
const TIED_TO_CONTENTS: [&str; 3] = ["security.capability", "security.ima", "security.evm"];

const SET_USER: u32 = 0o4000;
const SET_GROUP: u32 = 0o2000;
const STICKY: u32 = 0o1000;

/// Why the system would refuse to put another file in the place of `file`, although its `folder` is writable.
pub fn obstacle(path: &Path, file: &Metadata, folder: &Metadata) -> Option<&'static str> {
    let user = nix::unistd::geteuid();
    if folder.mode() & STICKY != 0
        && !user.is_root()
        && ![file.uid(), folder.uid()].contains(&user.as_raw())
    {
        return Some("its folder is sticky, and it belongs to someone else");
    }
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{AtFlags, CWD, StatxAttributes as Marks, StatxFlags, statx};
        let marks = statx(CWD, path, AtFlags::empty(), StatxFlags::empty()).ok()?.stx_attributes;
        if marks.contains(Marks::MOUNT_ROOT) {
            return Some("it is a mount point");
        } else if marks.intersects(Marks::IMMUTABLE | Marks::APPEND) {
            return Some("it is immutable or append-only");
        }
    }
    let _ = path;
    None
}

/// Gives `new`, which only its owner can open so far, all that decides who may use the `old` file at `path`. It warns
/// about whatever cannot be carried over.
pub fn carry_over(path: &Path, old: &Metadata, new: &File) -> io::Result<()> {
    let mut rights = Rights { mode: old.mode() & 0o7777, acl: None };
    let copied = copy_attributes(path, new).map(|acl| rights.acl = acl);

    // They are set apart, because any user may keep a group that they belong to.
    if let Err(error) = fchown(new, None, Some(old.gid())) {
        warn(
            path,
            &format!("its group {} cannot be kept, so fewer may use it: {error}", old.gid()),
        );
        rights.change_group();
    }
    if let Err(error) = fchown(new, Some(old.uid()), None) {
        warn(path, &format!("its owner {} cannot be kept: {error}", old.uid()));
        rights.mode &= !SET_USER;
    }
    let listed = copied.and_then(|()| match &rights.acl {
        Some(acl) => new.set_xattr(ACL, acl),
        // The new file may have inherited a list from its folder.
        None if new.get_xattr(ACL).is_ok_and(|acl| acl.is_some()) => new.remove_xattr(ACL),
        None => Ok(()),
    });
    if let Err(error) = listed {
        warn(path, &format!("its ACL cannot be kept, so only its owner may use it: {error}"));
        rights.mode &= 0o700;
    }
    // Writing through the links instead could leave the file half sorted.
    if old.nlink() > 1 {
        warn(path, &format!("its {} other hard link(s) keep the old contents", old.nlink() - 1));
    }
    new.set_permissions(Permissions::from_mode(rights.mode))
}

/// Copies the extended attributes but for the ACL, which it returns. It fails if one that grants rights is lost.
fn copy_attributes(path: &Path, new: &File) -> io::Result<Option<Vec<u8>>> {
    let names = match xattr::list(path) {
        Err(error) if error.kind() == io::ErrorKind::Unsupported => return Ok(None),
        names => names?,
    };
    let mut acl = None;
    for name in names.filter(|name| !TIED_TO_CONTENTS.iter().any(|tied| name == tied)) {
        if name == ACL {
            acl = xattr::get(path, ACL)?;
            continue;
        }
        let value = xattr::get(path, &name);
        match value.and_then(|value| value.map_or(Ok(()), |value| new.set_xattr(&name, &value))) {
            Err(error) if name.as_encoded_bytes().starts_with(b"system.") => return Err(error),
            Err(error) => {
                warn(path, &format!("its attribute {} cannot be kept: {error}", name.display()))
            }
            Ok(()) => {}
        }
    }
    Ok(acl)
}

struct Rights {
    /// With an ACL, the bits of the group are the list's mask.
    mode: u32,
    /// A version of four bytes, and then eight bytes for each entry: its kind, its rights, and a user or group.
    acl: Option<Vec<u8>>,
}

impl Rights {
    /// Narrows them for a file that gets another group. Members of the old group then count as others, and
    /// members of the new one may have been anybody. So each keeps only what all of those had.
    fn change_group(&mut self) {
        const OWNING_GROUP: u8 = 0x04;
        const NAMED_GROUP: u8 = 0x08;
        const OTHERS: u8 = 0x20;
        let mut others = self.mode & (self.mode >> 3) & 0o7;
        let Some(acl) = &mut self.acl else {
            self.mode = self.mode & !(SET_GROUP | 0o77) | others << 3 | others;
            return;
        };
        let entries = acl.get_mut(4..).unwrap_or_default().as_chunks_mut::<8>().0;
        let common = |kind| {
            let of_kind = entries.iter().filter(|entry| entry[0] == kind);
            of_kind.fold(0o7, |rights, entry| rights & u32::from(entry[2]))
        };
        others &= common(OWNING_GROUP);
        let group = others & common(NAMED_GROUP);
        for [kind, _, rights, ..] in entries {
            match *kind {
                OWNING_GROUP => *rights = group as u8,
                OTHERS => *rights = others as u8,
                _ => {}
            }
        }
        self.mode = self.mode & !(SET_GROUP | 0o7) | others;
    }
}
