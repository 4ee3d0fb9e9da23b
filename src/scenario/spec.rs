//! The fields of a scenario file and their defaults. `docs/scenarios.md` explains each.

use std::path::PathBuf;

use serde::de::{EnumAccess, VariantAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::Span;
use super::registry::{Choice, Name, STRUCTURED_CHURNS, default_algorithm, default_strategy};
use crate::churn::Churn;
use crate::input::{Direction, Unit, Zeros};
use crate::optimize::{InitialTree, Optimizer};
use crate::recovery::Recovery;

/// Declares a group of fields, each with its default.
macro_rules! fields {
    ($visibility:vis $name:ident { $($field:ident: $type:ty = $default:expr,)* }) => {
        #[derive(Clone, Debug, Serialize, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        $visibility struct $name { $(pub $field: $type,)* }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }
    };
}

fields!(pub(super) Spec {
    seed: u64 = 1,
    duration: Option<Span> = None,
    warm_up: Span = Span(0),
    network: NetworkSpec = NetworkSpec::Plane(PlaneSpec::default()),
    source: SourceSpec = SourceSpec::default(),
    churn: ChurnSpec = ChurnSpec::Steady(SteadySpec::default()),
    failures: Vec<FailureSpec> = Vec::new(),
    recovery: RecoverySpec = RecoverySpec::default(),
    buffer: Span = Span::from_ms(1000),
    reconstruction: ReconstructionSpec = ReconstructionSpec::Periodic(RebuildSpec::default()),
    sweep: Option<SweepSpec> = None,
});

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum NetworkSpec {
    Plane(PlaneSpec),
    Uniform(UniformSpec),
    World(WorldSpec),
    Matrix(NetworkFileSpec),
    Pairs(NetworkFileSpec),
    Coordinates(NetworkFileSpec),
    Graph(NetworkFileSpec),
}

fields!(pub(super) PlaneSpec {
    side_ms: f64 = 100.0,
});

fields!(pub(super) UniformSpec {
    min_ms: f64 = 1.0,
    max_ms: f64 = 10.0,
});

fields!(pub(super) WorldSpec {
    access_ms: f64 = 5.0,
});

fields!(pub(super) NetworkFileSpec {
    file: PathBuf = PathBuf::new(),
    unit: Unit = Unit::Ms,
    delays: Direction = Direction::OneWay,
    zeros: Zeros = Zeros::Warn,
    symmetric: bool = false,
    column: Option<NumberOrName> = None,
});

/// A host or a column.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(
    untagged,
    expecting = "expected a number or a name\nwrite a 0-based number, or a name in quotes"
)]
pub(super) enum NumberOrName {
    Number(u64),
    Name(String),
}

impl NumberOrName {
    pub(super) fn text(&self) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            Self::Name(name) => name.clone(),
        }
    }
}

fields!(pub(super) SourceSpec {
    host: NumberOrName = NumberOrName::Number(0),
    degree: u32 = 4,
});

#[derive(Clone, Debug, Serialize)]
pub(super) enum ChurnSpec {
    Steady(SteadySpec),
    Arrivals(ArrivalsSpec),
    Trace(TraceSpec),
    #[serde(untagged)]
    Registered(Choice<dyn Churn>),
}

impl<'de> Deserialize<'de> for ChurnSpec {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_enum("ChurnSpec", &STRUCTURED_CHURNS, ChurnVisitor)
    }
}

struct ChurnVisitor;

impl<'de> Visitor<'de> for ChurnVisitor {
    type Value = ChurnSpec;

    fn expecting(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("a kind of churn")
    }

    fn visit_enum<A: EnumAccess<'de>>(self, data: A) -> Result<ChurnSpec, A::Error> {
        let (Name(name), rest) = data.variant()?;
        match name.to_ascii_lowercase().as_str() {
            "steady" => rest.newtype_variant().map(ChurnSpec::Steady),
            "arrivals" => rest.newtype_variant().map(ChurnSpec::Arrivals),
            "trace" => rest.newtype_variant().map(ChurnSpec::Trace),
            _ => Choice::read(&name, rest).map(ChurnSpec::Registered),
        }
    }
}

fields!(pub(super) SteadySpec {
    members: usize = 100,
    joins_per_second: f64 = 0.2,
    lifetime: ShapeSpec = ShapeSpec::Exponential,
    gaps: ShapeSpec = ShapeSpec::Exponential,
    rate: RateSpec = RateSpec::Constant,
    degree: DegreeSpec = DegreeSpec::Range(2, 4),
    crash_share: f64 = 0.2,
});

fields!(pub(super) ArrivalsSpec {
    initial_members: Option<usize> = None,
    mean_gap: Option<Span> = None,
    gaps: ShapeSpec = ShapeSpec::Exponential,
    mean_lifetime: Option<Span> = None,
    lifetime: ShapeSpec = ShapeSpec::Exponential,
    rate: RateSpec = RateSpec::Constant,
    degree: DegreeSpec = DegreeSpec::Range(2, 4),
    crash_share: f64 = 0.2,
});

fields!(pub(super) TraceSpec {
    file: PathBuf = PathBuf::new(),
    from: Span = Span(0),
    until: Option<Span> = None,
    time_scale: f64 = 1.0,
    degree: DegreeSpec = DegreeSpec::Range(2, 4),
    crash_share: f64 = 0.2,
});

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) enum ShapeSpec {
    Exponential,
    Weibull {
        shape: f64,
    },
    Pareto {
        shape: f64,
    },
    LogNormal {
        sigma: f64,
    },
    Gamma {
        shape: f64,
    },
    Uniform {
        spread: f64,
    },
    Constant,
    Empirical {
        file: PathBuf,
        #[serde(default)]
        column: Option<NumberOrName>,
    },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) enum RateSpec {
    Constant,
    FlashCrowd {
        at: Span,
        lasting: Span,
        factor: f64,
    },
    Daily(DailySpec),
    Steps(Vec<StepSpec>),
}

fields!(pub(super) DailySpec {
    swing: f64 = 0.5,
    peak_at: Span = Span::from_ms(20 * 3_600_000),
    period: Span = Span::from_ms(24 * 3_600_000),
});

fields!(pub(super) StepSpec {
    at: Span = Span(0),
    factor: f64 = 1.0,
});

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum DegreeSpec {
    Range(u32, u32),
    Fixed(u32),
    Classes(Vec<ClassSpec>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ClassSpec {
    pub degree: u32,
    pub weight: f64,
}

fields!(pub(super) FailureSpec {
    at: Option<Span> = None,
    share: f64 = 1.0,
    region: RegionSpec = RegionSpec::Everywhere,
});

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) enum RegionSpec {
    Everywhere,
    Hosts(Vec<NumberOrName>),
    Around { host: NumberOrName, within_ms: f64 },
}

fields!(pub(super) RecoverySpec {
    strategy: Choice<dyn Recovery> = default_strategy(),
    detection: Span = Span::from_ms(3000),
    reconnect: Span = Span::from_ms(200),
    switchover: Span = Span(0),
    refresh: Span = Span::from_ms(10_000),
});

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum ReconstructionSpec {
    Off,
    Periodic(RebuildSpec),
    Threshold(RebuildSpec),
}

impl ReconstructionSpec {
    pub(super) fn rebuild(&self) -> Option<&RebuildSpec> {
        match self {
            Self::Off => None,
            Self::Periodic(rebuild) | Self::Threshold(rebuild) => Some(rebuild),
        }
    }
}

fields!(pub(super) RebuildSpec {
    every: Option<Span> = None,
    above_ms: Option<f64> = None,
    min_interval: Span = Span::from_ms(30_000),
    algorithm: Choice<dyn Optimizer> = default_algorithm(),
    max_moves: Option<usize> = None,
    compute_time: Span = Span(0),
    handover: Span = Span(0),
    search: SearchSpec = SearchSpec::default(),
});

fields!(pub(super) SearchSpec {
    effort: f64 = 1.0,
    initial: InitialTree = InitialTree::PathAttachment,
    tabu_share: Option<f64> = None,
    n_max_share: Option<f64> = None,
    d_max: Option<usize> = None,
});

fields!(pub(crate) SweepSpec {
    vary: Vec<String> = Vec::new(),
    replications: usize = 5,
    goal: Option<String> = None,
    files_in: Option<PathBuf> = None,
});

impl Spec {
    /// Spells out the defaults that depend on other fields but not on files.
    pub(super) fn complete(mut self) -> Self {
        if !matches!(self.churn, ChurnSpec::Trace(_)) {
            self.duration.get_or_insert(Span::from_ms(3_600_000));
        }
        if let ReconstructionSpec::Periodic(rebuild) = &mut self.reconstruction {
            rebuild.every.get_or_insert(Span::from_ms(60_000));
        }
        self
    }

    pub(super) fn files_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        let mut files = Vec::new();
        if let NetworkSpec::Matrix(spec)
        | NetworkSpec::Pairs(spec)
        | NetworkSpec::Coordinates(spec)
        | NetworkSpec::Graph(spec) = &mut self.network
        {
            files.push(&mut spec.file);
        }
        match &mut self.churn {
            ChurnSpec::Trace(trace) => files.push(&mut trace.file),
            ChurnSpec::Registered(_) => {}
            ChurnSpec::Steady(SteadySpec { lifetime, gaps, .. })
            | ChurnSpec::Arrivals(ArrivalsSpec { lifetime, gaps, .. }) => {
                for shape in [lifetime, gaps] {
                    if let ShapeSpec::Empirical { file, .. } = shape {
                        files.push(file);
                    }
                }
            }
        }
        files
            .into_iter()
            .filter(|file| !file.as_os_str().is_empty())
    }
}
