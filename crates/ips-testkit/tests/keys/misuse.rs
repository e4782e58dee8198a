//! What the compiler says about a type that is no key.

use std::process::Command;

/// Each line of this program ends with what the compiler must say about it, or is right.
const PROGRAM: &str = r#"
pub struct Opaque;
#[derive(ips2ra::RadixKey)]
pub struct Fields {
    pub good: u8,
    pub bad: Opaque, // `Opaque` is not a radix key
}
#[derive(ips2ra::RadixKey)]
pub struct Typo {
    #[radix_key(revers)] // expected `skip` or `reverse`
    pub first: u8,
}
#[derive(ips2ra::RadixKey)]
pub struct Both(
    #[radix_key(skip, reverse)] pub u8, // only one of
);
#[derive(ips2ra::RadixKey)]
pub enum OnVariant {
    #[radix_key(skip)] // belongs on a field
    First,
}
#[derive(ips2ra::RadixKey)]
pub union Union { pub bits: u8 } // a union has no order
pub fn sort(v: &mut [Opaque]) {
    ips2ra::sort_unstable(v); // `Opaque` is not a radix key
}
"#;

/// The messages for the program, compiled against the newest build of `ips2ra` that has the derive. It
/// lies beside this test.
fn compile() -> String {
    let folder = tempfile::tempdir().unwrap();
    let builds = std::env::current_exe().unwrap().with_file_name("");
    std::fs::write(folder.path().join("lib.rs"), PROGRAM).unwrap();
    let mut libraries: Vec<_> =
        std::fs::read_dir(&builds).unwrap().map(|entry| entry.unwrap().path()).collect();
    libraries.retain(|path| {
        path.file_name().unwrap().to_string_lossy().starts_with("libips2ra-")
            && path.extension().unwrap() == "rlib"
    });
    libraries.sort_by_key(|path| std::cmp::Reverse(path.metadata().unwrap().modified().unwrap()));
    let messages = libraries.iter().map(|library| {
        let mut rustc = Command::new(std::path::Path::new(env!("CARGO")).with_file_name("rustc"));
        rustc
            .args(["--edition=2024", "--crate-type=lib", "--emit=metadata", "lib.rs", "-L"])
            .arg(&builds);
        let output = rustc
            .arg(format!("--extern=ips2ra={}", library.display()))
            .current_dir(&folder)
            .output();
        String::from_utf8(output.unwrap().stderr).unwrap()
    });
    messages
        .into_iter()
        .find(|text| !text.contains("cannot find") && !text.contains("can't find"))
        .expect("a build with the derive")
}

#[test]
fn each_error_points_at_its_line_and_names_the_ways_out() {
    let messages = compile();
    let errors: Vec<_> =
        messages.split("\nerror").filter(|error| error.contains("--> lib.rs")).collect();
    let expected: Vec<_> = (1..)
        .zip(PROGRAM.lines())
        .filter_map(|(line, text)| Some((line, text.split_once("// ")?.1)))
        .collect();
    assert_eq!(errors.len(), expected.len(), "{messages}");
    for (line, text) in expected {
        let is_it = |error: &&&str| {
            error.lines().next().unwrap().contains(text)
                && error.contains(&format!("--> lib.rs:{line}:"))
        };
        let error = errors
            .iter()
            .find(is_it)
            .unwrap_or_else(|| panic!("nothing for line {line} in {messages}"));
        let ways_out = ["#[derive(ips2ra::RadixKey)]", "_by_key", "ips4o"];
        assert!(
            !text.contains("not a radix key") || ways_out.iter().all(|way| error.contains(way)),
            "{error}"
        );
    }
}
