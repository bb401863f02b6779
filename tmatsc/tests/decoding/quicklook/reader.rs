//! Reads a quick-look page as an eye would: by its lines and their labels.

use std::collections::BTreeMap;
use std::ops::Range;

#[track_caller]
pub fn between<'t>(text: &'t str, start: &str, end: &str) -> &'t str {
    all_between(text, start, end).next().unwrap_or_else(|| panic!("there is no {start}"))
}

pub fn all_between<'t>(text: &'t str, start: &str, end: &str) -> impl Iterator<Item = &'t str> {
    text.split(start).skip(1).map(move |rest| rest.split(end).next().unwrap())
}

fn attribute(element: &str, name: &str) -> f64 {
    between(element, &format!(" {name}=\""), "\"").trim_end_matches('%').parse().unwrap()
}

/// The place and the text of each label of a class.
fn labels<'t>(text: &'t str, class: &str, place: &str) -> Vec<(f64, &'t str)> {
    let start = format!("<text class=\"{class}");
    let label = |element: &'t str| (attribute(element, place), between(element, ">", "<"));
    all_between(text, &start, "</text>").map(label).collect()
}

/// The straight line through the first and the last point, which the others must lie on.
fn through(points: &[(f64, f64)]) -> impl Fn(f64) -> f64 + use<> {
    let ((x0, y0), (x1, y1)) = (points[0], points[points.len() - 1]);
    let line = move |x| if x0 == x1 { y0 } else { y0 + (x - x0) / (x1 - x0) * (y1 - y0) };
    assert!(points.iter().all(|(x, y)| (line(*x) - y).abs() <= (y1 - y0).abs() / 1000.0));
    line
}

/// Seconds, or those of a time of day.
pub fn seconds(time: &str) -> f64 {
    let time = time.rsplit('T').next().unwrap().trim_end_matches([' ', 's', 'Z']);
    let parts = time.rsplit(':').zip([1.0, 60.0, 3600.0]);
    parts.map(|(part, unit)| part.parse::<f64>().unwrap() * unit).sum()
}

pub struct Chart<'p> {
    page: &'p str,
    pub figure: &'p str,
}

impl<'p> Chart<'p> {
    #[track_caller]
    pub fn of(page: &'p str, name: &str) -> Self {
        let mut figures = all_between(page, "<figure", "</figure>");
        Self { page, figure: figures.find(|it| between(it, "<b>", "</b>") == name).unwrap() }
    }

    /// The column of a time, by the labels of an axis without breaks.
    pub fn column_at(&self) -> impl Fn(f64) -> f64 + use<> {
        let columns = attribute(self.page, "data-columns");
        let ticks = labels(self.page, "time", "x").into_iter();
        through(&ticks.map(|(x, text)| (seconds(text), x / 100.0 * columns)).collect::<Vec<_>>())
    }

    /// The columns and values that each stroke of the pen passes through.
    pub fn strokes(&self, class: &str) -> Vec<Vec<(usize, f64)>> {
        let ticks = labels(self.figure, "value", "y").into_iter();
        let value = through(&ticks.map(|(y, text)| (y, text.parse().unwrap())).collect::<Vec<_>>());
        let plot = between(self.figure, "\n<svg y=\"", "</svg>");
        let top: f64 = plot.split('"').next().unwrap().parse().unwrap();
        let height = attribute(plot, "height");
        let path = between(plot, &format!("class=\"{class}\" d=\""), "\"");
        let (mut strokes, mut column, mut depth) = (Vec::<Vec<_>>::new(), 0, 0);
        let commands = path.matches(char::is_alphabetic);
        for (command, numbers) in commands.zip(path.split(char::is_alphabetic).skip(1)) {
            let numbers: Vec<usize> = numbers.split(' ').map(|it| it.parse().unwrap()).collect();
            match command {
                "H" => column = numbers[0],
                "V" => depth = numbers[0],
                _ => (column, depth) = (numbers[0], numbers[1]),
            }
            strokes.extend((command == "M").then(Vec::new));
            strokes.last_mut().unwrap().push((column, value(top + depth as f64 / 1000.0 * height)));
        }
        strokes
    }

    /// The least and the greatest value that is drawn in each column.
    pub fn extremes(&self, class: &str) -> BTreeMap<usize, (f64, f64)> {
        extremes(self.strokes(class).concat())
    }

    /// Each row's label, and the columns of its bars.
    pub fn rows(&self) -> Vec<(&'p str, Vec<Range<usize>>)> {
        let bar = |bar: &str| {
            let start: usize = bar.split(' ').next().unwrap().parse().unwrap();
            start..start + between(bar, "h", "v").parse::<usize>().unwrap()
        };
        let paths = all_between(self.figure, "<path class=\"bar", "/>");
        let bars = paths.map(|path| all_between(path, "M", "z").map(bar).collect());
        labels(self.figure, "row", "y").into_iter().map(|(_, label)| label).zip(bars).collect()
    }
}

pub fn extremes(values: impl IntoIterator<Item = (usize, f64)>) -> BTreeMap<usize, (f64, f64)> {
    let mut all = BTreeMap::new();
    for (column, value) in values {
        let (low, high) = all.entry(column).or_insert((value, value));
        (*low, *high) = (value.min(*low), value.max(*high));
    }
    all
}
