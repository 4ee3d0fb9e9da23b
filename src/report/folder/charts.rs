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

/// Each as a PNG of the size of a screen, with its title.
pub(in crate::report) fn for_web_page(charts: &[Chart]) -> io::Result<Vec<(Vec<u8>, String)>> {
    let png = |chart: &Chart| chart.figure.picture(Page::default()).png();
    Ok(titled(
        charts.iter().map(png).collect::<io::Result<_>>()?,
        charts,
    ))
}

fn titled(pngs: Vec<Vec<u8>>, charts: &[Chart]) -> Vec<(Vec<u8>, String)> {
    let titles = charts.iter().map(|chart| chart.figure.title.clone());
    pngs.into_iter().zip(titles).collect()
}

impl Folder {
    /// Returns the PNGs.
    pub(crate) fn write_charts(&mut self, charts: &[Chart]) -> io::Result<Vec<Vec<u8>>> {
        charts.iter().map(|chart| self.write_chart(chart)).collect()
    }

    /// Also returns them [`for_web_page`].
    pub(in crate::report) fn write_charts_for_page(
        &mut self,
        charts: &[Chart],
    ) -> io::Result<Vec<(Vec<u8>, String)>> {
        let pngs = self.write_charts(charts)?;
        if self.charts.page == Page::default() {
            Ok(titled(pngs, charts))
        } else {
            for_web_page(charts)
        }
    }

    fn write_chart(&mut self, Chart { name, figure }: &Chart) -> io::Result<Vec<u8>> {
        let picture = figure.picture(self.charts.page);
        if self.garbled.is_none() {
            self.garbled = picture.garbled_text().map(str::to_owned);
        }
        let png = picture.png()?;
        self.write(&format!("{name}.png"), |out| out.write_all(&png))?;
        if self.charts.svg {
            self.write_text(&format!("{name}.svg"), &picture.svg())?;
        }
        if self.charts.pdf {
            self.write(&format!("{name}.pdf"), |out| out.write_all(&picture.pdf()?))?;
        }
        Ok(png)
    }
}
