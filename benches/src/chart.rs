//! Times as dots on a logarithmic axis, one line for each case.

use std::fmt::{self, Write};

use crate::process::Measure;

/// Colours that stay apart for the colour-blind.
const COLOURS: [&str; 6] = ["#0072b2", "#777777", "#d55e00", "#009e73", "#cc79a7", "#e69f00"];
const LEFT: f64 = 220.0;
const PLOT_WIDTH: f64 = 600.0;
const TOP: f64 = 64.0;
const LINE: f64 = 22.0;
/// Our time on one thread would hide our own dot.
const LEFT_OUT: usize = 1;

pub(crate) fn draw(
    solvers: &[String],
    rows: &[(String, Vec<Option<Measure>>)],
) -> Result<String, fmt::Error> {
    let powers = || {
        rows.iter().flat_map(|row| row.1.iter().flatten()).map(|measure| measure.seconds.log10())
    };
    let (least, most) = (powers().fold(0.0, f64::min).floor(), powers().fold(0.0, f64::max).ceil());
    let x = |power: f64| LEFT + PLOT_WIDTH * (power - least) / (most - least).max(1.0);
    let (width, bottom) = (LEFT + PLOT_WIDTH + 30.0, TOP + LINE * rows.len() as f64);
    let escape = |text: &str| text.replace('&', "&amp;").replace('<', "&lt;");

    let mut svg = String::new();
    let size = format!(r#"width="{width}" height="{}""#, bottom + 28.0);
    writeln!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">"#
    )?;
    writeln!(svg, r#"<rect {size} fill="white"/>"#)?;
    writeln!(
        svg,
        r#"<text x="{LEFT}" y="20" font-weight="bold">Time to count all pairs (a ring: stopped unfinished)</text>"#
    )?;
    for power in least as i32..=most as i32 {
        let (x, y) = (x(power.into()), bottom + 18.0);
        writeln!(
            svg,
            r##"<path d="M{x:.0} {TOP}V{bottom}" stroke="#ccc"/><text x="{x:.0}" y="{y}" text-anchor="middle">{} s</text>"##,
            10f64.powi(power)
        )?;
    }
    let y = |row: usize| TOP + LINE * (row as f64 + 0.5);
    for (row, (name, _)) in rows.iter().enumerate() {
        writeln!(svg, r##"<path d="M{LEFT} {}h{PLOT_WIDTH}" stroke="#eee"/>"##, y(row))?;
        writeln!(
            svg,
            r#"<text x="{}" y="{}" text-anchor="end">{}</text>"#,
            LEFT - 10.0,
            y(row) + 4.0,
            escape(name)
        )?;
    }
    let mut legend = LEFT;
    for (solver, colour) in
        (0..solvers.len()).filter(|&solver| solver != LEFT_OUT).zip(COLOURS.iter().cycle())
    {
        writeln!(
            svg,
            r#"<circle cx="{legend}" cy="42" r="5" fill="{colour}"/><text x="{}" y="46">{}</text>"#,
            legend + 10.0,
            escape(&solvers[solver])
        )?;
        legend += 40.0 + 7.0 * solvers[solver].len() as f64;
        for (row, measure) in rows.iter().map(|row| row.1[solver]).enumerate() {
            let Some(measure) = measure else { continue };
            let (x, fill) =
                (x(measure.seconds.log10()), if measure.finished { colour } else { "none" });
            writeln!(
                svg,
                r#"<circle cx="{x:.1}" cy="{}" r="4.5" fill="{fill}" stroke="{colour}" stroke-width="1.5"/>"#,
                y(row)
            )?;
        }
    }
    Ok(svg + "</svg>\n")
}
