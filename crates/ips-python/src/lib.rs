//! The native half of the Python package. The other half checks the arguments, and hands over contiguous rows.

mod call;
mod indices;
mod keys;
mod rows;
mod tables;
mod values;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::indices::{argselect, argsort, least};
    #[pymodule_export]
    use crate::tables::{arrow_argsort, lexsort};
    #[pymodule_export]
    use crate::values::{select, sort, sort_into};
}
