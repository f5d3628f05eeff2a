//! The inequalities of the cone over some integer points, by the double description method
//! (Motzkin and others 1953).

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use crate::control::checkpoint;

const MOST_FACETS: usize = 4000;

/// Linear forms that are not negative on the cone, with entries of 32 bits.
#[derive(Default)]
pub struct Cone {
    pub facets: Vec<Vec<i32>>,
    /// These are zero on it.
    pub equations: Vec<Vec<i32>>,
}

struct Facet {
    normal: Vec<BigInt>,
    /// A bit for each point so far that lies on it.
    points: Vec<u64>,
}

fn value(form: &[BigInt], point: &[u32]) -> BigInt {
    form.iter().zip(point).map(|(c, &x)| c * x).sum()
}

/// The primitive form on the ray of a*p - b*q.
fn difference(a: &BigInt, p: &[BigInt], b: &BigInt, q: &[BigInt]) -> Vec<BigInt> {
    let form: Vec<BigInt> = p.iter().zip(q).map(|(p, q)| a * p - b * q).collect();
    let content = form.iter().fold(BigInt::ZERO, |gcd, c| gcd.gcd(c));
    form.into_iter().map(|c| c / &content).collect()
}

fn mark(bits: &mut [u64], place: usize) {
    bits[place / 64] |= 1 << (place % 64);
}

impl Cone {
    /// `None` if the facets are too many, or too steep.
    pub fn over(points: &[&[u32]], dimension: usize) -> Option<Cone> {
        let unit = |i| (0..dimension).map(|j| u32::from(i == j).into()).collect();
        let mut equations: Vec<Vec<BigInt>> = (0..dimension).map(unit).collect();
        let mut facets: Vec<Facet> = Vec::new();
        let mut earlier = vec![0; points.len().div_ceil(64)];

        for (number, point) in points.iter().enumerate() {
            checkpoint();
            let violated = equations.iter().position(|e| !value(e, point).is_zero());
            if let Some(violated) = violated {
                // The new cone is a pyramid over the old one.
                let mut normal = equations.swap_remove(violated);
                if value(&normal, point).is_negative() {
                    normal = normal.into_iter().map(|c| -c).collect();
                }
                let height = value(&normal, point);
                let sides = facets.iter_mut().map(|facet| &mut facet.normal);
                for form in sides.chain(&mut equations) {
                    *form = difference(&height, form, &value(form, point), &normal);
                }
                let points = earlier.clone();
                facets.push(Facet { normal, points });
            } else {
                facets = widened(facets, point, dimension - equations.len())?;
            }

            for facet in &mut facets {
                if value(&facet.normal, point).is_zero() {
                    mark(&mut facet.points, number);
                }
            }
            mark(&mut earlier, number);
        }

        let small = |form: &Vec<BigInt>| form.iter().map(BigInt::to_i32).collect::<Option<_>>();
        let facets = facets.iter().map(|facet| small(&facet.normal));
        Some(Cone {
            facets: facets.collect::<Option<_>>()?,
            equations: equations.iter().map(small).collect::<Option<_>>()?,
        })
    }
}

/// The facets after one more point in the span of the cone, which has this dimension.
fn widened(facets: Vec<Facet>, point: &[u32], dimension: usize) -> Option<Vec<Facet>> {
    let values: Vec<BigInt> = facets.iter().map(|f| value(&f.normal, point)).collect();
    let all = || facets.iter().zip(&values);

    let mut new = Vec::new();
    for (lost, depth) in all().filter(|(_, value)| value.is_negative()) {
        for (kept, height) in all().filter(|(_, value)| value.is_positive()) {
            checkpoint();
            let shared = || lost.points.iter().zip(&kept.points).map(|(a, b)| a & b);
            if shared().map(u64::count_ones).sum::<u32>() as usize + 2 < dimension {
                continue;
            }

            // Two facets meet in a ridge if no third has all their common points.
            let has_all = |f: &&Facet| shared().zip(&f.points).all(|(a, b)| a & b == a);
            if facets.iter().filter(has_all).nth(2).is_none() {
                new.push(Facet {
                    normal: difference(height, &lost.normal, depth, &kept.normal),
                    points: shared().collect(),
                });
            }
        }
    }

    let kept = facets.into_iter().zip(&values);
    new.extend(kept.filter_map(|(facet, value)| (!value.is_negative()).then_some(facet)));
    (new.len() <= MOST_FACETS).then_some(new)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The polytope of the roots of A_n has a facet for each proper subset of n + 1 things.
    #[test]
    fn root_polytopes_have_their_facets() {
        for count in 2..7 {
            let root = |k: usize| {
                let mut point = vec![1; count];
                point[k / count] += 1;
                point[k % count] -= 1;
                point
            };
            let points: Vec<Vec<u32>> = (0..count * count).map(root).collect();
            let points: Vec<&[u32]> = points.iter().map(Vec::as_slice).collect();

            let cone = Cone::over(&points, count).unwrap();
            assert_eq!(cone.facets.len(), (1 << count) - 2);
            assert!(cone.equations.is_empty());
        }
    }
}
