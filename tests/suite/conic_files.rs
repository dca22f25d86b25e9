//! Cones and quadratic rows in CBF, MPS and LP files.

use crate::conic::{Conic, any_cone};
use crate::planted::Random;
use crate::scratch::{Scratch, read, refused};
use crate::verify::{close, options};
use cerne::{Model, Solution, Status};

/// maximize 3x₁ + 4x₂ + 1 with x₀ ≥ ‖(x₁, x₂)‖, 2 − x₀ ≥ 0 and (x₃, 1, x₁) in the exponential cone
const CBF: &str = "# A comment\nVER\n3\n\nOBJSENSE\nMAX\n\nVAR\n4 2\nQ 3\nF 1\n\nCON\n4 2\nL+ 1\nEXP 3\n\n\
    OBJACOORD\n2\n1 3\n2 4\n\nOBJBCOORD\n1\n\nACOORD\n3\n0 0 -1\n1 3 1\n3 1 1\n\nBCOORD\n2\n0 2\n2 1\n";

/// minimize −x − y with x² + xy + y² ≤ 3
const MPS: &str = "NAME\nROWS\n N C\n L R\nCOLUMNS\n X C -1\n Y C -1\nRHS\n B R 3\nQCMATRIX R\n X X 1\n X Y 0.5\n Y X 0.5\n Y Y 1\nENDATA\n";

fn solved(model: &Model) -> Solution {
    let solution = cerne::solve(model, &options(&[("integers", "relax")])).unwrap();
    assert_eq!(solution.status, Status::Optimal);
    solution
}

fn rewritten(model: &Model, name: &str) -> Model {
    let scratch = Scratch::new();
    model.write(scratch.0.join(name)).unwrap();
    Model::read(scratch.0.join(name)).unwrap()
}

#[test]
fn a_cbf_file_keeps_its_order_and_the_signs_of_its_duals() {
    let solution = solved(&read(CBF).unwrap());
    assert!(close(solution.objective, 11.0) && solution.x.len() == 4 && solution.row_duals.len() == 4);
    assert!(close(solution.row_duals[0], -5.0) && close(solution.reduced_costs[0], -5.0));
    let as_typed = CBF.to_lowercase().replace('\n', "  \r\n").replace("q 3", "q\t3 # the norm");
    assert_eq!(solved(&read(as_typed).unwrap()).x, solution.x);
}

#[test]
fn a_bad_cbf_file_gets_its_line_and_its_cause() {
    let changes = [
        ("Q 3\nF 1", "Q 3\nF 2", ["line 11", "more than the 4"]),
        ("EXP 3", "EXP* 3", ["line 16", "EXP*"]),
        ("EXP 3", "@0:POW 3", ["line 16", "POWCONES"]),
        ("L+ 1\nEXP 3", "EXP 2\nL+ 2", ["line 15", "3 entries"]),
        ("OBJBCOORD\n1", "PSDVAR\n1\n2", ["line 24", "semidefinite"]),
        ("3 1 1\n", "3 4 1\n", ["line 30", "column \"4\""]),
        ("ACOORD\n3", "ACOORD\n2", ["line 30", "longer than its count"]),
        ("2 1\n", "", ["line", "cut short"]),
        ("4 2\nQ 3", "400000000 2\nQ 3", ["line 9", "limit"]),
        ("OBJSENSE\nMAX", "", ["no OBJSENSE", "cut short"]),
    ];
    for (old, new, words) in changes {
        let at = CBF.rfind(old).unwrap();
        refused(read(format!("{}{new}{}", &CBF[..at], &CBF[at + old.len()..])), &words);
    }
}

#[test]
fn every_way_to_write_a_quadratic_row_means_the_same() {
    let section = MPS.replace("QCMATRIX R\n X X 1\n X Y 0.5\n Y X 0.5\n Y Y 1", "QSECTION R\n X X 2\n X Y 1\n Y Y 2");
    let lp = "min -x - y\nst\n r: [ x^2 + x * y + y ^ 2 ] <= 3\nend\n";
    let given = read(MPS).unwrap();
    for model in
        [read(section).unwrap(), read(lp).unwrap(), rewritten(&given, "a.mps"), rewritten(&given, "a.lp.gz"), given]
    {
        assert!(close(solved(&model).objective, -2.0) && close(solved(&model).row_duals[0], -1.0 / 3.0));
    }
    refused(read(MPS.replace(" Y X 0.5\n", "")), &["row \"R\"", "both triangles"]);
    refused(read(MPS).unwrap().write(Scratch::new().0.join("a.cbf")), &["CBF cannot hold"]);
}

#[test]
fn a_csection_lists_columns() {
    let text = "NAME\nROWS\n N C\nCOLUMNS\n RHS C 1\n X C 0\n Y C 0\nBOUNDS\n FX B X 3\n FX B Y 4\nCSECTION K 0.0 QUAD\n RHS\n X\nY\nENDATA\n";
    assert!(close(solved(&read(text).unwrap()).objective, 5.0));
    assert!(close(solved(&read(text.replace("0.0 QUAD", "0.5 PPOW")).unwrap()).objective, 16.0 / 3.0));
    refused(read(text.replace("QUAD", "DEXP")), &["line 11", "DEXP"]);
    refused(read(text.replace("QUAD\n RHS", "PEXP")), &["line 11", "3 entries"]);
    refused(read(text).unwrap().write(Scratch::new().0.join("a.lp")), &["cannot hold cones"]);
}

#[test]
fn written_models_keep_their_optimum() {
    for seed in 0..100 {
        let mut random = Random::new(seed);
        let Conic { mut model, unit, .. } = Conic::planted(&mut random, any_cone, Status::Optimal, 0);
        let first = solved(&model);
        // Bounds and a repeated cone, which CBF has no place for, and which leave the optimum as it is.
        let j = random.below(model.columns());
        model.set_column_bounds(j, first.x[j] - 1.0, first.x[j] + 1.0).unwrap();
        model.add_columns(&[0.0; 2], &[0.0, -1.0], &[9.0, 1.0], None).unwrap();
        model.add_column_cones(cerne::Cone::SecondOrder, 2, &[first.x.len(), first.x.len() + 1].repeat(2)).unwrap();
        for name in ["a.mps", "a.cbf.gz"].into_iter().take(if model.quadratic().nnz() == 0 { 2 } else { 1 }) {
            let objective = solved(&rewritten(&model, name)).objective;
            assert!((objective - first.objective).abs() <= 1e-6 * unit, "seed {seed} as {name}");
        }
    }
}
