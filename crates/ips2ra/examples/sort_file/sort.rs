//! Sorting lines and records.

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::num::NonZeroUsize;

pub fn lines(input: &mut impl Read, output: impl Write) -> io::Result<()> {
    let mut text = Vec::new();
    input.read_to_end(&mut text)?;
    let mut lines: Vec<_> = text
        .split_inclusive(|&byte| byte == b'\n')
        .map(|line| line.strip_suffix(b"\n").unwrap_or(line))
        .collect();
    ips2ra::par_sort_unstable(&mut lines);

    let mut output = BufWriter::with_capacity(1 << 16, output);
    for line in lines {
        output.write_all(line)?;
        output.write_all(b"\n")?;
    }
    output.flush()
}

/// Copies the records to `output`, which is an empty file without a name, and sorts them there.
pub fn records(input: &mut impl Read, size: NonZeroUsize, output: &mut File) -> io::Result<()> {
    let (len, size) = (io::copy(input, output)?, size.get());
    if len % size as u64 != 0 {
        return Err(io::Error::other(format!(
            "its {len} bytes are not a multiple of the record size {size}"
        )));
    }
    // SAFETY: the file has no name, so no other process changes it while it is mapped.
    let mut bytes = unsafe { memmap2::MmapMut::map_mut(&*output)? };
    match size {
        8 => ips2ra::par_sort_unstable(bytes.as_chunks_mut::<8>().0),
        16 => ips2ra::par_sort_unstable(bytes.as_chunks_mut::<16>().0),
        100 => ips2ra::par_sort_unstable(bytes.as_chunks_mut::<100>().0),
        _ => sort_by_indices(&mut bytes, size),
    }
    Ok(())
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
