//! Dense LU with partial pivoting, a block of columns at a time so that it can stop between them.

use crate::linalg::{Control, Halt, products};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::lu::partial_pivoting::factor::{lu_in_place, lu_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::solve_unit_lower_triangular_in_place;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, Par};

const BLOCK: usize = 96;

/// Overwrites the square matrix, stored by column, with L and U. `rows` is permuted along with its rows.
pub fn factor(values: &mut [f64], rows: &mut [usize], control: &Control) -> Result<(), Halt> {
    products::with_buffer(|| factor_in_blocks(values, rows, control))
}

fn factor_in_blocks(values: &mut [f64], rows: &mut [usize], control: &Control) -> Result<(), Halt> {
    let size = rows.len();
    let mut scratch = MemBuffer::new(lu_in_place_scratch::<usize, f64>(size, BLOCK, Par::Seq, Default::default()));
    for first in (0..size).step_by(BLOCK) {
        control.check()?;
        let width = BLOCK.min(size - first);
        let (mut order, mut inverse) = (vec![0usize; size - first], vec![0usize; size - first]);
        let block =
            MatMut::from_column_major_slice_mut(values, size, size).submatrix_mut(first, first, size - first, width);
        lu_in_place(block, &mut order, &mut inverse, Par::Seq, MemStack::new(&mut scratch), Default::default());

        let moves: Vec<(usize, usize)> = order
            .iter()
            .enumerate()
            .filter(|(to, from)| to != *from)
            .map(|(to, from)| (first + to, first + from))
            .collect();
        permute(rows, &moves);
        let outside = values.chunks_exact_mut(size).enumerate().filter(|(j, _)| !(first..first + width).contains(j));
        outside.for_each(|(_, column)| permute(column, &moves));

        let rest = MatMut::from_column_major_slice_mut(values, size, size).submatrix_mut(
            first,
            first,
            size - first,
            size - first,
        );
        let (corner, mut beside, below, trailing) = rest.split_at_mut(width, width);
        solve_unit_lower_triangular_in_place(corner.rb(), beside.rb_mut(), Par::Seq);
        matmul(trailing, Accum::Add, below.rb(), beside.rb(), -1.0, Par::Seq);
    }
    Ok(())
}

/// Applies the (to, from) moves all at once. A block's pivots move at most twice its width.
fn permute<T: Copy + Default>(items: &mut [T], moves: &[(usize, usize)]) {
    let mut held = [T::default(); 2 * BLOCK];
    moves.iter().zip(&mut held).for_each(|(&(_, from), held)| *held = items[from]);
    moves.iter().zip(held).for_each(|(&(to, _), held)| items[to] = held);
}
