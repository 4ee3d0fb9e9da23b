//! Results go to standard output, and everything else to standard error.

use std::io::{self, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::Outcome;
use crate::input::quoted;
use crate::report::{Folder, printable};

/// A reader that has gone away, as `head` does, is no failure.
pub(super) fn print(text: &str) -> Outcome {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

pub(super) fn say(message: &str) {
    for line in message.lines() {
        // There is nowhere left to report a failure to write here.
        let _ = writeln!(io::stderr(), "{}", printable(line));
    }
}

pub(super) fn notify(notices: &[String]) {
    notices
        .iter()
        .for_each(|notice| say(&format!("note: {notice}")));
}

/// Prints the text and the paths written; or the JSON, with the paths on standard error.
pub(super) fn conclude(text: &str, json: Option<String>, folder: &Folder) -> Outcome {
    if let Some(label) = &folder.garbled {
        let remedy = if folder.charts.svg {
            "use the SVG"
        } else {
            "add --svg"
        };
        notify(&[format!(
            "a PNG or a PDF cannot show the script of {}; {remedy}, whose viewer can",
            quoted(label)
        )]);
    }
    notify(&folder.omissions);
    notify(&folder.chart_notes);
    let paths: String = folder
        .written
        .iter()
        .map(|path| format!("  {}\n", printable(&path.to_string_lossy())))
        .collect();
    match json {
        Some(json) => print(&json).inspect(|()| say(&format!("Wrote\n{paths}"))),
        None => print(&format!(
            "{text}{}Wrote\n{paths}",
            if text.is_empty() { "" } else { "\n" }
        )),
    }
}

/// Drawn only on a terminal. `count` is the part of the template that shows how far it is.
pub(super) fn progress(steps: usize, message: &'static str, count: &str) -> ProgressBar {
    bar(
        steps,
        &format!("{{msg}} {{wide_bar}} {count}, {{eta}} left"),
    )
    .with_message(message)
}

/// The same for runs whose number is not known beforehand.
pub(super) fn run_counter() -> ProgressBar {
    bar(0, "{spinner} {msg}: {pos} runs in {elapsed}").with_message("Starting")
}

fn bar(steps: usize, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("the template is fixed");
    let bar = ProgressBar::new(steps as u64)
        .with_style(style)
        .with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(200));
    }
    bar
}
