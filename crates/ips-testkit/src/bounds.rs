//! Compile-fail tests of the `Send` and `Sync` bounds.
//!
//! Each call is compiled with a plain element and capture, which must work. It must not compile
//! with an element that is not `Send`, one that is not `Sync`, or a capture that is not `Sync`.
//! Sequential calls must take all of those.

macro_rules! program {
    ($attribute:literal, $element:literal, $capture:literal, $call:literal) => {
        concat!(
            "```",
            $attribute,
            "\n",
            "#[derive(PartialEq, Eq, PartialOrd, Ord, Default)]\n",
            "struct E(std::marker::PhantomData<",
            $element,
            ">, u8);\n",
            "impl ips2ra::RadixKey for E {\n",
            "    const WIDTH: ips2ra::KeyWidth = ips2ra::KeyWidth::Bits(64);\n",
            "    fn word(&self, _: usize) -> u64 { 0 }\n",
            "}\n",
            "struct S<C>(C);\n",
            "impl<C> ips4o::Strategy<E> for S<C> {\n",
            "    fn is_less(&self, a: &E, b: &E) -> bool { a < b }\n",
            "    fn step(&self, _: ips4o::Step<'_, E>) {}\n",
            "}\n",
            // A generic function that nothing calls is checked, but no code is made for it.
            "fn checked<Unused>() {\n",
            "let (v, c) = (&mut [E::default()], std::marker::PhantomData::<",
            $capture,
            ">);\n",
            "let compare = |a: &E, b: &E| { let _c = &c; a.cmp(b) };\n",
            "let key = |_: &E| { let _c = &c; 0_usize };\n",
            $call,
            ";\n}\n```\n",
        )
    };
}

macro_rules! bounds {
    ($($name:ident: $call:literal needs $($bound:ident)*;)*) => {$(
        #[doc = program!("", "u8", "u8", $call)]
        $(#[doc = bounds!($bound $call)])*
        mod $name {}
    )*};
    (send $call:literal) => { program!("compile_fail,E0277", "std::sync::MutexGuard<'static, u8>", "u8", $call) };
    (sync $call:literal) => { program!("compile_fail,E0277", "std::cell::Cell<u8>", "u8", $call) };
    (closure $call:literal) => { program!("compile_fail,E0277", "u8", "std::cell::Cell<u8>", $call) };
    (nothing $call:literal) => { program!("", "std::rc::Rc<u8>", "std::rc::Rc<u8>", $call) };
}

bounds! {
    sort: "ips4o::par_sort_unstable(v)" needs send sync;
    sort_by: "ips4o::par_sort_unstable_by(v, compare)" needs send sync closure;
    sort_by_key: "ips4o::par_sort_unstable_by_key(v, key)" needs send sync closure;
    cached_key: "ips4o::par_sort_unstable_by_cached_key(v, key)" needs send sync closure;
    strategy: "ips4o::par_sort_unstable_with(v, &S(c))" needs send sync closure;
    select: "ips4o::par_select_nth_unstable_by(v, 0, compare)" needs send sync closure;
    partial_sort: "ips4o::par_partial_sort_unstable_by(v, 0, compare)" needs send sync closure;
    argsort: "ips4o::par_argsort_by(v, compare)" needs sync closure;
    radix: "ips2ra::par_sort_unstable(v)" needs send sync;
    radix_by_key: "ips2ra::par_sort_unstable_by_key(v, key)" needs send sync closure;
    radix_argsort: "ips2ra::par_argsort_by_key(v, key)" needs sync closure;
    values: "ips2ra::par_sort_keys_values(&mut [0_u8], v)" needs send sync;
    stable: "ps4o::par_sort_by(v, compare)" needs send sync closure;
    stable_radix: "ips2ra::par_sort_by_key(v, key)" needs send sync closure;
    stable_cached_key: "ps4o::par_sort_by_cached_key(v, key)" needs send sync closure;
    composite: "ips2ra::par_sort_unstable_by_composite_key(v, |e| ips2ra::composite(key(e)))" needs send sync closure;
    unshared: "ips4o::Sorter::new().unshared().par_sort_unstable_by(v, compare)" needs send closure;
    unshared_stable: "ps4o::Sorter::new().unshared().par_sort_by_cached_key(v, key)" needs send closure;
    partition_by: "ips_partition::par_partition_by(v, 1, key)" needs send sync closure;
    partition: "ips_partition::par_partition(v, &ips_partition::FromFn::new(1, key))" needs send sync closure;
    sequential: "ips4o::sort_unstable_by(v, compare); ips2ra::sort_unstable_by_key(v, key); ps4o::sort(v); \
        ips4o::sort_unstable_with(v, &S(c)); ips_partition::partition_by(v, 1, key)" needs nothing;
}

/// A composite key cannot keep what it borrows, because the elements move afterwards.
///
/// ```
/// let mut kept = 0;
/// ips2ra::sort_unstable_by_composite_key(&mut [String::new()], |s| ips2ra::composite((kept = s.len(), &s[..])));
/// ```
///
/// ```compile_fail,E0521
/// let mut kept = "";
/// ips2ra::sort_unstable_by_composite_key(&mut [String::new()], |s| ips2ra::composite((kept = s, &s[..])));
/// ```
mod borrowed_parts {}
