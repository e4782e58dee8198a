//! Installs the C library, and builds and runs programs against it as its users would.

use crate::bindings::{Profile, cargo_on, target};
use crate::tools::{output, program, root, run};
use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::thread;

const TESTS: &str = "crates/ips-c/tests/user";
const WARNINGS: [&str; 4] = ["-Wall", "-Wextra", "-Wpedantic", "-Werror"];

/// An installed library, and a folder to build in.
struct Installed {
    prefix: PathBuf,
    libraries: PathBuf,
    /// What pkg-config says.
    flags: String,
    work: PathBuf,
}

fn cmake(source: &str, build: &Path, settings: &[String], targets: &[&str]) -> Result<()> {
    let cmake = program("cmake", "cmake g++")?;
    output(Command::new(&cmake).args(["-S", source, "-B"]).arg(build).args(settings))?;
    output(Command::new(&cmake).arg("--build").arg(build).arg("--target").args(targets))?;
    Ok(())
}

fn cargo_settings(profile: Profile) -> Vec<String> {
    vec![
        format!("-DIPS4O_PROFILE={}", profile.name()),
        format!("-DIPS4O_TARGET_DIR={}", target().display()),
    ]
}

impl Installed {
    fn new(work: &Path, profile: Profile) -> Result<Self> {
        let prefix = work.join("prefix");
        let mut settings = cargo_settings(profile);
        settings.push(format!("-DCMAKE_INSTALL_PREFIX={}", prefix.display()));
        settings.push("-DCMAKE_INSTALL_LIBDIR=lib".into());
        cmake("crates/ips-c", &work.join("build"), &settings, &["install"])?;
        let libraries = prefix.join("lib");
        let mut pkg_config = Command::new("pkg-config");
        pkg_config.args(["--cflags", "--libs", "ips4o"]);
        let flags = output(pkg_config.env("PKG_CONFIG_PATH", libraries.join("pkgconfig")))?;
        Ok(Self { prefix, libraries, flags, work: work.into() })
    }

    /// Builds `source` with the flags of pkg-config, and runs it.
    fn run(&self, compiler: &str, source: &str, flags: &[&str]) -> Result<()> {
        let built = self.work.join(compiler);
        let mut command = Command::new(program(compiler, "g++ clang libclang-rt-dev")?);
        command.arg(Path::new("crates/ips-c").join(source)).args(flags);
        command.args(self.flags.split_whitespace());
        run(command.arg(format!("-Wl,-rpath,{}", self.libraries.display())).arg("-o").arg(&built))?;
        run(&mut Command::new(built))
    }

    /// The default compilers build the tests with CMake.
    fn by_find_package(&self) -> Result<()> {
        let build = self.work.join("found");
        cmake(
            TESTS,
            &build,
            &[format!("-DCMAKE_PREFIX_PATH={}", self.prefix.display())],
            &["all"],
        )?;
        ["sort", "host"].into_iter().try_for_each(|name| run(&mut Command::new(build.join(name))))
    }

    fn by_fetch_content(&self, profile: Profile) -> Result<()> {
        let build = self.work.join("fetched");
        let mut settings = cargo_settings(profile);
        settings.push(format!("-DCHECKOUT={}", root().display()));
        cmake(TESTS, &build, &settings, &["host"])?;
        run(&mut Command::new(build.join("host")))
    }

    fn beside_another_rust_library(&self) -> Result<()> {
        let ours = self.libraries.join("libips4o.a");
        let symbols = output(Command::new("nm").args(["-gj", "--defined-only"]).arg(&ours))?;
        let foreign = symbols.lines().find(|name| !name.is_empty() && !name.starts_with("ips4o"));
        ensure!(foreign.is_none(), "the static library exports {foreign:?}");

        let [neighbour, host] = ["libneighbour.a", "host"].map(|name| self.work.join(name));
        let mut rustc = Command::new("rustc");
        rustc.args(["--edition=2024", "--crate-type=staticlib", "-Clto", "-O"]);
        run(rustc.arg(format!("{TESTS}/neighbour.rs")).arg("-o").arg(&neighbour))?;
        let mut cc = Command::new("cc");
        cc.args([&format!("{TESTS}/host.c"), "-DWITH_NEIGHBOUR", "-I"])
            .arg(self.prefix.join("include"));
        run(cc.args([ours, neighbour]).args(["-lpthread", "-ldl", "-lm", "-o"]).arg(&host))?;
        run(&mut Command::new(host))
    }

    fn refuses_a_deque(&self) -> Result<()> {
        let mut compiler = Command::new("g++");
        compiler.args([
            "-std=c++17",
            "-fsyntax-only",
            &format!("{TESTS}/not_contiguous.cpp"),
            "-I",
        ]);
        let errors = compiler.arg(self.prefix.join("include")).output()?.stderr;
        let says_why = String::from_utf8_lossy(&errors).contains("the range must be contiguous");
        ensure!(says_why, "sorting a deque must fail with a clear message");
        Ok(())
    }

    fn test(&self, profile: Profile) -> Result<()> {
        let sanitized = [&WARNINGS[..], &["-std=c++20", "-fsanitize=address"]].concat();
        thread::scope(|scope| {
            let with_clang = scope.spawn(|| self.run("clang++", "tests/user/sort.cpp", &sanitized));
            self.by_find_package()?;
            self.run("cc", "tests/user/calls.c", &[&WARNINGS[..], &["-std=c99", "-O2"]].concat())?;
            self.by_fetch_content(profile)?;
            self.beside_another_rust_library()?;
            self.refuses_a_deque()?;
            with_clang.join().ok().context("the test with clang++ has panicked")?
        })
    }

    fn bench(&self) -> Result<()> {
        self.run("cc", "benches/against_qsort.c", &["-O2"])?;
        let as_the_paper = ["-std=c++17", "-O3", "-march=native", "-fopenmp", "-mcx16", "-latomic"];
        self.run("g++", "benches/against_paper.cpp", &as_the_paper)?;
        run(cargo_on("ips-c", "bench", Profile::Bench).args(["--bench", "against_rust"]))
    }
}

pub fn check(profile: Profile) -> Result<()> {
    let work = tempfile::tempdir()?;
    if profile == Profile::Bench {
        return Installed::new(work.path(), profile)?.bench();
    }
    run(cargo_on("ips-c", "test", Profile::Test).args(["--test", "header"]))?;
    Installed::new(work.path(), profile)?.test(profile)
}
