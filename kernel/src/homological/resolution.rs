//! Free resolutions, as minimal ones over the homogenised algebra (Oaku–Takayama 2001), which
//! therefore end.

use super::Complex;
use super::module::places;
use crate::control::stage;
use crate::explain::{Object, explain};
use crate::field::Field;
use crate::weyl::{Operator, Order, Submodule, Weight};

impl<K: Field> Submodule<K> {
    /// A free resolution on the module's own generators, cut off after degree `length`.
    pub(crate) fn resolution(&self, length: usize) -> Complex<K> {
        self.resolve(None, length)
    }

    /// A resolution whose graded complex for the weight, which holds the shifts in degree 0, is a
    /// resolution of the graded module. Such a resolution is called adapted, or strict.
    pub(crate) fn adapted_resolution(&self, weight: &Weight, length: usize) -> Complex<K> {
        self.resolve(Some(weight), length)
    }

    fn resolve(&self, filtration: Option<&Weight>, length: usize) -> Complex<K> {
        let _stage = stage("free resolution");
        let (homogenized, mut relations) = self.homogenized();
        let mut weight = filtration.cloned().unwrap_or_default();
        let mut order = Order::graded(homogenized.degree.clone());
        if filtration.is_some() {
            order = order.after(weight.clone());
            relations.generators = relations.groebner(&order).elements();
        }
        relations = relations.minimal_for(&weight, &order);

        let first_shifts = (0..self.rank).map(|component| weight.of_component(component));
        let mut shifts: Vec<Vec<i64>> = vec![first_shifts.collect()];
        let mut differentials: Vec<Vec<Operator<K>>> = Vec::new();
        // One step more than is asked for would show more to cancel, but costs more than it saves.
        while differentials.len() < length && !relations.generators.is_empty() {
            let rows = &relations.generators;
            let differential = rows.iter().map(|row| homogenized.dehomogenize(row));
            differentials.push(differential.collect());
            let row_weights: Vec<i64> = rows.iter().filter_map(|row| row.weight(&weight)).collect();
            shifts.push(row_weights.clone());
            if differentials.len() == length {
                break;
            }

            let induced = order.induced(rows);
            relations = if filtration.is_some() {
                relations.strict_syzygies(&order, &weight)
            } else {
                let zero = relations.with_generators([]);
                let syzygies = zero.preimage_generators(rows, &order);
                syzygies.minimal_for(&weight, &induced)
            };
            order = induced;
            weight.shifts = row_weights;
        }

        let mut resolution = Complex::free(&self.algebra, self.rank, differentials);
        resolution.shifts = filtration.map(|_| shifts);
        resolution.cancel_trivial_summands(2);

        explain!(
            "repeated syzygies give free modules of the ranks {}",
            &resolution
        );
        for (degree, shifts) in resolution.shifts.iter().flatten().enumerate() {
            explain!(
                "in degree {} the generators have the weights {}",
                degree,
                Object::list(shifts)
            );
        }
        resolution
    }

    /// The rows whose initial forms are needed to generate the graded submodule. They generate the
    /// submodule, by Nakayama's lemma.
    fn minimal_for(mut self, weight: &Weight, order: &Order) -> Self {
        self.generators.sort_by_key(|row| row.terms().len());
        let forms = self.generators.iter().map(|row| row.initial_form(weight));
        let needed = self.with_generators(forms).needed_generators(order);
        self.with_generators(needed.into_iter().map(|k| self.generators[k].clone()))
    }
}

impl<K: Field> Complex<K> {
    /// Splits off each D → D that a constant entry reveals, in the differentials of a free complex
    /// from degree `first` on. Where there are shifts the two must be equal, so that the graded
    /// complex splits as well.
    pub(crate) fn cancel_trivial_summands(&mut self, first: usize) {
        for degree in first..self.terms.len() {
            let algebra = &self.terms[0].algebra;
            let allowed = |row: usize, column: usize| match &self.shifts {
                Some(shifts) => shifts[degree][row] == shifts[degree - 1][column],
                None => true,
            };
            let cancelled =
                algebra.cancel_units(&mut self.differentials[degree - 1], &mut [], allowed);

            let (rows, columns): (Vec<usize>, Vec<usize>) = cancelled.into_iter().unzip();
            self.drop_generators(degree, &rows);
            self.drop_generators(degree - 1, &columns);
        }

        while self.terms.len() > 1 && self.terms.pop_if(|term| term.rank == 0).is_some() {
            self.differentials.pop();
            self.shifts.as_mut().map(Vec::pop);
        }
    }

    fn drop_generators(&mut self, degree: usize, gone: &[usize]) {
        if gone.is_empty() {
            return;
        }
        let rank = self.terms[degree].rank;
        let staying: Vec<usize> = (0..rank).filter(|k| !gone.contains(k)).collect();
        let places = places(rank, &staying);
        let field = self.algebra().field.clone();

        for row in self.differentials.get_mut(degree).into_iter().flatten() {
            *row = row.rearranged(&field, &places);
        }
        if degree > 0 {
            let rows = &mut self.differentials[degree - 1];
            *rows = staying.iter().map(|&k| rows[k].clone()).collect();
        }
        if let Some(shifts) = &mut self.shifts {
            shifts[degree] = staying.iter().map(|&k| shifts[degree][k]).collect();
        }
        self.terms[degree].rank = staying.len();
    }
}
