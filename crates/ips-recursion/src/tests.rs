//! The recursion alone, on a job that does no sorting of its own.

use crate::{Job, Outcome, Pending, Rows, Split, Whole};
use alloc::vec::Vec;
use ips_core::internal::StepInfo;
use ips_core::{BucketState, Scratch};
use ips_partition::internal::{Resources, Workspace};

/// An element is its rank, and how often it has been finished.
type Item = (usize, u32);

/// The elements are in order, but for a marker. A step cuts them at the given eighths.
struct Cuts(&'static [usize]);

impl Job<Item> for Cuts {
    const SHORT_LEN: usize = 20;

    fn is_less(&self, a: &Item, b: &Item) -> bool {
        a.0 < b.0
    }

    fn step<'a>(
        &self,
        rows: Rows<'_, Item>,
        _: StepInfo,
        resources: &mut Resources<'a>,
    ) -> Outcome<'a> {
        rows.elements.sort_unstable();
        let split =
            Split::new(&mut resources.scratch, self.0.len() - 1, &|_| BucketState::Unsorted)
                .unwrap();
        split
            .bounds
            .iter_mut()
            .zip(self.0)
            .for_each(|(bound, cut)| *bound = rows.elements.len() * cut / 8);
        Outcome::Split(split)
    }

    fn finish(&self, rows: Rows<'_, Item>, _: Scratch<'_>) {
        rows.elements.sort_unstable();
        rows.elements.iter_mut().for_each(|item| item.1 += 1);
    }
}

#[test]
fn every_element_is_finished_exactly_once_however_the_steps_cut() {
    let all = [
        Pending::Stack,
        Pending::Markers { stacked_len: 50 },
        Pending::Worklist { stacked_len: 50 },
    ];
    // The last makes no progress, so the recursion must give up on it.
    for (cuts, pending) in [&[0, 4, 8][..], &[0, 1, 1, 2, 7, 8], &[0, 7, 8], &[0, 8]]
        .into_iter()
        .flat_map(|cuts| all.map(|pending| (cuts, pending)))
    {
        let mut v: Vec<_> = (0..10_000).map(|rank| (rank, 0)).collect();
        Workspace::default().sequential().scope(1, &mut |scope| {
            Whole::erase(&Cuts(cuts), (&mut v[..]).into(), |whole| {
                crate::run(scope, 1 << 16, pending, whole)
            });
        });
        assert!(v.into_iter().eq((0..10_000).map(|rank| (rank, 1))), "{cuts:?}, {pending:?}");
    }
}
