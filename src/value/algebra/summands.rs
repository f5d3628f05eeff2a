//! A long sum that is added up only when it is read, so that `p = p + term` in a loop does not copy
//! p each time.

use std::cell::OnceCell;
use std::ops::Deref;
use std::rc::Rc;

use dmod_kernel::weyl::Operator;

/// Below this many terms, a copy costs less than the bookkeeping.
const LEAST_TERMS: usize = 32;

#[derive(Clone)]
pub enum Summands {
    Whole(Operator),
    /// Each part has more than twice the terms of the next, so there are few, and a term is seldom
    /// copied.
    Parts(Vec<Rc<Operator>>, OnceCell<Rc<Operator>>),
}

impl Summands {
    /// A bound on the number of terms, without adding them up.
    fn size(&self) -> usize {
        match self {
            Summands::Whole(whole) => whole.terms().len(),
            Summands::Parts(parts, _) => parts.iter().map(|part| part.terms().len()).sum(),
        }
    }

    /// Whether this is so much the longer one that their sum should wait.
    pub fn outweighs(&self, other: &Summands) -> bool {
        self.size() >= LEAST_TERMS.max(4 * other.size())
    }

    pub fn plus(&self, mut last: Operator) -> Summands {
        let mut parts = match self {
            Summands::Whole(whole) => vec![Rc::new(whole.clone())],
            Summands::Parts(parts, total) => match total.get() {
                Some(total) => vec![total.clone()],
                None => parts.clone(),
            },
        };
        while let Some(part) = parts.pop_if(|part| part.terms().len() <= 2 * last.terms().len()) {
            last = Operator::sum_of_terms(part.terms().iter().chain(last.terms()).cloned());
        }
        parts.push(Rc::new(last));
        Summands::Parts(parts, OnceCell::new())
    }
}

impl Deref for Summands {
    type Target = Operator;
    fn deref(&self) -> &Operator {
        match self {
            Summands::Whole(whole) => whole,
            Summands::Parts(parts, total) => total.get_or_init(|| {
                let terms = parts.iter().flat_map(|part| part.terms()).cloned();
                Rc::new(Operator::sum_of_terms(terms))
            }),
        }
    }
}
