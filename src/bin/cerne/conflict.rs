//! How the command shows a conflict.

use cerne::{Bound, Conflict, Model, Result};

/// Each member's kind, name, bound and the value of that bound.
fn members(conflict: &Conflict, model: &Model) -> Result<Vec<(&'static str, String, Bound, f64)>> {
    let value =
        |(lower, upper): (&[f64], &[f64]), k: usize, bound| if bound == Bound::Lower { lower[k] } else { upper[k] };
    let row = |&(i, bound): &(usize, Bound)| {
        Ok(("row", model.row_name(i)?.into(), bound, value(model.row_bounds(), i, bound)))
    };
    let column = |&(j, bound): &(usize, Bound)| {
        Ok(("column", model.column_name(j)?.into(), bound, value(model.column_bounds(), j, bound)))
    };
    conflict.rows.iter().map(row).chain(conflict.columns.iter().map(column)).collect()
}

pub fn as_json(conflict: &Conflict, model: &Model) -> Result<String> {
    let members = members(conflict, model)?;
    let list = |wanted: &str| {
        let of_kind = members.iter().filter(|member| member.0 == wanted);
        of_kind
            .map(|(_, name, bound, value)| serde_json::json!({ "name": name, "bound": bound.name(), "value": value }))
            .collect::<Vec<_>>()
    };
    let Conflict { status, message, .. } = conflict;
    let object = serde_json::json!({ "status": status.name(), "message": message, "rows": list("row"), "columns": list("column") });
    Ok(object.to_string())
}

pub fn as_text(conflict: &Conflict, model: &Model) -> Result<String> {
    let mut lines = vec![format!("status      {}", conflict.status)];
    lines.push(match &conflict.message[..] {
        "" => "note        no point meets all of these; without any one of them, some point meets the rest".into(),
        message => format!("note        {message}"),
    });
    for (kind, name, bound, value) in members(conflict, model)? {
        let relation = if bound == Bound::Lower { ">=" } else { "<=" };
        lines.push(format!("{kind:12}{} {relation} {value:?}", name.escape_debug()));
    }
    Ok(lines.join("\n"))
}
