//! Tells the kernels which back ends compile for the target, and whether they are optimised. Which back end runs is
//! up to `ips-simd`.

use std::env::var;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // Forced inlining without optimisation gives stack frames of hundreds of KiB.
    if var("OPT_LEVEL").as_deref() == Ok("0") {
        println!("cargo::rustc-cfg=unoptimized");
    }
    let features = var("CARGO_CFG_TARGET_FEATURE").unwrap_or_default();
    let has = |wanted| features.split(',').any(|feature| feature == wanted);
    match var("CARGO_CFG_TARGET_ARCH").as_deref() {
        Ok("x86_64") if has("sse2") => println!("cargo::rustc-cfg=x86_vectors"),
        Ok("aarch64") if has("neon") => println!("cargo::rustc-cfg=neon"),
        _ => {}
    }
}
