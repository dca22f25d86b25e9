//! DIMACS minimum-cost flow files: nodes become rows and arcs become columns, in file order.

use super::text::{at_line, number, quoted};
use crate::linalg::memory;
use crate::model::validate::{self, MOST_ROWS_OR_COLUMNS};
use crate::model::{Error, Model, Network, Result};

/// A file may declare this many nodes that it never mentions; so a header alone takes little memory.
const MOST_ISOLATED_NODES: usize = 1_000_000;

/// Whether the text begins with a DIMACS comment or problem line. Anything may follow the `c`, as in `c-----`.
pub fn recognises(text: &str) -> bool {
    let begins =
        |text: &str, letter| text.split_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case(letter));
    let mut others = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(['c', 'C']));
    begins(text, "c") || others.next().is_some_and(|line| begins(line, "p"))
}

#[derive(Default)]
struct Reader {
    /// The nodes and arcs that the problem line declares.
    declared: Option<(usize, usize)>,
    supplies: Vec<(usize, f64, usize)>,
    ends: [Vec<usize>; 2],
    /// Lower bounds, upper bounds and costs.
    numbers: [Vec<f64>; 3],
}

pub fn read(text: &str) -> Result<Model> {
    let (mut reader, mut fields) = (Reader::default(), Vec::new());
    memory::probe(10 * text.len(), "the model").map_err(Error::from_halt)?;
    for (line, content) in (1..).zip(text.lines()) {
        fields.clear();
        fields.extend(content.split_whitespace());
        reader.take(&fields, line).map_err(|complaint| at_line(line, complaint))?;
    }
    let (nodes, arcs) =
        reader.declared.ok_or_else(|| Error::Format("there is no problem line, `p min NODES ARCS`".into()))?;
    let ([tail, head], [lower, upper, cost]) = (&reader.ends, &reader.numbers);
    if tail.len() != arcs {
        let hint = if tail.len() < arcs { "; it may have been cut short" } else { "" };
        return Err(Error::Format(format!(
            "the problem line declares {arcs} arcs, but the file has {}{hint}",
            tail.len()
        )));
    } else if nodes > 2 * arcs + reader.supplies.len() + MOST_ISOLATED_NODES {
        return Err(Error::Format(format!(
            "the problem line declares {nodes} nodes; the limit is {MOST_ISOLATED_NODES} more than the file mentions"
        )));
    }
    let (mut supply, mut given) = (vec![0.0; nodes], vec![false; nodes]);
    for &(node, value, line) in &reader.supplies {
        if std::mem::replace(&mut given[node], true) {
            return Err(at_line(line, format!("node {} has a supply already", node + 1)));
        }
        supply[node] = value;
    }
    Model::from_network(&Network { supply: &supply, tail, head, lower, upper, costs: cost })
}

impl Reader {
    fn take(&mut self, fields: &[&str], line: usize) -> Result<(), String> {
        let finite =
            |token: &str| validate::coefficient(number(token)?, || quoted(token)).map_err(|error| error.to_string());
        match fields {
            [] => {}
            [first, ..] if first.starts_with(['c', 'C']) => {}
            ["p" | "P", kind, nodes, arcs] => {
                if !kind.eq_ignore_ascii_case("min") {
                    return Err(format!("the problem type is {}; only `min` is supported", quoted(kind)));
                } else if self.declared.replace((count(nodes, "nodes")?, count(arcs, "arcs")?)).is_some() {
                    return Err("a second problem line".into());
                }
            }
            ["n" | "N", node, supply] => self.supplies.push((self.node(node)?, finite(supply)?, line)),
            ["a" | "A", tail, head, lower, upper, cost] => {
                let ends = [self.node(tail)?, self.node(head)?];
                let (lower, upper) = (number(lower)?, number(upper)?);
                // LEMON writes -1 for an arc with no capacity.
                let upper = if upper < lower.min(0.0) { f64::INFINITY } else { upper };
                let (lower, upper) =
                    validate::bounds(lower, upper, || "the arc".into()).map_err(|error| error.to_string())?;
                self.ends.iter_mut().zip(ends).for_each(|(list, end)| list.push(end));
                self.numbers.iter_mut().zip([lower, upper, finite(cost)?]).for_each(|(list, value)| list.push(value));
            }
            _ => {
                let found = quoted(&fields.join(" "));
                return Err(format!(
                    "expected `p min NODES ARCS`, `n NODE SUPPLY` or `a TAIL HEAD LOWER UPPER COST`, found {found}"
                ));
            }
        }
        Ok(())
    }

    fn node(&self, token: &str) -> Result<usize, String> {
        let (nodes, _) = self.declared.ok_or("the problem line, `p min NODES ARCS`, must come first")?;
        let node = token.parse::<usize>().ok().filter(|node| (1..=nodes).contains(node));
        node.map(|node| node - 1).ok_or_else(|| format!("node {} is not in 1 to {nodes}", quoted(token)))
    }
}

fn count(token: &str, what: &str) -> Result<usize, String> {
    let count = token.parse().ok().filter(|&count| count <= MOST_ROWS_OR_COLUMNS);
    count.ok_or_else(|| {
        format!(
            "the number of {what} is {}; it must be a whole number up to the limit of {MOST_ROWS_OR_COLUMNS}",
            quoted(token)
        )
    })
}
