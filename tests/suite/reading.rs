//! Files as other programs write them and as people save them.

use crate::scratch::{Scratch, read, refused};
use crate::verify::{close, options};
use cerne::{Options, Sense};
use std::io::Write;

/// minimize −3X − 2Y with X + Y ≤ 4, X + 3Y ≤ 6 and X ≤ 3: −11.
const PLAIN: &str = "NAME MIX\nROWS\n N COST\n L R1\n L R2\nCOLUMNS\n X COST -3 R1 1\n X R2 1\n Y COST -2 R1 1\n Y R2 3\nRHS\n B R1 4 R2 6\nBOUNDS\n UP BND X 3\nENDATA\n";

fn edited(from: &str, to: &str) -> String {
    assert!(PLAIN.contains(from));
    PLAIN.replace(from, to)
}

#[track_caller]
pub fn gives(contents: impl AsRef<[u8]>, objective: f64, warning: &str) {
    let model = read(contents).unwrap();
    let (found, warnings) =
        (cerne::solve(&model, &options(&[("integers", "relax")])).unwrap().objective, model.warnings().join("\n"));
    assert!(close(found, objective), "the objective is {found}");
    assert!(warnings.contains(warning) && warnings.is_empty() == warning.is_empty(), "the warnings are {warnings:?}");
}

fn gzipped(text: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn the_way_a_file_was_saved_does_not_matter() {
    let texts = [
        edited(" ", "\t"),
        edited("\n", "\r\n"),
        edited("\n", "\r"),
        edited("\n", " \n\n"),
        edited("\n ", "\n"),
        edited("\n", "\n   "),
        PLAIN.to_lowercase(),
    ];
    texts.iter().chain([&format!("\u{feff}{}\u{1a}", PLAIN.trim_end())]).for_each(|text| gives(text, -11.0, ""));
    gives(gzipped(PLAIN.as_bytes()), -11.0, "");

    let accented = edited("Y", "AÇÃO");
    for unit in [u16::to_le_bytes, u16::to_be_bytes] {
        let wide = format!("\u{feff}{accented}").encode_utf16().flat_map(unit).collect::<Vec<u8>>();
        gives(&wide, -11.0, "");
        refused(read(&wide[2..]), &["byte-order mark"]);
        refused(read(&wide[..99]), &["UTF-16", "cut short"]);
    }
    for (x, y) in [("X", "AÇÃO"), ("café", "cafè"), ("µ", "º")] {
        let legacy: Vec<u8> =
            edited(" X", &format!(" {x}")).replace("Y", y).chars().map(|letter| letter as u8).collect();
        gives(&legacy, -11.0, "");
        assert_eq!(read(legacy).unwrap().column_name(1).unwrap(), y);
    }
    refused(read([b"* r\xe9sum\xe9\n", edited("BND X", "BND X\u{a0}").as_bytes()].concat()), &["mixes UTF-8"]);
    gives(edited(" ", "\u{a0}"), -11.0, "");
    gives(edited("BND X", "BND\u{a0}X"), -11.0, "");
    gives(edited(" X", " X\u{a0}1"), -11.0, "");
}

#[test]
fn the_objective_is_read_as_each_writer_means_it() {
    gives(edited("ROWS", "OBJSENSE\n    MAXIMIZE\nROWS").replace("COST -", "COST "), 11.0, "");
    gives(edited("ROWS", "OBJSENSE MAX\nROWS").replace("COST -", "COST "), 11.0, "");
    gives(format!("*SENSE:Maximize\n{}", edited("COST -", "COST ")), 11.0, "*SENSE");
    gives(edited("BOUNDS", " B COST 5\nBOUNDS"), -16.0, "");
    gives(edited("COLUMNS", " N NOTE\nCOLUMNS\n X NOTE 100"), -11.0, "\"NOTE\" is an N row");
    gives(edited("ROWS", "OBJNAME\n COST\nROWS\n N FIRST"), -11.0, "\"FIRST\" is an N row");
    let quadratic = [
        ("QUADOBJ", " X Y 1\n"),
        ("QSECTION COST", " Y X 1\n"),
        ("QMATRIX", " X Y 1\n Y X 1\n"),
        ("ENDATA\nNAME MIX\nQMATRIX", " X Y 1\n Y X 1\n"),
    ];
    quadratic.iter().for_each(|(section, cross)| {
        let warning = if section.starts_with("ENDATA") { "read as the quadratic objective" } else { "" };
        gives(edited("ENDATA", &format!("{section}\n X X 2\n{cross} Y Y 2\nENDATA")), -7.0 / 3.0, warning)
    });
}

#[test]
fn sets_markers_numbers_and_comments_are_read() {
    gives(edited(" B R1", " R1").replace(" BND", ""), -11.0, "");
    gives(edited("BOUNDS", " OTHER R1 1\nBOUNDS"), -11.0, "second RHS set");
    gives(edited("-3 ", "-.3D+01 ").replace("X 3\n", "X +30.d-1\n UP BND Y 1E+30\n"), -11.0, "");
    gives(edited(" Y R2 3", "* a comment\n Y R2 3 $ another\n Z R1 0 $ empty column"), -11.0, "");
    gives(edited(" L R2", "LAZYCONS\n L R2").replace("R2 6", "R2 3"), -9.0, "");
    gives(edited(" Y COST", " M 'MARKER' 'INTORG'\n Y COST").replace("X 3\n", "X 1\n"), -5.0, "lie in 0 to 1");
    gives(
        "NAME\nROWS\n N C\n G R\nCOLUMNS\n X C 1 R 1\nRHS\n B R -7\nBOUNDS\n UP B X -2\nENDATA\n",
        -7.0,
        "negative upper bound",
    );
}

#[test]
fn ranges_follow_the_rows_type_and_their_own_sign() {
    let model = read("NAME\nROWS\n N C\n L A\n G B\n E P\n E M\nCOLUMNS\nRHS\n R A 5 B 6\n R P 7 M 8\nRANGES\n R A -2 B -3\n R P 4 M -1\nENDATA\n").unwrap();
    assert_eq!(model.row_bounds(), (&[3.0, 6.0, 7.0, 7.0][..], &[5.0, 9.0, 11.0, 8.0][..]));
}

#[test]
fn fixed_columns_allow_spaces_in_names_and_blank_fields() {
    let lines = [
        "NAME          TWO WORDS\nROWS\n N  NET COST\n L  MILL 1\nCOLUMNS",
        "    PART X    NET COST           -3.",
        "              MILL 1              2.   $ the name above is repeated",
        "RHS\n              MILL 1              4.\nENDATA",
    ];
    gives(lines.join("\n"), -6.0, "");
    refused(read(lines.join("\n").replace("MILL 1              4.", "MILL 9              4.")), &["line 9", "MILL 9"]);
}

#[test]
fn malformed_files_name_the_line_and_the_cause() {
    let cases = [
        ("Y R2 3", "Y R9 3", ["line 10", "\"R9\""]),
        ("-2 R1", "-2,5 R1", ["line 9", "-2,5"]),
        ("-2 R1", "nan R1", ["line 9", "nan"]),
        ("-2 R1", "1e25 R1", ["line 9", "infinite"]),
        ("Y R2 3", "Y R2", ["line 10", "expected"]),
        (" L R2", " L R1", ["line 5", "twice"]),
        (" L R2", " Q R2", ["line 5", "\"Q\""]),
        ("UP BND", "SC BND", ["line 14", "semi-continuous"]),
        ("R2 6", "R1 6", ["line 12", "both 4 and 6"]),
        ("BOUNDS", "LIMITS", ["line 13", "LIMITS"]),
        ("ENDATA\n", "", ["line 14", "ENDATA"]),
        ("ENDATA", "QCMATRIX R9\n X X 1\nENDATA", ["line 15", "R9"]),
        ("ENDATA", "SOS\n S1 SOS\nENDATA", ["line 16", "SOS"]),
        ("ENDATA", "QMATRIX\n X Y 1\nENDATA", ["QMATRIX", "not symmetric"]),
        ("ENDATA", "QUADOBJ\n X Y 1\n Y X 1\nENDATA", ["QUADOBJ", "both"]),
    ];
    cases.iter().for_each(|(from, to, words)| refused(read(edited(from, to)), words));
    refused(read(""), &["empty"]);
    refused(read("var x >= 0;\n"), &["line 1", "not an MPS file"]);
    refused(read(b"PK\x03\x04...."), &["zip"]);
    refused(read(&gzipped(PLAIN.as_bytes())[..60]), &["gzip", "cut short"]);
    refused(cerne::Model::read("no/such/file.mps"), &["cannot read no/such/file.mps"]);
}

#[test]
fn no_cut_file_is_taken_for_a_smaller_model() {
    (0..PLAIN.len() - 1).for_each(|length| assert!(read(&PLAIN[..length]).is_err(), "cut at {length}"));
}

#[test]
fn files_past_the_limits_are_refused() {
    #[cfg(unix)]
    refused(cerne::Model::read("/dev/zero"), &["binary"]);
    let bomb = gzipped(&vec![b'\n'; 1 << 20]).repeat(200);
    refused(read(bomb), &["limit of 128 MiB"]);
}

#[test]
fn option_files_take_our_names_and_those_of_pcx() {
    let (scratch, mut options) = (Scratch::new(), Options::new());
    let specs = "# PCx\r\nMAX\r\nopttol 1.0d-6\r\nprifeastol\t1e-7\r\npreprocess no\r\nscaling\r\nhocorrections no\r\norderalg 2\r\ncachesize 16\r\ntime_limit = 5\r\n";
    let file = options.read(scratch.file("PCx.specs", specs)).unwrap();
    let values = ["tolerance", "presolve", "scaling", "correctors", "ordering", "time_limit"]
        .map(|name| options.get(name).unwrap());
    assert_eq!(values, ["1e-7", "off", "on", "0", "reverse_cuthill_mckee", "5"]);
    assert!(
        file.sense == Some(Sense::Maximize)
            && file.warnings.len() == 1
            && file.warnings[0].contains("line 9: the PCx keyword cachesize")
    );

    refused(options.read(scratch.file("bad", "time_limit = 9\ntolerence = 1\n")), &["line 2", "tolerence"]);
    assert_eq!(options.get("time_limit").unwrap(), "5");
}

#[test]
fn what_pcx_lets_pass_in_its_specifications_is_taken() {
    let (scratch, mut options) = (Scratch::new(), options(&[("scaling", "off"), ("correctors", "3")]));
    let specs = "Presolve N\nscaling y as usual\nopttol 0.1\niterationlimit 50 at most\nmaxcorrections\n\
                 max profit\nrefinement sure\norderalg 7\nprifeastol\nverbosity 3\n";
    let file = options.read(scratch.file("model.spc", specs)).unwrap();
    let values = ["presolve", "scaling", "tolerance", "iteration_limit", "correctors", "refinement", "ordering"];
    let expected = ["off", "on", "0.01", "50", "auto", "on", "minimum_degree"];
    assert_eq!(
        (values.map(|name| options.get(name).unwrap()), file.sense),
        (expected.map(String::from), Some(Sense::Maximize))
    );
    let lines: Vec<_> = file.warnings.iter().map(|warning| warning.split(':').next().unwrap()).collect();
    assert_eq!(lines, ["line 3", "line 6", "line 7", "line 8", "line 9", "line 10"]);

    for (text, words) in [
        ("verbosity 3", "verbosity"),
        ("presolve = sure", "sure"),
        ("max = no", "max"),
        ("opttol 0", "positive"),
        ("opttol 1,5e-6", "1,5"),
    ] {
        refused(options.read(scratch.file("cerne.txt", text)), &["line 1", words]);
    }
}

#[test]
fn the_habits_of_xpress_pyomo_and_miplib_are_understood() {
    gives(edited(" B R1", " *RHS* R1").replace("UP BND", "UP *BND*"), -11.0, "");
    gives(edited("RHS\n", "RHS\n * R1 was 9\n"), -11.0, "");
    gives(edited("ENDATA", " LO BND Z 2\nQUADOBJ\n Z Z 1\nENDATA"), -9.0, "not in COLUMNS");
    gives(edited("ENDATA", " PL BND Z\nENDATA"), -11.0, "line 15: \"Z\" is not in COLUMNS");
    gives(edited("ENDATA", "ENDATA\nIMPORTANCES\nX 2"), -11.0, "line 16: \"IMPORTANCES\" comes after ENDATA");
    gives(edited("ENDATA", "ENDATA\nBOUNDS\n UP BND Y 0\nENDATA"), -11.0, "ignored");
    gives([gzipped(PLAIN.as_bytes()), vec![0; 100_000]].concat(), -11.0, "");
}

#[test]
fn a_line_may_be_as_long_as_a_writer_likes() {
    let terms = " + 1 x".repeat(400_000);
    gives(format!("min\n obj: x\nst\n c: {terms} >= 800000\nend"), 2.0, "");
    let start = format!("\u{feff}{{\"iterations\": 7.0, \"x\": [{}1]}}", "0.25, ".repeat(400_000));
    let start = cerne::Solution::read(Scratch::new().file("start.json", start)).unwrap();
    assert_eq!((start.x.len(), start.statistics.iterations), (400_001, 7));
}

#[test]
fn a_q_that_is_asymmetric_by_rounding_is_taken_by_its_symmetric_part() {
    let with = |cross: &str| edited("ENDATA", &format!("QMATRIX\n X X 2\n{cross} Y Y 2\nENDATA"));
    gives(with(" X Y 3e-17\n Y X 2e-16\n"), -3.25, "");
    gives(with(" X Y 3e-17\n"), -3.25, "");
    let q = read(with(" X Y 0.99999994\n Y X 1.00000006\n")).unwrap().quadratic();
    assert_eq!((q.get(0, 1), q.get(1, 0)), (Some(&1.0), Some(&1.0)));
    refused(read(with(" X Y 1\n Y X 1.01\n")), &["not symmetric"]);
}

#[test]
fn dimacs_is_read_as_lemon_means_it() {
    gives("c-----\np min 2 1\nn 1 5\nn 2 -5\na 1 2 0 -1 3\n", 15.0, "");
    gives("p min 2 1\nn 1 -2\nn 2 2\na 1 2 -4 -1 3\n", -6.0, "");
}

#[test]
fn pcx_specifications_choose_the_objective_and_the_sets() {
    let scratch = Scratch::new();
    let path = scratch.file(
        "sets.mps",
        "NAME\nROWS\n N COST\n N GAIN\n G NEED\nCOLUMNS\n X COST 2 GAIN -1\n X NEED 1\nRHS\n SUMMER NEED 3\n WINTER NEED 8\n\
         RANGES\n WIDE NEED 9\n TIGHT NEED 1\nBOUNDS\n UP HIGH X 99\n UP LOW X 5\nENDATA\n",
    );
    let chosen = |specs: &str| {
        let (mut read, mut again) = (Options::new(), Options::new());
        read.read(scratch.file("a.specs", specs)).and_then(|_| read.write(scratch.0.join("kept"))).unwrap();
        again.read(scratch.0.join("kept")).map(|_| again).unwrap()
    };
    for (specs, objective) in [
        ("", 6.0),
        ("rhsname WINTER", 16.0),
        ("objectivename GAIN", -12.0),
        ("objectivename \"GAIN\"\nrangename TIGHT", -4.0),
        ("objectivename GAIN\nboundname LOW", -5.0),
    ] {
        let options = chosen(specs);
        let solution = cerne::solve(&cerne::Model::read_with(&path, &options).unwrap(), &options).unwrap();
        assert!(close(solution.objective, objective), "{specs}");
    }
    refused(cerne::Model::read_with(&path, &chosen("rhsname AUTUMN")), &["rhsname", "AUTUMN", "SUMMER"]);
    refused(cerne::solve(&cerne::Model::read(&path).unwrap(), &chosen("rhsname WINTER")), &["read_with"]);
}
