//! The tests that use Cerne as its users do. One program, so that it is linked once.

mod exact;
mod planted;
mod scratch;
mod verify;

mod answers;
mod changes;
mod classic;
mod command;
mod conflicts;
mod contract;
mod doubts;
mod editing;
mod faint;
mod first_order;
mod flows;
mod generated;
mod hull;
mod kernel;
mod last_resorts;
mod limits;
mod linear_solvers;
mod lp_format;
mod modellers;
mod presolve;
mod public_sets;
mod reading;
mod refusals;
mod remedies;
mod sifting;
mod simplex;
mod writing;
