//! The facts of measurements and derived parameters.

use super::item::{Item, Kind};
use super::link::{LINK, NAME};
use super::location::{LOCATION, Places};
use super::prose::{joined, keyword, number};
use crate::layout::{
    self, Calibration, Derivation, Expr, Limits, Link, Measurement, Parameter, SamplePoints,
    Weights, Written,
};
use crate::spelling::fold;

/// `pair` is the number that both revisions give its link.
pub fn item(measurement: &Measurement, link: &Link, pair: usize, places: &Places<'_>) -> Item {
    let mut item =
        Item::new(Kind::Measurement, &measurement.name, Some(&link.path), measurement.origin);
    item.fact(LINK, pair, [link.path.clone()]);
    places.add_fact(&measurement.slots, &mut item);
    let rate = measurement.rate(&link.frame).map(|rate| format!("{} a second", number(rate)));
    match measurement.stated_rate {
        Some(stated) => item.fact("rate", stated, rate),
        // A new bit rate is said once, of the link.
        None => item.consequence("rate", LOCATION, rate),
    }
    add_facts(measurement, &mut item);
    item
}

pub fn parameters(derived: &Derivation) -> Vec<Item> {
    // Sources are measurements, and are compared as such.
    let Derivation { parameters, sources: _ } = derived;
    let item = |parameter: &Parameter| {
        // Inputs are found by name, and their own changes are reported.
        let Parameter {
            measurement,
            link,
            formula,
            text,
            trigger,
            every,
            inputs: _,
            needs_algorithm: _,
        } = parameter;
        let mut item = Item::new(Kind::Derived, &measurement.name, None, measurement.origin);
        item.text(LINK, link);
        // In function style the text is only the function's name, and every span is that of it.
        let is_whole = formula.kind.operands().iter().all(|operand| operand.span != formula.span);
        let exact = canonical(formula);
        item.fact(
            "formula",
            format_args!("{exact}"),
            [if is_whole { text } else { &exact }.clone()],
        );
        let name = derived.name(*trigger);
        let shown = if *every == 1 { name.to_owned() } else { format!("every {every} of {name}") };
        item.fact("trigger", (fold(name), every), [shown]);
        add_facts(measurement, &mut item);
        item
    };
    parameters.iter().map(item).collect()
}

fn canonical(formula: &Expr) -> String {
    let operation = match &formula.kind {
        layout::Kind::Integer(number) => return number.to_string(),
        layout::Kind::Real(number) => return format!("{number:?}"),
        layout::Kind::Measurement(name) => return format!("{:?}", fold(name)),
        layout::Kind::Unary(operator, _) => keyword(operator),
        layout::Kind::Binary(operator, _) => keyword(operator),
        layout::Kind::Conditional(_) => "choose".to_owned(),
        layout::Kind::Call(function, _) => keyword(function),
        layout::Kind::Custom(name, _) => format!("{name:?}"),
    };
    format!("{operation}({})", joined(formula.kind.operands().iter().map(canonical), ", "))
}

fn add_facts(measurement: &Measurement, item: &mut Item) {
    let Measurement {
        name,
        conversion_origin,
        sampled_at,
        encoding,
        weights,
        calibration,
        units,
        description,
        range,
        warning,
        alert,
        filter_delay,
        note,
        time_word,
        written,
        // The caller has dealt with these.
        origin: _,
        slots: _,
        stated_rate: _,
    } = measurement;
    item.text(NAME, name);
    let points = |SamplePoints { period, bits }: &SamplePoints| {
        Vec::from_iter(bits.iter().map(|bit| format!("bit {bit} of every {period}")))
    };
    item.fact("sampled_at", sampled_at, sampled_at.iter().flat_map(points));

    conversion_origin.iter().for_each(|place| item.go_on_at(*place));
    let shown = match (weights, written) {
        (Some(Weights { each, sign }), _) => {
            let weight = |(weight, bit): (&f64, usize)| match sign >> (each.len() - bit) & 1 {
                1 => format!("bit {bit} is the sign"),
                _ => format!("bit {bit} weighs {}", number(*weight)),
            };
            each.iter().zip(1..).map(weight).collect()
        }
        (_, Written::No) => vec![keyword(encoding)],
        (_, Written::Characters) => vec!["characters".to_owned()],
        _ => vec![keyword(encoding) + " in text"],
    };
    item.fact("encoding", (encoding, weights, written), shown);
    add_calibration(calibration, encoding.is_plain(), item);
    item.text("units", units);
    for (aspect, Limits { low, high }) in [("range", range), ("warning", warning), ("alert", alert)]
    {
        let shown = match [low, high].map(|limit| limit.map(number)) {
            [Some(low), Some(high)] => Some(format!("{low} to {high}")),
            [low, high] => {
                low.map(|low| format!("from {low}")).or(high.map(|high| format!("up to {high}")))
            }
        };
        item.fact(aspect, [low, high], shown);
    }
    let shown = filter_delay.map(|seconds| format!("{} s", number(seconds)));
    item.fact("filter_delay", filter_delay, shown);
    item.fact("time_word", time_word, time_word.map(keyword));
    item.text("note", note);
    item.text("description", description);
}

fn add_calibration(calibration: &Calibration, is_integer: bool, item: &mut Item) {
    let (mut calibration, mut states) = (calibration.clone(), Vec::new());
    let shown = match &mut calibration {
        Calibration::None => Vec::new(),
        Calibration::Polynomial(coefficients) => {
            // Zero times a count is zero, but not zero times an infinite float.
            while is_integer && coefficients.len() > 2 && coefficients.last() == Some(&0.0) {
                coefficients.pop();
            }
            polynomial(coefficients, " x")
        }
        Calibration::NegativePowers(coefficients) => polynomial(coefficients, " / x"),
        Calibration::Fit { center, coefficients, pairs } => {
            // Decoding uses only what was fitted to them.
            pairs.clear();
            polynomial(coefficients, &format!(" (x - {})", number(*center)))
        }
        Calibration::Table(pairs) => pairs
            .iter()
            .map(|(count, value)| format!("{} = {}", number(*count), number(*value)))
            .collect(),
        Calibration::States(own) => {
            states = std::mem::take(own);
            vec!["states".to_owned()]
        }
    };
    item.fact("calibration", calibration, shown);
    item.fact("states", &states, states.iter().map(|(count, label)| format!("{count} = {label}")));
}

fn polynomial(coefficients: &[f64], variable: &str) -> Vec<String> {
    let term = |(power, coefficient): (usize, &f64)| match power {
        0 => number(*coefficient),
        1 => number(*coefficient) + variable,
        _ => format!("{}{variable}^{power}", number(*coefficient)),
    };
    vec![joined(coefficients.iter().enumerate().map(term), " + ").replace("+ -", "- ")]
}
