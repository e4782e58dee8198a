//! Shows that the conformance suite's panics and lies reach the `unsafe` code that they could break.
//!
//! Which blocks call user code cannot be read off the source, because closures pass it along. So every block in
//! the crates that move elements must be reached, but for those that are listed here.

use crate::files::files_below;
use crate::tools::{cargo, conda_program, executable, output, root, run};
use anyhow::{Result, ensure};
use std::collections::HashMap;
use std::fs;
use std::ops::RangeInclusive;
use std::path::Path;
use std::process::Command;
use syn::spanned::Spanned;
use syn::visit::{self, Visit};

const FOLDER: &str = "target/coverage";

/// `ips-numbers` is left out, because it never calls user code.
const CRATES: [&str; 9] =
    ["core", "classify", "permute", "simd", "leaf", "partition", "runs", "recursion", "driver"];

/// Files and functions in which no user code runs, by the end of their path. They see only numbers, bytes or positions.
const WITHOUT_USER_CODE: &[&str] = &[
    "ips-classify/src/key/nan_last.rs",
    "ips-core/src/input.rs/of_records",
    "ips-core/src/values.rs/part",
    "ips-driver/src/numbers/floats.rs",
    "ips-driver/src/numbers/job.rs",
    "ips-driver/src/numbers/small_keys.rs",
    "ips-driver/src/records/compared.rs",
    "ips-driver/src/records/keyed.rs",
    "ips-leaf/src/gather.rs",
    "ips-leaf/src/records.rs",
    "ips-recursion/src/strategy_step.rs/record_step",
    "ips-runs/src/sequence.rs/reverse_together",
    "ips-simd/src/isa.rs",
    "ips-simd/src/variable.rs",
];

/// The `unsafe` blocks outside tests and constants, each with its lines and its outermost function.
#[derive(Default)]
struct Blocks {
    found: Vec<(RangeInclusive<usize>, String)>,
    functions: Vec<String>,
}

impl Visit<'_> for Blocks {
    fn visit_expr_unsafe(&mut self, block: &syn::ExprUnsafe) {
        let lines = block.span().start().line..=block.span().end().line;
        self.found.extend(self.functions.first().map(|function| (lines, function.clone())));
    }

    fn visit_item_fn(&mut self, function: &syn::ItemFn) {
        self.functions.push(function.sig.ident.to_string());
        visit::visit_item_fn(self, function);
        self.functions.pop();
    }

    fn visit_impl_item_fn(&mut self, function: &syn::ImplItemFn) {
        self.functions.push(function.sig.ident.to_string());
        visit::visit_impl_item_fn(self, function);
        self.functions.pop();
    }

    fn visit_item(&mut self, item: &syn::Item) {
        let text = item.span().source_text().unwrap_or_default();
        if !text.starts_with("#[test]") && !text.starts_with("#[cfg(test)]") {
            visit::visit_item(self, item);
        }
    }
}

/// Runs the tests of faults, and returns how often each line of each file was reached.
fn measure() -> Result<HashMap<String, HashMap<usize, u64>>> {
    // The tools must be of the compiler's LLVM.
    let version = output(Command::new("rustc").arg("-vV"))?;
    let llvm = version.split("LLVM version: ").nth(1).and_then(|rest| rest.split('.').next());
    let package = format!("llvm-tools={}", llvm.unwrap_or("*"));
    let tool = |name| conda_program(&package, name).map(Command::new);
    let folder = root().join(FOLDER);
    let mut merge = tool("llvm-profdata")?;
    let mut export = tool("llvm-cov")?;
    let merged = folder.join("counts");
    merge.args(["merge", "-o"]).arg(&merged);
    export.args(["export", "--format=lcov", "--skip-functions", "--instr-profile"]).arg(&merged);
    for suite in ["conformance", "plain"] {
        let mut build = cargo();
        let counts = merged.with_extension(suite);
        build.args(["test", "--no-run", "--package", "ips-testkit", "--test", suite]);
        build.args(["--config", "profile.test.opt-level=0", "--target-dir", FOLDER]);
        build.env("RUSTFLAGS", "-Cinstrument-coverage").env("LLVM_PROFILE_FILE", &counts);
        let tests = executable(&mut build)?;
        run(Command::new(&tests).args(["--quiet", "faults"]).env("LLVM_PROFILE_FILE", &counts))?;
        merge.arg(counts);
        export.arg("--object").arg(tests);
    }
    run(&mut merge)?;
    let report = output(&mut export)?;

    let line = |line: &str| {
        let (number, count) = line.strip_prefix("DA:")?.split_once(',')?;
        Some((number.parse().ok()?, count.parse().ok()?))
    };
    let files = report.split("SF:").filter_map(|file| file.split_once('\n'));
    Ok(files.map(|(path, lines)| (path.into(), lines.lines().filter_map(line).collect())).collect())
}

pub fn check() -> Result<()> {
    let counts = measure()?;
    let mut total = 0;
    let mut missed = 0;
    for name in CRATES {
        for path in files_below(&root().join(format!("crates/ips-{name}/src")))? {
            let is_listed = |end: &&str| path.ends_with(Path::new(end));
            if WITHOUT_USER_CODE.iter().chain(&["tests.rs", "model.rs"]).any(is_listed) {
                continue;
            }
            let mut blocks = Blocks::default();
            blocks.visit_file(&syn::parse_file(&fs::read_to_string(&path)?)?);
            let counts = counts.get(&*path.to_string_lossy());
            for (lines, function) in blocks.found {
                if WITHOUT_USER_CODE.iter().any(|end| path.join(&function).ends_with(end)) {
                    continue;
                }
                total += 1;
                let known: Vec<_> =
                    lines.clone().filter_map(|line| Some((line, *counts?.get(&line)?))).collect();
                let unreached: Vec<_> =
                    known.iter().filter(|(_, count)| *count == 0).map(|(line, _)| line).collect();
                if known.is_empty() || !unreached.is_empty() {
                    println!(
                        "{}:{}: no fault reaches the lines {unreached:?}",
                        path.display(),
                        lines.start()
                    );
                    missed += 1;
                }
            }
        }
    }
    println!(
        "The tests of faults reach every line of {} of {total} `unsafe` blocks",
        total - missed
    );
    ensure!(missed == 0, "some blocks are not reached");
    Ok(())
}
