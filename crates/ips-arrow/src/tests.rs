//! Seeded properties against arrow's own kernels. They are inside the crate, where short tables get several threads.

mod arrays;

use crate::*;
use arrow_array::record_batch;
use arrow_ord::sort::LexicographicalComparator;
use fastrand::Rng;

fn options(rng: &mut Rng) -> Option<SortOptions> {
    (rng.u8(..5) > 0).then(|| SortOptions::new(rng.bool(), rng.bool()))
}

fn for_seeds(count: u64, check: impl Fn(&mut Rng, usize, u64)) {
    for seed in 0..count {
        let mut rng = Rng::with_seed(seed);
        let len = rng.usize(..if seed % 25 == 0 { 9000 } else { [3, 30, 400][seed as usize % 3] });
        check(&mut rng, len, seed);
    }
}

#[test]
fn tables_get_the_stable_order_of_arrows_comparator() {
    for_seeds(2500, |rng, len, seed| {
        let columns: Vec<_> = (0..rng.usize(1..5))
            .map(|_| SortColumn { values: arrays::array(rng, len, 2), options: options(rng) })
            .collect();
        let (comparator, mut expected) =
            (LexicographicalComparator::try_new(&columns).unwrap(), Vec::from_iter(0..len as u32));
        expected.sort_by(|&a, &b| comparator.compare(a as usize, b as usize));
        let types: Vec<_> = columns.iter().map(|column| column.values.data_type()).collect();
        for limit in [None, Some(rng.usize(..=len / 9 + 1)), Some(rng.usize(..len + 2))] {
            let threads = NonZeroUsize::new([1, 1, 2, 5][rng.usize(..4)]).unwrap();
            let order = par_lexsort_to_indices_on(&columns, limit, threads).unwrap();
            assert!(
                order.values() == &expected[..limit.unwrap_or(len).min(len)],
                "seed {seed}, limit {limit:?}: {types:?}"
            );
        }
    });
}

#[test]
fn values_and_ranks_equal_arrows() {
    for_seeds(600, |rng, len, seed| {
        let (array, options, limit) = (arrays::array(rng, len, 0), options(rng), Some(len / 10));
        let expected = arrow_ord::sort::sort(&array, options).unwrap();
        assert!(
            *sort(&array, options).unwrap() == *expected
                && *par_sort(&array, options).unwrap() == *expected,
            "seed {seed}"
        );
        assert!(
            *sort_limit(&array, options, limit).unwrap() == *expected.slice(0, len / 10),
            "seed {seed}"
        );
        assert!(
            lexsort(&[SortColumn { values: array.clone(), options }], None).unwrap() == [expected],
            "seed {seed}"
        );
        // Arrow ranks no binaries of a fixed size.
        if !matches!(array.data_type(), arrow_schema::DataType::FixedSizeBinary(_)) {
            assert!(
                par_rank(&array, options).unwrap()
                    == arrow_ord::rank::rank(&array, options).unwrap(),
                "seed {seed}"
            );
        }
    });
}

#[test]
fn several_batches_sort_as_one() {
    for_seeds(100, |rng, len, seed| {
        let whole = RecordBatch::try_from_iter_with_nullable(
            ["a", "b", "c"].map(|name| (name, arrays::array(rng, len, 0), true)),
        )
        .unwrap();
        let (cut, by) =
            (rng.usize(..=len), ["c", "a"].map(|name| (name, options(rng).unwrap_or_default())));
        let columns = by.map(|(name, options)| SortColumn {
            values: whole[name].clone(),
            options: Some(options),
        });
        let expected = arrow_select::take::take_record_batch(
            &whole,
            &lexsort_to_indices(&columns, None).unwrap(),
        )
        .unwrap();
        let parts = [whole.slice(0, cut), whole.slice(0, 0), whole.slice(cut, len - cut)];
        assert!(par_sort_batches(&parts, &by, None).unwrap() == expected, "seed {seed}");
        assert!(sort_batches(&[whole], &by, None).unwrap() == expected, "seed {seed}");
    });
}

#[test]
fn errors_name_the_column() {
    let batch = record_batch!(("a", Int32, [1, 2])).unwrap();
    let column = |len| SortColumn { values: batch["a"].slice(0, len), options: None };
    let by = [("z", SortOptions::default())];
    let errors = [
        (
            lexsort_to_indices(&[column(2), column(1)], None).err(),
            "column 1 has 1 rows, but column 0 has 2",
        ),
        (lexsort_to_indices(&[], None).err(), "at least one column"),
        (
            sort_to_indices(&arrow_array::NullArray::new(1 << 32), None, None).err(),
            "column 0 has 4294967296 rows",
        ),
        (sort_batches(std::slice::from_ref(&batch), &by, None).err(), "\"z\""),
        (
            sort_batches(&[batch.clone(), record_batch!(("z", Int32, [1])).unwrap()], &by, None)
                .err(),
            "batch 1",
        ),
    ];
    for (error, cause) in errors {
        assert!(error.as_ref().is_some_and(|error| error.to_string().contains(cause)), "{error:?}");
    }
}
