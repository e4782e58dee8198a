//! The header is kept in the repository, so that C users need no generator.

#[test]
fn the_header_is_what_the_source_generates() {
    let config = cbindgen::Config::from_file("cbindgen.toml").unwrap();
    let bindings =
        cbindgen::Builder::new().with_config(config).with_src("src/lib.rs").generate().unwrap();
    let mut text = Vec::new();
    bindings.write(&mut text);
    if std::env::var_os("IPS_BLESS").is_some() {
        std::fs::write("include/ips4o.h", &text).unwrap();
    }
    assert!(std::fs::read("include/ips4o.h").unwrap() == text, "run this test with IPS_BLESS=1");
}
