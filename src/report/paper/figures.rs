//! The paper's Figures 4 to 8, from one study.

use crate::experiment::Estimate;
use crate::experiment::paper::{
    DEGREES, Family, MOST_DIVERSIFICATIONS, N_MAX_SHARES, SIZES, Study, TABU_SHARES, Trial,
};
use crate::report::chart::{
    Axis, BLUE, Colour, Figure, Layer, Mark, PALETTE, Panel, Spacing, VERMILION, curve_with_band,
    exact,
};

type Measure<'a> = &'a dyn Fn(&Trial) -> f64;

/// The mean of `measure` at each of `xs`, with its interval.
fn curve(
    study: &Study,
    nodes: usize,
    xs: &[f64],
    measure: &dyn Fn(&Trial, usize) -> f64,
    colour: Colour,
    name: &str,
) -> [Layer; 1] {
    let means: Vec<(f64, Estimate)> = xs
        .iter()
        .enumerate()
        .filter_map(|(at, &x)| Some((x, study.mean(nodes, &|trial| measure(trial, at))?)))
        .collect();
    curve_with_band(&means, colour, name)
}

/// Each with its file name.
pub(super) fn figures(study: &Study) -> Vec<(&'static str, Figure)> {
    let family = match study.family {
        Family::FullMesh => "full-mesh",
        Family::Banded => "banded",
    };
    let subtitle = format!(
        "Means over {} {family} instances of each size, with 95% intervals.",
        study.of_size(SIZES[0]).count()
    );
    let y = || Axis::new("Max delay (ms)", Spacing::FromZero);
    let both = |nodes: usize,
                x: Axis,
                xs: &[f64],
                paper: &dyn Fn(&Trial, usize) -> f64,
                ours: &dyn Fn(&Trial, usize) -> f64| {
        let layers = [
            curve(study, nodes, xs, paper, VERMILION, "The paper's search"),
            curve(study, nodes, xs, ours, BLUE, "Our search"),
        ];
        Panel::new(x, y(), layers.into_iter().flatten().collect()).titled(format!("{nodes} nodes"))
    };
    let along =
        |label: &str, xs: &[f64]| Axis::new(label, Spacing::Linear).ticked_at(xs.iter().copied());
    let unaffected = |trial: &Trial, _: usize| trial.tabu;
    let tabu = both(
        50,
        along("Tabu list size, per node", &TABU_SHARES),
        &TABU_SHARES,
        &|trial, at| trial.by_tabu_share[at],
        &unaffected,
    );
    let n_max = SIZES.map(|nodes| {
        both(
            nodes,
            along("N_max, per node", &N_MAX_SHARES),
            &N_MAX_SHARES,
            &|trial, at| trial.by_n_max_share[at],
            &unaffected,
        )
    });
    let degrees = DEGREES.map(f64::from);
    let degree = SIZES.map(|nodes| {
        both(
            nodes,
            along("Degree of every member", &degrees),
            &degrees,
            &|trial, at| trial.by_degree[at][0],
            &|trial, at| trial.by_degree[at][1],
        )
    });

    let mut trials = SIZES.iter().flat_map(|&nodes| study.of_size(nodes));
    let degree_subtitle = if trials.any(|trial| {
        trial
            .by_degree
            .as_flattened()
            .iter()
            .any(|delay| delay.is_nan())
    }) {
        format!("{subtitle} No point where a search missed a tree.")
    } else {
        subtitle.clone()
    };

    let settled = |(nodes, colour): (usize, Colour)| {
        let is_final = |trial: &Trial, passes: usize| {
            100.0
                * f64::from(u8::from(
                    trial.by_diversifications[passes]
                        == trial.by_diversifications[MOST_DIVERSIFICATIONS],
                ))
        };
        let shares = (0..=MOST_DIVERSIFICATIONS).filter_map(|passes| {
            Some((
                passes as f64,
                study.mean(nodes, &|trial| is_final(trial, passes))?.mean,
            ))
        });
        Mark::Curve(shares.map(|(x, y)| [x, y].map(exact)).collect())
            .with(colour, format!("{nodes} nodes"))
    };
    let d_max = Panel::new(
        Axis::new("Diversifications", Spacing::Linear),
        Axis::new("Instances that improve no further (%)", Spacing::FromZero),
        SIZES.into_iter().zip(PALETTE).map(settled).collect(),
    );

    let kinds: [(&str, Measure<'_>, Colour); 3] = [
        (
            "The paper's search without diversification",
            &|trial| trial.by_diversifications[0],
            PALETTE[3],
        ),
        ("With diversification", &|trial| trial.paper_tabu, VERMILION),
        ("Our search", &|trial| trial.tabu, BLUE),
    ];
    let bars =
        kinds
            .iter()
            .zip([-0.26, 0.0, 0.26])
            .flat_map(|(&(name, measure, colour), offset)| {
                let means: Vec<(f64, Estimate)> = SIZES
                    .iter()
                    .zip(0..)
                    .filter_map(|(&nodes, at)| {
                        Some((f64::from(at) + offset, study.mean(nodes, measure)?))
                    })
                    .collect();
                [
                    Mark::Boxes(
                        means
                            .iter()
                            .map(|&(x, mean)| [(x - 0.12, 0.0), (x + 0.12, mean.mean)])
                            .collect(),
                    )
                    .with(colour, name),
                    Mark::Segments(
                        means
                            .iter()
                            .map(|&(x, mean)| [(x, mean.low()), (x, mean.high())])
                            .collect(),
                        1.4,
                    )
                    .with(PALETTE[6], ""),
                ]
            });
    let diversification = Panel::new(
        Axis::new(
            "Nodes",
            Spacing::Names(SIZES.map(|nodes| nodes.to_string()).to_vec()),
        ),
        y(),
        bars.collect(),
    );
    vec![
        (
            "figure4",
            Figure::new("Figure 4. Tabu list size", &subtitle, vec![tabu]),
        ),
        (
            "figure5",
            Figure::new(
                "Figure 5. N_max, the iterations without improvement that end a pass",
                &subtitle,
                n_max.into(),
            ),
        ),
        (
            "figure6",
            Figure::new(
                "Figure 6. D_max, the number of diversifications",
                format!(
                    "The paper's search on {family} instances, against its own result after {MOST_DIVERSIFICATIONS} diversifications."
                ),
                vec![d_max],
            ),
        ),
        (
            "figure7",
            Figure::new(
                "Figure 7. The effect of diversification",
                &subtitle,
                vec![diversification],
            ),
        ),
        (
            "figure8",
            Figure::new(
                "Figure 8. The effect of degree",
                degree_subtitle,
                degree.into(),
            ),
        ),
    ]
}
