//! How charts are drawn, on every command that draws.

use clap::Args;

use crate::report::{ChartForms, Height, Page, Width};

#[derive(Args)]
#[group(id = "charts")]
pub(in crate::cli) struct ChartFlags {
    /// Write each chart as SVG too
    #[arg(long)]
    svg: bool,
    /// Write each chart as PDF too
    #[arg(long)]
    pdf: bool,
    /// Lay charts out for print, with text of 7 to 8 pt: column (3.5in), page (7.16in), or a length such as 84mm
    #[arg(long)]
    width: Option<Width>,
    /// The height of each chart, such as 3in or 70mm [default: what its panels need, and in print 8.5in at most]
    #[arg(long)]
    height: Option<Height>,
    /// Leave the title of each chart, and the line under it, to your caption
    #[arg(long)]
    no_title: bool,
}

impl ChartFlags {
    pub(in crate::cli) fn forms(&self) -> ChartForms {
        ChartForms {
            svg: self.svg,
            pdf: self.pdf,
            page: Page {
                width: self.width,
                height: self.height,
                is_untitled: self.no_title,
            },
        }
    }

    /// The flags as they are written, for another process.
    pub(in crate::cli) fn spelt(&self) -> Vec<String> {
        let switches = [
            (self.svg, "--svg"),
            (self.pdf, "--pdf"),
            (self.no_title, "--no-title"),
        ];
        let given = switches.into_iter().filter(|switch| switch.0);
        let width = self.width.map(|width| format!("--width={width}"));
        let height = self.height.map(|height| format!("--height={height}"));
        given
            .map(|switch| switch.1.into())
            .chain(width)
            .chain(height)
            .collect()
    }
}
