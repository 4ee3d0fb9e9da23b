use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::font::text_width;
use super::picture::{Align, Picture, Shape, Text};
use super::*;

fn pages() -> [Page; 3] {
    [None, Some("column"), Some("60mm")].map(|width| Page {
        width: width.map(|width| width.parse().unwrap()),
        ..Page::default()
    })
}

fn curve(points: &[Point]) -> Mark {
    Mark::Curve(points.iter().map(|&(x, y)| [x, y].map(exact)).collect())
}

fn panel(spacing: &Spacing, layers: Vec<Layer>) -> Panel {
    let [x, y] = ["x", "y"].map(|label| Axis::new(label, spacing.clone()));
    Panel::new(x, y, layers)
}

/// Left, top, right and bottom of its capitals.
fn bounds(text: &Text) -> [f64; 4] {
    let ((x, y), width) = (text.start(), text_width(&text.text, text.size));
    match text.align {
        Align::Upright => [x - 0.73 * text.size, y - width, x, y],
        _ => [x, y - 0.73 * text.size, x + width, y],
    }
}

#[track_caller]
fn assert_legible(picture: &Picture) {
    let texts = Vec::from_iter(picture.texts());
    for (number, text) in texts.iter().enumerate() {
        let [left, top, right, bottom] = bounds(text);
        let is_inside = left.min(top) >= 0.0 && right <= picture.size.0 && bottom <= picture.size.1;
        assert!(is_inside, "{:?} is cut off", text.text);
        assert!(text.size * picture.width_pt / picture.size.0 >= 7.0);
        for other in &texts[..number] {
            let edges = bounds(other);
            let is_apart =
                right < edges[0] || bottom < edges[1] || left > edges[2] || top > edges[3];
            assert!(is_apart, "{:?} covers {:?}", text.text, other.text);
        }
    }
}

#[test]
fn awkward_data_still_gives_a_picture_and_labels_stay_text() {
    let awkward = [
        vec![],
        vec![(0.0, 0.0)],
        vec![(f64::NAN, 1.0), (f64::INFINITY, -1.0)],
        vec![(1e-300, 1e300), (1e300, 1e-300)],
        vec![(1e17, 5.0), (1e17 + 16.0, 5.0)],
    ];
    for (points, page) in awkward.iter().zip(pages().into_iter().cycle()) {
        let panels = [Spacing::Linear, Spacing::Log]
            .map(|spacing| panel(&spacing, vec![curve(points).with(BLUE, "<b>&lt;]]>\u{1}")]));
        let picture = Figure::new("t", "", panels.into()).picture(page);
        let svg = picture.svg().unwrap();
        let document = roxmltree::Document::parse(&svg).unwrap();
        let mut texts = document.descendants().filter_map(|node| node.text());
        assert!(texts.any(|text| text.trim() == "<b>&lt;]]>"));
        assert!(picture.png().unwrap().starts_with(b"\x89PNG"));
        assert!(picture.pdf().unwrap().starts_with(b"%PDF"));
    }
}

#[test]
fn at_any_width_text_is_whole_apart_and_seven_points_or_more() {
    let long = "Mean time from joining until first receiving, of those that came to receive (s)";
    let names = [
        "a/path/without/spaces/that/goes/on/for/longer/than/a/column/is/wide.csv",
        long,
    ];
    let layers = || {
        let layer = |(number, name): (usize, &&str)| {
            curve(&[(0.001, 0.0), (250_000.0, 1.0)]).with(Style::nth(number), *name)
        };
        names.iter().enumerate().map(layer).collect()
    };
    let named = Axis::new("", Spacing::Names(names.map(String::from).into()));
    let panels = vec![
        Panel::new(Axis::new(long, Spacing::Log), named, layers()).titled(long),
        Panel::new(
            Axis::new(long, Spacing::Linear),
            Axis::new(long, Spacing::Linear),
            layers(),
        ),
    ];
    let figure = Figure::new(long, long.repeat(3), panels);
    for page in pages() {
        let picture = figure.picture(page);
        assert_legible(&picture);
        let letters = String::from_iter(picture.texts().map(|text| text.text.replace(' ', "")));
        assert_eq!(letters.matches(names[0]).count(), 2);
        assert_eq!(letters.matches(&long.replace(' ', "")).count(), 10);
    }
}

#[test]
fn a_note_is_nearest_to_its_own_point_or_tied_to_it() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut placed = 0;
    let mut tied = 0;
    for page in pages().into_iter().cycle().take(30) {
        // Crowded towards the origin, as the settings on a Pareto front are.
        let mut coordinate = || random.random::<f64>().powi(2);
        let points = Vec::from_iter((0..10).map(|_| (coordinate(), coordinate())));
        let notes = points
            .iter()
            .zip(0..)
            .map(|(&at, n)| (at, format!("note {n}")));
        let layers = vec![
            Mark::Dots(points.clone(), 3.0).with(BLUE, ""),
            Mark::Notes(notes.collect()).with(INK, ""),
        ];
        let picture = Figure::new("", "", vec![panel(&Spacing::Linear, layers)]).picture(page);
        assert_legible(&picture);

        let mut dots = Vec::new();
        let mut lines = Vec::new();
        for shape in &picture.shapes {
            match shape {
                Shape::Fill { colour: WHITE, .. } | Shape::Text(_) => {}
                Shape::Fill { path, .. } => dots.push(path.points()[0]),
                Shape::Stroke { path, .. } => lines.push([0, 1].map(|end| path.points()[end])),
            }
        }
        for text in picture.texts() {
            let Some(number) = text.text.strip_prefix("note ") else {
                continue;
            };
            let own = dots[number.parse::<usize>().unwrap()];
            let [left, top, right, bottom] = bounds(text);
            let distance =
                |(x, y): Point| (x - x.clamp(left, right)).hypot(y - y.clamp(top, bottom));
            let is_tied = lines.iter().any(|&[from, to]| {
                (from.0 - own.0).hypot(from.1 - own.1) < 4.1 && distance(to) < 4.0
            });
            assert!(is_tied || dots.iter().all(|&dot| distance(dot) >= distance(own)));
            placed += 1;
            tied += usize::from(is_tied);
        }
    }
    assert!(
        placed > 290 && (1..placed / 2).contains(&tied),
        "{placed} {tied}"
    );
}

#[test]
fn long_labels_keep_what_tells_them_apart() {
    let hosts = ["planetlab1.informatik.uni-goettingen.de", "Oslo"].map(String::from);
    assert_eq!(told_apart(&hosts, 24), ["planetlab1.i…ettingen.de", "Oslo"]);
    let padding = "x".repeat(40);
    let alike = ["a", "b", "c"].map(|middle| format!("{padding}{middle}{padding}"));
    let mut labels = told_apart(&alike, 24);
    labels.dedup();
    assert!(labels.len() == 3 && labels.iter().all(|label| label.chars().count() < 30));
}

#[test]
fn curves_in_one_panel_differ_in_colour_and_in_marker() {
    let styles = Vec::from_iter((0..Style::MOST).map(Style::nth).chain([Style::OFF]));
    for (number, style) in styles.iter().enumerate() {
        let differs = |other: &Style| other.colour != style.colour && other.marker != style.marker;
        assert!(styles[..number].iter().all(differs));
    }
}

/// The least and the greatest y of what is stroked in this colour.
fn stroked_span(picture: &Picture, wanted: Colour) -> (f64, f64) {
    let spans = picture.shapes.iter().filter_map(|shape| match shape {
        Shape::Stroke { path, colour, .. } if *colour == wanted => Some(path.span()),
        _ => None,
    });
    spans.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap()
}

#[test]
fn an_interval_ends_at_the_values_that_can_occur() {
    let wide = crate::experiment::Estimate {
        mean: 60.0,
        ci95: Some(90.0),
    };
    let layers = vec![
        Mark::Means(vec![[exact(1.0), wide]]).with(BLUE, ""),
        Mark::Line(vec![(2.0, 0.0), (2.0, 100.0)]).with(GREEN, ""),
    ];
    let mut panel = panel(&Spacing::Linear, layers);
    panel.y = panel.y.within(0.0..=100.0);
    let picture = Figure::new("", "", vec![panel]).picture(Page::default());
    assert_eq!(stroked_span(&picture, BLUE), stroked_span(&picture, GREEN));
}

fn inches(picture: &Picture) -> f64 {
    picture.size.1 * picture.width_pt / picture.size.0 / 72.0
}

#[test]
fn in_print_every_panel_is_on_a_picture_that_fits_a_page() {
    for (count, width) in (1..=12).flat_map(|count| [(count, "column"), (count, "page")]) {
        let panel = |number: usize| Panel {
            least_lines: 7.0 * (count % 4) as f64,
            ..panel(
                &Spacing::Linear,
                vec![curve(&[(0.0, 1.0), (1.0, 2.0)]).with(BLUE, "curve")],
            )
            .titled(format!("panel {number}"))
        };
        let figure = Figure::new("Title", "Subtitle", (0..count).map(panel).collect());
        let mut page = Page {
            width: width.parse().ok(),
            ..Page::default()
        };
        let mut panels = 0;
        for picture in figure.printed(page).pictures {
            assert!(inches(&picture) < 8.51, "{count} at {width}");
            assert_legible(&picture);
            assert!(picture.texts().any(|text| text.text == "curve"));
            panels += picture
                .texts()
                .filter(|text| text.text.starts_with("panel"))
                .count();
        }
        assert_eq!(panels, count);

        page.height = "20in".parse().ok();
        let pictures = figure.printed(page).pictures;
        assert!(pictures.len() == 1 && (inches(&pictures[0]) - 20.0).abs() < 0.01);
    }
}

#[test]
fn a_range_cuts_a_line_where_it_leaves_and_moves_no_point_to_the_edge() {
    let layers = vec![
        curve(&[(0.0, 0.0), (4.0, 40.0)]).with(BLUE, ""),
        Mark::Line(vec![(0.0, 0.0), (1.0, 10.0)]).with(GREEN, ""),
    ];
    let mut charts = [Figure::new("", "", vec![panel(&Spacing::Linear, layers)]).named("chart")];
    let mut edits = Edits::default();
    edits.y.ranges.push("..10".parse().unwrap());
    let notes = edits.apply(&mut charts).unwrap();
    assert!(
        notes[0].contains("leaves out 1 of its 4 values"),
        "{notes:?}"
    );
    let picture = charts[0].figure.picture(Page::default());
    let mut ends = Vec::new();
    let mut markers = 0;
    for shape in &picture.shapes {
        match shape {
            Shape::Stroke {
                path,
                colour: BLUE | GREEN,
                ..
            } => ends.push(path.points()[1]),
            Shape::Fill { colour: BLUE, .. } => markers += 1,
            _ => {}
        }
    }
    assert_eq!((ends.len(), markers), (2, 1));
    assert!((ends[0].0 - ends[1].0).hypot(ends[0].1 - ends[1].1) < 1e-6);
}
