//! Taylor series in some coordinates, cut off at an order, at the points of a batch.

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use crate::control::checkpoint;
use crate::field::linear::SparseView;
use crate::field::{Field, Scalar};
use crate::modular::{Batch, Evaluation, Values, invert_all};
use crate::poly::Polynomial;
use crate::weyl::{Monomial, monomials_of_degree};

/// Past so many coefficients in a jet, the exact route is left to itself.
const MOST_COEFFICIENTS: usize = 3000;

pub type Sums = Vec<<Batch as Field>::Accumulator>;

/// A jet is the list of its coefficients by ascending degree. Its length tells its order.
pub struct Jets {
    /// Their field variables.
    coordinates: Vec<usize>,
    monomials: Vec<Monomial>,
    /// For each order, the number of monomials up to it.
    ends: Vec<usize>,
    /// For each monomial, the places of its products with the first ones, up to the order.
    products: Vec<Vec<u32>>,
    /// The place of each coordinate among the monomials.
    linear: Vec<usize>,
}

impl Jets {
    /// The order is positive. `None` if the jets are too long.
    pub fn new(coordinates: Vec<usize>, order: usize) -> Option<Self> {
        let mut monomials = Vec::new();
        let mut ends = Vec::new();
        for degree in 0..=order {
            monomials.extend(monomials_of_degree(coordinates.len(), degree as u64));
            ends.push(monomials.len());
            if monomials.len() > MOST_COEFFICIENTS {
                return None;
            }
        }

        let places: FxHashMap<&Monomial, u32> = monomials.iter().zip(0..).collect();
        let products_of = |monomial: &Monomial| {
            let others = &monomials[..ends[order - monomial.degree() as usize]];
            others
                .iter()
                .map(|other| places[&monomial.times(other)])
                .collect()
        };
        let products = monomials.iter().map(products_of).collect();
        let place = |k| places[&Monomial::one(coordinates.len()).with_exponent(k, 1)] as usize;
        let linear = (0..coordinates.len()).map(place).collect();
        Some(Jets {
            coordinates,
            monomials,
            ends,
            products,
            linear,
        })
    }

    pub fn len(&self) -> usize {
        self.monomials.len()
    }

    fn order_of(&self, length: usize) -> usize {
        self.ends.partition_point(|&end| end < length)
    }

    /// The length of the derivative of a jet of this length; 0 if nothing is known of it.
    pub fn shorter(&self, length: usize) -> usize {
        self.order_of(length)
            .checked_sub(1)
            .map_or(0, |order| self.ends[order])
    }

    /// sums += a * b, to the order of the sums.
    pub fn add_product(&self, batch: &Batch, sums: &mut Sums, a: &[Values], b: &[Values]) {
        let order = self.order_of(sums.len());
        for (k, coefficient) in a.iter().enumerate().take(sums.len()) {
            let length = self.ends[order - self.monomials[k].degree() as usize].min(b.len());
            let row = SparseView {
                columns: &self.products[k][..length],
                coefficients: &b[..length],
            };
            batch.accumulate(sums, coefficient, row);
        }
    }

    /// sums += the derivative of a by the kth coordinate, to the order of the sums.
    pub fn add_derivative(&self, batch: &Batch, sums: &mut Sums, a: &[Values], k: usize) {
        let raised = &self.products[self.linear[k]];
        for (place, &above) in raised.iter().enumerate().take(sums.len()) {
            let exponent = batch.integer(self.monomials[above as usize].exponents[k].into());
            let row = SparseView {
                columns: &[place as u32],
                coefficients: &a[above as usize..][..1],
            };
            batch.accumulate(sums, &exponent, row);
        }
    }

    /// The Taylor coefficients of a polynomial, as polynomials.
    fn expansion(&self, polynomial: &Polynomial) -> Vec<Polynomial> {
        let mut coefficients = vec![None; self.len()];
        coefficients[0] = Some(polynomial.clone());
        for place in 0..self.shorter(self.len()) {
            checkpoint();
            for (k, &x) in self.coordinates.iter().enumerate() {
                let above = self.products[self.linear[k]][place] as usize;
                if coefficients[above].is_none() {
                    let exponent = BigInt::from(self.monomials[above].exponents[k]);
                    let lower = coefficients[place].as_ref();
                    coefficients[above] =
                        lower.map(|c| c.derivative(x).divide_coefficients(&exponent));
                }
            }
        }

        let mut coefficients: Vec<Polynomial> = coefficients.into_iter().flatten().collect();
        while coefficients.pop_if(|last| last.is_zero()).is_some() {}
        coefficients
    }
}

/// The jets of some exact scalars.
pub struct Expansions<'a> {
    jets: &'a Jets,
    coefficients: Evaluation,
    /// For each distinct scalar that is not zero, where its numerator and its denominator end among
    /// the coefficients.
    ends: Vec<[usize; 2]>,
    /// For each scalar, its place among those.
    pub places: Vec<Option<usize>>,
}

impl<'a> Expansions<'a> {
    pub fn new<'b>(
        jets: &'a Jets,
        scalars: impl Iterator<Item = &'b Scalar>,
        count: usize,
    ) -> Self {
        let mut known = FxHashMap::default();
        let mut coefficients = Vec::new();
        let mut ends = Vec::new();
        let mut place_of = |scalar: &'b Scalar| {
            *known.entry(scalar).or_insert_with(|| {
                let function = scalar.to_function(count);
                ends.push([function.numerator(), function.denominator()].map(|part| {
                    coefficients.extend(jets.expansion(part));
                    coefficients.len()
                }));
                ends.len() - 1
            })
        };
        let places = scalars
            .map(|scalar| (!scalar.is_zero()).then(|| place_of(scalar)))
            .collect();

        let coefficients = Evaluation::of_polynomials(&coefficients, count);
        Expansions {
            jets,
            coefficients,
            ends,
            places,
        }
    }

    pub fn variables(&self) -> Vec<usize> {
        self.coefficients.variables()
    }

    /// From a point to the jet of each distinct scalar, without the zeros at its end.
    pub fn over<'b>(
        &'b self,
        batch: &Batch,
    ) -> impl Fn(&[Values]) -> Vec<Vec<Values>> + use<'a, 'b> {
        let coefficients = self.coefficients.over(batch);
        let batch = batch.clone();
        move |point| {
            let values = coefficients(point);
            let mut inverses: Vec<Values> = self
                .ends
                .iter()
                .map(|&[middle, _]| values[middle])
                .collect();
            invert_all(&batch, &mut inverses);

            let mut start = 0;
            let mut quotients = Vec::new();
            for (&[middle, end], inverse) in self.ends.iter().zip(&inverses) {
                let (top, bottom) = (&values[start..middle], &values[middle..end]);
                quotients.push(self.divide(&batch, top, bottom, inverse));
                start = end;
            }
            quotients
        }
    }

    /// `inverse` is that of the first coefficient of the denominator.
    fn divide(
        &self,
        batch: &Batch,
        top: &[Values],
        bottom: &[Values],
        inverse: &Values,
    ) -> Vec<Values> {
        let length = if bottom.len() == 1 {
            top.len()
        } else {
            self.jets.len()
        };
        let mut known: Sums = vec![Default::default(); length];
        let mut quotient = Vec::with_capacity(length);
        for place in 0..length {
            let own = top.get(place).copied().unwrap_or_default();
            let rest = batch.subtract(&own, &batch.take_value(&mut known[place]));
            quotient.push(batch.multiply(&rest, inverse));

            let products = &self.jets.products[place];
            let count = products.len().min(bottom.len());
            let row = SparseView {
                columns: &products[1..count],
                coefficients: &bottom[1..count],
            };
            batch.accumulate(&mut known, &quotient[place], row);
        }
        quotient
    }
}
