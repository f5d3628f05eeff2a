//! Differential equations for integrals with parameters.

mod ansatz;
pub(super) mod chyzak;
mod periods;
mod slice;
#[cfg(test)]
mod tests;

use std::time::Duration;

use ansatz::{Ansatz, Poles};
use chyzak::{Cyclic, other_coordinates};
pub use periods::picard_fuchs;
use slice::Slice;

use crate::control::{Rival, race, stage};
use crate::field::{Exact, Field, Scalar};
use crate::holonomic::closure::system::System;
use crate::weyl::{Monomial, Operator};

/// The time for which the exact route runs alone.
const HEAD_START: Duration = Duration::from_millis(20);

pub struct Telescoping {
    pub telescopers: Vec<Operator>,
    certificates: Certificates,
}

enum Certificates {
    Known(Vec<Operator>),
    /// They are far larger than the telescopers, and wait until they are asked for.
    Pending {
        system: System,
        basis: Vec<Monomial>,
        k: usize,
        equations: Vec<Ansatz>,
    },
}

/// The reduced basis of all P free of the k-th coordinate and its derivation d such that P - d*Q
/// kills the system's function for some Q. The system's basis is these monomials, applied to its
/// function.
pub fn telescope(system: &System, basis: &[Monomial], k: usize) -> Telescoping {
    let _stage = stage("creative telescoping");
    let exact = || {
        let (telescopers, certificates) = chyzak::telescope(system, basis, k);
        Telescoping {
            telescopers,
            certificates: Certificates::Known(certificates),
        }
    };
    race(HEAD_START, exact, |rival| {
        telescope_at_points(system, basis, k, rival)
    })
}

/// Chyzak's algorithm on a random slice tells which derivatives give telescopers, and the poles and
/// terms of their certificates. Each telescoper then solves a linear system, and is interpolated.
fn telescope_at_points(
    system: &System,
    basis: &[Monomial],
    k: usize,
    rival: &Rival,
) -> Option<Telescoping> {
    if basis.is_empty() {
        return None;
    }
    let slice = Slice::random(&system.algebra, k);
    let on_slice = slice.system(system, k)?;
    let mut cyclic = Cyclic::new(&on_slice, k);
    let mut poles = Poles::new(&slice);

    let mut equations = Vec::new();
    let mut step = |vectors: &[&[Scalar]]| {
        rival.offer_blindly();
        let Some((_, certificate)) = cyclic.push(&slice.vector(vectors.last()?)?) else {
            return Some(None);
        };
        equations.push(Ansatz::new(
            &mut poles,
            &system.matrices[k],
            vectors,
            &certificate,
        )?);
        equations.last()?.telescoper(rival).map(Some)
    };

    // After a failure, any relation will do to end the walk.
    let mut has_failed = false;
    let (_, telescopers) = system.walk(&other_coordinates(system, k), |standard, vector| {
        let earlier = standard.iter().map(|(_, vector)| &vector[..]);
        let vectors: Vec<&[Scalar]> = earlier.chain([vector]).collect();
        let outcome = if has_failed { None } else { step(&vectors) };
        has_failed = outcome.is_none();
        outcome.unwrap_or_else(|| Some(vec![Exact.one(); vectors.len()]))
    });

    (!has_failed).then(|| Telescoping {
        telescopers,
        certificates: Certificates::Pending {
            system: system.clone(),
            basis: basis.to_vec(),
            k,
            equations,
        },
    })
}

impl Telescoping {
    /// The Q for each telescoper.
    pub fn certificates(&self) -> Vec<Operator> {
        let (system, basis, k, equations) = match &self.certificates {
            Certificates::Known(certificates) => return certificates.clone(),
            Certificates::Pending {
                system,
                basis,
                k,
                equations,
            } => (system, basis, *k, equations),
        };

        let _stage = stage("certificates");
        let exact = || chyzak::telescope(system, basis, k).1;
        race(HEAD_START, exact, |rival| {
            let certificate = |equation: &Ansatz| {
                let terms = basis.iter().cloned().zip(equation.certificate(rival)?);
                Some(Operator::from_terms(&Exact, terms))
            };
            equations.iter().map(certificate).collect()
        })
    }
}
