//! A calibration as a formula and as points. Numbers are text, so that the page shows these digits.

use serde_json::{Value, json};
use tmatsc::layout::{Calibration, Measurement, Written};
use tmatsc::simulate::curve::{Point, curve};

pub fn of(measurement: &Measurement) -> Value {
    let Measurement { calibration, encoding, weights, written, warning, alert, .. } = measurement;
    let states = match calibration {
        Calibration::States(states) => &states[..],
        _ => &[],
    };
    let has_points = match calibration {
        Calibration::States(_) => false,
        Calibration::None => weights.is_some() || encoding.is_plain() && *written == Written::No,
        _ => *written != Written::Characters,
    };
    let digits = measurement.bits().div_ceil(4) as usize;
    let point = |Point { raw, count, value }| {
        let raw = if *written == Written::No { format!("{raw:0digits$X}") } else { String::new() };
        json!([raw, count.to_string(), value.value.to_string(), value.flags.to_string()])
    };
    let points = if has_points { curve(measurement) } else { Vec::new() };
    let limits = [("warning", warning), ("alert", alert)].into_iter().flat_map(|(kind, limits)| {
        [limits.low, limits.high].into_iter().flatten().map(move |at| json!([kind, at.to_string()]))
    });
    json!({
        "formula": formula(calibration),
        "points": Value::from_iter(points.into_iter().map(point)),
        "states": Value::from_iter(states.iter().map(|(count, name)| json!([count.to_string(), name]))),
        "limits": Value::from_iter(limits),
    })
}

fn formula(calibration: &Calibration) -> String {
    match calibration {
        Calibration::None => "Not converted".to_owned(),
        Calibration::Polynomial(terms) => series(terms, "·", "count"),
        Calibration::NegativePowers(terms) => series(terms, "/", "count"),
        Calibration::Fit { center, coefficients, pairs } => {
            let variable = format!("(count {})", signed(-center));
            format!("{}, fitted to {} pairs", series(coefficients, "·", &variable), pairs.len())
        }
        Calibration::Table(pairs) => format!("Interpolated between {} pairs", pairs.len()),
        Calibration::States(_) => "Named states".to_owned(),
    }
}

fn series(terms: &[f64], operator: &str, variable: &str) -> String {
    let term = |(power, term): (usize, &f64)| match power {
        0 => format!("{term:?}"),
        1 => format!("{} {operator} {variable}", signed(*term)),
        _ => format!("{} {operator} {variable}^{power}", signed(*term)),
    };
    Vec::from_iter(terms.iter().enumerate().map(term)).join(" ")
}

fn signed(term: f64) -> String {
    format!("{} {:?}", if term < 0.0 { '-' } else { '+' }, term.abs())
}
