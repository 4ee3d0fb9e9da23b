//! The numbers behind Figures 4 to 8 of one study: `figures.csv`, from which they are drawn.

use serde::{Deserialize, Serialize};

use crate::experiment::Estimate;
use crate::experiment::paper::{
    DEGREES, MOST_DIVERSIFICATIONS, N_MAX_SHARES, SIZES, Study, TABU_SHARES, Trial,
};

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Method {
    #[default]
    PaperTabu,
    /// The paper's search without diversification.
    FirstPass,
    Tabu,
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Mean {
    pub figure: u32,
    pub nodes: usize,
    pub search: Method,
    pub x: f64,
    /// `None` where a search missed a tree.
    pub mean: Option<f64>,
    pub ci95: Option<f64>,
    pub instances: usize,
}

impl Mean {
    pub(super) fn estimate(&self) -> Estimate {
        Estimate {
            mean: self.mean.unwrap_or(f64::NAN),
            ci95: self.ci95,
        }
    }
}

/// Reads one number from an instance's trial, given the position of an x.
type Measure = fn(&Trial, usize) -> f64;

pub(super) fn means(study: &Study) -> Vec<Mean> {
    use Method::{FirstPass, PaperTabu, Tabu};
    let degrees = DEGREES.map(f64::from);
    let passes = Vec::from_iter((0..=MOST_DIVERSIFICATIONS).map(|count| count as f64));
    let mut means = Vec::new();
    for nodes in SIZES {
        let size = [nodes as f64];
        let curves: [(u32, Method, &[f64], Measure); 10] = [
            (4, PaperTabu, &TABU_SHARES, |trial, at| {
                trial.by_tabu_share[at]
            }),
            (4, Tabu, &TABU_SHARES, |trial, _| trial.tabu),
            (5, PaperTabu, &N_MAX_SHARES, |trial, at| {
                trial.by_n_max_share[at]
            }),
            (5, Tabu, &N_MAX_SHARES, |trial, _| trial.tabu),
            (6, PaperTabu, &passes, percent_settled),
            (7, FirstPass, &size, |trial, _| trial.by_diversifications[0]),
            (7, PaperTabu, &size, |trial, _| trial.paper_tabu),
            (7, Tabu, &size, |trial, _| trial.tabu),
            (8, PaperTabu, &degrees, |trial, at| trial.by_degree[at][0]),
            (8, Tabu, &degrees, |trial, at| trial.by_degree[at][1]),
        ];
        for (figure, search, xs, measure) in curves {
            for (at, &x) in xs.iter().enumerate() {
                let estimate = study.mean(nodes, &|trial| measure(trial, at));
                // Student's interval does not suit a share of instances.
                let ci95 = estimate
                    .and_then(|estimate| estimate.ci95)
                    .filter(|_| figure != 6);
                means.push(Mean {
                    figure,
                    nodes,
                    search,
                    x,
                    mean: estimate.map(|estimate| estimate.mean),
                    ci95,
                    instances: study.of_size(nodes).count(),
                });
            }
        }
    }
    means.sort_by_key(|mean| mean.figure);
    means
}

fn percent_settled(trial: &Trial, passes: usize) -> f64 {
    let delays = &trial.by_diversifications;
    100.0 * f64::from(delays[passes] == delays[MOST_DIVERSIFICATIONS])
}
