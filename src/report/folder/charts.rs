//! Charts, in each of the forms that the user asked for.

use std::io;

use super::Folder;
use crate::report::chart::{Chart, Page};

/// A PNG is always written.
#[derive(Clone, Copy, Default)]
pub(crate) struct ChartForms {
    pub svg: bool,
    pub pdf: bool,
    pub page: Page,
}

/// The names, and those of each chart's other forms.
pub(super) fn in_every_form(names: &[impl AsRef<str>]) -> impl Iterator<Item = String> {
    names.iter().map(AsRef::as_ref).flat_map(|name| {
        let stem = name.strip_suffix(".png").into_iter();
        let others = stem.flat_map(|stem| ["svg", "pdf"].map(|form| format!("{stem}.{form}")));
        std::iter::once(name.to_owned()).chain(others)
    })
}

/// The files of a chart that is too tall for one page are numbered from the second on.
fn part_name(name: &str, part: usize) -> String {
    match part {
        1 => name.to_owned(),
        _ => format!("{name}_part{part}"),
    }
}

/// One chart in memory, in each form that is wanted.
struct Drawn {
    /// Each with its file's name, the PNG first.
    files: Vec<(String, Vec<u8>)>,
    parts: usize,
    /// What the user should know of how it fits its page.
    note: Option<String>,
    /// The PNG at a web page's size, where that is wanted and another size was asked for.
    for_page: Option<Vec<u8>>,
    garbled: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Destination {
    Files,
    FilesAndPage,
}

impl ChartForms {
    fn draw(self, chart: &Chart, purpose: Destination) -> io::Result<Drawn> {
        let printed = chart.figure.printed(self.page);
        let mut files = Vec::new();
        for (picture, part) in printed.pictures.iter().zip(1..) {
            let name = part_name(&chart.name, part);
            files.push((format!("{name}.png"), picture.png()?));
            if self.svg {
                files.push((format!("{name}.svg"), picture.svg()?.into_bytes()));
            }
            if self.pdf {
                files.push((format!("{name}.pdf"), picture.pdf()?));
            }
        }
        let name = &chart.name;
        let parts = printed.pictures.len();
        let note = if printed.is_cramped {
            Some(format!(
                "{name} has too little height for its panels, so it may lack labels or be taller \
                 than asked; give a greater --height"
            ))
        } else {
            (parts > 1).then(|| {
                format!(
                    "{name} is too tall for a page, so it is drawn in {parts} parts; to get one \
                     file, give a --height, or draw fewer panels with `sim plot --only`"
                )
            })
        };
        let garbled = printed
            .pictures
            .iter()
            .find_map(|picture| picture.garbled_text());
        let is_resized = purpose == Destination::FilesAndPage && self.page != Page::default();
        let for_page = is_resized.then(|| chart.figure.picture(Page::default()).png());
        Ok(Drawn {
            files,
            for_page: for_page.transpose()?,
            parts,
            note,
            garbled: garbled.map(str::to_owned),
        })
    }

    /// Half of them on a second thread, if the system gives one.
    fn draw_all(self, charts: &[Chart], purpose: Destination) -> Vec<io::Result<Drawn>> {
        let draw =
            |charts: &[Chart]| Vec::from_iter(charts.iter().map(|chart| self.draw(chart, purpose)));
        let (first, second) = charts.split_at(charts.len() / 2);
        std::thread::scope(|scope| {
            let helper = std::thread::Builder::new().spawn_scoped(scope, || draw(second));
            let mut drawn = draw(first);
            drawn.extend(match helper {
                Ok(helper) => helper
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                Err(_) => draw(second),
            });
            drawn
        })
    }
}

impl Folder {
    /// The PNGs in the folder that are parts of this chart, from part `first` on.
    fn parts_from(&self, chart: &str, first: usize) -> Vec<String> {
        let files = (first..).map(|part| part_name(chart, part) + ".png");
        files
            .take_while(|file| self.path.join(file).exists())
            .collect()
    }

    /// The names, and those of the further parts that their charts have in the folder.
    pub(super) fn with_parts(&self, names: &[impl AsRef<str>]) -> Vec<String> {
        let names = names.iter().map(AsRef::as_ref);
        let charts = names.clone().filter_map(|name| name.strip_suffix(".png"));
        let parts = charts.flat_map(|chart| self.parts_from(chart, 2));
        names.map(str::to_owned).chain(parts).collect()
    }

    pub(crate) fn write_charts(&mut self, charts: &[Chart]) -> io::Result<()> {
        self.draw_and_write(charts, Destination::Files).map(drop)
    }

    /// Also returns each as a web page shows it, whatever its size in print: a PNG, with its title.
    pub(in crate::report) fn write_charts_for_page(
        &mut self,
        charts: &[Chart],
    ) -> io::Result<Vec<(Vec<u8>, String)>> {
        self.draw_and_write(charts, Destination::FilesAndPage)
    }

    fn draw_and_write(
        &mut self,
        charts: &[Chart],
        purpose: Destination,
    ) -> io::Result<Vec<(Vec<u8>, String)>> {
        let mut pictures = Vec::new();
        for (chart, drawn) in charts.iter().zip(self.charts.draw_all(charts, purpose)) {
            let Drawn {
                mut files,
                parts,
                note,
                for_page,
                garbled,
            } = drawn?;
            self.omissions.extend(chart.omission.clone());
            self.garbled = self.garbled.take().or(garbled);
            self.chart_notes.extend(note);
            for (name, bytes) in &files {
                self.write(name, |out| out.write_all(bytes))?;
            }
            let left_over = self.parts_from(&chart.name, parts + 1);
            if !left_over.is_empty() {
                self.remove_stale(&left_over)?;
            }
            let png = for_page.unwrap_or_else(|| files.swap_remove(0).1);
            pictures.push((png, chart.figure.title.clone()));
        }
        Ok(pictures)
    }
}
