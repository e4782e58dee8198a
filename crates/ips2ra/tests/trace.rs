//! `IPS_TRACE=1` prints each plan with its reason.

use std::process::Command;

#[test]
fn plans_are_printed_only_on_request() {
    if std::env::var_os("IPS_TRACE").is_some() {
        let mut v: Vec<_> =
            (0..5000_u64).map(|i| (u64::from(i * 7919 % 13 == 0) * i * 1001, i)).collect();
        return ips2ra::sort_unstable_by_key(&mut v, |row| row.0);
    }
    let printed = |value| {
        let child = Command::new(std::env::current_exe().unwrap()).env("IPS_TRACE", value).output();
        String::from_utf8(child.unwrap().stderr).unwrap()
    };
    assert_eq!(printed("0"), "");
    let trace = printed("1");
    assert!(
        trace.contains("ips: 5000 Light elements") && trace.contains("Quicksort, as "),
        "{trace}"
    );
}
