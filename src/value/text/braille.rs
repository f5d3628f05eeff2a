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
            let mut crossings = Vec::new();
            for (&[a, b], &[c, d]) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
                if (a <= x) != (c <= x) {
                    crossings.push(b + (x - a) / (c - a) * (d - b));
                }
            }

            crossings.sort_by(f64::total_cmp);
            for ends in crossings.chunks_exact(2) {
                self.line([x, ends[0]], [x, ends[1]]);
            }
        }
    }
}

/// Where the spots of a picture lie in a block of characters.
struct Frame<'a> {
    picture: &'a Picture,
    columns: usize,
    rows: usize,
}

impl Frame<'_> {
    fn of(picture: &Picture) -> Frame<'_> {
        let [across, upward] = &picture.axes;
        let shape = if picture.is_isometric {
            (upward.length() / across.length()).clamp(0.2, 5.0)
        } else {
            0.5
        };
        let fit = |axis: &Axis, per_unit: f64, most: f64| match axis.is_discrete {
            true => (axis.length() * per_unit).clamp(2.0 * per_unit, most),
            false => most,
        };
        Frame {
            picture,
            columns: fit(across, 4.0, (40.0 / shape).min(64.0)).round() as usize,
            rows: fit(upward, 2.0, (32.0 * shape).min(20.0)).round() as usize,
        }
    }

    /// In dots, from the top left.
    fn place(&self, [x, y]: Spot) -> Spot {
        let [across, upward] = &self.picture.axes;
        [
            across.fraction(x) * (2 * self.columns - 1) as f64,
            (1.0 - upward.fraction(y)) * (4 * self.rows - 1) as f64,
        ]
    }

    /// The column and the row.
    fn cell(&self, spot: Spot) -> (usize, usize) {
        let [x, y] = self.place(spot).map(|place| place.round() as usize);
        ((x / 2).min(self.columns - 1), (y / 4).min(self.rows - 1))
    }

    /// The areas, curves and dots, by rows from the top.
    fn characters(&self) -> Vec<Vec<char>> {
        let picture = self.picture;
        let mut canvas = Canvas {
            cells: vec![vec![0; self.columns]; self.rows],
            width: 2 * self.columns,
            height: 4 * self.rows,
        };
        for area in &picture.areas {
            let polygon: Vec<Spot> = area.iter().map(|&spot| self.place(spot)).collect();
            canvas.fill(&polygon);
        }
        for ends in picture.curves.iter().flat_map(|curve| curve.windows(2)) {
            canvas.line(self.place(ends[0]), self.place(ends[1]));
        }

        let character = |dots: u8| match dots {
            0 => ' ',
            _ => char::from_u32(0x2800 + u32::from(dots)).unwrap_or(' '),
        };
        let line = |cells: Vec<u8>| cells.into_iter().map(character).collect();
        let mut grid: Vec<Vec<char>> = canvas.cells.into_iter().map(line).collect();
        for dot in &picture.dots {
            let (column, row) = self.cell(dot.spot);
            grid[row][column] = if dot.is_filled { '●' } else { '○' };
        }
        grid
    }

    /// One for each row; empty where there is no tick.
    fn row_labels(&self) -> Vec<String> {
        let upward = &self.picture.axes[1];
        let most = if upward.is_discrete { 10 } else { 6 };
        let mut labels = vec![String::new(); self.rows];
        for (y, label) in upward.ticks(self.rows.div_ceil(2).min(most)) {
            labels[self.cell([0.0, y]).1] = label;
        }
        labels
    }

    /// The horizontal axis, and the numbers below it.
    fn bottom_lines(&self, indent: usize) -> [String; 2] {
        let across = &self.picture.axes[0];
        let spacing = if across.is_discrete { 3 } else { 8 };
        let mut rule = vec!['─'; self.columns];
        let mut numbers = String::new();
        for (x, label) in across.ticks(self.columns / spacing) {
            let (column, _) = self.cell([x, 0.0]);
            let start = (indent + 1 + column).saturating_sub(label.len() / 2);
            if start > numbers.len() {
                rule[column] = '┬';
                numbers = format!("{numbers:start$}{label}");
            }
        }

        let rule = String::from_iter(rule);
        [format!("{:indent$}└{rule} {}", "", across.name), numbers]
    }
}

/// The lines of the picture, with its axes and then the labels of its dots.
pub fn text(picture: &Picture) -> String {
    let frame = Frame::of(picture);
    let labels = frame.row_labels();
    let width = labels.iter().map(String::len).max().unwrap_or(0);
    let indent = width + 1;

    let mut lines = vec![picture.title.clone()];
    let upward = &picture.axes[1];
    if !upward.name.is_empty() {
        lines.push(format!("{:indent$}{}", "", upward.name));
    }
    for (label, row) in labels.iter().zip(frame.characters()) {
        let edge = if label.is_empty() { '│' } else { '┤' };
        lines.push(format!("{label:>width$} {edge}{}", String::from_iter(row)));
    }
    lines.extend(frame.bottom_lines(indent));

    let mut named: Vec<&str> = picture.dots.iter().map(|dot| &*dot.label).collect();
    named.retain(|label| !label.is_empty());
    if !named.is_empty() {
        lines.push(format!("{:indent$}● {}", "", named.join(", ")));
    }

    let trimmed: Vec<&str> = lines.iter().map(|line| line.trim_end()).collect();
    trimmed.join("\n")
}
