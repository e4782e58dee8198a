//! Nobody gains access to a file by its being sorted. The cases that need a second user run only as root.

use super::{AS_NOBODY, Ending, Folder, NOBODY, success};
use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};

const ACL: &str = "system.posix_acl_access";

/// A list for the owner, user 1234, the owning group, group 5678, the mask and the others.
fn acl(rights: [u8; 6]) -> Vec<u8> {
    let entries =
        [(1, u32::MAX), (2, 1234), (4, u32::MAX), (8, 5678), (16, u32::MAX), (32, u32::MAX)];
    let entry =
        |((kind, id), rights): ((u8, u32), u8)| [[kind, 0, rights, 0], id.to_le_bytes()].concat();
    [2, 0, 0, 0].into_iter().chain(entries.into_iter().zip(rights).flat_map(entry)).collect()
}

impl Folder {
    fn with_mode(mode: u32) -> Self {
        let folder = Self::with(b"b\na\n");
        folder.set_mode("..", 0o755);
        folder.set_mode("data", mode);
        folder
    }

    fn set_mode(&self, name: &str, mode: u32) {
        fs::set_permissions(self.path(name), Permissions::from_mode(mode)).unwrap();
    }

    fn rights(&self, name: &str) -> (u32, Option<Vec<u8>>) {
        let path = self.path(name);
        (fs::metadata(&path).unwrap().mode() & 0o7777, xattr::get(path, ACL).unwrap())
    }

    fn run_as_nobody(&self, arguments: &str) -> Ending {
        self.run_after(&format!("export {AS_NOBODY}=1;"), arguments)
    }
}

fn is_root() -> bool {
    nix::unistd::geteuid().is_root()
}

#[test]
fn the_acl_and_the_attributes_are_kept() {
    let (folder, list) = (Folder::with_mode(0o600), acl([6, 4, 0, 4, 4, 0]));
    xattr::set(folder.path("data"), ACL, &list).unwrap();
    xattr::set(folder.path("data"), "user.origin", b"export").unwrap();
    assert_eq!(folder.run("data"), success(b""));
    assert_eq!(folder.rights("data"), (0o640, Some(list)));
    assert_eq!(xattr::get(folder.path("data"), "user.origin").unwrap().unwrap(), b"export");
}

#[test]
fn only_a_new_file_inherits_the_acl_of_its_folder() {
    let folder = Folder::with_mode(0o640);
    xattr::set(folder.path(""), "system.posix_acl_default", &acl([6, 4, 4, 4, 4, 0])).unwrap();
    assert_eq!([folder.run("data"), folder.run("-o new data")], [success(b""), success(b"")]);
    assert_eq!(folder.rights("data"), (0o640, None));
    assert_eq!(folder.rights("new"), (0o640, Some(acl([6, 4, 4, 4, 4, 0]))));
}

#[test]
fn a_group_that_cannot_be_kept_passes_on_no_rights() {
    let cases = [
        (0o2640, None, 0o600, None),
        (0o604, None, 0o600, None),
        (0o664, None, 0o644, None),
        (0o664, Some([6, 6, 6, 0, 6, 4]), 0o664, Some([6, 6, 0, 0, 6, 4])),
        (0o664, Some([6, 6, 0, 4, 6, 4]), 0o660, Some([6, 6, 0, 4, 6, 0])),
    ];
    for (mode, list, new_mode, new_list) in cases.into_iter().filter(|_| is_root()) {
        let folder = Folder::with_mode(0o600);
        chown(folder.path("data"), Some(NOBODY), Some(4321)).unwrap();
        folder.set_mode("", 0o777);
        folder.set_mode("data", mode);
        list.into_iter().for_each(|list| xattr::set(folder.path("data"), ACL, &acl(list)).unwrap());
        let ending = folder.run_as_nobody("data");
        assert!(
            ending.code == Some(0) && ending.stderr.contains("group 4321 cannot be kept"),
            "{ending:?}"
        );
        assert_eq!(folder.rights("data"), (new_mode, new_list.map(acl)), "{mode:o}");
    }
}

#[test]
fn the_result_is_private_while_it_is_written() {
    let folder = Folder::with_mode(0o644);
    let fill = |file: &mut fs::File| file.metadata().map(|file| assert_eq!(file.mode() & 0o77, 0));
    ips_sort::replace::replace(&folder.path("data"), fill).unwrap();
    assert_eq!(folder.rights("data"), (0o644, None));
}

#[test]
fn a_write_protected_file_is_replaced_with_a_warning() {
    let folder = Folder::with_mode(0o444);
    let ending = folder.run("data");
    assert!(ending.code == Some(0) && ending.stderr.contains("write-protected"), "{ending:?}");
    assert_eq!((folder.read("data"), folder.rights("data").0), (b"a\nb\n".into(), 0o444));
}

#[test]
fn a_folder_that_forbids_the_replacement_is_named_before_any_work() {
    let cases = [(0o555, "no file can be made in its folder"), (0o1777, "its folder is sticky")];
    for (mode, cause) in cases.into_iter().filter(|_| is_root()) {
        let folder = Folder::with_mode(0o666);
        folder.set_mode("", mode);
        // Reading the input would give another error.
        let Ending { code, stderr, .. } = folder.run_as_nobody("--record-size 3 data");
        assert!(
            code == Some(1) && stderr.contains(cause) && stderr.contains("give -o"),
            "{stderr}"
        );
        assert_eq!((folder.read("data"), folder.file_count()), (b"b\na\n".into(), 1));
    }
}
