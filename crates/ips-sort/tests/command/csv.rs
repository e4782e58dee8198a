//! Sorting CSV files.

use crate::{Ending, Folder};

fn run(input: &str, flags: &str) -> Ending {
    Folder::with(input).sort(&format!("--csv {flags}"))
}

#[track_caller]
fn assert_output(input: &str, flags: &str, expected: &str) {
    let ending = run(input, flags);
    assert_eq!(
        (&*String::from_utf8_lossy(&ending.stdout), &*ending.stderr),
        (expected, ""),
        "{input:?}"
    );
}

/// Checks that the `rows` below `top` come out in their order, whichever way round they go in.
#[track_caller]
fn assert_order(top: &str, rows: &[&str], flags: &str) {
    let reversed: Vec<_> = rows.iter().rev().copied().collect();
    for input in [rows, &reversed] {
        assert_output(
            &(top.to_owned() + &input.concat()),
            flags,
            &(top.to_owned() + &rows.concat()),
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
    assert_cells("img|img2|IMG10|img10b|j", "--by v:natural:nocase");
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
    let far = format!("a,b\n{}x,y\n", "\"x\ny\",1\n".repeat(200_000));
    let long = format!("a,b\n1,\"2\n{}", "3,4\n".repeat(900_000));
    for (input, by, message) in [
        ("a,b\n1,2\n2,none\n", "b:number", "line 3, column 2 (b): `none` is not a number"),
        (&far, "b:number", "line 400002, column 2 (b)"),
        (
            "a;b\n1;1,234\n1;2\n",
            "b:number",
            "line 2, column 2 (b): `1,234` can be read in several ways; give --decimal point or --decimal comma",
        ),
        ("a;b\n1;1,5\n1;1.5\n", "b:number", "line 3, column 2 (b): `1.5` needs --decimal point"),
        ("a\n$1\n€2\n", "a:number", "line 3, column 1 (a): `€2` has another currency"),
        (
            "a\n01/02/2024\n02/01/2024\n",
            "a:date",
            "line 2, column 1 (a): `01/02/2024` can be read in several ways; give --dates day-first or --dates month-first",
        ),
        ("a\n2023-02-29\n", "a:date", "line 2, column 1 (a): `2023-02-29` is not a date"),
        ("a\n13/02/45\n", "a:date", "give --years-from 1930 as in Excel, or --years-from 1969"),
        ("a\n21-03-14\n14-03-21\n", "a:date", "--dates day-first or --dates year-first"),
        ("a\n1.234 €\n999 €\n12.000 €\n", "a:number", "--decimal point or --decimal comma"),
        ("a,b\nx,1.234 €\nx,999 €\n", "b:number", "--decimal point or --decimal comma"),
        (
            &far,
            "b",
            "line 400002, column 2 (b): `y` is not a number; to sort the column as text, give --by b:text",
        ),
        ("PAR1\x15\x04\x15", "a", "ips-sort: -: it is a Parquet file, and not CSV\n"),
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
        run(input, &format!("--by {by}")).assert_refusal(&[message]);
    }
}

#[test]
fn readings_that_fit_and_differ_are_offered_with_their_flags() {
    for (input, flags, choices) in [
        ("3,c\n1,a\n2,b\n", "--by 1:number", &["--header-line 1", "--header-line 0"][..]),
        ("9,,\n8,,\n7,x,y\n2,b,c\n", "--by 1:number", &["--header-line 0"]),
        ("Report\n3,c\n1,a\n", "--by 2", &["--header-line 2", "--header-line 0"]),
        ("name,city\nb,x\na,y\n", "--by 1", &["--header-line 1", "--header-line 0"]),
        ("id,3,2,1\n1,1,9,5\n2,2,8,4\n", "--by 1", &["1:position", "1:name"]),
        ("Smith, Al\t3\nDoe, Zed\t1\n", "--header-line 0 --by 2", &["-t ','", "-t $'\\t'"]),
        ("Name;Preis, EUR\na;1,9\nb;20,1\nc;3,5\n", "--by 2:number", &["-t ','", "-t ';'"]),
        (
            "name\tv\n\"Al\t9\nbar\t1\n5\"\t5\nfoo\t2\n",
            "--by v:number",
            &["--quotes enclosing", "--quotes plain"],
        ),
        (
            "Sorted by,name\nname,qty\nb,2\na,3\n",
            "--by name",
            &["--header-line 1", "--header-line 2"],
        ),
    ] {
        run(input, flags).assert_refusal(choices);
    }
}

#[test]
fn the_one_reading_that_fits_is_taken() {
    assert_order(",price\n", &["1,1\n", "2,5\n", "0,9\n"], "--by 2:number");
    assert_order("# made by x, on y\nname,v\n", &["a,2\n", "z,1\n"], "--by 1");
    assert_order("\"Best\" of 2024\nname,v\n", &["a,2\n", "z,1\n"], "--by name");
    assert_order("id,3,2,1\n", &["1,1,9,5\n", "2,2,8,4\n"], "--by 1:position");
    assert_order("id,3,2,1\n", &["2,2,8,4\n", "1,1,9,5\n"], "--by 1:name");
    assert_order("land,2023,2024\n", &["b,9,4\n", "a,1,30\n"], "--by 2024");
    assert_order("word,note\n", &["apple,x\n", "word,y\n", "zoo,z\n"], "--by word");
    assert_order(
        "Name;Preis, EUR\n",
        &["a;1,9\n", "c;3,5\n", "b;20,1\n"],
        "--by 2:number --decimal comma",
    );
    assert_order("price\n", &["1,9\n", "9,5\n"], "--by price:number --decimal comma");
    assert_order("", &["1,25\n", "1,5\n"], "--by 1:number --decimal comma --header-line 0");
    assert_order("name\n", &["Abe; K\n", "Doe; J\n"], "--by name");
    assert_order("name\n", &["Abe\n", "\"Doe, J\"\n"], "--by name");
    assert_order("", &["a b,2\n", "a,1\n"], "--by 1 --header-line 0 --one-column");
    assert_order("title\tv\n", &["b\t1\n", "\"Heroes\" live\t2\n"], "--by v:number");
    assert_order("title\tv\n", &["a\t1\n", "\"b\n\tc\"\t2\n"], "--by title");
    assert_order("title\tv\n", &["a\t1\n", "\"b \"\"c\"\"\"\t2\n"], "--by title");
    assert_order("name\tv\n", &["bar\t1\n", "5\"\t5\n", "\"Al\t9\n"], "--by v --quotes plain");
    // Both readings give this.
    assert_output("1,a\n3,c\n2,b\n", "--by 1", "1,a\n2,b\n3,c\n");
    assert_order("a;b\n", &["x;1.234\n", "x;2.000\n"], "--by b");
}

#[test]
fn quotes_far_down_in_a_tsv_file_are_judged_there() {
    let start = format!("title\tv\n{}", "a\t5\n".repeat(300_000));
    let first_row = |end: &str| {
        let ending = run(&format!("{start}{end}"), "--by v");
        String::from_utf8_lossy(&ending.stdout["title\tv\n".len()..][..end.len()]).into_owned()
    };
    for end in ["\"Heroes\" live\t2\n", "\"two\nlines\"\t2\n", "\"b\"\t2\n"] {
        assert_eq!(first_row(end), end);
    }
    run(&format!("{start}\"Al\t9\n5\"\t5\n"), "--by v")
        .assert_refusal(&["line 300002", "--quotes plain"]);
}

#[test]
fn line_ends_may_be_mixed() {
    assert_output("id,v\r3,c\r1,a\r2,b\n", "--by id", "id,v\r1,a\r2,b\n3,c\r");
    assert_order("a,b,c\r\n", &["w,4\n", "x,3\n", "y,2\n", "z,1\n"], "--by a");
    assert_order("a,b\r\r\n", &["x,1\r\r\n", "y,2\r\r\n"], "--by a");
}

#[test]
fn cells_are_read_as_exports_write_them() {
    for missing in ["NA", "N/A", "#N/A", "NULL", "\\N", "NaN", "-"] {
        assert_cells(&format!("-inf|9|10|Inf|{missing}"), "--by v");
        assert_cells(&format!("3|1|{missing}"), "--by v:number:desc");
        assert_cells(&format!("2023-12-31|2024-01-01|{missing}"), "--by v:date");
    }
    assert_cells("10|9", "--by v:text");
    assert_cells("DE|NA|US", "--by v");
    assert_cells("12/31/2023|1/2/2024", "--by v");
    assert_cells("1/1/69|12/31/99|3/14/21|1/1/29", "--by v:date");
    assert_cells("1/13/45|1/13/20", "--by v:date --years-from 1930");
    assert_cells("1/13/20|1/13/45", "--by v:date --years-from 1969");
    assert_cells(
        "-0044-03-15|2023|2023-12|2024-W01-2|2024-003|2024W014|20240105T09|2024-01-05t09:01|+012024-01-01",
        "--by v:date",
    );
    assert_cells(
        "20240131T093000Z|2024-01-31T23:59:59.9Z|2024-01-31T23:59:60Z|2024-01-31T24:00:00Z|20240201T0101+01",
        "--by v:date",
    );
    assert_cells("09:30:20|09:30.9|09:31", "--by v:date");
    assert_cells("2024-01-01T09:30:20|2024-01-01T09:30.9|2024-01-01T09,6", "--by v:date");
    assert_cells("straße a|STRASSE b|οδοσ a|ΟΔΟΣ b", "--by v:nocase");
}

/// Each of these took minutes when its time was quadratic.
#[test]
fn odd_shapes_take_linear_time() {
    let cell = format!("{}x{}", " ".repeat(900_000), "\"".repeat(900_000));
    assert_order("a,b\n", &["a,1\n", &format!("b,{cell}\n")], "--by a");
    assert_order(
        &format!("{}a,b\n", "title\n".repeat(400_000)),
        &["x,1\n", "y,2\n"],
        "--by a --header-line 400001",
    );
    let short_rows = format!("a,b\r\n{}", "x\n".repeat(200_000));
    assert!(run(&short_rows, "--by a") == Ending::success(short_rows));
}
