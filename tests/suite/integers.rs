//! Integer columns are kept, and never relaxed unasked.

use crate::scratch::{Scratch, read, refused};
use crate::verify::{close, options};
use cerne::{Model, Options};

/// The relaxation has x = 1.5.
const MIXED: &str =
    "max\n 2 x + y + 0 b + 0 f\nst\n 2 x + 2 y <= 3\nbounds\n f free\ngenerals\n x f\nbinaries\n b\nend";

fn integrality(model: &Model) -> Vec<bool> {
    (0..model.columns()).map(|j| model.is_integer(j).unwrap()).collect()
}

#[test]
fn every_kind_of_solve_refuses_them_unless_asked_to_relax() {
    let (model, words) = (read(MIXED).unwrap(), &["integer", "\"x\"", "integers=relax"]);
    refused(cerne::solve(&model, &Options::new()), words);
    refused(cerne::find_conflict(&model, &Options::new()), words);
    refused(cerne::von_neumann(&model, &Options::new()), words);
    assert!(close(cerne::solve(&model, &options(&[("integers", "relax")])).unwrap().objective, 3.0));
}

#[test]
fn both_formats_keep_them_with_their_bounds() {
    let (scratch, mut model) = (Scratch::new(), read(MIXED).unwrap());
    model.set_constant(5.0).unwrap();
    for path in ["a.mps", "a.lp"].map(|name| scratch.0.join(name)) {
        let again = model.write(&path).and_then(|()| Model::read(&path)).unwrap();
        assert_eq!(integrality(&again), [true, false, true, true]);
        assert_eq!((again.column_bounds(), again.constant()), (model.column_bounds(), 5.0));
    }
}

#[test]
fn the_marks_follow_their_columns_through_edits() {
    let mut model = read(MIXED).unwrap();
    model.delete_columns(&[0, 2], None).and_then(|()| model.add_columns(&[0.0], &[0.0], &[1.0], None)).unwrap();
    assert_eq!(integrality(&model), [false, true, false]);
    model.set_integer(1, false).unwrap();
    assert!(close(cerne::solve(&model, &Options::new()).unwrap().objective, 1.5));
    refused(model.set_integer(3, true), &["out of range"]);
}
