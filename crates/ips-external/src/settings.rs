//! What a sorter is told by its builder.

use crate::batch::Duplicates;
use crate::budget::Budget;
use crate::progress::Reporter;
use std::path::PathBuf;

pub struct Settings {
    pub budget: Budget,
    pub folder: PathBuf,
    pub duplicates: Duplicates,
    pub reporter: Reporter,
}
