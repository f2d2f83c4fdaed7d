//! Speed against error as an SVG: one panel for colour and one for alpha.

use std::fmt::{Result, Write};

use crate::error::Errors;
use crate::sections::encode::Score;

const WIDTH: f64 = 900.0;
const PANEL: f64 = 330.0;
const LEFT: f64 = 60.0;
const RIGHT: f64 = WIDTH - 24.0;
const OURS: &str = "#d9480f";
const PEERS: &str = "#3b5b7c";
/// A little over the mean width of a letter in common sans-serif fonts at 13 px.
const LETTER: f64 = 7.0;

pub fn draw(scores: &[Score], subtitle: &str) -> std::result::Result<String, std::fmt::Error> {
    // Weighting by alpha gives up colour error on purpose, so it has no place on these axes.
    let scores: Vec<_> = scores.iter().filter(|score| !score.name.contains("weighted")).collect();
    let height = 2.0 * PANEL + 190.0;
    let place = scores.iter().find(|score| on_gpu(score)).and_then(|s| s.name.split_once(", "));
    let legend = place.map_or_else(String::new, |(_, gpu)| format!(" Hollow points: on a {gpu}."));
    let mut svg = String::new();
    writeln!(
        svg,
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}" height="{height}" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="#495057">
<rect width="100%" height="100%" rx="8" fill="#fff"/>
<text x="{LEFT}" y="32" font-size="19" font-weight="bold" fill="#212529">DXT5: speed against error. Up and right is better.</text>
<text x="{LEFT}" y="53">{}{legend}</text>"##,
        subtitle.replace('&', "&amp;").replace('<', "&lt;")
    )?;
    panel(&mut svg, &scores, 88.0, "Colour PSNR, dB", |errors| errors.color(3))?;
    panel(&mut svg, &scores, 142.0 + PANEL, "Alpha PSNR, dB", Errors::alpha)?;
    let (x, y) = ((LEFT + RIGHT) / 2.0, height - 10.0);
    let axis = "Megapixels a second, log scale";
    writeln!(svg, r#"<text x="{x}" y="{y}" text-anchor="middle">{axis}</text>"#)?;
    Ok(svg + "</svg>\n")
}

fn panel(
    svg: &mut String,
    scores: &[&Score],
    top: f64,
    title: &str,
    psnr: fn(&Errors) -> f64,
) -> Result {
    let bottom = top + PANEL;
    writeln!(svg, r#"<text x="{LEFT}" y="{}" font-weight="bold">{title}</text>"#, top - 8.0)?;
    // Opaque images leave no alpha error to draw.
    let scores: Vec<_> = scores.iter().filter(|score| psnr(&score.errors).is_finite()).collect();
    if scores.is_empty() {
        return writeln!(svg, r#"<text x="{LEFT}" y="{}">No error</text>"#, top + 20.0);
    }
    let (slow, fast) = range(scores.iter().map(|score| score.speed.log10()), 0.25);
    let (low, high) = range(scores.iter().map(|score| psnr(&score.errors)), 0.55);
    let x_of = |log: f64| (LEFT + (RIGHT - LEFT) * (log - slow) / (fast - slow)).round();
    let y_of = |db: f64| (bottom - PANEL * (db - low) / (high - low)).round();

    writeln!(svg, r##"<path d="M{LEFT} {top}H{RIGHT}V{bottom}H{LEFT}z" fill="#f6f8fa"/>"##)?;
    for power in slow.ceil() as i32..=fast.floor() as i32 {
        let (x, y, speed) = (x_of(power.into()), bottom + 17.0, 10_f64.powi(power));
        writeln!(svg, r##"<path d="M{x} {top}V{bottom}" stroke="#dee2e6"/>"##)?;
        writeln!(svg, r#"<text x="{x}" y="{y}" text-anchor="middle">{speed}</text>"#)?;
    }
    for db in (low.ceil() as i32..=high.floor() as i32).step_by((high - low) as usize / 12 + 1) {
        let (x, y) = (LEFT - 8.0, y_of(db.into()));
        writeln!(svg, r##"<path d="M{LEFT} {y}H{RIGHT}" stroke="#dee2e6"/>"##)?;
        writeln!(svg, r#"<text x="{x}" y="{y}" dy="4" text-anchor="end">{db}</text>"#)?;
    }

    let at = |score: &Score| [x_of(score.speed.log10()), y_of(psnr(&score.errors))];
    let is_ours = |score: &Score| score.name.starts_with("dxtc");
    let line = scores.iter().filter(|score| is_ours(score) && !on_gpu(score));
    let line: Vec<_> = line.map(|score| at(score)).collect();
    let points = line.iter().map(|[x, y]| format!("{x},{y}")).collect::<Vec<_>>().join(" ");
    writeln!(svg, r#"<polyline points="{points}" fill="none" stroke="{OURS}" stroke-width="2"/>"#)?;

    // Labels keep off the points and the line.
    let frame = Area { left: LEFT, top, right: RIGHT, bottom };
    let mut taken: Vec<_> =
        scores.iter().map(|score| Area::around(at(score), 12.0, 12.0)).collect();
    for ends in line.windows(2) {
        let along = |t: f64| [0, 1].map(|axis| ends[0][axis] + t * (ends[1][axis] - ends[0][axis]));
        taken.extend((0..40).map(|n| Area::around(along(f64::from(n) / 40.0), 6.0, 4.0)));
    }
    for score in scores {
        let [x, y] = at(score);
        let color = if is_ours(score) { OURS } else { PEERS };
        let fill = if on_gpu(score) { "#fff" } else { color };
        writeln!(
            svg,
            r#"<circle cx="{x}" cy="{y}" r="4.5" fill="{fill}" stroke="{color}" stroke-width="1.5"/>"#
        )?;
        // The GPU writes the same bytes, so its point is level with the one that has the label.
        if is_ours(score) && on_gpu(score) {
            continue;
        }
        let name = score.name.split(',').next().unwrap_or_default();
        let [text_x, text_y] = place([x, y], LETTER * name.len() as f64, &frame, &mut taken);
        if (text_y - y).abs() > 20.0 {
            let down = (text_y - y).signum();
            let (start, end) = (y + 5.0 * down, text_y - 8.0 * down);
            writeln!(svg, r#"<path d="M{x} {start}V{end}" stroke="{color}" stroke-width=".6"/>"#)?;
        }
        let weight = if is_ours(score) { "bold" } else { "normal" };
        writeln!(
            svg,
            r#"<text x="{text_x}" y="{text_y}" dy="4" text-anchor="middle" fill="{color}" font-weight="{weight}">{name}</text>"#
        )?;
    }
    Ok(())
}

/// The gpu section ends its names in ", GPU" or ", software GPU".
fn on_gpu(score: &Score) -> bool {
    score.name.ends_with("GPU")
}

fn range(values: impl Iterator<Item = f64>, margin: f64) -> (f64, f64) {
    values.fold((f64::MAX, f64::MIN), |(low, high), v| (low.min(v - margin), high.max(v + margin)))
}

struct Area {
    left: f64,
    top: f64,
    right: f64,
    bottom: f64,
}

impl Area {
    fn around([x, y]: [f64; 2], width: f64, height: f64) -> Self {
        let (dx, dy) = (width / 2.0, height / 2.0);
        Self { left: x - dx, top: y - dy, right: x + dx, bottom: y + dy }
    }

    fn overlap(&self, other: &Self) -> f64 {
        let across = self.right.min(other.right) - self.left.max(other.left);
        let down = self.bottom.min(other.bottom) - self.top.max(other.top);
        across.max(0.0) * down.max(0.0)
    }
}

/// The centre for a point's label: the nearest place that is in the frame and covers least.
fn place([x, y]: [f64; 2], width: f64, frame: &Area, taken: &mut Vec<Area>) -> [f64; 2] {
    let (beside, shifted) = (width / 2.0 + 10.0, width / 2.0 - 8.0);
    let mut offsets = vec![[0.0, -15.0], [0.0, 16.0], [beside, 0.0], [-beside, 0.0]];
    for dy in [-15.0, 16.0, -32.0, 33.0, -49.0, 50.0] {
        offsets.extend([[0.0, dy], [shifted, dy], [-shifted, dy]]);
    }
    let area = |centre| Area::around(centre, width, 16.0);
    let cost = |centre: &[f64; 2]| {
        let label = area(*centre);
        let covered: f64 = taken.iter().map(|other| label.overlap(other)).sum();
        (covered + 16.0 * width - label.overlap(frame)) as u32
    };
    let centre = offsets.iter().map(|[dx, dy]| [x + dx, y + dy]).min_by_key(cost).unwrap_or([x, y]);
    taken.push(area(centre));
    centre
}
