//! The native half of the Python package. The other half checks the arguments, and hands over contiguous rows.

mod allocator;
mod call;
mod candidates;
mod columns;
mod gather;
mod groups;
mod indices;
mod keys;
mod packed;
mod rows;
mod side_by_side;
mod strings;
mod tables;
mod values;
mod vectors;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::gather::take;
    #[pymodule_export]
    use crate::groups::{rank, unique};
    #[pymodule_export]
    use crate::indices::{argselect, argsort, least};
    #[pymodule_export]
    use crate::tables::{order, sort_column, take_columns};
    #[pymodule_export]
    use crate::values::{select, sort, sort_into};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
