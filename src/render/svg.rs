//! Pictures as SVG.

use crate::value::{Picture, Spot};

const INK: &str = "#1f5fa8";
/// Left, top, right and bottom.
const MARGINS: [f64; 4] = [76.0, 44.0, 28.0, 54.0];

fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

fn text([x, y]: Spot, anchor: &str, style: &str, content: &str) -> String {
    let content = escape(content);
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\"{style}>{content}</text>\n")
}

/// A whole document.
pub fn svg(picture: &Picture) -> String {
    let page = Page::of(picture);
    let parts = [
        page.head(),
        page.grid(),
        page.axis_names(),
        page.shapes(),
        page.dots(),
    ];
    parts.concat() + "</svg>\n"
}

/// A picture, and where its frame lies in the document.
struct Page<'a> {
    picture: &'a Picture,
    left: f64,
    top: f64,
    width: f64,
    height: f64,
    whole_width: f64,
    whole_height: f64,
}

impl Page<'_> {
    fn of(picture: &Picture) -> Page<'_> {
        let [across, upward] = &picture.axes;
        let shape = if picture.is_isometric {
            (upward.length() / across.length()).clamp(0.2, 5.0)
        } else {
            0.62
        };
        let (width, height) = if shape > 0.8 {
            (448.0 / shape, 448.0)
        } else {
            (560.0, 560.0 * shape)
        };

        // The title needs room above a narrow picture.
        let [left, top, right, bottom] = MARGINS;
        let whole_width = (left + width + right).max(560.0);
        Page {
            picture,
            left: left + (whole_width - left - width - right) / 2.0,
            top,
            width,
            height,
            whole_width,
            whole_height: top + height + bottom,
        }
    }

    fn place(&self, [x, y]: Spot) -> Spot {
        let [across, upward] = &self.picture.axes;
        [
            self.left + self.width * across.fraction(x),
            self.top + self.height * (1.0 - upward.fraction(y)),
        ]
    }

    /// The path through these spots.
    fn chain(&self, spots: &[Spot]) -> String {
        let places = spots.iter().map(|&spot| self.place(spot));
        let pairs: Vec<String> = places.map(|[x, y]| format!("{x:.2} {y:.2}")).collect();
        format!("M{}", pairs.join(" "))
    }

    /// The opening tag, the background and the title.
    fn head(&self) -> String {
        let (width, height) = (self.whole_width, self.whole_height);
        let title = &self.picture.title;
        let opening = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
             viewBox=\"0 0 {width:.0} {height:.0}\" \
             font-family=\"sans-serif\" font-size=\"12\" fill=\"#222\">\n\
             <title>{}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n",
            escape(title)
        );

        let size = (1.7 * width / title.chars().count().max(1) as f64).min(15.0);
        let style = format!(" font-size=\"{size:.1}\"");
        opening + &text([width / 2.0, 26.0], "middle", &style, title)
    }

    /// A rule and a number for each tick.
    fn grid(&self) -> String {
        let [across, upward] = &self.picture.axes;
        let [left, top, width, height] = self.frame();
        let rule = |number: f64, path: String| {
            let color = if number == 0.0 { "#999" } else { "#e6e6e6" };
            format!("<path d=\"{path}\" stroke=\"{color}\"/>\n")
        };

        let mut out = String::new();
        for (number, label) in across.ticks((width / 56.0) as usize) {
            let [x, _] = self.place([number, 0.0]);
            out += &rule(number, format!("M{x:.1} {top}v{height:.1}"));
            out += &text([x, top + height + 17.0], "middle", "", &label);
        }
        for (number, label) in upward.ticks((height / 40.0) as usize) {
            let [_, y] = self.place([0.0, number]);
            out += &rule(number, format!("M{left:.1} {y:.1}h{width:.1}"));
            out += &text([left - 7.0, y + 4.0], "end", "", &label);
        }
        out
    }

    fn frame(&self) -> [f64; 4] {
        [self.left, self.top, self.width, self.height]
    }

    fn axis_names(&self) -> String {
        let [across, upward] = &self.picture.axes;
        let mut style = " font-style=\"italic\" font-size=\"13\"".to_owned();
        let below = [self.left + self.width / 2.0, self.whole_height - 14.0];
        let first = text(below, "middle", &style, &across.name);

        let [x, y] = [self.left - 56.0, self.top + self.height / 2.0];
        if upward.name.chars().count() > 3 {
            style += &format!(" transform=\"rotate(-90 {x:.1} {y:.1})\"");
        }
        first + &text([x, y], "middle", &style, &upward.name)
    }

    /// The areas and the curves, and the frame around them.
    fn shapes(&self) -> String {
        let Picture { areas, curves, .. } = self.picture;
        let [left, top, width, height] = self.frame();
        let frame =
            format!("x=\"{left:.1}\" y=\"{top}\" width=\"{width:.1}\" height=\"{height:.1}\"");

        // An inner viewport clips, and needs no name that two pictures on one page would share.
        let mut out = format!("<svg {frame} viewBox=\"{left:.1} {top} {width:.1} {height:.1}\">\n");
        if !areas.is_empty() {
            let path: String = areas.iter().map(|area| self.chain(area) + "Z").collect();
            out += &format!("<path d=\"{path}\" fill=\"{INK}\" fill-opacity=\"0.4\"/>\n");
        }
        for curve in curves {
            let path = self.chain(curve);
            out += &format!(
                "<path d=\"{path}\" fill=\"none\" stroke=\"{INK}\" stroke-width=\"2\" \
                 stroke-linejoin=\"round\"/>\n"
            );
        }
        out + &format!("</svg>\n<rect {frame} fill=\"none\" stroke=\"#555\"/>\n")
    }

    fn dots(&self) -> String {
        let mut out = String::new();
        // The middle of each label so far, and half its width.
        let mut taken: Vec<(Spot, f64)> = Vec::new();
        for dot in &self.picture.dots {
            let [mut x, y] = self.place(dot.spot);
            let fill = if dot.is_filled { INK } else { "white" };
            out += &format!(
                "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"4\" fill=\"{fill}\" stroke=\"{INK}\" \
                 stroke-width=\"1.5\"/>\n"
            );
            if dot.label.is_empty() {
                continue;
            }

            // In a staircase, an edge rises from each corner.
            let half = 3.6 * dot.label.chars().count() as f64;
            if !self.picture.curves.is_empty() {
                x = x + half + 4.0;
            }

            // A label takes the nearest row above or below its dot in which it touches no other.
            let is_free = |row: &f64| {
                let mut others = taken.iter();
                others.all(|([a, b], other)| (a - x).abs() > half + other || (b - row).abs() > 12.0)
            };
            let rows = [-10.0, 19.0, -24.0, 33.0, -38.0, 47.0].map(|offset| y + offset);
            if let Some(row) = rows.into_iter().find(is_free) {
                out += &text([x, row], "middle", " font-size=\"11\"", &dot.label);
                taken.push(([x, row], half));
            }
        }
        out
    }
}
