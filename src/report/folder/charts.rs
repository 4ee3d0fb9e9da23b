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

/// One chart in memory, in each form that is wanted.
struct Drawn {
    /// Each with its file's extension, the PNG first.
    files: Vec<(&'static str, Vec<u8>)>,
    /// The PNG at a web page's size, where that is wanted and another size was asked for.
    for_page: Option<Vec<u8>>,
    garbled: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Use {
    Files,
    FilesAndPage,
}

impl ChartForms {
    fn draw(self, chart: &Chart, purpose: Use) -> io::Result<Drawn> {
        let picture = chart.figure.picture(self.page);
        let mut files = vec![("png", picture.png()?)];
        if self.svg {
            files.push(("svg", picture.svg()?.into_bytes()));
        }
        if self.pdf {
            files.push(("pdf", picture.pdf()?));
        }
        let is_resized = purpose == Use::FilesAndPage && self.page != Page::default();
        let for_page = is_resized.then(|| chart.figure.picture(Page::default()).png());
        Ok(Drawn {
            files,
            for_page: for_page.transpose()?,
            garbled: picture.garbled_text().map(str::to_owned),
        })
    }

    /// Half of them on a second thread, if the system gives one.
    fn draw_all(self, charts: &[Chart], purpose: Use) -> Vec<io::Result<Drawn>> {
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
    pub(crate) fn write_charts(&mut self, charts: &[Chart]) -> io::Result<()> {
        self.draw_and_write(charts, Use::Files).map(drop)
    }

    /// Also returns each as a web page shows it, whatever its size in print: a PNG, with its title.
    pub(in crate::report) fn write_charts_for_page(
        &mut self,
        charts: &[Chart],
    ) -> io::Result<Vec<(Vec<u8>, String)>> {
        self.draw_and_write(charts, Use::FilesAndPage)
    }

    fn draw_and_write(
        &mut self,
        charts: &[Chart],
        purpose: Use,
    ) -> io::Result<Vec<(Vec<u8>, String)>> {
        let mut pictures = Vec::new();
        for (chart, drawn) in charts.iter().zip(self.charts.draw_all(charts, purpose)) {
            let Drawn {
                mut files,
                for_page,
                garbled,
            } = drawn?;
            self.omissions.extend(chart.omission.clone());
            self.garbled = self.garbled.take().or(garbled);
            for (extension, bytes) in &files {
                self.write(&format!("{}.{extension}", chart.name), |out| {
                    out.write_all(bytes)
                })?;
            }
            let png = for_page.unwrap_or_else(|| files.swap_remove(0).1);
            pictures.push((png, chart.figure.title.clone()));
        }
        Ok(pictures)
    }
}
