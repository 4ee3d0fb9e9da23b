//! From the store to rows and estimates, one point at a time.

use std::io;

use super::figures::figures;
use super::run::Failures;
use super::{PointResult, SWEEP_FORMAT_VERSION, Store, Sweep, SweepResult, figure_names};
use crate::experiment::Estimate;

pub(crate) struct RunRow<'a> {
    pub choices: &'a [usize],
    /// From one.
    pub replication: usize,
    pub seed: u64,
    /// Or why there are none.
    pub figures: Result<&'a [Option<f64>], &'a str>,
}

/// For each figure, its values in the replications; `None` if one of them lacks it.
type Columns = Vec<Option<Vec<f64>>>;

impl Sweep {
    /// Hands each run to `row`, always in the same order, and sums up the points.
    pub(crate) fn gather(
        &self,
        store: &Store,
        failures: &Failures,
        row: &mut dyn FnMut(RunRow<'_>) -> io::Result<()>,
    ) -> io::Result<SweepResult> {
        let mut points = Vec::new();
        for (number, point) in self.points.iter().enumerate() {
            let (columns, runs) = self.columns(number, store, failures, row)?;
            let baseline =
                Some(self.baseline_of(&point.choices)).filter(|&baseline| baseline != number);
            let mut differences = Vec::new();
            if let Some(baseline) = baseline {
                let (others, _) = self.columns(baseline, store, failures, &mut |_| Ok(()))?;
                let paired = |(own, other): (&Option<Vec<f64>>, &Option<Vec<f64>>)| {
                    Estimate::of(
                        &own.as_ref()?
                            .iter()
                            .zip(other.as_ref()?)
                            .map(|(own, other)| own - other)
                            .collect::<Vec<f64>>(),
                    )
                };
                differences = columns.iter().zip(&others).map(paired).collect();
            }
            let figures = columns
                .iter()
                .map(|column| Estimate::of(column.as_ref()?))
                .collect();
            points.push(PointResult {
                choices: point.choices.clone(),
                runs,
                failed: self.replications - runs,
                figures,
                baseline,
                differences,
            });
        }
        Ok(SweepResult {
            format_version: SWEEP_FORMAT_VERSION,
            axes: self.axes.clone(),
            replications: self.replications,
            goal: self.goal.clone(),
            figure_names: figure_names(),
            points,
        })
    }

    /// The point with the same conditions and the baseline value of every setting.
    fn baseline_of(&self, choices: &[usize]) -> usize {
        let choices = self.axes.iter().zip(choices).map(|(axis, &choice)| {
            (
                axis.values.len(),
                if axis.is_condition() {
                    choice
                } else {
                    axis.baseline()
                },
            )
        });
        choices.fold(0, |number, (values, choice)| number * values + choice)
    }

    /// A point's values, and how many of its runs are there.
    fn columns(
        &self,
        number: usize,
        store: &Store,
        failures: &Failures,
        row: &mut dyn FnMut(RunRow<'_>) -> io::Result<()>,
    ) -> io::Result<(Columns, usize)> {
        let point = &self.points[number];
        let (mut columns, mut runs): (Columns, usize) =
            (vec![Some(Vec::new()); figure_names().len()], 0);
        for replication in 0..self.replications {
            let seed = point.seed(replication);
            let values = store.get(&point.key, seed).map(|summary| figures(&summary));
            runs += usize::from(values.is_some());
            for (figure, column) in columns.iter_mut().enumerate() {
                match (
                    column.as_mut(),
                    values.as_ref().and_then(|values| values[figure]),
                ) {
                    (Some(column), Some(value)) => column.push(value),
                    _ => *column = None,
                }
            }
            let reason = failures
                .get(&(number * self.replications + replication))
                .map_or("not in the store", String::as_str);
            row(RunRow {
                choices: &point.choices,
                replication: replication + 1,
                seed,
                figures: values.as_deref().ok_or(reason),
            })?;
        }
        Ok((columns, runs))
    }
}
