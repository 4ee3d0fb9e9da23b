//! A run's `report.html`: one file that needs nothing else.

mod data;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use html_escape::encode_quoted_attribute as escaped;

use super::RunReport;
use crate::session::Recording;

const TEMPLATE: &str = include_str!("page.html");
const SCRIPT: &str = include_str!("slider.js");

/// Each picture is a PNG with its title.
pub(super) fn page(
    report: &RunReport,
    recording: &Recording,
    pictures: &[(Vec<u8>, String)],
    scenario: &str,
) -> String {
    let image = |(png, title): &(Vec<u8>, String)| {
        let (title, png) = (escaped(title), STANDARD.encode(png));
        format!("<img alt=\"{title}\" src=\"data:image/png;base64,{png}\">\n")
    };
    let fillings = [
        escaped(&report.text()).into_owned(),
        report
            .caveats()
            .iter()
            .map(|note| format!("<p>Note: {}</p>\n", escaped(note)))
            .collect(),
        sampling(recording),
        pictures.iter().map(image).collect(),
        escaped(scenario).into_owned(),
        // In JSON a `<` can stand only within a string, where this is the same text.
        data::json(&report.run, recording).replace('<', "\\u003c"),
        SCRIPT.to_owned(),
        String::new(),
    ];
    // The template is cut up before anything of the user's goes in.
    let parts = TEMPLATE.split("{{}}").zip(&fillings);
    parts.flat_map(|(part, filling)| [part, filling]).collect()
}

fn sampling(recording: &Recording) -> String {
    let mut text = String::new();
    if recording.is_thinned {
        text += "This session is sampled: each hundredth of the run keeps the moment of its highest max delay, to within 2%, \
            and of its worst outage if a quarter of the members were without the stream. ";
    }
    if recording.moments.iter().any(|moment| moment.is_sample) {
        text += "A large tree is thinned to the paths of its worst member, of those that changed, and of a few others. ";
    }
    if !text.is_empty() {
        text += "The figures cover everything, and so does --log-parents.";
    }
    text
}
