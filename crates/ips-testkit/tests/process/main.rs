//! What can only be seen of a whole process: its memory and its threads.
//!
//! Each test runs in a child process that starts no test harness, because a harness has a thread
//! of its own, which allocates at moments of its own.

#[cfg(target_os = "linux")]
mod inheritance;
mod memory;
mod threads;

#[cfg(target_os = "linux")]
use inheritance::*;
use libtest_mimic::{Arguments, Failed, Trial};
use memory::*;
use std::env;
use std::process::{Command, ExitCode};
use threads::*;

/// It tells a child which test to run.
const CHILD_VARIABLE: &str = "IPS_ALONE";

struct Test {
    name: &'static str,
    body: fn(),
    variables: &'static [(&'static str, &'static str)],
    ignored: bool,
}

macro_rules! test {
    ($body:ident $(, $variable:ident = $value:literal)*) => {
        Test {
            name: stringify!($body),
            body: $body,
            variables: &[$((stringify!($variable), $value)),*],
            ignored: false,
        }
    };
}

const TESTS: &[Test] = &[
    test!(two_mib_per_thread),
    // It takes 2 GiB and a minute.
    Test { ignored: true, ..test!(two_mib_per_thread_at_2_to_the_27) },
    test!(short_slices_allocate_nothing_and_wake_no_thread),
    test!(a_sorter_keeps_its_buffers),
    test!(the_stable_sort_takes_one_copy_of_large_elements),
    test!(the_stable_radix_sort_takes_one_copy),
    test!(a_guard_of_the_application_holds_up_none_of_our_garbage),
    test!(crafted_input_takes_no_more_memory_in_the_stable_sort),
    test!(the_cached_key_sort_takes_a_key_and_16_bytes_per_element),
    test!(strictly_in_place_uses_the_same_heap_and_stack_at_any_length),
    test!(a_failed_allocation_loses_nothing),
    test!(a_sort_finishes_when_no_thread_starts, RUST_MIN_STACK = "4611686018427387904"),
    test!(workers_persist_sleep_and_end_with_their_pool),
    #[cfg(all(target_os = "linux", not(feature = "rayon")))]
    test!(a_pinned_first_caller_does_not_shrink_the_default_pool),
    #[cfg(target_os = "linux")]
    test!(workers_do_not_keep_the_nice_value_of_their_first_caller),
    #[cfg(target_os = "linux")]
    test!(workers_do_not_keep_the_policy_of_their_first_caller),
    #[cfg(target_os = "linux")]
    test!(a_sandbox_that_forbids_changes_to_threads_is_not_provoked),
    #[cfg(target_os = "linux")]
    test!(workers_leave_signals_to_the_program),
    #[cfg(target_os = "linux")]
    test!(a_forked_child_gets_working_threads),
    #[cfg(not(feature = "rayon"))]
    test!(a_variable_caps_the_default_pool, IPS_NUM_THREADS = "1"),
    #[cfg(feature = "rayon")]
    test!(the_rayon_feature_uses_the_current_pool_and_no_other_thread),
];

impl Test {
    fn run_in_child(&self) -> Result<(), Failed> {
        let output = Command::new(env::current_exe()?)
            .env(CHILD_VARIABLE, self.name)
            // Printing a backtrace needs memory, which one test refuses.
            .env("RUST_BACKTRACE", "0")
            .envs(self.variables.iter().copied())
            .output()?;
        let failure = || format!("{}{}", String::from_utf8_lossy(&output.stderr), output.status);
        if output.status.success() { Ok(()) } else { Err(failure().into()) }
    }
}

fn main() -> ExitCode {
    if let Ok(name) = env::var(CHILD_VARIABLE) {
        (TESTS.iter().find(|test| test.name == name).expect("a known test").body)();
        return ExitCode::SUCCESS;
    }
    let trial = |test: &'static Test| {
        // Threads are counted in `/proc`.
        let ignored = test.ignored || cfg!(not(target_os = "linux"));
        Trial::test(test.name, || test.run_in_child()).with_ignored_flag(ignored)
    };
    libtest_mimic::run(&Arguments::from_args(), TESTS.iter().map(trial).collect()).exit_code()
}
