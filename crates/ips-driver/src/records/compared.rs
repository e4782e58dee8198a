//! The samplesort of records.

use crate::steps::recurse::as_leaf;
use crate::steps::tree_step;
use ips_classify::RecordOrder;
use ips_classify::internal::{Equality, PlanMemory, Sample, TreePlan};
use ips_core::Scratch;
use ips_core::internal::{Engine, Input, NO_ALLOC_LEN, RecordClassifier, Rng, Splitters, StepInfo};
use ips_leaf::Records;
use ips_partition::internal::Resources;
use ips_plan::sizes::TreeShape;
use ips_plan::{Cost, Key, Task, TreeOrQuicksort};
use ips_recursion::{Job, Outcome, Rows, record_step};

/// Records of `width` bytes, by comparisons.
pub(super) struct ComparedRecords<'a> {
    pub(super) width: usize,
    pub(super) order: &'a dyn RecordOrder,
}

impl ComparedRecords<'_> {
    pub(super) fn cost(&self) -> Cost {
        Cost::of_records(self.width, Key::RecordOrder)
    }

    /// Partitions all of `bytes` by a tree of this `shape`.
    pub(super) fn tree_step(
        &self,
        bytes: &mut [u8],
        shape: TreeShape,
        info: StepInfo,
        engine: &mut dyn Engine,
    ) {
        let Self { width, order } = *self;
        let mut all = Records::new(bytes, width);
        for (front, position) in Rng::positions(all.count(), shape.sample_len).enumerate() {
            all.swap(front, position);
        }
        let mut sample = Records::new(&mut bytes[..shape.sample_len * width], width);
        sample.sort(order);
        let mut memory = PlanMemory::EMPTY;
        let sample = &mut OrderedRecords { records: sample, order };
        let tree = TreePlan::arrange(sample, shape.levels, info.max_buckets, &mut memory);

        let known_len = tree_step::known_len(&tree, bytes.len(), info);
        let (known, rest) = bytes.split_at_mut(known_len * width);
        let splitters = &known[..tree.nodes * width];
        let classify = &|records: &[u8], buckets: &mut [usize]| {
            order.descend(records, width, splitters, buckets);
            if tree.equality == Equality::With {
                self.split_off_equals(records, splitters, buckets);
            }
        };
        let buckets = tree.equality.spread(tree.nodes + 1);
        engine.partition(
            Input::of_records(rest, &RecordClassifier { width, buckets, classify }),
            Splitters { len: known_len, bucket_of: &|index| usize::from(tree.buckets[index]) },
            &|bucket| tree.equality.state(bucket, buckets),
        );
    }

    /// Turns the leaf of each record into one of the two buckets of that leaf.
    fn split_off_equals(&self, records: &[u8], splitters: &[u8], leaves: &mut [usize]) {
        let first_leaf = splitters.len() / self.width + 1;
        for (record, leaf) in records.chunks_exact(self.width).zip(leaves) {
            let above = Equality::splitter_above(first_leaf + *leaf);
            let splitter = &splitters[(above - 1) * self.width..][..self.width];
            *leaf = 2 * *leaf + usize::from(!self.order.is_less(record, splitter));
        }
    }
}

struct OrderedRecords<'a> {
    records: Records<'a>,
    order: &'a dyn RecordOrder,
}

impl Sample for OrderedRecords<'_> {
    fn count(&self) -> usize {
        self.records.count()
    }

    fn is_less(&self, a: usize, b: usize) -> bool {
        self.order.is_less(self.records.get(a), self.records.get(b))
    }

    fn swap(&mut self, a: usize, b: usize) {
        self.records.swap(a, b);
    }
}

impl Job<u8> for ComparedRecords<'_> {
    const SHORT_LEN: usize = NO_ALLOC_LEN;

    fn stride(&self) -> usize {
        self.width
    }

    fn step<'a>(
        &self,
        rows: Rows<'_, u8>,
        info: StepInfo,
        resources: &mut Resources<'a>,
    ) -> Outcome<'a> {
        let task = Task::in_step(rows.elements.len() / self.width, self.cost(), info);
        match task.by_record_order() {
            // SAFETY: the step partitions all of the bytes that it gets, as records of this width.
            TreeOrQuicksort::TreeStep(shape) => unsafe {
                record_step(rows.elements, self.width, info, resources, |bytes, engine| {
                    self.tree_step(bytes, shape, info, engine)
                })
            },
            TreeOrQuicksort::Quicksort => as_leaf(self, rows, Scratch::default()),
        }
    }

    fn finish(&self, rows: Rows<'_, u8>, _: Scratch<'_>) {
        Records::new(rows.elements, self.width).sort(self.order);
    }
}
