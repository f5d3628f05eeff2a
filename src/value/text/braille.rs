//! Pictures in a terminal. A Braille character has two by four dots, which are about square.

use dmod_kernel::control::checkpoint;

use crate::value::{Axis, Picture, Spot};

struct Canvas {
    /// By rows from the top.
    cells: Vec<Vec<u8>>,
    width: usize,
    height: usize,
}

impl Canvas {
    fn set(&mut self, [x, y]: Spot) {
        let (x, y) = (x.round(), y.round());
        if (0.0..self.width as f64).contains(&x) && (0.0..self.height as f64).contains(&y) {
            let (x, y) = (x as usize, y as usize);
            self.cells[y / 4][x / 2] |= [[1, 2, 4, 64], [8, 16, 32, 128]][x % 2][y % 4];
        }
    }

    fn line(&mut self, [a, b]: Spot, [c, d]: Spot) {
        let steps = (c - a).abs().max((d - b).abs()).ceil().max(1.0);
        for time in (0..=steps as usize).map(|step| step as f64 / steps) {
            self.set([a + time * (c - a), b + time * (d - b)]);
        }
    }

    /// By the even-odd rule, one column after the other.
    fn fill(&mut self, polygon: &[Spot]) {
        checkpoint();
        for x in (0..self.width).map(|x| x as f64) {
            let edges = polygon
                .iter()
                .zip(polygon.iter().cycle().skip(1))
                .filter(|(p, q)| (p[0] <= x) != (q[0] <= x));
            let mut crossings: Vec<f64> = edges
                .map(|([a, b], [c, d])| b + (x - a) / (c - a) * (d - b))
                .collect();
            crossings.sort_by(f64::total_cmp);
            crossings
                .chunks_exact(2)
                .for_each(|ends| self.line([x, ends[0]], [x, ends[1]]));
        }
    }
}

/// The lines of the picture, with its axes and then the labels of its dots.
pub fn text(picture: &Picture) -> String {
    let [across, upward] = &picture.axes;
    let shape = if picture.is_isometric {
        (upward.length() / across.length()).clamp(0.2, 5.0)
    } else {
        0.5
    };
    let fit = |axis: &Axis, per_unit: f64, most: f64| {
        (if axis.is_discrete {
            (axis.length() * per_unit).clamp(2.0 * per_unit, most)
        } else {
            most
        })
        .round() as usize
    };
    let (columns, rows) = (
        fit(across, 4.0, (40.0 / shape).min(64.0)),
        fit(upward, 2.0, (32.0 * shape).min(20.0)),
    );
    let mut canvas = Canvas {
        cells: vec![vec![0; columns]; rows],
        width: 2 * columns,
        height: 4 * rows,
    };
    let place = |&[x, y]: &Spot| {
        [
            across.fraction(x) * (2 * columns - 1) as f64,
            (1.0 - upward.fraction(y)) * (4 * rows - 1) as f64,
        ]
    };
    let cell = |spot: Spot| {
        let [x, y] = place(&spot).map(|coordinate| coordinate.round() as usize);
        ((x / 2).min(columns - 1), (y / 4).min(rows - 1))
    };
    picture
        .areas
        .iter()
        .for_each(|area| canvas.fill(&area.iter().map(place).collect::<Vec<_>>()));
    for ends in picture.curves.iter().flat_map(|curve| curve.windows(2)) {
        canvas.line(place(&ends[0]), place(&ends[1]));
    }
    let character = |&dots: &u8| {
        char::from_u32(0x2800 + u32::from(dots))
            .filter(|_| dots > 0)
            .unwrap_or(' ')
    };
    let mut grid: Vec<Vec<char>> = canvas
        .cells
        .iter()
        .map(|row| row.iter().map(character).collect())
        .collect();
    for dot in &picture.dots {
        let (column, row) = cell(dot.spot);
        grid[row][column] = if dot.is_filled { '●' } else { '○' };
    }

    let mut labels = vec![String::new(); rows];
    upward
        .ticks(
            rows.div_ceil(2)
                .min(if upward.is_discrete { 10 } else { 6 }),
        )
        .into_iter()
        .for_each(|(y, label)| labels[cell([0.0, y]).1] = label);
    let indent = labels.iter().map(String::len).max().unwrap_or(0) + 1;
    let mut lines = vec![picture.title.clone()];
    lines.extend((!upward.name.is_empty()).then(|| format!("{:indent$}{}", "", upward.name)));
    for (label, row) in labels.iter().zip(grid) {
        let edge = if label.is_empty() { '│' } else { '┤' };
        lines.push(format!(
            "{label:>0$} {edge}{1}",
            indent - 1,
            String::from_iter(row)
        ));
    }
    let (mut rule, mut numbers) = (vec!['─'; columns], String::new());
    for (x, label) in across.ticks(columns / if across.is_discrete { 3 } else { 8 }) {
        let column = cell([x, 0.0]).0;
        let start = (indent + 1 + column).saturating_sub(label.len() / 2);
        if start > numbers.len() {
            rule[column] = '┬';
            numbers = format!("{numbers:start$}{label}");
        }
    }
    lines.extend([
        format!("{:indent$}└{} {}", "", String::from_iter(rule), across.name),
        numbers,
    ]);
    let named: Vec<&str> = picture
        .dots
        .iter()
        .map(|dot| dot.label.as_str())
        .filter(|label| !label.is_empty())
        .collect();
    lines.extend((!named.is_empty()).then(|| format!("{:indent$}● {}", "", named.join(", "))));
    lines
        .iter()
        .map(|line| line.trim_end())
        .collect::<Vec<_>>()
        .join("\n")
}
