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

impl Folder {
    pub(crate) fn write_charts(&mut self, charts: &[Chart]) -> io::Result<()> {
        charts
            .iter()
            .try_for_each(|chart| self.write_chart(chart).map(drop))
    }

    /// Also returns each as a web page shows it, whatever its size in print: a PNG, with its title.
    pub(in crate::report) fn write_charts_for_page(
        &mut self,
        charts: &[Chart],
    ) -> io::Result<Vec<(Vec<u8>, String)>> {
        let write = |chart: &Chart| {
            let mut png = self.write_chart(chart)?;
            if self.charts.page != Page::default() {
                png = chart.figure.picture(Page::default()).png()?;
            }
            Ok((png, chart.figure.title.clone()))
        };
        charts.iter().map(write).collect()
    }

    /// Returns the PNG.
    fn write_chart(&mut self, chart: &Chart) -> io::Result<Vec<u8>> {
        let Chart {
            name,
            figure,
            omission,
        } = chart;
        self.omissions.extend(omission.clone());
        let picture = figure.picture(self.charts.page);
        if self.garbled.is_none() {
            self.garbled = picture.garbled_text().map(str::to_owned);
        }
        let png = picture.png()?;
        self.write(&format!("{name}.png"), |out| out.write_all(&png))?;
        if self.charts.svg {
            self.write_text(&format!("{name}.svg"), &picture.svg()?)?;
        }
        if self.charts.pdf {
            self.write(&format!("{name}.pdf"), |out| out.write_all(&picture.pdf()?))?;
        }
        Ok(png)
    }
}
