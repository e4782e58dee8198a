//! Files as people have them: in several parts, compressed, or with lines on top.

use crate::{Ending, Folder};

#[test]
fn tables_with_one_header_are_sorted_merged_and_checked() {
    let folder = Folder::with("\u{feff}id,v\n10,a\n9,b\n");
    folder
        .write("b", "\u{feff}id,v\r\n9,c\r\n1,d")
        .write("titled", "May\nid,v\n2,e\n")
        .write("bare", "id,v")
        .write("empty", "");
    for (words, expected) in [
        ("a b", "\u{feff}id,v\n1,d\r\n9,b\n9,c\r\n10,a\n"),
        ("-u a b", "\u{feff}id,v\n1,d\r\n9,b\n10,a\n"),
        ("-r b a", "\u{feff}id,v\r\n10,a\n9,c\r\n9,b\n1,d\r\n"),
        ("-rm a b titled", "\u{feff}May\nid,v\n10,a\n9,b\n9,c\r\n2,e\n1,d\r\n"),
        ("empty bare titled", "May\nid,v\n2,e\n"),
        ("-rc a", ""),
    ] {
        assert_eq!(
            folder.sort(&format!("--csv --by id {words}")),
            Ending::success(expected),
            "{words}"
        );
    }
    let disorder = folder.sort("--csv --by id -c a");
    assert_eq!((disorder.code, &*disorder.stderr), (Some(1), "ips-sort: a:3: disorder: 9,b\n"));
    for other in ["v,id\nx,1\n", "id;v\n1;x\n", "1,x\n"] {
        folder
            .write("other", other)
            .sort("--csv --by id a other")
            .assert_refusal(&["other: it does not have the header"]);
    }
}

#[test]
fn compressed_files_are_read_and_written_as_such() {
    let folder = Folder::with("b\na\n");
    assert_eq!(
        folder.shell("(gzip <a; gzip <a) >x.gz; \"$0\" -o x.gz x.gz && gzip -dc x.gz"),
        Ending::success("a\na\nb\nb\n")
    );
    assert_eq!(folder.sort("-ru -o x.zst x.gz"), Ending::success(""));
    assert!(folder.read("x.zst").starts_with(b"\x28\xb5\x2f\xfd"));
    assert_eq!(folder.sort("-s -k2 x.zst"), Ending::success("b\na\n"));
    for name in ["x.gz", "x.zst"] {
        let mut bytes = folder.read(name);
        bytes.truncate(bytes.len() - 5);
        folder
            .write(name, &bytes)
            .sort(&format!("-o {name} {name}"))
            .assert_refusal(&[&format!("cannot read {name}")]);
        assert_eq!(folder.read(name), bytes);
    }
}

#[test]
fn leading_lines_stay_on_top() {
    let folder = Folder::with("#z\n#a\nc\n#m\nb");
    folder.write("b", "#z\n#a\na\n").write("c", "#other\n0\n");
    for (words, expected) in [
        ("--header 1 a", "#z\n#a\n#m\nb\nc\n"),
        ("--header 9 a", "#z\n#a\nc\n#m\nb\n"),
        ("--header-prefix # -r a", "#z\n#a\nc\nb\n#m\n"),
        ("--header-prefix # a b c", "#z\n#a\n#other\n#m\n0\na\nb\nc\n"),
        ("--header-prefix # -m b c", "#z\n#a\n#other\n0\na\n"),
        ("--header-prefix # -c b", ""),
    ] {
        assert_eq!(folder.sort(words), Ending::success(expected), "{words}");
    }
    assert_eq!(folder.sort("--header 2 -c a").stderr, "ips-sort: a:4: disorder: #m\n");
}
