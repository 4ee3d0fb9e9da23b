//! The paper's Tables 1 to 5 and Figures 4 to 8, from our own study.

use std::io;

use super::chart::{
    Axis, BLUE, Colour, Figure, Layer, Mark, PALETTE, Panel, Spacing, VERMILION, curve_with_band,
};
use super::folder::Folder;
use super::text::{Table, estimate, number};
use crate::experiment::Estimate;
use crate::experiment::paper::{
    DEGREES, MOST_DIVERSIFICATIONS, N_MAX_SHARES, SIZES, TABU_SHARES, Trial,
};

pub(crate) struct PaperReport(pub Vec<Trial>);

type Measure<'a> = &'a dyn Fn(&Trial) -> f64;

fn gap(value: f64, trial: &Trial) -> f64 {
    100.0 * (value / trial.reference - 1.0)
}

impl PaperReport {
    fn of_size(&self, nodes: usize) -> impl Iterator<Item = &Trial> {
        self.0.iter().filter(move |trial| trial.nodes == nodes)
    }

    fn mean(&self, nodes: usize, measure: Measure<'_>) -> Option<Estimate> {
        Estimate::of(&self.of_size(nodes).map(measure).collect::<Vec<f64>>())
    }

    /// A row for each instance, and one of means.
    fn by_instance(&self, nodes: usize, columns: &[(&str, Measure<'_>)]) -> Table {
        let mut table = Table::new(
            std::iter::once("problem").chain(columns.iter().map(|column| column.0)),
            1,
        );
        let row = |name: String, values: Vec<f64>| {
            std::iter::once(name)
                .chain(values.into_iter().map(number))
                .collect()
        };
        table
            .rows
            .extend(self.of_size(nodes).zip(1..).map(|(trial, name)| {
                row(
                    format!("{name}"),
                    columns.iter().map(|column| column.1(trial)).collect(),
                )
            }));
        table.rows.push(row(
            "mean".to_owned(),
            columns
                .iter()
                .map(|column| {
                    self.mean(nodes, column.1)
                        .map_or(f64::NAN, |mean| mean.mean)
                })
                .collect(),
        ));
        table
    }

    /// Each with its file name and title.
    fn tables(&self) -> Vec<(String, String, Table)> {
        let initial: [(&str, Measure<'_>); 3] = [
            ("greedy", &|trial| trial.greedy),
            ("path_attachment", &|trial| trial.path_attachment),
            ("compact", &|trial| trial.compact),
        ];
        let mut tables = vec![(
            "table1".to_owned(),
            "Table 1. Max delay of the initial trees, 50 nodes".to_owned(),
            self.by_instance(50, &initial),
        )];
        let searches: [(&str, Measure<'_>); 6] = [
            ("paper_tabu", &|trial| trial.paper_tabu),
            ("tabu", &|trial| trial.tabu),
            ("optimum_or_bound", &|trial| trial.reference),
            ("proved", &|trial| f64::from(u8::from(trial.proved))),
            ("paper_tabu_gap_%", &|trial| gap(trial.paper_tabu, trial)),
            ("tabu_gap_%", &|trial| gap(trial.tabu, trial)),
        ];
        for (nodes, table) in SIZES.into_iter().zip(2..) {
            tables.push((
                format!("table{table}"),
                format!("Table {table}. Max delay of both searches, {nodes} nodes"),
                self.by_instance(nodes, &searches),
            ));
        }
        let last = |values: &[f64]| values[values.len() - 1];
        let claims: [(&str, Measure<'_>); 7] = [
            ("greedy less path attachment (ms)", &|trial| {
                trial.greedy - trial.path_attachment
            }),
            (
                "search from greedy, less from path attachment (ms)",
                &|trial| trial.paper_tabu_from_greedy - trial.paper_tabu,
            ),
            ("no tabu list, less 0.2 n (ms)", &|trial| {
                trial.by_tabu_share[0] - trial.paper_tabu
            }),
            ("N_max 0.2 n, less n (ms)", &|trial| {
                trial.by_n_max_share[0] - last(&trial.by_n_max_share)
            }),
            ("gain from diversification (%)", &|trial| {
                100.0 * (1.0 - trial.paper_tabu / trial.by_diversifications[0])
            }),
            ("paper's search over optimum or bound (%)", &|trial| {
                gap(trial.paper_tabu, trial)
            }),
            ("our search over optimum or bound (%)", &|trial| {
                gap(trial.tabu, trial)
            }),
        ];
        let mut table = Table::new(
            std::iter::once("measure".to_owned())
                .chain(SIZES.map(|nodes| format!("{nodes} nodes"))),
            1,
        );
        table.rows.extend(claims.map(|(name, measure)| {
            std::iter::once(name.to_owned())
                .chain(SIZES.map(|nodes| estimate(self.mean(nodes, measure))))
                .collect()
        }));
        tables.push((
            "claims".to_owned(),
            "The paper's claims: means of paired differences, with 95% intervals".to_owned(),
            table,
        ));
        tables
    }

    pub(crate) fn text(&self) -> String {
        self.tables()
            .iter()
            .map(|(_, title, table)| format!("{title}\n{table}"))
            .collect::<Vec<_>>()
            .join("\n")
    }

    /// The mean of `measure` at each of `xs`, with its interval.
    fn curve(
        &self,
        nodes: usize,
        xs: &[f64],
        measure: &dyn Fn(&Trial, usize) -> f64,
        colour: Colour,
        name: &str,
    ) -> [Layer; 2] {
        let means: Vec<(f64, Estimate)> = xs
            .iter()
            .enumerate()
            .filter_map(|(at, &x)| Some((x, self.mean(nodes, &|trial| measure(trial, at))?)))
            .collect();
        curve_with_band(&means, colour, name)
    }

    fn figures(&self) -> Vec<(&'static str, Figure)> {
        let subtitle = format!(
            "Means over {} instances of each size, with 95% intervals.",
            self.of_size(SIZES[0]).count()
        );
        let y = || Axis::new("Max delay (ms)", Spacing::FromZero);
        let both = |nodes: usize,
                    x: Axis,
                    xs: &[f64],
                    paper: &dyn Fn(&Trial, usize) -> f64,
                    ours: &dyn Fn(&Trial, usize) -> f64| {
            let layers = [
                self.curve(nodes, xs, paper, VERMILION, "The paper's search"),
                self.curve(nodes, xs, ours, BLUE, "Our search"),
            ];
            Panel::new(x, y(), layers.into_iter().flatten().collect())
                .titled(format!("{nodes} nodes"))
        };
        let along = |label: &str, xs: &[f64]| {
            Axis::new(label, Spacing::Linear).ticked_at(xs.iter().copied())
        };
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
                    self.mean(nodes, &|trial| is_final(trial, passes))?.mean,
                ))
            });
            Mark::Curve(shares.collect()).with(colour, format!("{nodes} nodes"))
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
                            Some((f64::from(at) + offset, self.mean(nodes, measure)?))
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
                        "The paper's search, against its own result after {MOST_DIVERSIFICATIONS} diversifications."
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
                Figure::new("Figure 8. The effect of degree", &subtitle, degree.into()),
            ),
        ]
    }

    pub(crate) fn write(&self, folder: &mut Folder) -> io::Result<()> {
        for (name, _, table) in self.tables() {
            folder.write_records(
                &format!("{name}.csv"),
                std::iter::once(table.header).chain(table.rows),
            )?;
        }
        self.figures()
            .iter()
            .try_for_each(|(name, figure)| folder.write_chart(name, figure).map(drop))
    }
}
