//! The CPLEX LP format, as programs write it and as people type it.

use crate::reading::gives;
use crate::scratch::{read, refused};

/// Its optimum is 11, at x = 3 and y = 1.
const PLAIN: &str = "Maximize\n obj: 3 x + 2 y\nSubject To\n c1: x + y <= 4\n c2: x + 3 y <= 6\nBounds\n x <= 3\nEnd\n";

fn edited(from: &str, to: &str) -> String {
    assert!(PLAIN.contains(from), "{from}");
    PLAIN.replace(from, to)
}

#[test]
fn every_spelling_gives_the_same_model() {
    for (from, to) in [
        ("Maximize\n obj:", "max"),
        ("Maximize", "\\* Problem: a *\\\n\nMAXIMISE \\ comment\n/* more\n of it */"),
        ("Subject To", "s.t."),
        ("Subject To\n", "st "),
        ("Subject To", "such that:"),
        ("3 x + 2 y", "\n+3 x\n+2\ny\n"),
        ("3 x + 2 y", "3x+2e0y"),
        ("3 x + 2 y", "3 * x + + 4 y + -2 y"),
        ("c1: x + y <= 4", "x+y<4"),
        ("c1: x + y <= 4", "1st: -x - y => -4"),
        ("c1: x + y <= 4", "2a:\n+1 x\n+1 y\n=< +4"),
        ("c1: x + y <= 4", "c1: x + 1 + y <= 5 c3: 0 >= -1\n c4: >= -inf\n"),
        ("c1: x + y <= 4", "c1: -7 <= x + y <= 4"),
        ("c1: x + y <= 4", "c1: 4 >= x + y"),
        (" c2:", "Lazy Constraints\n c2:"),
        ("x <= 3", "0 <= x <= 3\n y <= +Infinity"),
        ("x <= 3", "3 >= x\n -inf <= y"),
        ("x <= 3", "x = 3\n y Free"),
        ("End", "Generals\nBinaries\nsemi-continuous\nsos\nend"),
        (" x", " x[a-1,b:2]"),
        (" x", " x(1_2).~$é"),
        ("x <= 3", "0 <= x <= 3 -1 <= y <= 9"),
        ("x <= 3", "y free x <= 3 y >= 0"),
        ("End", "int\nEnd"),
        ("c1: x + y <= 4", "c1:10 x + 10 y <= 40"),
        ("c1: x + y <= 4", "at_10:00:00: x + y <= 4"),
        (" x", " x_10:00:00"),
        (" x", " x(2024_01_05_10:30)#0"),
        (" x", " x(2020-01-0100:00:00)#0"),
        ("c1: x + y <= 4", "c(DE-FR)#0:\n x + y <= 4"),
        ("c1: x + y <= 4", "c1:1 + x + y <= 5"),
        (" x", " INF"),
        (" y", " nan"),
        (" x", " gen"),
        (" x", " bound"),
        (" y", " e1"),
        (" y", " st"),
        (" y", " s.t."),
        ("\n", "\r\n"),
    ] {
        let spelled = edited(from, to);
        let model = read(&spelled).unwrap_or_else(|error| panic!("{spelled}: {error}"));
        assert_eq!(model.costs(), [3.0, 2.0], "{spelled}");
        gives(spelled, 11.0, "");
    }
}

#[test]
fn constants_squares_and_integers_have_their_meaning() {
    gives(edited("2 y\n", "2 y - 5\n"), 6.0, "");
    gives(edited("2 y\n", "2 y + [ -4 y ^ 2 ] / 2\n"), 9.5, "");
    gives(edited("2 y\n", "2 y - [ 2 y * y ]\n"), 9.5, "no / 2");
    gives("min\n -3 x + [2 x^2 + 2 x*y + 2 y ^2]/2\nst\nbounds\n y free\nend", -3.0, "");
    gives(edited("End", "Binary\n x\nGeneral\n y\nEnd"), 3.0 + 10.0 / 3.0, "");
    gives(edited("End", " z <= 1\nEnd"), 11.0, "line 8: \"z\" is in no row");
    gives(edited("End", "End\nBounds\n y = 0"), 11.0, "after End");
    gives(
        "max\n +3 10 +2 2y\nst\n 1: +1 10 +1 2y <= 4\nbounds\n 10 <= 3\n 0.5 <= 2y\nend",
        11.0,
        "\"10\" begins as a number",
    );
    refused(read("max\n +3 1 +2 2\nst\nbounds\n 1 <= 2\nend"), &["line 5", "both columns"]);
    let crossed = read(edited("x <= 3", "x <= -3")).unwrap();
    assert!(crossed.column_bounds().0[0] == 0.0 && crossed.warnings()[0].contains("negative upper bound"));
}

#[test]
fn columns_are_numbered_as_they_first_appear() {
    let model = read("min\n 0 b\nst\n c + a + b >= 1\nend").unwrap();
    assert_eq!([0, 1, 2].map(|j| model.column_name(j).unwrap().into_owned()), ["b", "c", "a"]);
}

#[test]
fn what_cannot_be_solved_or_understood_is_refused_by_line() {
    for (from, to, words) in [
        ("x + y <= 4", "x + [ y ^ 3 ] <= 4", ["line 4", "the power 2"]),
        ("x + y <= 4", "x = 1 -> y <= 4", ["line 4", "indicator"]),
        ("End", "SOS\n s1: S1:: x:1 y:2\nEnd", ["line 9", "SOS"]),
        ("End", "Semi-Continuous\n x\nEnd", ["line 9", "semi-continuous"]),
        ("Maximize", "Maximize multi-objectives", ["line 1", "several objectives"]),
        ("Maximize\n obj:", "max:", ["line 1", "lp_solve"]),
        ("End\n", "", ["line 7", "cut short"]),
        ("3 y <= 6", "3,5 y <= 6", ["line 5", "decimal point"]),
        ("<= 6", "<= 6,5", ["line 5", "6,5"]),
        ("<= 6", "<= 6 000", ["line 5", "000"]),
        ("<= 4", "<= 4 + y", ["line 4", "single number"]),
        ("<= 4", "<= y", ["line 4", "a number"]),
        ("<= 4", "", ["line 5", "c2"]),
        ("x + y", "x y", ["line 4", "\"y\""]),
        ("x + y", "x − y", ["line 4", "−"]),
        ("3 x + 2 y", "3 x ^ 2", ["line 2", "within [ ]"]),
        ("3 x + 2 y", "1e30 x", ["line 2", "infinite"]),
        ("3 x + 2 y", "nan x", ["line 2", "nan"]),
        ("c1: x + y", "cap_10:00:x + y", ["line 4", "cap_10:00:x"]),
        ("c1: x + y", "c1: x + y + nan", ["nan", "no finite number"]),
        ("c1: x + y", "z_10:30 + y", ["line 4", "z_10:30"]),
        ("c1: x + y <= 4", "c1: 1 + 2 <= 4", ["line 4", "a name that is a number"]),
        ("3 x + 2 y", "2 + 3 x + 5 2", ["line 2", "name of a column"]),
        ("x <= 3", "x <= 3 y", ["line 7", "single number"]),
        ("x <= 3", "1 <= x >= 3", ["line 7", "both"]),
    ] {
        refused(read(edited(from, to)), &words);
    }
}

#[test]
fn a_column_named_as_a_heading_is_never_lost() {
    gives("min\n obj: st\nst\n st >= 2\nend", 2.0, "");
    gives("min\n-4 st\n+ [\n+2 st ^ 2\n] / 2\ns.t.\nc: st >= 0\nend", -4.0, "");
    refused(read(edited("2 y\n", "2\n st\n")), &["line 4", "begin twice"]);
}

#[test]
fn text_that_may_mean_something_else_is_pointed_out() {
    for (from, to, words) in [
        ("Bounds", "Bounds:", ["line 6", "no colon"]),
        (" c2:", " #c2:", ["line 5", "a comment begins"]),
        ("x + y", "2 (x + y)", ["line 4", "\"(x\""]),
        ("x + y", "x/2 + y", ["line 4", "\"x/2\""]),
        ("2 y\n", "2 y;\n", ["line 2", "\"y;\""]),
        ("x <= 3", "x,y <= 3", ["line 7", "\"x,y\""]),
    ] {
        refused(read(edited(from, to)), &words);
        assert!(read(format!("\\Problem name: a\n{}", edited(from, to))).is_ok());
    }
    gives(edited(" x", " km/h"), 11.0, "with its punctuation");
    let warnings = read(edited("c1: x + y", "c0: e >= 0\n c1: 2e+3x")).unwrap().warnings().join("\n");
    assert!(warnings.contains("\"2e+3\" is read as one number"), "{warnings}");
    refused(read("min\n 1x\nst\n 3 1x >= 1\nend"), &["line 2", "needs a coefficient"]);
    refused(read(edited("x + y", "x[1, 2] + y")), &["line 4", "white space"]);
    refused(read(edited("2 y", "2 inf")), &["inf", "no finite number"]);
    gives("min\n -2 1x + [ 2 1x ^ 2 ] / 2\nst\nend", -1.0, "begins as a number");
}
