//! The weights of `cerne relax`, and how it shows its result.

use crate::arguments::Relax;
use cerne::{Bound, Error, Model, Relaxation, Result, Weights};

/// A later flag overrides an earlier one.
pub fn weights(flags: &Relax, model: &Model) -> Result<Weights> {
    let mut weights = Weights::ones(model);
    let row: fn(&Model, &str) -> Result<usize> = Model::find_row;
    let lists = [
        (&flags.row_weight, &mut weights.rows, row),
        (&flags.lower_weight, &mut weights.lower, Model::find_column),
        (&flags.upper_weight, &mut weights.upper, Model::find_column),
    ];
    for (settings, list, find) in lists {
        for setting in settings {
            let (name, number) =
                setting.rsplit_once('=').map_or((None, &setting[..]), |(name, number)| (Some(name), number));
            let weight = number.trim().parse().ok().filter(|weight: &f64| *weight >= 0.0).ok_or_else(|| {
                Error::Argument(format!("a weight is WEIGHT or NAME=WEIGHT, from 0 to inf, and not {setting:?}"))
            })?;
            match name {
                Some(name) => list[find(model, name.trim())?] = weight,
                None => list.fill(weight),
            }
        }
    }
    Ok(weights)
}

struct Move {
    kind: &'static str,
    name: String,
    bound: Bound,
    from: f64,
    to: f64,
}

fn moves(given: &Model, relaxed: &Model) -> Result<Vec<Move>> {
    let mut moves = Vec::new();
    for (kind, old, new) in
        [("row", given.row_bounds(), relaxed.row_bounds()), ("column", given.column_bounds(), relaxed.column_bounds())]
    {
        for k in 0..old.0.len() {
            for (bound, from, to) in [(Bound::Lower, old.0[k], new.0[k]), (Bound::Upper, old.1[k], new.1[k])] {
                if from != to {
                    let name = if kind == "row" { given.row_name(k) } else { given.column_name(k) }?.into();
                    moves.push(Move { kind, name, bound, from, to });
                }
            }
        }
    }
    Ok(moves)
}

pub fn as_json(Relaxation { status, message, total, model, .. }: &Relaxation, given: &Model) -> Result<String> {
    let moves = moves(given, model)?;
    let list = |wanted: &str| {
        let describe = |Move { name, bound, from, to, .. }: &Move| serde_json::json!({ "name": name, "bound": bound.name(), "value": from, "relaxed": to });
        Vec::from_iter(moves.iter().filter(|moved| moved.kind == wanted).map(describe))
    };
    let (status, rows, columns) = (status.name(), list("row"), list("column"));
    Ok(serde_json::json!({ "status": status, "message": message, "total": total, "rows": rows, "columns": columns })
        .to_string())
}

pub fn as_text(Relaxation { status, message, total, model, .. }: &Relaxation, given: &Model) -> Result<String> {
    let mut lines = vec![format!("status      {status}")];
    lines.push(if message.is_empty() { format!("total       {total:?}") } else { format!("note        {message}") });
    for Move { kind, name, bound, from, to } in moves(given, model)? {
        let relation = if bound == Bound::Lower { ">=" } else { "<=" };
        lines.push(format!("{kind:12}{} {relation} {to:?}, in place of {from:?}", name.escape_debug()));
    }
    Ok(lines.join("\n"))
}
