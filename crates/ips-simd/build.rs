//! Tells the kernels whether they are optimised. Forced inlining without optimisation gives stack
//! frames of hundreds of KiB.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("OPT_LEVEL").as_deref() == Ok("0") {
        println!("cargo::rustc-cfg=unoptimized");
    }
}
