//! The layout of graphs, regions, roots and staircases: their axes, curves and dots.

use dmod_kernel::arith::Rational;
use dmod_kernel::numeric::Point;
use dmod_kernel::numeric::algebraic::complex_roots;
use dmod_kernel::numeric::outline::{self, float};
use dmod_kernel::poly::Polynomial;
use dmod_kernel::weyl::Monomial;

use crate::value::{Axis, Dot, Element, Name, Picture, Ring, Spot, text};

/// A staircase with more monomials than this gets no dot for each.
const MAX_DOTS: u64 = 900;
/// A root of greater multiplicity gets only the dot on top of its stack.
const MAX_STACK: usize = 20;

/// The graph through these spots, with a gap at each that is missing. Not all may be missing.
pub fn graph(title: String, name: String, ends: &[Rational; 2], spots: &[Option<Spot>]) -> Picture {
    let curve = |run: &[Option<Spot>]| run.iter().flatten().copied().collect();
    let mut curves: Vec<Vec<Spot>> = spots.split(Option::is_none).map(curve).collect();

    let mut heights: Vec<f64> = spots.iter().flatten().map(|spot| spot[1]).collect();
    heights.sort_by(f64::total_cmp);
    let outliers = heights.len() / 20;
    let (low, high) = (heights[outliers], heights[heights.len() - 1 - outliers]);

    // Next to a pole, the graph leaves the picture.
    let reach = if curves.len() > 1 && low < high {
        (high - low) / 2.0
    } else {
        f64::INFINITY
    };
    let shown = heights.iter().map(|y| y.clamp(low - reach, high + reach));
    let across = Axis::new(name, ends.each_ref().map(float));

    curves.retain(|curve| curve.len() > 1);
    Picture {
        title,
        axes: [across, Axis::around("", shown)],
        curves,
        ..Picture::default()
    }
}

/// The set f <= 0 within a frame, for a polynomial in two variables of these names.
pub fn region(
    caption: &str,
    names: &[Name],
    f: &Polynomial,
    frame: &[[Rational; 2]; 2],
) -> Picture {
    Picture {
        title: format!("{caption} ≤ 0"),
        axes: [0, 1].map(|k| Axis::new(&*names[k], frame[k].each_ref().map(float))),
        is_isometric: true,
        areas: outline::region(f, frame),
        ..Picture::default()
    }
}

/// The roots of a polynomial in the one variable `name`.
pub fn roots(caption: &str, name: &str, polynomial: &Polynomial) -> Picture {
    let mut roots = Vec::new();
    for (part, count) in polynomial.squarefree_decomposition() {
        roots.extend(complex_roots(&part).into_iter().map(|root| (root, count)));
    }
    roots.sort_by_cached_key(|(root, _)| root.ball(64).re.midpoint());

    let is_real = roots.iter().all(|(root, _)| root.is_real());
    let (axes, dots) = if is_real {
        stacked_on_the_line(name, &roots)
    } else {
        in_the_plane(name, &roots)
    };
    Picture {
        title: format!("roots of {caption}"),
        axes,
        is_isometric: !is_real,
        dots,
        ..Picture::default()
    }
}

fn stacked_on_the_line(name: &str, roots: &[(Point, usize)]) -> ([Axis; 2], Vec<Dot>) {
    let mut dots = Vec::new();
    for &(ref root, count) in roots {
        let x = root.ball(64).to_float().re;
        if count <= MAX_STACK {
            dots.extend((1..count).map(|level| filled([x, level as f64], String::new())));
        }
        dots.push(filled([x, count as f64], root.to_string()));
    }

    let top = coordinates(&dots, 1).fold(1.0, f64::max);
    let across = Axis::around(name, coordinates(&dots, 0));
    let upward = Axis::new("multiplicity", [-0.4, top + 0.6]).discrete();
    ([across, upward], dots)
}

fn in_the_plane(name: &str, roots: &[(Point, usize)]) -> ([Axis; 2], Vec<Dot>) {
    let mut dots = Vec::new();
    for (root, count) in roots {
        let z = root.ball(64).to_float();
        let label = match count {
            1 => String::new(),
            _ => format!("×{count}"),
        };
        dots.push(filled([z.re, z.im], label));
    }

    let [re, im] = [0, 1].map(|k| Axis::around("", coordinates(&dots, k)));
    let half = re.length().max(im.length()) / 2.0;
    let side_of_square = |part: &str, axis: Axis| {
        let range = [-half, half].map(|end| end + axis.range[0] + axis.length() / 2.0);
        Axis::new(format!("{part} {name}"), range)
    };
    ([side_of_square("re", re), side_of_square("im", im)], dots)
}

/// The multiples of leading monomials, in a ring with two generators.
pub fn staircase(caption: &str, ring: &Ring, mut leads: Vec<Monomial>) -> Picture {
    leads.sort_by_key(|lead| lead.exponents[0]);
    let greatest = |k: usize| leads.iter().map(|lead| lead.exponents[k]).max();
    let sizes = [0, 1].map(|k| u64::from(greatest(k).unwrap_or(0)) + 2);
    let ends = sizes.map(|size| (size as f64 - 0.4).max(1.1 * (size - 2) as f64));

    let mut steps: Vec<Spot> = Vec::new();
    let mut dots = Vec::new();
    for lead in &leads {
        let spot = [0, 1].map(|k| f64::from(lead.exponents[k]));
        let above = steps.last().map_or(ends[1], |last| last[1]);
        steps.extend([[spot[0], above], spot]);

        let monomial = Element::new(ring, ring.algebra().monomial(lead.clone()));
        dots.push(filled(spot, text::brief(&monomial.into())));
    }
    steps.extend(steps.last().map(|last| [ends[0], last[1]]));

    if sizes[0] * sizes[1] <= MAX_DOTS {
        dots.extend(standard_monomials(&leads, sizes));
    }

    let axis = |k: usize| {
        let margin = (ends[k] / 20.0).max(0.4);
        Axis::new(&*ring.generator_names()[k], [-margin, ends[k]]).discrete()
    };
    Picture {
        title: format!("staircase of {caption}"),
        axes: [axis(0), axis(1)],
        is_isometric: true,
        areas: vec![[&steps[..], &[ends]].concat()],
        curves: vec![steps],
        dots,
    }
}

/// A hollow dot for each monomial within the sizes that no lead divides.
fn standard_monomials(leads: &[Monomial], [width, height]: [u64; 2]) -> Vec<Dot> {
    let mut dots = Vec::new();
    for j in 0..height as u32 {
        for i in 0..width as u32 {
            let divides = |lead: &Monomial| lead.exponents[0] <= i && lead.exponents[1] <= j;
            if !leads.iter().any(divides) {
                dots.push(Dot {
                    spot: [i, j].map(f64::from),
                    is_filled: false,
                    label: String::new(),
                });
            }
        }
    }
    dots
}

fn filled(spot: Spot, label: String) -> Dot {
    Dot {
        spot,
        is_filled: true,
        label,
    }
}

fn coordinates(dots: &[Dot], k: usize) -> impl Iterator<Item = f64> + Clone {
    dots.iter().map(move |dot| dot.spot[k])
}
