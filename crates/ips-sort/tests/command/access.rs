//! Nobody gains or loses access to a file by its being sorted. The cases that need a second user run only as root.

use crate::{Ending, Folder, PROGRAM, ending_of};
use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::CommandExt;

const ACL: &str = "system.posix_acl_access";
const NOBODY: u32 = 65534;

/// A list for the owner, user 1234, the owning group, group 5678, the mask and the others.
fn acl(rights: [u8; 6]) -> Vec<u8> {
    let entries =
        [(1, u32::MAX), (2, 1234), (4, u32::MAX), (8, 5678), (16, u32::MAX), (32, u32::MAX)];
    let entry =
        |((kind, id), rights): ((u8, u32), u8)| [[kind, 0, rights, 0], id.to_le_bytes()].concat();
    [2, 0, 0, 0].into_iter().chain(entries.into_iter().zip(rights).flat_map(entry)).collect()
}

#[derive(Debug, PartialEq)]
struct Rights {
    owner: u32,
    group: u32,
    mode: u32,
    acl: Option<Vec<u8>>,
}

fn is_root() -> bool {
    nix::unistd::geteuid().is_root()
}

impl Folder {
    fn with_mode(mode: u32) -> Self {
        let folder = Self::with("b\na\n");
        folder.set_mode("", 0o777);
        folder.set_mode("a", mode);
        folder
    }

    fn set_mode(&self, name: &str, mode: u32) {
        fs::set_permissions(self.path(name), Permissions::from_mode(mode)).unwrap();
    }

    fn rights(&self, name: &str) -> Rights {
        let file = fs::metadata(self.path(name)).unwrap();
        let acl = xattr::get(self.path(name), ACL).unwrap();
        Rights { owner: file.uid(), group: file.gid(), mode: file.mode() & 0o7777, acl }
    }

    /// Runs the program as a user without privileges, who may not be able to reach it by its path.
    fn sort_as_user(&self, words: &str) -> Ending {
        if !is_root() {
            return self.sort(words);
        }
        let program = fs::File::open(PROGRAM).unwrap();
        let mut command = self.command("/proc/self/fd/0");
        ending_of(command.stdin(program).args(words.split(' ')).uid(NOBODY).gid(NOBODY))
    }

    /// Checks that `sort` sorts the file `a`, and changes nothing else.
    #[track_caller]
    fn assert_rights_stay(&self, sort: impl FnOnce(&Self) -> Ending) {
        let before = (self.rights("a"), self.file_count());
        assert_eq!(sort(self), Ending::success(""));
        assert_eq!((self.rights("a"), self.file_count()), before);
        assert_eq!(self.read("a"), b"a\nb\n");
    }
}

#[test]
fn the_owner_the_acl_the_attributes_and_symbolic_links_are_kept() {
    let folder = Folder::with_mode(0o600);
    xattr::set(folder.path("a"), ACL, &acl([6, 4, 0, 4, 4, 0])).unwrap();
    xattr::set(folder.path("a"), "user.origin", b"export").unwrap();
    // Only root can give a file away. For any other user it stays their own.
    let _ = chown(folder.path("a"), Some(1234), Some(5678));
    std::os::unix::fs::symlink("a", folder.path("link")).unwrap();
    folder.assert_rights_stay(|folder| folder.sort("-o link a"));
    assert_eq!(xattr::get(folder.path("a"), "user.origin").unwrap().unwrap(), b"export");
    assert!(folder.path("link").is_symlink());
}

#[test]
fn only_a_new_file_inherits_the_acl_of_its_folder() {
    let folder = Folder::with_mode(0o640);
    let list = acl([6, 4, 4, 4, 4, 0]);
    xattr::set(folder.path(""), "system.posix_acl_default", &list).unwrap();
    folder.assert_rights_stay(|folder| folder.sort("-o a a"));
    assert_eq!(folder.sort("-o new a"), Ending::success(""));
    assert_eq!(folder.rights("new"), Rights { acl: Some(list), ..folder.rights("a") });
}

#[test]
fn hard_links_stay_one_file() {
    let folder = Folder::with_mode(0o640);
    folder.write("a", "b\na\nb\n");
    fs::hard_link(folder.path("a"), folder.path("other")).unwrap();
    folder.assert_rights_stay(|folder| folder.sort("-u -o a a"));
    assert_eq!(folder.read("other"), b"a\nb\n");
}

#[test]
fn a_file_that_the_user_may_write_but_not_replace_is_written() {
    let cases = [
        (0o777, 1234, 0o606, None),
        (0o777, NOBODY, 0o640, None),
        (0o777, NOBODY, 0o664, Some([6, 6, 0, 4, 6, 4])),
        (0o555, NOBODY, 0o644, None),
        (0o1777, 1234, 0o666, None),
    ];
    for (folder_mode, owner, mode, list) in cases.into_iter().filter(|_| is_root()) {
        let folder = Folder::with_mode(mode);
        chown(folder.path("a"), Some(owner), Some(4321)).unwrap();
        list.into_iter().for_each(|list| xattr::set(folder.path("a"), ACL, &acl(list)).unwrap());
        folder.set_mode("", folder_mode);
        folder.assert_rights_stay(|folder| folder.sort_as_user("-o a a"));
    }
}

#[test]
fn a_file_that_the_user_may_not_write_is_refused_before_any_work() {
    let cases = [(NOBODY, 0o444), (1234, 0o644)];
    for (owner, mode) in cases.into_iter().take(if is_root() { 2 } else { 1 }) {
        let folder = Folder::with_mode(mode);
        let _ = chown(folder.path("a"), Some(owner), None);
        // Reading the input would give another error.
        folder
            .sort_as_user("--record-size 3 -o a a")
            .assert_refusal(&["cannot write a: Permission denied"]);
        assert_eq!((folder.read("a"), folder.file_count()), (b"b\na\n".into(), 1));
    }
}
