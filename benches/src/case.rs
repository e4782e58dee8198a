//! The result of measuring one input.

use crate::inputs::Source;
use crate::task::Task;

/// The median time of one contender.
#[derive(Clone, Debug)]
pub struct Timing {
    pub sorter: &'static str,
    pub nanos_per_element: f64,
    /// `None` outside this process.
    pub peak_bytes: Option<usize>,
}

/// All contenders on one input.
#[derive(Clone, Debug)]
pub struct Case {
    pub task: Task,
    pub type_name: &'static str,
    pub source: Source,
    pub len: usize,
    pub timings: Vec<Timing>,
}

impl Case {
    pub fn time(&self, sorter: &str) -> Option<f64> {
        self.timings
            .iter()
            .find(|timing| timing.sorter == sorter)
            .map(|timing| timing.nanos_per_element)
    }

    pub fn label(&self) -> String {
        format!(
            "{} {} 2^{}",
            self.type_name,
            self.source,
            ((self.len as f64).log2() * 100.0).round() / 100.0
        )
    }
}
