//! Sorts a file: its lines as bytes, as `LC_ALL=C sort` does, or its records of a fixed size.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::num::NonZeroUsize;
use std::path::Path;
use std::process::ExitCode;

const USAGE: &str = "\
usage: sort_file FILE                   sort the lines of FILE as bytes, and replace it
       sort_file --record-size N FILE   sort its records of N bytes in place";

/// The result is written beside the file and then takes its place, so a failure changes nothing.
fn sort_lines(path: &Path) -> io::Result<()> {
    let path = path.canonicalize()?;
    let text = fs::read(&path)?;
    let mut lines: Vec<_> = text
        .split_inclusive(|&byte| byte == b'\n')
        .map(|line| line.strip_suffix(b"\n").unwrap_or(line))
        .collect();
    ips2ra::par_sort_unstable(&mut lines);

    let mut output =
        BufWriter::new(tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?);
    for line in lines {
        output.write_all(line)?;
        output.write_all(b"\n")?;
    }
    let output = output.into_inner()?;
    output.as_file().set_permissions(fs::metadata(&path)?.permissions())?;
    output.as_file().sync_all()?;
    output.persist(path)?;
    Ok(())
}

/// The file is changed where it lies, so an interruption can damage it.
fn sort_records(path: &Path, size: usize) -> io::Result<()> {
    let file = File::options().read(true).write(true).open(path)?;
    let len = file.metadata()?.len();
    if len % size as u64 != 0 {
        return Err(io::Error::other(format!(
            "its {len} bytes are not a multiple of the record size {size}"
        )));
    }
    // SAFETY: no other process may change the file meanwhile, as with any tool that edits in place.
    let mut bytes = unsafe { memmap2::MmapMut::map_mut(&file)? };
    match size {
        8 => ips2ra::par_sort_unstable(bytes.as_chunks_mut::<8>().0),
        16 => ips2ra::par_sort_unstable(bytes.as_chunks_mut::<16>().0),
        100 => ips2ra::par_sort_unstable(bytes.as_chunks_mut::<100>().0),
        _ => sort_by_indices(&mut bytes, size),
    }
    bytes.flush()
}

/// For a size that is not known at compile time. It takes 40 bytes of memory per record.
fn sort_by_indices(bytes: &mut [u8], size: usize) {
    let mut order = ips2ra::par_argsort(&bytes.chunks(size).collect::<Vec<_>>());
    for first in 0..order.len() {
        let mut place = first;
        while order[place] != first {
            let source = std::mem::replace(&mut order[place], place);
            let records = [place, source].map(|index| index * size..(index + 1) * size);
            let [a, b] = bytes.get_disjoint_mut(records).expect("two different records");
            a.swap_with_slice(b);
            place = source;
        }
        order[place] = place;
    }
}

fn run(arguments: &[&Path]) -> Result<(), String> {
    let (path, result) = match *arguments {
        [path] if !path.to_string_lossy().starts_with('-') => (path, sort_lines(path)),
        [flag, size, path] if flag == "--record-size" => {
            let size = size.to_string_lossy();
            let size: NonZeroUsize = size
                .parse()
                .map_err(|_| format!("the record size `{size}` is not a positive number"))?;
            (path, sort_records(path, size.get()))
        }
        _ => return Err(USAGE.into()),
    };
    result.map_err(|error| format!("cannot sort {}: {error}", path.display()))
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    match run(&arguments.iter().map(Path::new).collect::<Vec<_>>()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sorted(flags: &[&str], contents: &[u8]) -> (Result<(), String>, Vec<u8>) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("data");
        fs::write(&path, contents).unwrap();
        (
            run(&flags.iter().map(Path::new).chain([&*path]).collect::<Vec<_>>()),
            fs::read(&path).unwrap(),
        )
    }

    fn scramble(index: usize) -> u32 {
        (index as u32).wrapping_mul(0x9e37_79b1).rotate_left(11).wrapping_mul(0x85eb_ca6b)
    }

    #[test]
    fn lines_sort_as_bytes() {
        assert_eq!(sorted(&[], b""), (Ok(()), b"".into()));
        assert_eq!(
            sorted(&[], b"b\r\n\n\xff\na\0\nB\na"),
            (Ok(()), b"\nB\na\na\0\nb\r\n\xff\n".into())
        );
    }

    #[test]
    #[ignore = "needs the word list of the package wamerican-insane"]
    fn a_shuffled_word_list_sorts_as_the_sort_command_does() {
        const WORDS: &str = "/usr/share/dict/american-english-insane";
        let text = fs::read(WORDS).unwrap();
        let mut lines: Vec<_> = text.split_inclusive(|&byte| byte == b'\n').collect();
        (1..lines.len())
            .for_each(|index| lines.swap(index, scramble(index) as usize % (index + 1)));
        let expected =
            std::process::Command::new("sort").arg(WORDS).env("LC_ALL", "C").output().unwrap();
        assert!(sorted(&[], &lines.concat()) == (Ok(()), expected.stdout));
    }

    #[test]
    fn records_of_any_size() {
        for (size, count) in [(1, 0), (1, 900), (7, 900), (8, 90_000), (100, 30_000)] {
            let bytes: Vec<_> =
                (0..size * count).map(|index| (scramble(index) >> 30) as u8).collect();
            let mut records: Vec<_> = bytes.chunks(size).collect();
            records.sort();
            assert!(
                sorted(&["--record-size", &size.to_string()], &bytes) == (Ok(()), records.concat())
            );
        }
    }

    #[test]
    fn errors_are_clear_and_change_nothing() {
        for (size, cause) in [
            ("2", "3 bytes are not a multiple of the record size 2"),
            ("0", "not a positive number"),
        ] {
            let (result, contents) = sorted(&["--record-size", size], b"cba");
            assert!(result.unwrap_err().contains(cause) && contents == b"cba");
        }
        assert!(
            run(&[Path::new("missing.txt")]).unwrap_err().starts_with("cannot sort missing.txt: ")
        );
        assert_eq!(run(&[]).unwrap_err(), USAGE);
    }
}
