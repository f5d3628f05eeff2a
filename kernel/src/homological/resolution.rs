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
        let mut shifts = vec![
            (0..self.rank)
                .map(|component| weight.of_component(component))
                .collect::<Vec<_>>(),
        ];
        let mut differentials: Vec<Vec<Operator<K>>> = Vec::new();
        // Rows whose initial forms generate the graded submodule generate the submodule, by
        // Nakayama's lemma.
        let minimal = |mut rows: Submodule<K>, weight: &Weight, order: &Order| {
            rows.generators.sort_by_key(|row| row.terms().len());
            let forms =
                rows.with_generators(rows.generators.iter().map(|row| row.initial_form(weight)));
            rows.with_generators(
                forms
                    .needed_generators(order)
                    .into_iter()
                    .map(|k| rows.generators[k].clone()),
            )
        };
        relations = minimal(relations, &weight, &order);
        // One step more than is asked for would show more to cancel, but costs more than it saves.
        while differentials.len() < length && !relations.generators.is_empty() {
            let rows = relations.generators.clone();
            differentials.push(
                rows.iter()
                    .map(|row| homogenized.dehomogenize(row))
                    .collect(),
            );
            shifts.push(rows.iter().filter_map(|row| row.weight(&weight)).collect());
            if differentials.len() < length {
                relations = match filtration {
                    Some(_) => relations.strict_syzygies(&order, &weight),
                    None => minimal(
                        relations
                            .with_generators([])
                            .preimage_generators(&rows, &order),
                        &weight,
                        &order.induced(&rows),
                    ),
                };
                (order, weight.shifts) = (order.induced(&rows), shifts[shifts.len() - 1].clone());
            }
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
}

impl<K: Field> Complex<K> {
    /// Splits off each D → D that a constant entry reveals, in the differentials of a free complex
    /// from degree `first` on. Where there are shifts the two must be equal, so that the graded
    /// complex splits as well.
    pub(crate) fn cancel_trivial_summands(&mut self, first: usize) {
        for degree in first..self.terms.len() {
            let (algebra, shifts) = (&self.terms[0].algebra, &self.shifts);
            let allowed = |row: usize, column: usize| {
                shifts
                    .as_ref()
                    .is_none_or(|s| s[degree][row] == s[degree - 1][column])
            };
            let (rows, columns): (Vec<usize>, Vec<usize>) = algebra
                .cancel_units(&mut self.differentials[degree - 1], &mut [], allowed)
                .into_iter()
                .unzip();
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
        let staying: Vec<usize> = (0..self.terms[degree].rank)
            .filter(|k| !gone.contains(k))
            .collect();
        let (places, field) = (
            places(self.terms[degree].rank, &staying),
            self.algebra().field.clone(),
        );
        self.differentials
            .get_mut(degree)
            .into_iter()
            .flatten()
            .for_each(|row| *row = row.rearranged(&field, &places));
        if let Some(rows) = degree
            .checked_sub(1)
            .map(|below| &mut self.differentials[below])
        {
            *rows = staying.iter().map(|&k| rows[k].clone()).collect();
        }
        if let Some(shifts) = &mut self.shifts {
            shifts[degree] = staying.iter().map(|&k| shifts[degree][k]).collect();
        }
        self.terms[degree].rank = staying.len();
    }
}
