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
}

macro_rules! options {
    ($($name:ident: $kind:ty = $default:expr, $range:expr, $help:literal;)*) => {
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
                },)*]
            }
        }
    };
}

const UNLIMITED: f64 = f64::INFINITY;

options! {
    method: Method = Method::Auto, (),
        "`auto` is the predictor-corrector, with trials of other methods and with fallbacks. Any other value runs that method alone, and all but `predictor_corrector` are for linear programs. `first_order` needs no factorization, and `simplex` gives a basis; the other interior-point methods are for study.";
    linear_solver: LinearSolver = LinearSolver::Auto, (),
        "How the Newton systems are solved. `auto` goes by predicted cost; `custom` is the caller's factorization. `indefinite` is for a kernel with a symmetric matrix, and always pivots.";
    integers: Integers = Integers::Refuse, (),
        "What to do with a model that has integer columns. `relax` solves its continuous relaxation, whose optimum may be fractional.";
    presolve: bool = true, (), "Simplify the model before solving it.";
    scaling: bool = true, (), "Equilibrate rows and columns.";
    crossover: bool = false, (), "Go on from the interior optimum of a linear program to a vertex and its basis. If the starting solution has a basis, `method=auto` re-optimizes from it with the simplex method.";
    ranging: bool = false, (), "At an optimal vertex, find how far each cost and right-hand side can go with the same basis. Needs `crossover` or `method=simplex`.";
    tolerance: f64 = 1e-8, (1e-14, 1e-2),
        "The largest relative residuals and gap that count as optimal. Also the residual that ends a kernel's solve or a hull problem.";
    feasibility_tolerance: Option<f64> = None, (1e-14, UNLIMITED),
        "The most that any row may miss its bounds by, however large its terms are. `auto` is 100 times `tolerance`, and less for a row with tiny entries. A row must also hold relative to its size, so `inf` leaves that test.";
    cutoff: Option<f64> = None, (-UNLIMITED, UNLIMITED),
        "End with the status `cutoff` once the optimum is sure to be worse than this: higher in a minimization, and lower in a maximization. `auto` is none.";
    iteration_limit: Option<i64> = None, (0, 2_000_000_000), "The most iterations. `auto` is the method's own limit.";
    time_limit: f64 = UNLIMITED, (0.0, UNLIMITED), "The most seconds of wall time for one solve.";
    memory_limit: f64 = UNLIMITED, (1.0, UNLIMITED), "The most MiB of working memory, beyond the model itself.";
    threads: Option<i64> = None, (1, 1024), "The most threads, the caller's included. `auto` is one for each core that the calling thread may use, up to 16.";
    ordering: Ordering = Ordering::Auto, (), "The fill-reducing ordering. `auto` races several when the factor is costly.";
    factorizations: Option<i64> = None, (1, 2_000_000_000),
        "How many factorizations to expect with one pattern. `ordering=auto` searches for as long as they repay. `auto` is 20.";
    dense_columns: bool = true, (), "Keep dense columns out of the normal equations when that is cheaper.";
    correctors: Option<i64> = None, (0, 20), "The most centrality correctors in an iteration. `auto` weighs a factorization against a solve.";
    preconditioner: Preconditioner = Preconditioner::Auto, (),
        "Naming one selects `pcg`. `auto` is `spanning_tree` on a network and `hybrid` elsewhere.";
    phase_rule: PhaseRule = PhaseRule::Auto, (),
        "When `hybrid` changes from controlled Cholesky to splitting. `auto` compares their work.";
    eta: Option<i64> = None, (-2_000_000_000, 2_000_000_000),
        "The entries that controlled Cholesky keeps in a column beyond those of the matrix, at first.";
    first_order: FirstOrder = FirstOrder::Auto, (),
        "Whether first-order steps go ahead of the predictor-corrector on a linear program. `auto` weighs them against the factorizations.";
    simplex_trial: SimplexTrial = SimplexTrial::Auto, (),
        "Whether `method=auto` may try the simplex method: first where long rows make the factor expensive, and afterwards where no optimum was found.";
    cost_scaling: CostScaling = CostScaling::Auto, (),
        "Whether `method=auto` may try cost scaling first on a minimum-cost flow with integer data.";
    von_neumann: VonNeumann = VonNeumann::Auto, (), "Where the predictor-corrector takes steps of the Von Neumann family.";
    algorithm: Algorithm = Algorithm::OptimalAdjustment, (), "The member of the Von Neumann family.";
    coordinates: Option<i64> = None, (1, 500), "The p of `optimal_adjustment`. `auto` adapts it to the progress made.";
    rank_one_updates: bool = false, (), "In the affine methods, update the factor when few weights have moved.";
    tiny_pivots: TinyPivots = TinyPivots::Regularize, (),
        "`regularize` adds a tiny amount to every pivot; `drop` does not, and zeroes the unknown of a tiny one.";
    pivot_tolerance: f64 = 1e-15, (0.0, 1e-2), "A pivot is tiny at this fraction of the terms summed into it.";
    pivot_threshold: f64 = 1e-2, (1e-12, 0.5),
        "In a kernel with an indefinite matrix: a pivot must be this fraction of the largest entry in its column. Less is faster, and less accurate.";
    refinement: bool = true, (), "In a kernel: refine each direct solve until it meets `tolerance` or stops improving.";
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
