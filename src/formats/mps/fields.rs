//! Cuts a line of MPS into its fields, and tells a section's heading from its data.

use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    /// Fields are separated by white space.
    Free,
    /// Fields stand in fixed columns, and names may hold spaces.
    Fixed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Section {
    Name,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    Rhs,
    Ranges,
    Bounds,
    /// QUADOBJ and QSECTION, where each entry stands for both triangles.
    Triangle,
    /// QMATRIX, which lists both triangles.
    Square,
    /// QCMATRIX, or QSECTION for a row.
    QuadraticRow,
    Cone,
    End,
    /// A section that would change the model in a way that Cerne does not solve.
    Unsupported(&'static str),
}

/// Each keyword, its section, and the most fields that its heading has.
const HEADINGS: [(&str, Section, usize); 24] = [
    ("NAME", Section::Name, usize::MAX),
    ("OBJSENSE", Section::Sense, 2),
    ("OBJSENS", Section::Sense, 2),
    ("OBJNAME", Section::ObjectiveName, 2),
    ("ROWS", Section::Rows, 1),
    ("LAZYCONS", Section::Rows, 1),
    ("COLUMNS", Section::Columns, 1),
    ("RHS", Section::Rhs, 1),
    ("RANGES", Section::Ranges, 1),
    ("BOUNDS", Section::Bounds, 1),
    ("QUADOBJ", Section::Triangle, 1),
    ("QSECTION", Section::Triangle, 2),
    ("QMATRIX", Section::Square, 1),
    ("ENDATA", Section::End, 1),
    ("QCMATRIX", Section::QuadraticRow, 2),
    ("CSECTION", Section::Cone, 4),
    ("SOS", Section::Unsupported("SOS (special ordered sets)"), 1),
    ("SETS", Section::Unsupported("SETS (special ordered sets)"), 1),
    ("INDICATORS", Section::Unsupported("INDICATORS (indicator constraints)"), 1),
    ("USERCUTS", Section::Unsupported("USERCUTS (cuts for an integer program)"), 1),
    ("GENCONS", Section::Unsupported("GENCONS (general constraints)"), 1),
    ("PWLOBJ", Section::Unsupported("PWLOBJ (a piecewise-linear objective)"), 1),
    ("SCENARIOS", Section::Unsupported("SCENARIOS (several models in one)"), 2),
    ("REFROW", Section::Unsupported("REFROW (special ordered sets)"), 1),
];

/// The section that a line opens, if it is a heading. Data may begin in the first column, and a
/// heading may be indented, so the number of fields decides.
pub fn heading(line: &str, fields: &[&str], current: Option<Section>) -> Option<Section> {
    let in_preamble =
        matches!(current, None | Some(Section::Name | Section::Sense | Section::ObjectiveName | Section::End));
    if fields.len() > 1 && line.starts_with([' ', '\t']) && !in_preamble {
        return None;
    }
    let &(_, section, most) = HEADINGS.iter().find(|heading| heading.0.eq_ignore_ascii_case(fields[0]))?;
    (fields.len() <= most && (section != Section::Name || in_preamble)).then_some(section)
}

#[inline]
pub fn split_free<'a>(line: &'a str, fields: &mut Vec<&'a str>) {
    fields.clear();
    fields.extend(line.split_ascii_whitespace());
}

const FIXED_FIELDS: [Range<usize>; 6] = [1..3, 4..12, 14..22, 24..36, 39..47, 49..61];

/// Where punched cards held a sequence number.
const CARD_END: usize = 72;

/// The fields in their fixed columns. In COLUMNS a blank name is kept: it repeats the one above.
pub fn split_fixed<'a>(line: &'a str, section: Section, fields: &mut Vec<&'a str>) -> Result<(), String> {
    let offset = |column: usize| line.char_indices().nth(column).map_or(line.len(), |pair| pair.0);
    let part = |columns: Range<usize>| line[offset(columns.start)..offset(columns.end)].trim_ascii();
    let misplaced =
        |columns: Range<usize>| format!("text in column {}, outside the fields of fixed MPS", columns.start + 1);
    fields.clear();
    let mut end = 0;
    for (number, columns) in FIXED_FIELDS.into_iter().enumerate() {
        if !part(end..columns.start).is_empty() {
            return Err(misplaced(end..columns.start));
        }
        end = columns.end;
        match part(columns) {
            field if field.starts_with('$') && matches!(number, 2 | 4) => return Ok(()),
            "" if number != 1 || section != Section::Columns => {}
            field => fields.push(field),
        }
    }
    if part(end..CARD_END).is_empty() { Ok(()) } else { Err(misplaced(end..CARD_END)) }
}
