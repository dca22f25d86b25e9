//! The tests that use Cerne as its users do. One program, so that it is linked once.

mod draft;
mod exact;
mod planted;
mod scratch;
mod sweep;
mod verify;

mod answers;
mod bad_starts;
mod changes;
mod classic;
mod command;
mod conflicts;
mod editing;
mod first_order;
mod flows;
mod generated;
mod hard_certificates;
mod hard_numbers;
mod hidden_rays;
mod hull;
mod invariance;
mod kernel;
mod limits;
mod linear_solvers;
mod lp_format;
mod modellers;
mod presolve;
mod public_sets;
mod reading;
mod refusals;
mod sifting;
mod simplex;
mod statuses;
mod tiny_entries;
mod writing;
