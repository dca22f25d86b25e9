//! Dense LU with partial pivoting, by Toledo's recursion on the columns.

use crate::linalg::gemm::{self, Matrix, Mode};
use crate::linalg::vector::{axpy, vectorised};
use crate::linalg::{Control, Halt, products};

/// The most columns that update the rest at once. It can stop between such blocks.
const BLOCK: usize = 96;
/// Columns up to which plain loops are faster.
const NARROW: usize = 8;

/// Overwrites the square matrix, stored by column, with L and U. `rows` is permuted along with its rows.
pub fn factor(values: &mut [f64], rows: &mut [usize], control: &Control) -> Result<(), Halt> {
    let (size, mut pivots, mut upper) = (rows.len(), vec![0; rows.len()], Vec::new());
    products::with_buffer(|| eliminate(values, size, 0, &mut pivots, &mut upper, control))?;
    swap_rows(rows, size, 0, &pivots);
    Ok(())
}

/// Factors whole columns of this `height`, of which the first has its diagonal in row `top`.
fn eliminate(
    columns: &mut [f64],
    height: usize,
    top: usize,
    pivots: &mut [usize],
    upper: &mut Vec<f64>,
    control: &Control,
) -> Result<(), Halt> {
    if pivots.len() <= NARROW {
        vectorised(
            #[inline(always)]
            || eliminate_singly(columns, height, top, pivots),
        );
        return Ok(());
    }
    let block = BLOCK.min(pivots.len().div_ceil(2));
    for (number, pivots) in pivots.chunks_mut(block).enumerate() {
        if block == BLOCK {
            control.check()?;
        }
        let (first, width, (before, rest)) =
            (top + number * block, pivots.len(), columns.split_at_mut(number * block * height));
        let (own, after) = rest.split_at_mut(width * height);
        eliminate(own, height, first, pivots, upper, control)?;
        swap_rows(before, height, first, pivots);
        swap_rows(after, height, first, pivots);
        if !after.is_empty() {
            update(Matrix::by_column(own, height, width, height), [height, first, width], after, upper);
        }
    }
    Ok(())
}

/// U₁₂ = L₁₁⁻¹A₁₂ and A₂₂ ← A₂₂ − L₂₁U₁₂, where L₁₁ has `width` rows from `first` on.
fn update(l: Matrix, [height, first, width]: [usize; 3], after: &mut [f64], upper: &mut Vec<f64>) {
    let (count, end) = (after.len() / height, first + width);
    upper.resize(width * count, 0.0);
    let mut copy = |upper: &mut [f64], copy: fn(&mut f64, &mut f64)| {
        for (j, column) in after.chunks_exact_mut(height).enumerate() {
            column[first..end].iter_mut().enumerate().for_each(|(i, entry)| copy(entry, &mut upper[i * count + j]));
        }
    };
    copy(upper, |entry, held| *held = *entry);
    vectorised(
        #[inline(always)]
        || gemm::solve_lower(l.part([first, 0], [width, width]), upper, count),
    );
    copy(upper, |entry, held| *entry = *held);
    let (below, upper) = (l.part([end, 0], [height - end, width]), Matrix::by_column(upper, count, width, count));
    gemm::subtract(&mut after[end..], height, Mode::Add, below, upper, false);
}

#[inline(always)]
fn eliminate_singly(columns: &mut [f64], height: usize, top: usize, pivots: &mut [usize]) {
    for (j, pivot) in pivots.iter_mut().enumerate() {
        let (row, column) = (top + j, &columns[j * height..][..height]);
        *pivot = (row..height).fold(row, |best, i| if column[i].abs() > column[best].abs() { i } else { best });
        swap_rows(columns, height, row, &[*pivot]);
        let (column, after) = columns[j * height..].split_at_mut(height);
        let (diagonal, below) = (column[row], &mut column[row + 1..]);
        if diagonal != 0.0 {
            below.iter_mut().for_each(|entry| *entry /= diagonal);
        }
        for other in after.chunks_exact_mut(height) {
            axpy(-other[row], below, &mut other[row + 1..]);
        }
    }
}

fn swap_rows<T>(columns: &mut [T], height: usize, first: usize, pivots: &[usize]) {
    for column in columns.chunks_exact_mut(height.max(1)) {
        (first..).zip(pivots).for_each(|(row, &pivot)| column.swap(row, pivot));
    }
}
