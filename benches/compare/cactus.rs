//! A cactus plot: how many contracts each tool decides within a given time for each.

use crate::summary::{Row, decided_seconds};

const WIDTH: f64 = 720.0;
const HEIGHT: f64 = 400.0;
const LEFT: f64 = 76.0;
const RIGHT: f64 = WIDTH - 24.0;
const TOP: f64 = 44.0;
const BOTTOM: f64 = HEIGHT - 52.0;
const LEAST_SECONDS: f64 = 0.001;
/// Told apart with any colour vision.
const COLOURS: [&str; 2] = ["#0072b2", "#d55e00"];

pub fn plot(tools: &[&str], rows: &[Row], most_seconds: f64) -> String {
    let x = |count: usize| LEFT + (RIGHT - LEFT) * count as f64 / rows.len() as f64;
    let height = |seconds: f64| (seconds.clamp(LEAST_SECONDS, most_seconds) / LEAST_SECONDS).ln();
    let y = |seconds: f64| BOTTOM - (BOTTOM - TOP) * height(seconds) / height(most_seconds);

    let mut shapes = vec![r#"<rect width="100%" height="100%" fill="white"/>"#.to_owned()];
    let decades = (0..).map(|power| LEAST_SECONDS * 10f64.powi(power));
    for seconds in decades.take_while(|&seconds| seconds <= most_seconds) {
        let name = match seconds < 1.0 {
            true => format!("{:.0} ms", seconds * 1e3),
            false => format!("{seconds:.0} s"),
        };
        shapes.push(line(&[(LEFT, y(seconds)), (RIGHT, y(seconds))], "#ddd", 1));
        shapes.push(label(LEFT - 8.0, y(seconds) + 4.0, "end", &name));
    }
    let steps = (0..).flat_map(|power| [1, 2, 5].map(|digit| digit * 10usize.pow(power)));
    let step = steps.into_iter().find(|step| rows.len() / step <= 10);
    for count in (0..=rows.len()).step_by(step.unwrap_or(1)) {
        shapes.push(line(
            &[(x(count), BOTTOM), (x(count), BOTTOM + 5.0)],
            "#666",
            1,
        ));
        shapes.push(label(x(count), BOTTOM + 20.0, "middle", &count.to_string()));
    }
    shapes.push(line(
        &[(LEFT, TOP), (LEFT, BOTTOM), (RIGHT, BOTTOM)],
        "#666",
        1,
    ));
    let title = format!("Contracts decided, of {}", rows.len());
    shapes.push(label((LEFT + RIGHT) / 2.0, HEIGHT - 10.0, "middle", &title));
    shapes.push(label(LEFT, TOP - 16.0, "middle", "Time for each"));

    for (tool, (name, colour)) in tools.iter().zip(COLOURS).enumerate() {
        let seconds = decided_seconds(rows, tool);
        let counted = seconds.iter().zip(1..);
        let points: Vec<_> = counted.map(|(&time, count)| (x(count), y(time))).collect();
        shapes.push(line(&points, colour, 2));
        let (left, level) = (LEFT + 130.0 + 220.0 * tool as f64, TOP - 20.0);
        shapes.push(line(&[(left, level), (left + 24.0, level)], colour, 2));
        let legend = format!("{name}: {} decided", seconds.len());
        shapes.push(label(left + 32.0, level + 4.0, "start", &legend));
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{HEIGHT}\" \
         viewBox=\"0 0 {WIDTH} {HEIGHT}\" font-family=\"sans-serif\" font-size=\"13\">\n{}\n</svg>\n",
        shapes.join("\n")
    )
}

fn line(points: &[(f64, f64)], colour: &str, width: u8) -> String {
    let points: Vec<String> = (points.iter().map(|(x, y)| format!("{x:.1},{y:.1}"))).collect();
    let points = points.join(" ");
    format!(r#"<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="{width}"/>"#)
}

fn label(x: f64, y: f64, anchor: &str, text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;");
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{text}</text>"#)
}
