//! The exact route. It tries ever more general lines and values of the parameters, until one has no
//! solutions but those of maps. The maps for those values show which terms the generic ones have.

use std::collections::BTreeSet;

use super::frame::constant_relations;
use super::indicial::indicial_polynomials;
use super::line::Line;
use super::series::{Expansion, Survey};
use super::{Images, Problem};
use crate::arith::Rational;
use crate::bernstein::Split;
use crate::control::{catch, checkpoint, throw};
use crate::explain::explain;
use crate::field::{Exact, Field, Scalar, over_common_denominator};
use crate::groebner;
use crate::modular::Unlucky;
use crate::poly::{Polynomial, RationalFunction};
use crate::weyl::{Algebra, Operator};

impl Problem<'_> {
    /// A number for each field variable. Those of the parameters are fractions, so that few
    /// exponents differ by integers.
    fn end_of_line(&self, attempt: u64) -> Vec<Scalar> {
        let random = &mut fastrand::Rng::with_seed(attempt);
        let reach = 3 + attempt as i64;
        let value = |v: usize| match self.product.coordinates.contains(&v) {
            true => Exact.integer(random.i64(-reach..=reach)),
            false => Rational::new(
                random.i64(1..=30 * reach),
                random.i64(31 * reach..62 * reach),
            )
            .into(),
        };
        (0..self.field_variable_count()).map(value).collect()
    }

    fn exact_line(&self, end: &[Scalar]) -> Line<Exact> {
        let evaluate = |point: &[Scalar]| {
            let values: Vec<_> = point.iter().cloned().enumerate().collect();
            let value =
                |scalar: &Scalar| scalar.substitute(&values).unwrap_or_else(|| throw(Unlucky));
            self.product.scalars.iter().map(value).collect()
        };
        self.product.restrict(&Exact, &evaluate, &self.start, end)
    }

    /// That of the first usable line from this one on, with its number. `None` if it has no
    /// solution.
    pub(super) fn exact_survey(&self, mut attempt: u64) -> Option<(u64, Survey)> {
        loop {
            checkpoint();
            if let Ok(line) = catch::<_, Unlucky>(|| self.exact_line(&self.end_of_line(attempt)))
                && line.poles.iter().all(|pole| is_irreducible(pole))
            {
                let indicial = indicial_polynomials(&line).into_iter();
                let indicial: Vec<_> = indicial.map(|b| Split::new(&Exact, b)).collect();
                return Some((attempt, self.survey(&line, &indicial)?));
            }
            attempt += 1;
        }
    }

    pub(super) fn exact_maps(&self, mut attempt: u64, mut survey: Survey) -> Vec<Images> {
        loop {
            let end = self.end_of_line(attempt);
            if let Ok(Some(maps)) = catch::<_, Unlucky>(|| self.maps_from(&end, &survey)) {
                return maps;
            }

            explain!("that line is special, so take another");
            match self.exact_survey(attempt + 1) {
                Some(next) => (attempt, survey) = next,
                None => return Vec::new(),
            }
        }
    }

    /// `None` if the line or the values of the parameters are special.
    fn maps_from(&self, end: &[Scalar], survey: &Survey) -> Option<Vec<Images>> {
        let line = self.exact_line(end);
        let values = Expansion::new(&line, &survey.bounds).initial_values(survey.dimension);
        if values.len() != survey.dimension {
            return None;
        }

        explain!("their values at its start give them on every line from there");
        let mut anywhere = end.to_vec();
        for &x in &self.product.coordinates {
            anywhere[x] = RationalFunction::variable(end.len(), x).into();
        }
        let line = self.exact_line(&anywhere);
        let entries = Expansion::new(&line, &survey.bounds).at_end(&values, &self.wanted_rows);

        let maps = match self.has_parameters() {
            true => self.maps_with_terms(&self.terms_of(&entries, &anywhere)),
            false => self.checked(&entries)?,
        };
        (maps.len() == survey.dimension).then_some(maps)
    }

    /// For each wanted entry, the monomials of its numerators over its denominator, in which the
    /// poles have their parameters again. `point` has the values that they had.
    fn terms_of(&self, entries: &[Scalar], point: &[Scalar]) -> Vec<(usize, Scalar)> {
        let count = self.field_variable_count();
        let width = self.wanted_rows.len() * self.target.rank();
        let values: Vec<_> = point.iter().cloned().enumerate().collect();
        let special = |pole: &Scalar| {
            let value = pole.substitute(&values).unwrap_or_default();
            value.to_function(count).numerator().primitive_part()
        };
        let poles = &self.product.poles;
        let special: Vec<_> = self.product.scalars[..poles.len()]
            .iter()
            .map(special)
            .collect();

        let mut terms = Vec::new();
        for place in 0..width {
            let (numerators, mut rest) =
                over_common_denominator(entries[place..].iter().step_by(width), count);
            let mut denominator = Polynomial::one(count);
            for (pole, special) in poles.iter().zip(&special) {
                while let Some(quotient) = rest.divide(special) {
                    (rest, denominator) = (quotient, &denominator * pole);
                }
            }

            let monomials = numerators.iter().flat_map(Polynomial::terms);
            for exponents in BTreeSet::from_iter(monomials.map(|(exponents, _)| exponents)) {
                let monomial = Polynomial::term(exponents.to_vec(), 1.into());
                terms.push((
                    place,
                    RationalFunction::new(monomial, denominator.clone()).into(),
                ));
            }
        }
        terms
    }

    /// A basis of the maps that are combinations of these terms.
    fn maps_with_terms(&self, terms: &[(usize, Scalar)]) -> Vec<Images> {
        explain!(
            "for special parameters the maps have {} terms; solve for their generic coefficients",
            terms.len()
        );
        let (source, target) = (&self.source.module, &self.target.module);
        let width = self.wanted_rows.len() * self.target.rank();
        let combination = |factors: &mut dyn Iterator<Item = (usize, Scalar)>| {
            let mut rows = vec![Exact.zero(); width];
            for (k, factor) in factors {
                let (place, term) = &terms[k];
                rows[*place] = Exact.add(&rows[*place], &Exact.multiply(&factor, term));
            }
            self.images(&rows)
        };

        let of_relations = |k: usize| {
            let images = combination(&mut [(k, Exact.one())].into_iter());
            source
                .algebra
                .multiply_matrices(&source.generators, &images)
        };
        let products: Vec<_> = (0..terms.len()).flat_map(of_relations).collect();
        let remainders = groebner::normal_forms(target, &products);
        let remainders: Vec<Images> = remainders
            .chunks(source.generators.len())
            .map(<[_]>::to_vec)
            .collect();

        let map = |relation: &Operator| {
            combination(
                &mut relation
                    .terms()
                    .iter()
                    .map(|(m, c)| (m.component, c.clone())),
            )
        };
        constant_relations(&source.algebra, &remainders)
            .iter()
            .map(map)
            .collect()
    }
}

/// For a polynomial over Q.
fn is_irreducible(coefficients: &[Scalar]) -> bool {
    let ring = Algebra::new(0, 1);
    let (polynomial, _) =
        ring.clear_denominators(&ring.polynomial_in(&ring.variable(0), coefficients));
    matches!(polynomial.factor()[..], [(_, 1)])
}
