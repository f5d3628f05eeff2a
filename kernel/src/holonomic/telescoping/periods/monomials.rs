//! The monomials that the reduction needs, and their order. Two theorems spare most of them.
//!
//! Those outside the cone over the Newton polytope of f add nothing to the cohomology. If a facet
//! has the normal ρ, then the forms on which ρ is negative are exact modulo the others, by Cartan's
//! formula for the vector field Σ ρ_i x_i ∂_i.
//!
//! If permutations of the variables fix the integrand, then one monomial stands for its whole
//! orbit. The average of a relation over the group is a relation.

use num_integer::Integer;

use super::cone::Cone;
use super::form::Form;
use crate::control::{checkpoint, exceed_limit, settings};
use crate::weyl::{Exponents, Monomial};

const MOST_MONOMIALS: usize = 2_000_000;

/// A smaller group saves less than the relations cost that can then no longer be foreseen to
/// vanish.
const LEAST_GROUP: usize = 12;

/// normal * a >= bound.
struct Inequality {
    normal: Vec<i32>,
    /// For each variable, the greatest entry of the normal after it.
    greatest_later: Vec<i32>,
    bound: i128,
}

pub struct Monomials {
    variable_count: usize,
    pole_degree: u64,
    inequalities: Vec<Inequality>,
    /// For each variable, the last one before it with which it is exchanged.
    previous: Vec<Option<usize>>,
    shape: Ellipsoid,
}

impl Monomials {
    pub fn new(form: &Form) -> Self {
        let count = form.variable_count;
        let support: Vec<&[u32]> = form.pole.monomials().map(|m| &m.exponents[..]).collect();

        // For isolated singularities the proof of completeness counts all monomials.
        let cone = match form.milnor_number {
            Some(_) => Cone::default(),
            None => Cone::over(&support, count).unwrap_or_default(),
        };
        let is_counted = form.milnor_number.as_ref().is_some_and(|m| m.bits() > 0);

        // Only a solid cone has normals that the group permutes.
        let mut previous = form.symmetries();
        let may_permute = settings().shortcuts && !is_counted && cone.equations.is_empty();
        if !may_permute || group_order(&previous) < LEAST_GROUP {
            previous.fill(None);
        }

        let opposite = |form: &Vec<i32>| form.iter().map(|c| c.saturating_neg()).collect();
        let opposites: Vec<Vec<i32>> = cone.equations.iter().map(opposite).collect();
        let inequality = |normal: Vec<i32>| {
            let later = |k: usize| normal[k + 1..].iter().copied().max().unwrap_or(0);
            let value = |monomial: &Monomial| {
                let pairs = normal.iter().zip(&monomial.exponents);
                pairs.map(|(&c, &e)| i128::from(c) * i128::from(e)).sum()
            };
            Inequality {
                greatest_later: (0..count).map(later).collect(),
                bound: form.numerator.monomials().map(value).fold(0, i128::min),
                normal,
            }
        };
        let normals = [cone.facets, cone.equations, opposites].concat();
        Monomials {
            variable_count: count,
            pole_degree: form.pole_degree,
            inequalities: normals.into_iter().map(inequality).collect(),
            previous,
            shape: Ellipsoid::around(&support, count),
        }
    }

    pub fn is_symmetric(&self) -> bool {
        self.previous.iter().any(Option::is_some)
    }

    /// Whether the group takes the variable to an earlier one, and fixes this representative.
    pub fn is_repeated(&self, exponents: &[u32], variable: usize) -> bool {
        self.previous[variable].is_some_and(|earlier| exponents[earlier] == exponents[variable])
    }

    /// Goes to the representative of the orbit, whose exponents descend in each set of variables.
    pub fn normalize(&self, exponents: &mut [u32]) {
        for mut variable in 1..self.variable_count {
            while let Some(earlier) = self.previous[variable]
                && exponents[earlier] < exponents[variable]
            {
                exponents.swap(earlier, variable);
                variable = earlier;
            }
        }
    }

    /// The representatives for a pole of this order that lack at most one variable.
    ///
    /// They ascend from the middle of the polytope to its rim. A relation then leads with the term
    /// that goes furthest out, and stays sparse when it is reduced: this takes up to a hundred
    /// times fewer operations than a monomial order.
    pub fn of_level(&self, level: u64) -> Vec<Exponents> {
        let degree = Monomial::exponent(level * self.pole_degree);
        let slack: Vec<i128> = self.inequalities.iter().map(|i| -i.bound).collect();
        let mut found = Vec::new();
        self.complete(&mut Exponents::new(), degree, &slack, &mut found);
        found.sort_by_cached_key(|exponents| self.shape.distance(exponents, level));
        found
    }

    /// Finds the monomials that begin with these exponents, which leave this degree, and this slack
    /// in each inequality.
    fn complete(
        &self,
        start: &mut Exponents,
        left: u32,
        slack: &[i128],
        found: &mut Vec<Exponents>,
    ) {
        checkpoint();
        let k = start.len();
        if k == self.variable_count {
            found.push(start.clone());
            if found.len() > MOST_MONOMIALS {
                exceed_limit(format!(
                    "the linear algebra passes the limit of {MOST_MONOMIALS} monomials"
                ));
            }
            return;
        }

        let is_last = k + 1 == self.variable_count;
        let mut least = i128::from(u32::from(start.contains(&0)).max(left * u32::from(is_last)));
        let mut most = i128::from(self.previous[k].map_or(left, |j| left.min(start[j])));
        for (inequality, slack) in self.inequalities.iter().zip(slack) {
            // At best, all of the degree that remains goes to the greatest entry.
            let best = i128::from(inequality.greatest_later[k]);
            let room = slack + best * i128::from(left);
            match i128::from(inequality.normal[k]) - best {
                0 if room < 0 => return,
                0 => {}
                gain @ 1.. if room + gain * least < 0 => least = Integer::div_ceil(&-room, &gain),
                gain @ ..0 if room + gain * most < 0 => most = Integer::div_floor(&room, &-gain),
                _ => {}
            }
        }

        let mut rest = slack.to_vec();
        for exponent in least..=most {
            for ((rest, slack), inequality) in rest.iter_mut().zip(slack).zip(&self.inequalities) {
                *rest = slack + i128::from(inequality.normal[k]) * exponent;
            }
            start.push(exponent as u32);
            self.complete(start, left - exponent as u32, &rest, found);
            start.pop();
        }
    }
}

fn group_order(previous: &[Option<usize>]) -> usize {
    let place_in_set = |k: usize| std::iter::successors(Some(k), |&j| previous[j]).count();
    (0..previous.len())
        .map(place_in_set)
        .fold(1, usize::saturating_mul)
}

/// The ellipsoid of inertia of some points. It only orders the work, so floating point will do.
struct Ellipsoid {
    centre: Vec<f64>,
    /// Cholesky's factor of the covariance.
    factor: Vec<Vec<f64>>,
}

impl Ellipsoid {
    fn around(points: &[&[u32]], dimension: usize) -> Self {
        let mean = |f: &dyn Fn(&[u32]) -> f64| {
            points.iter().map(|point| f(point)).sum::<f64>() / points.len() as f64
        };
        let centre: Vec<f64> = (0..dimension).map(|i| mean(&|p| p[i].into())).collect();
        let offset = |point: &[u32], i: usize| f64::from(point[i]) - centre[i];

        // The points lie in a hyperplane, or in less: thicken them.
        let thickness = 1e-3;
        let mut factor = vec![vec![0.0; dimension]; dimension];
        for i in 0..dimension {
            for j in 0..=i {
                let known: f64 = (0..j).map(|k| factor[i][k] * factor[j][k]).sum();
                let rest = mean(&|p| offset(p, i) * offset(p, j)) - known;
                factor[i][j] = if i == j {
                    (rest.max(0.0) + thickness).sqrt()
                } else {
                    rest / factor[j][j]
                };
            }
        }
        Ellipsoid { centre, factor }
    }

    /// From the centre of the ellipsoid that is so many times as large.
    fn distance(&self, point: &[u32], scale: u64) -> u64 {
        let mut coordinates: Vec<f64> = Vec::with_capacity(point.len());
        for (i, row) in self.factor.iter().enumerate() {
            let known: f64 = row.iter().zip(&coordinates).map(|(a, b)| a * b).sum();
            let offset = f64::from(point[i]) - scale as f64 * self.centre[i];
            coordinates.push((offset - known) / row[i]);
        }
        (coordinates.iter().map(|x| x * x).sum::<f64>() * 1024.0) as u64
    }
}
