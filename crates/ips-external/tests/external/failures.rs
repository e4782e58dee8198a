//! Errors name their cause, and never pass for output. The tests of `ips-sort` cover a full disk and signals.

use crate::sorted;
use ips_external::{Builder, Encode, Error};
use ips_testkit::{message_of, mix};

#[test]
fn input_within_the_budget_needs_no_folder_and_more_names_it() {
    let sorter = || Builder::new(8000).folder("no/such/folder").by_radix();
    assert!(sorted(sorter(), (0..1000_u64).rev()).unwrap().into_iter().eq(0..1000));

    let mut sorter = sorter();
    let error = (0..1001).try_for_each(|key| sorter.push(key)).unwrap_err().to_string();
    assert!(error.starts_with("cannot use a temporary file in no/such/folder: "), "{error}");
    assert_eq!(sorter.push(0).unwrap_err().to_string(), error);
    assert_eq!(sorter.finish().unwrap_err().to_string(), error);
}

#[test]
fn a_misfit_is_refused_and_the_sort_goes_on() {
    let mut strings = Builder::new(100).byte_strings();
    strings.push(b"a").unwrap();
    assert_eq!(
        strings.push(&[0; 85]).unwrap_err().to_string(),
        "an element takes 101 bytes, which is more than the memory budget of 100"
    );
    assert!(strings.finish().unwrap().map(Result::unwrap).eq([b"a"]));

    let error = Builder::new(100).records(4, ..).unwrap().push(b"abc").unwrap_err();
    assert_eq!(error.to_string(), "a record has 3 bytes, but the record width is 4");
    assert!(Builder::new(100).records(4, 2..5).unwrap_err().to_string().contains("2..5"));
}

#[test]
fn a_budget_is_taken_only_as_the_input_needs_it() {
    let builder = || Builder::new(usize::MAX).folder("no/such/folder");
    let mut strings = builder().byte_strings();
    strings.push(b"a").unwrap();
    assert!(strings.finish().unwrap().map(Result::unwrap).eq([b"a"]));
    assert_eq!(sorted(builder().by_radix(), [2_u64, 1]).unwrap(), [1, 2]);
}

#[test]
fn a_byte_string_of_any_length_takes_16_bytes_more() {
    for len in [0, 254, 255, 256, (1 << 20) - 1, 1 << 20] {
        let mut strings = Builder::new(3 * (len + 16)).folder("no/such/folder").byte_strings();
        (0..3).for_each(|byte| strings.push(&vec![2 - byte; len]).unwrap());
        assert!(
            strings.finish().unwrap().map(Result::unwrap).eq((0..3).map(|byte| vec![byte; len]))
        );
    }
}

/// It reads back less than it writes, and panics at one value.
struct Faulty(u64);

impl Encode for Faulty {
    fn encode(&self, output: &mut Vec<u8>) {
        assert!(self.0 != 5000, "cannot encode this");
        (self.0, 0_u8).encode(output);
    }
    fn decode(input: &mut &[u8]) -> Option<Self> {
        u64::decode(input).map(Self)
    }
}

#[test]
fn faults_in_user_code_reach_the_caller() {
    let sorter = || Builder::new(8000).by_key(|item: &Faulty| item.0);
    assert!(matches!(sorted(sorter(), (0..4000).map(Faulty)), Err(Error::Decode)));

    let mut sorter = sorter();
    let message = message_of(|| (0..9000).for_each(|key| sorter.push(Faulty(key)).unwrap()));
    assert_eq!(message, "cannot encode this");
    assert!(matches!(sorter.finish(), Err(Error::Panicked)));

    // Elements this far apart meet only in the merge.
    let compare = |a: &u64, b: &u64| {
        assert!(a.abs_diff(*b) < 2000, "cannot compare these");
        a.cmp(b)
    };
    let message = message_of(|| drop(sorted(Builder::new(8000).by(compare), 0..4000)));
    assert_eq!(message, "cannot compare these");
}

#[cfg(target_os = "linux")]
mod files {
    use super::*;
    use std::fs::{self, File};
    use std::os::unix::fs::FileExt;
    use std::path::{Path, PathBuf};

    /// The descriptors of this process that lead into `folder`.
    fn open_in(folder: &Path) -> Vec<PathBuf> {
        let descriptors =
            fs::read_dir("/proc/self/fd").unwrap().flatten().map(|entry| entry.path());
        let leads_there =
            |path: &PathBuf| fs::read_link(path).is_ok_and(|to| to.starts_with(folder));
        descriptors.filter(leads_there).collect()
    }

    #[test]
    fn few_are_open_none_has_a_name_and_all_are_closed() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().canonicalize().unwrap();
        let builder = Builder::new(2000).folder(&path).on_progress(move |_| {
            assert!(open_in(&path).len() <= 3 && fs::read_dir(&path).unwrap().count() == 0);
        });
        let mut sorter = builder.by_radix();
        (0..5000).for_each(|seed| sorter.push(mix(seed)).unwrap());
        let unread = sorter.finish().unwrap();
        assert!(!open_in(folder.path()).is_empty());
        drop(unread);
        assert!(open_in(folder.path()).is_empty());
    }

    #[test]
    fn a_damaged_run_gives_an_error_after_a_right_start() {
        const LEN: u64 = 100_000;
        let flip = |file: &File, at| {
            let mut byte = [0];
            file.read_exact_at(&mut byte, at).unwrap();
            file.write_all_at(&[byte[0] ^ 4], at).unwrap();
        };
        let cut = |file: &File, at| file.set_len(at).unwrap();
        for damage in [flip, cut] {
            // The first four lie in the fields of a header.
            for at in [0, 13, 16, 24, 40, 70_000, 190_000] {
                let folder = tempfile::tempdir().unwrap();
                let mut sorter = Builder::new(200_000).folder(folder.path()).by_radix();
                (0..LEN).for_each(|key| sorter.push(key).unwrap());
                let path = &open_in(folder.path())[0];
                damage(&File::options().read(true).write(true).open(path).unwrap(), at);
                let error = sorter.finish().and_then(|mut output| {
                    (0..LEN).try_for_each(|key| {
                        output.next().unwrap().map(|found| assert_eq!(found, key))
                    })
                });
                assert!(error.unwrap_err().to_string().ends_with("is cut short or damaged"));
            }
        }
    }
}
