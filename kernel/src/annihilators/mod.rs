//! Annihilators that need localization or torsion: those of rational functions and of their powers.

mod bernstein_sato;
mod fractions;
mod functions;

pub use bernstein_sato::bernstein_sato_ideal;
pub use functions::{
    annihilator_of_fraction, annihilator_of_fractions, annihilator_of_multiple,
    annihilator_of_sections,
};
