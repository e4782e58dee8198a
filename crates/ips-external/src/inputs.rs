//! Merging inputs that are sorted already.

use std::cmp::Ordering;

/// Merges `inputs`, each of which is in the order of `compare`. It holds one element of each, and needs no disk.
///
/// Of equal elements, those of an earlier input come first. The output ends after the first error of an input. If an
/// input is not sorted, the output is not either, but still has all elements.
///
/// ```
/// use std::io::BufRead;
///
/// let files = ["fig\npear\n", "apple\nkiwi\n"].map(|text| text.as_bytes().lines());
/// let lines: Vec<_> = ips_external::merge(files, String::cmp).collect::<Result<_, _>>()?;
/// assert_eq!(lines, ["apple", "fig", "kiwi", "pear"]);
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn merge<T, E>(
    inputs: impl IntoIterator<Item: IntoIterator<Item = Result<T, E>>>,
    mut compare: impl FnMut(&T, &T) -> Ordering,
) -> impl Iterator<Item = Result<T, E>> {
    let mut inputs: Vec<_> = inputs.into_iter().map(IntoIterator::into_iter).collect();
    // The next element of each input with the number of that, the least one last. Moving them is cheap beside reading.
    let mut heads = Vec::<(T, usize)>::new();
    let mut unread = 0..inputs.len();
    std::iter::from_fn(move || {
        while let Some(number) = unread.next() {
            match inputs[number].next() {
                None => {}
                Some(Ok(item)) => {
                    let is_later = |(head, of): &(T, usize)| {
                        compare(head, &item).then(of.cmp(&number)).is_gt()
                    };
                    heads.insert(heads.partition_point(is_later), (item, number));
                }
                Some(Err(error)) => {
                    heads = Vec::new();
                    unread = 0..0;
                    return Some(Err(error));
                }
            }
        }
        let (item, number) = heads.pop()?;
        unread = number..number + 1;
        Some(Ok(item))
    })
}
