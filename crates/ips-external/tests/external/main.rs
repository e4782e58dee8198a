//! The external sort as its users see it.

mod failures;
mod modes;
mod order;

use ips_external::{Encode, Sorter};

fn sorted<T: Encode + Send + 'static>(
    mut sorter: Sorter<T>,
    items: impl IntoIterator<Item = T>,
) -> Result<Vec<T>, ips_external::Error> {
    items.into_iter().try_for_each(|item| sorter.push(item))?;
    sorter.finish()?.collect()
}
