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
    format!(
        "<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\"{style}>{}</text>\n",
        escape(content)
    )
}

/// A whole document.
pub fn svg(picture: &Picture) -> String {
    let ([across, upward], [left, top, right, bottom]) = (&picture.axes, MARGINS);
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
    let (whole_width, whole_height) = ((left + width + right).max(560.0), top + height + bottom);
    let left = left + (whole_width - left - width - right) / 2.0;
    let place = |[x, y]: Spot| {
        [
            left + width * across.fraction(x),
            top + height * (1.0 - upward.fraction(y)),
        ]
    };
    let chain = |spots: &Vec<Spot>| {
        let pairs: Vec<String> = spots
            .iter()
            .map(|&spot| place(spot))
            .map(|[x, y]| format!("{x:.2} {y:.2}"))
            .collect();
        format!("M{}", pairs.join(" "))
    };
    let frame = format!("x=\"{left:.1}\" y=\"{top}\" width=\"{width:.1}\" height=\"{height:.1}\"");
    let mut out = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{whole_width:.0}\" height=\"{whole_height:.0}\" \
         viewBox=\"0 0 {whole_width:.0} {whole_height:.0}\" font-family=\"sans-serif\" font-size=\"12\" fill=\"#222\">\n\
         <title>{}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n",
        escape(&picture.title)
    );
    let title_size = (1.7 * whole_width / picture.title.chars().count().max(1) as f64).min(15.0);
    out += &text(
        [whole_width / 2.0, 26.0],
        "middle",
        &format!(" font-size=\"{title_size:.1}\""),
        &picture.title,
    );
    let rule = |number: f64, path: String| {
        format!(
            "<path d=\"{path}\" stroke=\"{}\"/>\n",
            if number == 0.0 { "#999" } else { "#e6e6e6" }
        )
    };
    for (number, label) in across.ticks((width / 56.0) as usize) {
        let x = place([number, 0.0])[0];
        out += &(rule(number, format!("M{x:.1} {top}v{height:.1}"))
            + &text([x, top + height + 17.0], "middle", "", &label));
    }
    for (number, label) in upward.ticks((height / 40.0) as usize) {
        let y = place([0.0, number])[1];
        out += &(rule(number, format!("M{left:.1} {y:.1}h{width:.1}"))
            + &text([left - 7.0, y + 4.0], "end", "", &label));
    }
    let italic = " font-style=\"italic\" font-size=\"13\"";
    out += &text(
        [left + width / 2.0, whole_height - 14.0],
        "middle",
        italic,
        &across.name,
    );
    let [x, y] = [left - 56.0, top + height / 2.0];
    let turn = if upward.name.chars().count() > 3 {
        format!(" transform=\"rotate(-90 {x:.1} {y:.1})\"")
    } else {
        String::new()
    };
    out += &text([x, y], "middle", &format!("{italic}{turn}"), &upward.name);

    // An inner viewport clips, and needs no name that two pictures on one page would share.
    out += &format!("<svg {frame} viewBox=\"{left:.1} {top} {width:.1} {height:.1}\">\n");
    if !picture.areas.is_empty() {
        let path: String = picture.areas.iter().map(|area| chain(area) + "Z").collect();
        out += &format!("<path d=\"{path}\" fill=\"{INK}\" fill-opacity=\"0.4\"/>\n");
    }
    for curve in picture.curves.iter().map(chain) {
        out += &format!(
            "<path d=\"{curve}\" fill=\"none\" stroke=\"{INK}\" stroke-width=\"2\" stroke-linejoin=\"round\"/>\n"
        );
    }
    out += &format!("</svg>\n<rect {frame} fill=\"none\" stroke=\"#555\"/>\n");
    let mut taken: Vec<(Spot, f64)> = Vec::new();
    for dot in &picture.dots {
        let ([x, y], fill) = (place(dot.spot), if dot.is_filled { INK } else { "white" });
        out += &format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"4\" fill=\"{fill}\" stroke=\"{INK}\" stroke-width=\"1.5\"/>\n"
        );
        // A label takes the nearest row above or below its dot in which it touches no other.
        let half = 3.6 * dot.label.chars().count() as f64;
        // In a staircase, an edge rises from each corner.
        let x = if picture.curves.is_empty() {
            x
        } else {
            x + half + 4.0
        };
        let is_free = |row: &f64| {
            taken
                .iter()
                .all(|([a, b], other)| (a - x).abs() > half + other || (b - row).abs() > 12.0)
        };
        let rows = [-10.0, 19.0, -24.0, 33.0, -38.0, 47.0].map(|offset| y + offset);
        if let Some(row) = rows
            .into_iter()
            .find(is_free)
            .filter(|_| !dot.label.is_empty())
        {
            out += &text([x, row], "middle", " font-size=\"11\"", &dot.label);
            taken.push(([x, row], half));
        }
    }
    out + "</svg>\n"
}
