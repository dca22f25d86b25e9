//! Kernels for panels of a few columns. Most panels of a sparse factor are that narrow, and
//! short besides, so a single loop over their rows is all that they can repay.

use super::symbolic::Update;

/// The most columns that these kernels take.
pub const WIDEST: usize = 6;

/// Evaluates `$call` with the constant `$name` set to a width from one to [`WIDEST`].
macro_rules! with_width {
    ($name:ident = $width:expr, $call:expr) => {
        with_width!($name = $width, $call, 1, 2, 3, 4, 5)
    };
    ($name:ident = $width:expr, $call:expr, $($narrower:literal),*) => {
        match $width {
            $($narrower => {
                const $name: usize = $narrower;
                $call
            })*
            _ => {
                const $name: usize = $crate::linalg::ldl::narrow::WIDEST;
                $call
            }
        }
    };
}
pub(super) use with_width;

/// W neighbouring columns of L from some row down, and an index for each of those rows.
struct Narrow<'a, const W: usize> {
    rows: &'a [u32],
    columns: [&'a [f64]; W],
}

#[expect(clippy::needless_range_loop, reason = "counted loops unroll, and leave nothing to the inliner")]
impl<'a, const W: usize> Narrow<'a, W> {
    #[inline(always)]
    fn new(rows: &'a [u32], values: &'a [f64], stride: usize) -> Self {
        let mut columns = [&values[..rows.len()]; W];
        for k in 1..W {
            columns[k] = &values[k * stride..][..rows.len()];
        }
        Self { rows, columns }
    }

    /// Σₖ L[p, k]·factorsₖ
    #[inline(always)]
    fn row_times(&self, p: usize, factors: &[f64; W]) -> f64 {
        let mut sum = self.columns[0][p] * factors[0];
        for k in 1..W {
            sum += self.columns[k][p] * factors[k];
        }
        sum
    }

    /// x ← L⁻¹x, for columns that begin at their diagonal.
    #[inline(always)]
    fn forward(&self, x: &mut [f64]) {
        let (own, mut known) = (&mut x[self.rows[0] as usize..][..W], [0.0; W]);
        for p in 0..W {
            known[p] = own[p];
            for k in 0..p {
                known[p] -= self.columns[k][p] * known[k];
            }
            own[p] = known[p];
        }
        for p in W..self.rows.len() {
            x[self.rows[p] as usize] -= self.row_times(p, &known);
        }
    }

    /// x ← L⁻ᵀx, likewise.
    #[inline(always)]
    fn backward(&self, x: &mut [f64]) {
        let mut sums = [0.0; W];
        for p in W..self.rows.len() {
            let known = x[self.rows[p] as usize];
            for k in 0..W {
                sums[k] += self.columns[k][p] * known;
            }
        }
        let own = &mut x[self.rows[0] as usize..][..W];
        for p in (0..W).rev() {
            own[p] -= sums[p];
            for k in 0..p {
                sums[k] += self.columns[k][p] * own[p];
            }
        }
    }

    /// Takes Σₖ L[·, k]·dₖ·L[p, k] from a column of another panel, from row p down. Returns the
    /// magnitudes taken from the diagonal.
    #[inline(always)]
    fn update(&self, p: usize, mut factors: [f64; W], place: &[u32], out: &mut [f64]) -> f64 {
        let mut size = 0.0;
        for k in 0..W {
            factors[k] *= self.columns[k][p];
            size += (factors[k] * self.columns[k][p]).abs();
        }
        for p in p..self.rows.len() {
            out[place[self.rows[p] as usize] as usize] -= self.row_times(p, &factors);
        }
        size
    }
}

/// LDLᵀ in place, of a panel of W columns that has taken its updates. `guard` maps (column, pivot, size) to the pivot
/// to use.
#[inline(always)]
pub fn factor<const W: usize>(values: &mut [f64], sizes: &[f64], mut guard: impl FnMut(usize, f64, f64) -> f64) {
    let mut parts = values.chunks_exact_mut(values.len() / W);
    let columns: [&mut [f64]; W] = std::array::from_fn(|_| parts.next().unwrap_or_default());
    // scaled[j][k] is L[j, k]·dₖ.
    let (mut scaled, mut inverse) = ([[0.0; W]; W], [0.0; W]);
    for j in 0..W {
        let (mut row, mut size) = ([0.0; W], sizes[j]);
        for k in 0..=j {
            let mut entry = columns[k][j];
            for earlier in 0..k {
                entry -= scaled[k][earlier] * row[earlier];
            }
            if k < j {
                row[k] = entry * inverse[k];
                (scaled[j][k], columns[k][j]) = (row[k] * columns[k][k], row[k]);
                size += (scaled[j][k] * row[k]).abs();
            } else {
                columns[j][j] = guard(j, entry, size);
                inverse[j] = 1.0 / columns[j][j];
            }
        }
    }
    for p in W..columns[0].len() {
        let mut row = [0.0; W];
        for k in 0..W {
            let mut entry = columns[k][p];
            for earlier in 0..k {
                entry -= scaled[k][earlier] * row[earlier];
            }
            row[k] = entry * inverse[k];
            columns[k][p] = row[k];
        }
    }
}

/// Panels of one shape, one after the other: the place in x of each row, and the values.
#[derive(Clone, Copy)]
pub struct Alike<'a> {
    pub count: usize,
    pub height: usize,
    pub places: &'a [u32],
    pub values: &'a [f64],
}

impl<'a> Alike<'a> {
    #[inline(always)]
    fn panel<const W: usize>(self, number: usize) -> Narrow<'a, W> {
        let first = number * self.height;
        Narrow::new(&self.places[first..][..self.height], &self.values[first * W..], self.height)
    }

    #[inline(never)]
    pub fn forward<const W: usize>(self, x: &mut [f64]) {
        for number in 0..self.count {
            self.panel::<W>(number).forward(x);
        }
    }

    #[inline(never)]
    pub fn backward<const W: usize>(self, x: &mut [f64]) {
        for number in (0..self.count).rev() {
            self.panel::<W>(number).backward(x);
        }
    }
}

/// A panel that is taking its updates. Row i of its column k is at `values[k·height + place[i]]`.
pub struct Target<'a> {
    pub first: u32,
    pub height: usize,
    pub values: &'a mut [f64],
    pub place: &'a [u32],
    /// For each column, the sum of the magnitudes that went into its pivot.
    pub sizes: &'a mut [f64],
}

impl Target<'_> {
    /// Takes the update from a panel of W columns, with these rows and values.
    #[inline(never)]
    pub fn update<const W: usize>(&mut self, rows: &[u32], values: &[f64], Update { from, to, .. }: Update) {
        let (source, mut d) = (Narrow::<W>::new(rows, values, rows.len()), [0.0; W]);
        for (k, d) in d.iter_mut().enumerate() {
            *d = source.columns[k][k];
        }
        for (p, row) in (from as usize..).zip(&rows[from as usize..to as usize]) {
            let k = (row - self.first) as usize;
            self.sizes[k] += source.update(p, d, self.place, &mut self.values[k * self.height..]);
        }
    }
}
