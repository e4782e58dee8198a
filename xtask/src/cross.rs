//! Other targets and CPUs than this machine's.

use crate::tools::{cargo, cargo_with_std_sources, entry, host, program, root, run};
use crate::variants::{Extent, tests};
use anyhow::{Result, ensure};
use std::process::Command;

const FOLDER: &str = "target/cross";
const PUBLIC_CRATES: [&str; 5] = ["ips4o", "ips2ra", "ps4o", "ips-partition", "ips-sort"];

#[derive(Clone, Copy)]
enum Check {
    /// Compile a program that sorts, without `std`.
    Bare,
    /// Run that program in Node.js.
    Wasm,
    /// Type-check the public crates with `std`.
    Types,
    /// Run the tests under `qemu-user`, linked by Debian's cross compiler.
    Emulated { gnu: &'static str, qemu: &'static str, debian: &'static str, extent: Extent },
    /// Run the tests of the kernels on an emulated x86-64 CPU of this name.
    OlderCpu,
    /// Run the tests on the code that Miri would see.
    MiriCode,
}

const CHECKS: [(&str, Check); 14] = [
    // The first has no 64-bit atomics, the second no compare-and-swap, and the third no SSE.
    ("thumbv7em-none-eabi", Check::Bare),
    ("thumbv6m-none-eabi", Check::Bare),
    ("x86_64-unknown-none", Check::Bare),
    ("wasm32-unknown-unknown", Check::Wasm),
    ("x86_64-pc-windows-msvc", Check::Types),
    ("aarch64-apple-darwin", Check::Types),
    ("x86_64-unknown-linux-gnux32", Check::Types),
    ("x86_64-unknown-linux-musl", Check::Types),
    ("Haswell", Check::OlderCpu),
    ("Nehalem", Check::OlderCpu),
    ("miri", Check::MiriCode),
    (
        "aarch64-unknown-linux-gnu",
        Check::Emulated { gnu: "aarch64", qemu: "aarch64", debian: "arm64", extent: Extent::Full },
    ),
    // This one has 32 bits, and the next is big-endian.
    (
        "i686-unknown-linux-gnu",
        Check::Emulated { gnu: "i686", qemu: "i386", debian: "i386", extent: Extent::Medium },
    ),
    (
        "s390x-unknown-linux-gnu",
        Check::Emulated { gnu: "s390x", qemu: "s390x", debian: "s390x", extent: Extent::Medium },
    ),
];

/// Runs the checks whose names contain one of `words`, or all if there are none.
pub fn check(words: &[String]) -> Result<()> {
    let is_wanted = |(name, _): &(&str, Check)| {
        words.is_empty() || words.iter().any(|word| name.contains(word))
    };
    let wanted: Vec<_> = CHECKS.into_iter().filter(is_wanted).collect();
    ensure!(!wanted.is_empty(), "the targets are {}", CHECKS.map(|(name, _)| name).join(", "));
    for (name, check) in wanted {
        println!("== {name}");
        match check {
            Check::Bare => run(&mut build_probe(name, "--crate-type=rlib")?)?,
            Check::Wasm => wasm(name)?,
            Check::Types => {
                let mut cargo = cargo_with_std_sources()?;
                cargo.args(["-Zbuild-std", "check", "--target", name, "--target-dir", FOLDER]);
                // This takes the place of the build script of zstd, which would need a C compiler for the target.
                cargo.args(["--config", &format!("target.{name}.zstd.rustc-link-lib = []")]);
                run(cargo.args(PUBLIC_CRATES.iter().flat_map(|package| ["--package", package])))?;
            }
            Check::Emulated { gnu, qemu, debian, extent } => {
                let linker =
                    program(&format!("{gnu}-linux-gnu-gcc"), &format!("gcc-{gnu}-linux-gnu"))?;
                let system = format!("/usr/{gnu}-linux-gnu");
                entry(&format!("{system}/lib"), "crt1.o", &format!("libc6-dev-{debian}-cross"))?;
                let mut cargo = cargo_with_std_sources()?;
                cargo
                    .arg("-Zbuild-std")
                    // The loader would prefer a 32-bit libc of the host, and with a libc of
                    // another build than its own, a program hangs when it starts a thread.
                    .env("QEMU_SET_ENV", format!("LD_LIBRARY_PATH={system}/lib"))
                    .env("QEMU_LD_PREFIX", system)
                    .env(setting(name, "LINKER"), linker);
                cargo.env(setting(name, "RUNNER"), program(&format!("qemu-{qemu}"), "qemu-user")?);
                run(tests(&mut cargo, FOLDER, name, extent))?;
            }
            Check::OlderCpu => {
                let runner = format!(
                    "{} -cpu {name},check=off",
                    program("qemu-x86_64", "qemu-user")?.display()
                );
                let packages =
                    ["--package", "ips-numbers", "--package", "ips-leaf", "--package", "ips-plan"];
                run(cargo()
                    .args(["test", "--tests"])
                    .args(packages)
                    .env(setting(&host()?, "RUNNER"), runner))?;
            }
            Check::MiriCode => {
                let mut cargo = cargo();
                cargo.args([
                    "test",
                    "--target-dir",
                    "target/miri-code",
                    "--package",
                    "ips2ra",
                    "--example",
                    "quickstart",
                ]);
                run(cargo.env("RUSTFLAGS", "--cfg miri"))?;
            }
        }
    }
    Ok(())
}

/// The variable that holds one of cargo's settings for `target`.
fn setting(target: &str, name: &str) -> String {
    format!("CARGO_TARGET_{}_{name}", target.to_uppercase().replace('-', "_"))
}

/// Generic code is compiled only where it is used, so a bare target needs a program that sorts.
fn build_probe(target: &str, crate_type: &str) -> Result<Command> {
    let mut cargo = cargo_with_std_sources()?;
    let library = if target.starts_with("wasm") { "std,panic_abort" } else { "core,alloc" };
    cargo.arg(format!("-Zbuild-std={library}"));
    cargo.args([
        "rustc",
        "--config=profile.dev.opt-level=1",
        "--config=profile.dev.debug=false",
        crate_type,
        "--manifest-path",
        "xtask/probe/Cargo.toml",
    ]);
    cargo.args(["--target", target, "--target-dir", FOLDER]);
    Ok(cargo)
}

fn wasm(target: &str) -> Result<()> {
    const SCRIPT: &str = "const code = new WebAssembly.Module(fs.readFileSync(process.argv[1]));
        process.exit(new WebAssembly.Instance(code).exports.all_sorts_are_right(300000) ? 0 : 1)";
    let linker = program("wasm-ld-19", "lld-19")?;
    let node = program("node", "nodejs")?;
    run(build_probe(target, "--crate-type=cdylib")?.env(setting(target, "LINKER"), linker))?;
    let module = root().join(FOLDER).join(target).join("debug/ips_probe.wasm");
    run(Command::new(node).args(["--eval", SCRIPT]).arg(module))
}
