//! What work is predicted to cost. The unit is one flop of a large dense product.
//!
//! Every choice between methods goes by these counts and never by the clock, so that runs repeat.

/// A multiplication and addition at a scattered place, as in a sparse product or a term of ADAᵀ.
pub const SPARSE_OPERATION: f64 = 40.0;
/// The vector work of an iteration's solve, for each column of A.
pub const COLUMN: f64 = 500.0;

/// An entry of a factor, beyond its flops: in a factorization, in one solve, and in a whole iteration.
pub const ENTRY_TO_FACTOR: f64 = 300.0;
pub const ENTRY_TO_SOLVE: f64 = 40.0;
pub const FACTOR_ENTRY: f64 = 600.0;
/// A panel of a factor, however small: in a factorization, in one solve, and for sharing work between threads.
pub const PANEL_TO_FACTOR: f64 = 2000.0;
pub const PANEL_TO_SOLVE: f64 = 600.0;
pub const PANEL: f64 = 3000.0;
/// A rank-one update, for each row: it adds two passes over the rows to each later solve.
pub const UPDATE_ROW: f64 = 3000.0;

/// A greedy ordering for each entry of a matrix, spread over the iterations of a solve.
pub const ORDERING_ENTRY: f64 = 2500.0;
/// Nested dissection for each edge, over the gain to be hoped for.
pub const DISSECTION_EDGE: f64 = 60_000.0;
/// The factorizations of a usual solve.
pub const FACTORIZATIONS: f64 = 20.0;

/// All the iterations on a network, for each arc and each node.
pub const NETWORK_SOLVE: f64 = 8e4;

/// The solves of a usual iteration.
pub const SOLVES: f64 = 4.0;
/// With a factorization cheaper than this, a solve is too short for a trial of another method.
pub const LEAST_TRIAL: f64 = 3e8;

/// Below this, a second thread takes longer to call than it saves.
pub const WORTH_SHARING: f64 = 1.5e7;

/// What a column of this length adds to ADAᵀ, term by term.
pub fn of_sparse_terms(length: f64) -> f64 {
    SPARSE_OPERATION * length * (length + 1.0) / 2.0
}

/// The same within a dense product on this many rows.
pub fn of_dense_terms(rows: f64) -> f64 {
    const ROW: f64 = 50.0;
    const LEAST: f64 = 3000.0;
    rows * (2.0 * rows + ROW) + LEAST
}

/// One factorization and its solves.
#[inline]
pub fn of_factor(flops: f64, entries: usize) -> f64 {
    flops + FACTOR_ENTRY * entries as f64
}

/// An iteration with a dense factor of this size.
pub fn of_clique(size: f64) -> f64 {
    size * size * (size / 3.0 + FACTOR_ENTRY / 2.0)
}

/// A first-order step on this many entries, and rows and columns. An entry costs up to twice as much once the matrix
/// has left the cache.
pub fn of_step(entries: f64, vectors: f64) -> f64 {
    const CACHED_ENTRIES: f64 = 5e5;
    const ITEM: f64 = 48.0;
    const CALL: f64 = 5000.0;
    ITEM * (entries * (1.0 + entries / (entries + CACHED_ENTRIES)) + vectors) + CALL
}
