//! Sorting CSV files.

use crate::{Ending, Folder, PROGRAM};

fn run(input: &str, flags: &str) -> Ending {
    Folder::new()
        .write("a", input)
        .run(PROGRAM, &["--csv"].into_iter().chain(flags.split(' ')).collect::<Vec<_>>())
}

/// Checks that the `rows` below `top` come out in their order, whichever way round they go in.
#[track_caller]
fn assert_order(top: &str, rows: &[&str], flags: &str) {
    let reversed: Vec<_> = rows.iter().rev().copied().collect();
    for input in [rows, &reversed] {
        let ending = run(&(top.to_owned() + &input.concat()), flags);
        assert_eq!(
            (String::from_utf8_lossy(&ending.stdout), &*ending.stderr),
            ((top.to_owned() + &rows.concat()).into(), "")
        );
    }
}

#[track_caller]
fn assert_cells(cells: &str, flags: &str) {
    let rows: Vec<_> = cells.split('|').map(|cell| format!("x;{cell}\n")).collect();
    assert_order("id;v\n", &rows.iter().map(String::as_str).collect::<Vec<_>>(), flags);
}

#[test]
fn each_type_has_its_order_and_empty_cells_go_last() {
    assert_cells("B|a|\"a \"\"b\"\"\"|a #|é|", "--by v");
    assert_cells("É|b|A|", "--by V:nocase:desc");
    assert_cells("img|img2|IMG10|img10b|j", "--by 2:natural:nocase");
    assert_cells(
        "-1e70|($1,200.50)|-3|-0.04|0|1e-70|5%|.5|+2|10|1 000|1,23,456|1000000000000000000000001|1000000000000000000000002|",
        "--by v:number",
    );
    assert_cells("−2,5|1,234|2,5 €|1.234|1.234,5", "--by v:number");
    assert_cells("1.234|2", "--by v:number --decimal point");
    assert_cells(
        "1969-12-31|20231231|02.01.2024|Jan 3rd, 2024|4 January 2024|13/1/2024 12:05 AM|2024-01-13T00:06:00.5|13-Jan-2024 1:00 PM|",
        "--by v:date",
    );
    assert_cells(
        "2024-01-01T01:00+02:00|2024-01-01 00:00Z|Sun, 31 Dec 2023 20:00:00 -0500",
        "--by v:date",
    );
    assert_cells("02/01/2024|01/02/2024", "--by v:date:desc --dates month-first");
    assert_order("a,b\n", &["x,1.234\n", "x,2\n"], "--by b:number");
}

#[test]
fn records_keep_their_bytes_and_the_top_stays() {
    assert_order(
        "\u{feff}name,n\r\n",
        &[
            "\"z,\r\nz\",1\r\n",
            "5\" nail,2\r\n",
            "bare\nfeed,3\r\n",
            "x,3.5\r\n",
            "mixed,4\n",
            " \"q\" , 5 \r\n",
            "\r\n",
        ],
        "--by n:number",
    );
    assert_order("n,note\r\n", &["1,ends\nhere\r\n", "2,x\r\n"], "--by n:number");
    assert_order("sep=|\na|b\n", &["x,y|1\n", "a,b|2\n"], "--by b");
    for by in ["--by price:number", "--by 2:number"] {
        assert_order(
            "Sales, 2024;;\n;;\nname;price;note\n",
            &["b;1,5;\n", "a;10,25;x\n", ";;\n"],
            by,
        );
        assert_order("price\n\nname\tprice\n", &["b\t2\n", "a\t10\n", "short\n"], by);
        assert_order("name;price\n", &["b;2,5\n", "a;10,5\n"], by);
    }
    assert_order("a:b,c\r", &["1,y\r", "2,x\r"], "--by a:b:asc");
    assert_order("", &["b,1\n", "a,2\n"], "--by 2 --header-line 0");
    assert_order("a,b\nc,d\n", &["1,y\n", "2,x\n"], "--by 1 --header-line 2");
    assert_eq!(run("a,b\r\n2,x\r\n1,y", "--by a").stdout, b"a,b\r\n1,y\r\n2,x\r\n");
    assert_eq!(run("a,b", "--by a").stdout, b"a,b");
    assert_eq!(run("", "--by a").code, Some(0));
}

#[test]
fn it_is_stable_beyond_the_budget() {
    let mut rows: Vec<_> = (0..150_000_u64).map(|id| (id * 7919 % 1009, id % 3, id)).collect();
    let text = |rows: &[(u64, u64, u64)]| {
        rows.iter().fold("p,q,id\r\n".to_owned(), |text, (p, q, id)| {
            text + &format!("{p},\"{q}\n\"\"\",{id}\r\n")
        })
    };
    let sorted = run(&text(&rows), "-S4M --by p:number:desc --by q").stdout;
    rows.sort_by_key(|&(p, q, _)| (!p, q));
    assert!(sorted == text(&rows).as_bytes());
}

#[test]
fn a_doubt_is_an_error_with_its_place() {
    let (far, long) = (
        format!("a,b\n{}x,y\n", "\"x\ny\",1\n".repeat(200_000)),
        format!("a,b\n1,\"2\n{}", "3,4\n".repeat(900_000)),
    );
    for (input, by, message) in [
        ("a,b\n1,2\n2,n/a\n", "b:number", "line 3, column 2 (b): `n/a` is not a number"),
        (&far, "b:number", "line 400002, column 2 (b)"),
        (
            "a;b\n1;1,234\n",
            "b:number",
            "line 2, column 2 (b): `1,234` can be read in two ways; give --decimal",
        ),
        ("a;b\n1;1,5\n1;1.5\n", "b:number", "line 3, column 2 (b): `1.5` needs --decimal point"),
        ("a\n$1\n€2\n", "a:number", "line 3, column 1 (a): `€2` has another currency"),
        (
            "a\n01/02/2024\n",
            "a:date",
            "line 2, column 1 (a): `01/02/2024` can be read in two ways; give --dates",
        ),
        ("a\n2023-02-29\n", "a:date", "line 2, column 1 (a): `2023-02-29` is not a date"),
        ("a\n13/02/24\n", "a:date", "four digits"),
        ("a\n2024-01-01\n2024-01-01 00:00Z\n", "a:date", "time zone"),
        ("a,b\n1,2\n3,\"x\n4,y\n", "a", "line 3, column 2: the quote"),
        ("a,b\n\"x,1\n\"y\",2\n", "a", "line 2, column 1: the quote"),
        (&long, "a", "line 2, column 2: the record is longer than 2 MiB"),
        ("a,b\n1,2\n1,2\n1,2,5\n", "b", "line 4, column 3: it lies beyond the 2 columns"),
        ("a,b\n1,2\n", "c", "no column `c` among the 2 of the header [`a`, `b`]"),
        ("a,b\n1,2\n", "a:numbr", "after a colon"),
        ("a,a\n1,2\n", "a", "columns 1 and 2"),
        ("a\0,\0b\0", "a", "UTF-16"),
    ] {
        let ending = run(input, &format!("--by {by}"));
        assert!(
            ending.code == Some(2) && ending.stdout.is_empty() && ending.stderr.contains(message),
            "{message}: {ending:?}"
        );
    }
}
