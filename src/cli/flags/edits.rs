//! The labels, ranges and scales that `sim plot` lets the user set.

use clap::Args;

use crate::report::{AxisEdits, Edits, ForPanel, Limits, Renaming, ScaleKind};

#[derive(Args)]
#[command(next_help_heading = "Labels and axes (begin with N= to change only the N-th panel)")]
pub(in crate::cli) struct EditFlags {
    /// The title of the chart, or with N= that of a panel
    #[arg(long, value_name = "[N=]TEXT")]
    title: Vec<ForPanel<String>>,
    /// The title of the legend; '' removes it
    #[arg(long, value_name = "TEXT")]
    legend_title: Option<String>,
    /// Give a curve or a value another name; repeat the flag for each
    #[arg(long, value_name = "OLD=NEW")]
    rename: Vec<Renaming>,
    /// The label of the horizontal axis
    #[arg(long, value_name = "[N=]TEXT")]
    x_label: Vec<ForPanel<String>>,
    /// The label of the vertical axis
    #[arg(long, value_name = "[N=]TEXT")]
    y_label: Vec<ForPanel<String>>,
    /// The ends of the horizontal axis, in its own unit; either may be left out, as in 0..
    #[arg(long, value_name = "[N=]LOW..HIGH", allow_hyphen_values = true)]
    x_range: Vec<ForPanel<Limits>>,
    /// The ends of the vertical axis
    #[arg(long, value_name = "[N=]LOW..HIGH", allow_hyphen_values = true)]
    y_range: Vec<ForPanel<Limits>>,
    /// The scale of the horizontal axis
    #[arg(long, value_name = "[N=]linear|log")]
    x_scale: Vec<ForPanel<ScaleKind>>,
    /// The scale of the vertical axis
    #[arg(long, value_name = "[N=]linear|log")]
    y_scale: Vec<ForPanel<ScaleKind>>,
}

impl EditFlags {
    pub(in crate::cli) fn edits(&self) -> Edits {
        Edits {
            titles: self.title.clone(),
            legend_title: self.legend_title.clone(),
            renamings: self.rename.clone(),
            x: AxisEdits {
                labels: self.x_label.clone(),
                ranges: self.x_range.clone(),
                scales: self.x_scale.clone(),
            },
            y: AxisEdits {
                labels: self.y_label.clone(),
                ranges: self.y_range.clone(),
                scales: self.y_scale.clone(),
            },
        }
    }
}
