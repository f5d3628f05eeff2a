//! Every provided function, by the page of the reference that it has.

use super::library::File;
use super::{Declaration, algebra, dmodules, functions, numerics, programs};

/// A title, its functions in Rust, and its files of the standard library.
pub struct Topic(
    pub &'static str,
    pub &'static [Declaration],
    pub &'static [File],
);

macro_rules! stdlib {
    ($name:literal) => {
        File {
            name: concat!("stdlib/", $name),
            text: include_str!(concat!("../../stdlib/", $name)),
        }
    };
}

pub const TOPICS: &[Topic] = &[
    Topic("General", programs::general::DECLARED, &[]),
    Topic("Lists", programs::lists::DECLARED, &[]),
    Topic("Numbers", programs::numbers::DECLARED, &[]),
    Topic("Rings", algebra::rings::DECLARED, &[]),
    Topic("Elements", algebra::elements::DECLARED, &[]),
    Topic("Polynomials", algebra::polynomials::DECLARED, &[]),
    Topic(
        "Operators",
        algebra::operators::DECLARED,
        &[stdlib!("operators.dmod")],
    ),
    Topic("Ideals and Gröbner bases", algebra::ideals::DECLARED, &[]),
    Topic("Commutative algebra", algebra::commutative::DECLARED, &[]),
    Topic(
        "Matrices",
        algebra::matrices::DECLARED,
        &[stdlib!("matrices.dmod")],
    ),
    Topic("Spans", algebra::span::DECLARED, &[stdlib!("span.dmod")]),
    Topic("Modules", algebra::modules::DECLARED, &[]),
    Topic("Maps", algebra::maps::DECLARED, &[stdlib!("maps.dmod")]),
    Topic(
        "Complexes",
        algebra::complexes::DECLARED,
        &[stdlib!("complexes.dmod")],
    ),
    Topic(
        "Invariants of a module",
        dmodules::invariants::DECLARED,
        &[stdlib!("invariants.dmod")],
    ),
    Topic(
        "Pfaffian systems",
        dmodules::pfaffian::DECLARED,
        &[stdlib!("pfaffian.dmod")],
    ),
    Topic(
        "b-functions",
        dmodules::bernstein::DECLARED,
        &[stdlib!("bernstein.dmod")],
    ),
    Topic("Case splits", dmodules::strata::DECLARED, &[]),
    Topic(
        "Annihilators",
        dmodules::annihilators::DECLARED,
        &[stdlib!("annihilators.dmod")],
    ),
    Topic(
        "Restriction and integration",
        dmodules::restriction::DECLARED,
        &[stdlib!("integration.dmod")],
    ),
    Topic(
        "Localization and products",
        dmodules::localization::DECLARED,
        &[stdlib!("localization.dmod")],
    ),
    Topic(
        "Polynomial and rational solutions",
        dmodules::solutions::DECLARED,
        &[],
    ),
    Topic(
        "Hom and Ext",
        dmodules::hom::DECLARED,
        &[stdlib!("hom.dmod")],
    ),
    Topic(
        "Cohomology",
        dmodules::cohomology::DECLARED,
        &[stdlib!("cohomology.dmod")],
    ),
    Topic("Expressions", functions::expressions::DECLARED, &[]),
    Topic("Holonomic functions", functions::closure::DECLARED, &[]),
    Topic(
        "Weyl closure, exponents and series",
        functions::series::DECLARED,
        &[stdlib!("series.dmod")],
    ),
    Topic(
        "Integrals with parameters",
        functions::periods::DECLARED,
        &[],
    ),
    Topic(
        "Hypergeometric systems",
        &[],
        &[stdlib!("hypergeometric.dmod"), stdlib!("classical.dmod")],
    ),
    Topic("Balls", numerics::balls::DECLARED, &[]),
    Topic(
        "Analytic continuation and volumes",
        numerics::continuation::DECLARED,
        &[],
    ),
    Topic(
        "Statistics",
        numerics::statistics::DECLARED,
        &[stdlib!("statistics.dmod")],
    ),
    Topic("Tables", programs::tables::DECLARED, &[]),
    Topic("Pictures", numerics::pictures::DECLARED, &[]),
    Topic("Exchange", programs::exchange::DECLARED, &[]),
];
