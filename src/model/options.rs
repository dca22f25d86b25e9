//! The one table of options. The setters, the command's help and the manual all come from it.

use super::hooks::Hooks;
use super::selection::Selection;
use super::setting::{Setting, choices};
use super::{Error, Result};
use crate::linalg::memory::{Budget, MIB};
use crate::linalg::ordering::Ordering;
use crate::linalg::{Control, ThreadPool, cost};
use std::fmt::Display;

choices! {
    pub enum Method {
        Auto = "auto", PredictorCorrector = "predictor_corrector", PrimalDual = "primal_dual",
        PrimalAffine = "primal_affine", DualAffine = "dual_affine", ShortStep = "short_step",
        LongStep = "long_step", ModifiedLongStep = "modified_long_step", Karmarkar = "karmarkar",
        FirstOrder = "first_order", Simplex = "simplex",
    }
    pub enum LinearSolver {
        Auto = "auto", Cholesky = "cholesky", Augmented = "augmented", Qr = "qr", Pcg = "pcg",
        Custom = "custom", Indefinite = "indefinite",
    }
    pub enum Preconditioner {
        Auto = "auto", Hybrid = "hybrid", ControlledCholesky = "controlled_cholesky",
        Splitting = "splitting", SpanningTree = "spanning_tree", Diagonal = "diagonal", None = "none",
    }
    pub enum FirstOrder { Auto = "auto", Off = "off", On = "on", }
    pub enum SimplexTrial { Auto = "auto", Off = "off", }
    pub enum CostScaling { Auto = "auto", Off = "off", }
    pub enum PhaseRule { Auto = "auto", Velazco = "velazco", Bocanegra = "bocanegra", }
    pub enum VonNeumann {
        Auto = "auto", Off = "off", Start = "start", PhaseChange = "phase_change", Rescue = "rescue",
        All = "all",
    }
    pub enum Algorithm {
        OptimalAdjustment = "optimal_adjustment", VonNeumann = "von_neumann",
        WeightReduction = "weight_reduction", OptimalPair = "optimal_pair", Accelerated = "accelerated",
    }
    pub enum Integers { Refuse = "refuse", Relax = "relax", }
    pub enum TinyPivots { Regularize = "regularize", Drop = "drop", }
}

impl Method {
    pub(crate) fn is_predictor_corrector(self) -> bool {
        matches!(self, Self::Auto | Self::PredictorCorrector)
    }
}

choices! {
    impl Ordering {
        Auto = "auto", Natural = "natural", MinimumDegree = "minimum_degree",
        NestedDissection = "nested_dissection", ReverseCuthillMcKee = "reverse_cuthill_mckee",
    }
}

/// One line of the table of options.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OptionInfo {
    /// The name that [`Options::set`] takes.
    pub name: &'static str,
    /// The values that it takes, in words.
    pub values: String,
    /// Its value in [`Options::new`].
    pub default: String,
    /// What it does.
    pub help: &'static str,
    /// Its heading in the manual. The options of a group follow one another.
    pub group: &'static str,
}

macro_rules! options {
    ($($group:literal { $($name:ident: $kind:ty = $default:expr, $range:expr, $help:literal;)* })*) => {
        options! { $($($group, $name: $kind = $default, $range, $help;)*)* }
    };
    ($($group:literal, $name:ident: $kind:ty = $default:expr, $range:expr, $help:literal;)*) => {
        /// Settings by name, and the callbacks of a solve. [`Options::list`] gives the names.
        #[derive(Clone)]
        pub struct Options {
            $(pub(crate) $name: $kind,)*
            pub(crate) selection: Selection,
            pub(crate) hooks: Hooks,
        }

        impl Default for Options {
            fn default() -> Self {
                Self { $($name: $default,)* selection: Selection::default(), hooks: Hooks::default() }
            }
        }

        impl Options {
            /// Sets an option from its text, such as `("tolerance", 1e-6)` or `("presolve", "off")`.
            pub fn set(&mut self, name: &str, value: impl Display) -> Result<&mut Self> {
                let text = value.to_string();
                match name {
                    $(stringify!($name) => self.$name = parse(name, &text, $range)?,)*
                    _ => return Err(unknown(name)),
                }
                Ok(self)
            }

            /// The value of an option, as text that [`Options::set`] takes back.
            pub fn get(&self, name: &str) -> Result<String> {
                match name {
                    $(stringify!($name) => Ok(self.$name.text()),)*
                    _ => Err(unknown(name)),
                }
            }

            pub(crate) fn has_settings_of(&self, other: &Self) -> bool {
                $(self.$name == other.$name)&&*
            }

            pub(crate) fn is_default(&self, name: &str) -> bool {
                match name {
                    $(stringify!($name) => self.$name == $default,)*
                    _ => true,
                }
            }

            /// Every option, with its values, default and purpose.
            pub fn list() -> Vec<OptionInfo> {
                let defaults = Self::default();
                vec![$(OptionInfo {
                    name: stringify!($name),
                    values: <$kind>::values($range),
                    default: defaults.$name.text(),
                    help: $help,
                    group: $group,
                },)*]
            }
        }
    };
}

const UNLIMITED: f64 = f64::INFINITY;

options! {
    "Everyday" {
        method: Method = Method::Auto, (),
            "The algorithm. `auto` runs the predictor-corrector interior-point method, and may try others before or after it. Any other value runs that method alone. All but `auto` and `predictor_corrector` need a linear program.";
        tolerance: f64 = 1e-8, (1e-14, 1e-2),
            "The largest relative residuals and duality gap that count as optimal. A kernel's solve and a hull problem also end at this residual.";
        time_limit: f64 = UNLIMITED, (0.0, UNLIMITED),
            "The limit on the wall time of one solve, in seconds.";
        iteration_limit: Option<i64> = None, (0, 2_000_000_000),
            "The limit on iterations, or on pivots for `method=simplex`. `auto` depends on the method.";
        memory_limit: f64 = UNLIMITED, (1.0, UNLIMITED),
            "The limit on working memory in MiB, not counting the model itself.";
        threads: Option<i64> = None, (1, 1024),
            "The number of threads, including the caller's. `auto` is one for each core that the calling thread may use, up to 16.";
        crossover: bool = false, (),
            "Move from the interior optimum of a linear program to a vertex, and return its basis. If the starting solution has a basis, `method=auto` re-optimizes from it with the simplex method.";
        ranging: bool = false, (),
            "Find how far each cost and right-hand side can move while the optimal basis stays the same. Needs `crossover=on` or `method=simplex`.";
        integers: Integers = Integers::Refuse, (),
            "What to do with a model that has integer columns. `relax` solves its continuous relaxation, whose optimum may be fractional.";
    }
    "Advanced" {
        feasibility_tolerance: Option<f64> = None, (1e-14, UNLIMITED),
            "The largest absolute violation of any row. `auto` is 100 times `tolerance`, and less for a row with tiny entries. A row must also hold to 10 times `tolerance` of its own size, so raising this alone may change nothing.";
        cutoff: Option<f64> = None, (-UNLIMITED, UNLIMITED),
            "End with the status `cutoff` once the optimum is known to be worse than this value: higher in a minimization, or lower in a maximization. `auto` means no cutoff.";
        presolve: bool = true, (),
            "Simplify the model before solving it.";
        scaling: bool = true, (),
            "Equilibrate rows and columns.";
        linear_solver: LinearSolver = LinearSolver::Auto, (),
            "How the Newton systems are solved. `auto` chooses by predicted cost. `custom` uses your own factorization, and `indefinite` is only for a kernel with a symmetric matrix.";
        preconditioner: Preconditioner = Preconditioner::Auto, (),
            "The preconditioner for conjugate gradients. Naming one selects `linear_solver=pcg`. `auto` is `spanning_tree` on a network, and otherwise `hybrid`.";
        ordering: Ordering = Ordering::Auto, (),
            "The fill-reducing ordering. When the factorization is expensive, `auto` tries several and keeps the best.";
        factorizations: Option<i64> = None, (1, 2_000_000_000),
            "How many factorizations to expect with one sparsity pattern. The more there are, the longer `ordering=auto` searches. `auto` is 20.";
        dense_columns: bool = true, (),
            "Keep dense columns out of the normal equations when that is cheaper.";
        first_order: FirstOrder = FirstOrder::Auto, (),
            "Whether to take first-order steps before the predictor-corrector on a linear program. `auto` takes them when factorizations are expensive.";
        simplex_trial: SimplexTrial = SimplexTrial::Auto, (),
            "Whether `method=auto` may try the simplex method: first, if long rows make the factorization expensive, and last, if no optimum was found.";
        cost_scaling: CostScaling = CostScaling::Auto, (),
            "Whether `method=auto` may try cost scaling first on a minimum-cost flow with integer data.";
        tiny_pivots: TinyPivots = TinyPivots::Regularize, (),
            "How to treat dependent rows. `regularize` adds a tiny amount to every pivot, and `drop` sets the unknown of a tiny pivot to zero.";
        pivot_tolerance: f64 = 1e-15, (0.0, 1e-2),
            "A pivot counts as tiny below this fraction of the terms that were summed into it.";
        pivot_threshold: f64 = 1e-2, (1e-12, 0.5),
            "For a kernel with an indefinite matrix: a pivot must be at least this fraction of the largest entry in its column. A smaller value is faster and less accurate.";
        refinement: bool = true, (),
            "For a kernel: refine each direct solve until it meets `tolerance` or stops improving.";
    }
    "For study" {
        correctors: Option<i64> = None, (0, 20),
            "The largest number of Gondzio's centrality correctors in an iteration. `auto` takes more when a factorization is expensive beside a solve.";
        phase_rule: PhaseRule = PhaseRule::Auto, (),
            "When the `hybrid` preconditioner changes from controlled Cholesky to splitting. `auto` compares the work of the two.";
        eta: Option<i64> = None, (-2_000_000_000, 2_000_000_000),
            "The first value of η: how many entries controlled Cholesky keeps in each column, beyond those of the matrix.";
        von_neumann: VonNeumann = VonNeumann::Auto, (),
            "Where the predictor-corrector takes steps of the Von Neumann family.";
        algorithm: Algorithm = Algorithm::OptimalAdjustment, (),
            "Which algorithm of the Von Neumann family runs.";
        coordinates: Option<i64> = None, (1, 500),
            "The number p of columns that `optimal_adjustment` adjusts at once. `auto` adapts it to the progress made.";
        rank_one_updates: bool = false, (),
            "In the affine methods, update the factor when few weights have moved.";
    }
}

fn parse<T: Setting>(name: &str, text: &str, range: T::Range) -> Result<T> {
    T::parse(&text.trim().to_ascii_lowercase(), range)
        .ok_or_else(|| Error::Option(format!("option {name} cannot be {text:?}; it takes {}", T::values(range))))
}

fn unknown(name: &str) -> Error {
    let names: Vec<_> = Options::list().iter().map(|option| option.name).collect();
    Error::Option(format!("unknown option {name:?}; the options are {}", names.join(", ")))
}

impl std::fmt::Debug for Options {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let pairs = Self::list().into_iter().map(|option| (option.name, self.get(option.name).unwrap_or_default()));
        formatter.debug_map().entries(pairs).finish()
    }
}

impl Options {
    /// The default settings, and no callbacks.
    pub fn new() -> Self {
        Self::default()
    }

    pub(crate) fn without_hooks(&self) -> Self {
        Self { hooks: Hooks::default(), selection: self.selection.clone(), ..*self }
    }

    /// Starts the clock of one solve.
    pub(crate) fn control(&self) -> Control {
        let threads = self.threads.map(|count| count as usize);
        let memory = Budget::new((self.memory_limit * MIB as f64) as usize);
        Control::new(self.time_limit, self.hooks.interrupt.clone(), memory, ThreadPool::new(threads))
    }

    /// The linear solver that is asked for. To name a preconditioner, or to supply a
    /// factorization, settles what `auto` would choose.
    pub(crate) fn named_solver(&self) -> LinearSolver {
        match self.linear_solver {
            LinearSolver::Auto if self.preconditioner != Preconditioner::Auto => LinearSolver::Pcg,
            LinearSolver::Auto if self.hooks.factorization.is_some() => LinearSolver::Custom,
            named => named,
        }
    }

    /// Whether `auto` may put another method first: nothing that the user has named would be left out.
    pub(crate) fn leaves_the_choice(&self) -> bool {
        self.method == Method::Auto
            && self.named_solver() == LinearSolver::Auto
            && matches!(self.von_neumann, VonNeumann::Auto | VonNeumann::Off)
    }

    pub(crate) fn expected_factorizations(&self) -> f64 {
        self.factorizations.map_or(cost::FACTORIZATIONS, |count| count as f64)
    }

    pub(crate) fn wants_basis(&self) -> bool {
        self.crossover || matches!(self.method, Method::Karmarkar | Method::Simplex)
    }

    /// Any other method that is named must do the work itself.
    pub(crate) fn may_start_from_basis(&self) -> bool {
        self.method == Method::Simplex || (self.method == Method::Auto && self.crossover)
    }

    /// Refuses a linear solver or preconditioner that is named but cannot run.
    pub(crate) fn check_linear_solver(&self, is_network: bool) -> Result<()> {
        let (solver, preconditioner) = (self.linear_solver, self.preconditioner);
        let conflict = if solver == LinearSolver::Custom && self.hooks.factorization.is_none() {
            "linear_solver=custom needs the caller's factorization callbacks, and none are set".into()
        } else if solver == LinearSolver::Indefinite {
            "linear_solver=indefinite is for a kernel with a symmetric matrix".into()
        } else if preconditioner == Preconditioner::SpanningTree && !is_network {
            "preconditioner=spanning_tree needs a network: a linear objective, and in each column at most one +1 and one -1".into()
        } else if preconditioner != Preconditioner::Auto && !matches!(solver, LinearSolver::Auto | LinearSolver::Pcg) {
            format!("preconditioner={} is for linear_solver=pcg, not {}", preconditioner.name(), solver.name())
        } else {
            return Ok(());
        };
        Err(Error::Option(conflict))
    }

    /// The user's limit on iterations, or else the method's.
    pub(crate) fn iterations_or(&self, default: usize) -> usize {
        self.iteration_limit.map_or(default, |limit| limit as usize)
    }
}
