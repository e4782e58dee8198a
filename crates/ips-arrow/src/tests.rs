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
        let comparator = LexicographicalComparator::try_new(&columns).unwrap();
        let mut expected = Vec::from_iter(0..len as u32);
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
fn wide_values_that_repeat_keep_their_stable_order() {
    use arrow_array::Float64Array;
    const LEN: usize = 40_000;
    let mut rng = Rng::with_seed(1);
    // Neighbours differ only in their last bit. In the last case, only the end of the column has many values.
    for (values, rare_from) in [(1, LEN), (3, LEN), (300, LEN), (2400, LEN), (3, LEN - 3000)] {
        let mut column = || {
            let seed = rng.u64(..);
            let cells = (0..LEN).map(|row| {
                let id = if row < rare_from { rng.u64(..values) } else { rng.u64(..) };
                (rng.u8(..20) > 0)
                    .then(|| f64::from_bits(ips_testkit::mix(seed ^ (id / 2)) ^ (id % 2)))
            });
            let values = std::sync::Arc::new(Float64Array::from_iter(cells));
            SortColumn { values, options: options(&mut rng) }
        };
        let columns = [column(), column()];
        let comparator = LexicographicalComparator::try_new(&columns).unwrap();
        let mut expected = Vec::from_iter(0..LEN as u32);
        expected.sort_by(|&a, &b| comparator.compare(a as usize, b as usize));
        for threads in [1, 3].map(|count| NonZeroUsize::new(count).unwrap()) {
            let order = par_lexsort_to_indices_on(&columns, None, threads).unwrap();
            assert!(order.values() == &expected, "{values} values on {threads} threads");
        }
    }
}

#[test]
fn values_and_ranks_equal_arrows() {
    for_seeds(600, |rng, len, seed| {
        let array = arrays::array(rng, len, 0);
        let options = options(rng);
        let limit = Some(len / 10);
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
        let cut = rng.usize(..=len);
        let by = ["c", "a"].map(|name| (name, options(rng).unwrap_or_default()));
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
fn chunks_of_any_type_sort_as_the_whole() {
    for_seeds(600, |rng, len, seed| {
        let whole = arrays::array(rng, len, 2);
        let options = options(rng).unwrap_or_default();
        let expected = sort_to_indices(&whole, Some(options), None).unwrap();
        let cut = rng.usize(..=len);
        let chunks = vec![whole.slice(0, cut), whole.slice(0, 0), whole.slice(cut, len - cut)];
        let threads = NonZeroUsize::new(rng.usize(1..4)).unwrap();
        let column = chunked::Column { chunks, options };
        let order =
            chunked::lexsort_to_indices(std::slice::from_ref(&column), None, threads).unwrap();
        assert!(order == expected, "seed {seed}: {}", whole.data_type());

        if !whole.data_type().is_nested() && !whole.data_type().is_run_ends_type() {
            let mut rows = expected.values().iter();
            for chunk in chunked::sort(&column, threads).unwrap() {
                let compare = arrow_ord::ord::make_comparator(&chunk, &whole, options).unwrap();
                assert!(
                    (0..chunk.len())
                        .all(|row| compare(row, *rows.next().unwrap() as usize).is_eq()),
                    "seed {seed}"
                );
            }
            assert!(rows.next().is_none(), "seed {seed}");
        }
    });
}

#[test]
fn batches_may_have_different_narrow_dictionaries() {
    use arrow_array::{DictionaryArray, StringArray, cast::AsArray, types::Int8Type};
    let batch = |numbers: &mut dyn Iterator<Item = u32>| {
        let names: Vec<_> = numbers.map(|number| format!("{number:03}")).collect();
        let column: DictionaryArray<Int8Type> = names.iter().map(String::as_str).collect();
        RecordBatch::try_from_iter([("name", std::sync::Arc::new(column) as ArrayRef)]).unwrap()
    };
    let sorted = |batches: &[RecordBatch], limit| {
        let sorted = sort_batches(batches, &[("name", SortOptions::default())], limit)?;
        let names =
            sorted["name"].as_dictionary::<Int8Type>().downcast_dict::<StringArray>().unwrap();
        Ok::<_, ArrowError>(Vec::from_iter(
            names.into_iter().map(|name| name.unwrap().parse::<u32>().unwrap()),
        ))
    };
    let alike = [
        batch(&mut (0..100)),
        batch(&mut (0..100).rev()),
        batch(&mut (0..100).map(|at| at * 7 % 100)),
    ];
    assert_eq!(sorted(&alike, None).unwrap(), Vec::from_iter((0..300).map(|at| at / 3)));
    let distinct = [batch(&mut (100..200)), batch(&mut (0..100))];
    assert_eq!(sorted(&distinct, Some(110)).unwrap(), Vec::from_iter(0..110));
    assert!(sorted(&distinct, None).unwrap_err().to_string().contains("do not fit one array"));
}

#[test]
fn batches_may_have_over_2_gib_of_text() {
    let long = "z".repeat(1 << 20);
    let batches = vec![record_batch!(("text", Utf8, [&*long, "a"])).unwrap(); 2100];
    let first = sort_batches(&batches, &[("text", SortOptions::default())], Some(2)).unwrap();
    assert_eq!(first, record_batch!(("text", Utf8, ["a", "a"])).unwrap());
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
