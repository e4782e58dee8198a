//! Telling the user why a sort went the way it did.

use core::fmt::Arguments;

/// Prints `line` to standard error, if the feature `trace` is on and the variable `IPS_TRACE` is 1.
#[inline(always)]
pub fn trace(line: Arguments<'_>) {
    #[cfg(feature = "trace")]
    {
        extern crate std;
        use std::io::Write;
        static IS_ON: std::sync::OnceLock<bool> = std::sync::OnceLock::new();
        if *IS_ON.get_or_init(|| std::env::var_os("IPS_TRACE").is_some_and(|value| value == "1")) {
            // A closed standard error is no reason to fail a sort.
            let _ = writeln!(std::io::stderr(), "ips: {line}");
        }
    }
    let _ = line;
}
