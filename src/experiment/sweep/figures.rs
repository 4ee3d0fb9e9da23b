//! A summary as one row of numbers under dotted names.

use serde_json::Value;

use crate::session::Summary;

/// These say what was run, not what came of it.
const NOT_FIGURES: [&str; 5] = [
    "format_version",
    "model_version",
    "seed",
    "buffer_s",
    "switch_every_s",
];

pub(crate) fn figure_names() -> Vec<String> {
    flattened(&Summary::default())
        .into_iter()
        .map(|(name, _)| name)
        .collect()
}

/// In the order of [`figure_names`]; `None` where a run has no such figure.
pub(crate) fn figures(summary: &Summary) -> Vec<Option<f64>> {
    flattened(summary)
        .into_iter()
        .map(|(_, value)| value)
        .collect()
}

fn flattened(summary: &Summary) -> Vec<(String, Option<f64>)> {
    let mut row = Vec::new();
    let Ok(Value::Object(fields)) = serde_json::to_value(summary) else {
        return row;
    };
    for (name, value) in fields
        .into_iter()
        .filter(|(name, _)| !NOT_FIGURES.contains(&name.as_str()))
    {
        match value {
            Value::Object(parts) => row.extend(
                parts
                    .iter()
                    .map(|(part, value)| (format!("{name}.{part}"), value.as_f64())),
            ),
            value => row.push((name, value.as_f64())),
        }
    }
    row
}
