//! Pictures as values: what is drawn, in the coordinates of the mathematics. The renderer makes SVG
//! or text of it.

/// A point of the plane.
pub type Spot = [f64; 2];

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Picture {
    pub title: String,
    /// The horizontal axis, then the vertical one.
    pub axes: [Axis; 2],
    /// Whether a unit is equally long on both.
    pub is_isometric: bool,
    /// Filled polygons.
    pub areas: Vec<Vec<Spot>>,
    pub curves: Vec<Vec<Spot>>,
    pub dots: Vec<Dot>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Axis {
    pub name: String,
    /// Finite, and ascending.
    pub range: [f64; 2],
    /// Whether only integers are marked.
    pub is_discrete: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Dot {
    pub spot: Spot,
    pub is_filled: bool,
    /// Empty if it has none.
    pub label: String,
}

impl Axis {
    /// A range that floating point cannot resolve is widened.
    pub fn new(name: impl Into<String>, [low, high]: [f64; 2]) -> Axis {
        let [low, high] = [low, high].map(|end| end.clamp(-1e300, 1e300));
        let size = low.abs().max(high.abs());
        let margin = if high - low > (1e-12 * size).max(1e-290) {
            0.0
        } else if size > 1e-290 {
            size / 2.0
        } else {
            1.0
        };
        Axis {
            name: name.into(),
            range: [low - margin, high + margin],
            is_discrete: false,
        }
    }

    /// The range of some numbers, with a margin.
    pub fn around(name: impl Into<String>, numbers: impl Iterator<Item = f64> + Clone) -> Axis {
        let ends = [f64::min, f64::max].map(|pick| numbers.clone().reduce(pick).unwrap_or(0.0));
        let Axis { name, range, .. } = Axis::new(name, ends);
        let [low, high] = range;
        let margin = (high - low) / 16.0;
        Axis::new(name, [low - margin, high + margin])
    }

    pub fn discrete(self) -> Axis {
        Axis {
            is_discrete: true,
            ..self
        }
    }

    pub fn length(&self) -> f64 {
        self.range[1] - self.range[0]
    }

    /// How far along the range a number lies, from 0 to 1. What is far outside comes nearer.
    pub fn fraction(&self, number: f64) -> f64 {
        ((number - self.range[0]) / self.length()).clamp(-10.0, 11.0)
    }

    /// At most about `most` round numbers in the range, with their texts.
    pub fn ticks(&self, most: usize) -> Vec<(f64, String)> {
        let least = (self.length() / most as f64).max(if self.is_discrete { 1.0 } else { 0.0 });
        let exponent = least.log10().floor() as i32;
        let digit = [1, 2, 5]
            .into_iter()
            .find(|&digit| f64::from(digit) * 10_f64.powi(exponent) >= least);
        let (digit, exponent) =
            digit.map_or((1, exponent + 1), |digit| (i64::from(digit), exponent));
        let step = digit as f64 * 10_f64.powi(exponent);

        let tick = |count: i64| {
            let decimal = format!("{}e{exponent}", count * digit);
            let number: f64 = decimal.parse().unwrap_or_default();
            if count == 0 || (-4..6).contains(&exponent) {
                (number, number.to_string())
            } else {
                (number, format!("{number:e}"))
            }
        };
        let first = (self.range[0] / step - 1e-9).ceil() as i64;
        let last = (self.range[1] / step + 1e-9).floor() as i64;
        (first..=last).map(tick).collect()
    }
}
