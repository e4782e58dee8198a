//! Tells the crate which instruction sets the target can have.

use std::env::var;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // A kernel or firmware target switches the vector registers off, and Miri cannot run the code.
    let features = var("CARGO_CFG_TARGET_FEATURE").unwrap_or_default();
    let has = |wanted| features.split(',').any(|feature| feature == wanted);
    let is_native = var("CARGO_CFG_MIRI").is_err();
    // The assembly takes pointers in whole registers, which those of x32 do not fill.
    let is_x86_64 = var("CARGO_CFG_TARGET_ARCH").as_deref() == Ok("x86_64")
        && var("CARGO_CFG_TARGET_POINTER_WIDTH").as_deref() == Ok("64");
    if is_native && is_x86_64 && has("sse2") {
        println!("cargo::rustc-cfg=x86_vectors");
    }
    // The byte shuffles of the NEON back end assume little-endian lanes.
    let is_little = var("CARGO_CFG_TARGET_ENDIAN").as_deref() == Ok("little");
    if is_native
        && is_little
        && var("CARGO_CFG_TARGET_ARCH").as_deref() == Ok("aarch64")
        && has("neon")
    {
        println!("cargo::rustc-cfg=neon");
    }
}
