//! `sim design` on random small problems, against a sweep of every set of relays on other seeds.

use std::ops::Range;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::workspace::Workspace;

const CITIES: [&str; 10] = [
    "Frankfurt",
    "London",
    "Mumbai",
    "Osaka",
    "Portland",
    "San Francisco",
    "Sao Paulo",
    "Singapore",
    "Tokyo",
    "Washington",
];
const METRICS: [&str; 4] = [
    "max_delay_ms.mean",
    "member_delay_ms.p95",
    "viewing.frozen_share",
    "viewing.visit_frozen_share.p95",
];
const MOST_RELAYS: usize = 4;

struct Problem {
    scenario: String,
    sites: Vec<&'static str>,
    machines: Vec<String>,
    metric: &'static str,
}

/// By turns it has no prices, two machines at different prices, or a price for egress too.
fn problem(number: u64, random: &mut Random) -> Problem {
    let upload = random.random_range(8..20);
    let mut machines = vec![format!("upload_mbps: {upload}")];
    let (prices, sites) = match number % 3 {
        0 => ("None", 5),
        1 => {
            let price = random.random_range(12..28) as f64 / 10.0;
            machines.push(format!(
                "upload_mbps: {}, price_per_hour: {price}",
                2 * upload
            ));
            ("(relay_per_hour: 1)", 3)
        }
        _ => ("(relay_per_hour: 1, egress_per_gb: 0.05)", 4),
    };
    let count = random.random_range(2..5);
    let cities = Vec::from_iter(CITIES.sample(random, count));
    let weights = cities
        .iter()
        .map(|city| format!("(host: {city:?}, weight: {})", random.random_range(1..4)));
    let weights = Vec::from_iter(weights).join(", ");
    let scenario = format!(
        r#"(seed: {number}, duration: "20m", warm_up: "10m", network: World(), prices: {prices},
            stream: (hop_ms: 5, message_kb: 4, rate_mbps: 1), source: (host: {:?}, upload_mbps: 6),
            playout: (latency: "1s"), relay_parents: Operator, reconstruction: Off,
            churn: Steady(members: {}, joins_per_second: 0.3, hosts: Weights([{weights}]),
                upload_mbps: Classes([(mbps: 0, weight: 1), (mbps: {}, weight: 1)])))"#,
        CITIES.choose(random).unwrap(),
        random.random_range(60..120),
        random.random_range(2..5),
    );
    Problem {
        scenario,
        sites: CITIES.sample(random, sites).copied().collect(),
        machines,
        metric: METRICS.choose(random).unwrap(),
    }
}

/// One set of relays, as the sweep measured it.
struct Set {
    relays: Vec<String>,
    cost: f64,
    /// The upper end of the interval of the goal's metric.
    high: f64,
    served: f64,
}

fn relay(host: &str, machine: &str) -> String {
    format!("(host: {host:?}, {machine})")
}

fn sweep_every_set(work: &Workspace, problem: &Problem) -> Vec<Set> {
    let kinds = problem
        .sites
        .iter()
        .flat_map(|site| problem.machines.iter().map(|machine| relay(site, machine)));
    let mut sets = vec![Vec::new()];
    for kind in kinds {
        for set in sets.clone() {
            let copies = 1..=MOST_RELAYS - set.len();
            sets.extend(copies.map(|count| [set.clone(), vec![kind.clone(); count]].concat()));
        }
    }
    let values = Vec::from_iter(sets.iter().map(|set| format!("[{}]", set.join(","))));
    work.exits(
        0,
        &format!(
            "sweep p.ron --seed 1000 --vary 'relays={}' --replications 20 --no-charts --out all",
            values.join(",")
        ),
    );
    let measured = sets
        .into_iter()
        .zip(work.rows("all/sweep.csv"))
        .map(|(mut relays, row)| {
            let number = |name: &str| row[name].parse::<f64>();
            relays.sort();
            Set {
                cost: number("operator.cost_per_hour").unwrap_or(relays.len() as f64),
                high: number(problem.metric).unwrap()
                    + number(&format!("{}.ci95", problem.metric)).unwrap(),
                served: number("served_share").unwrap(),
                relays,
            }
        });
    measured.collect()
}

/// The mean and the half-width of a sweep of one point.
fn estimate(work: &Workspace, arguments: &str, metric: &str) -> [f64; 2] {
    work.exits(0, &format!("sweep {arguments} --no-charts --out again"));
    let row = work.rows("again/sweep.csv").remove(0);
    ["", ".ci95"].map(|part| row[&format!("{metric}{part}")].parse().unwrap())
}

#[derive(Debug, Default)]
struct Score {
    as_cheap: usize,
    /// The same against the cheapest set of the first sweep, which may have been lucky.
    as_cheap_as_unconfirmed: usize,
    most_extra_relays: usize,
    /// The answers whose mean meets the goal on other seeds, and those whose whole interval does.
    hold: usize,
    hold_with_interval: usize,
    /// How many of those runs meet the goal each by itself.
    single_runs_that_hold: usize,
}

fn score_one(number: u64, score: &mut Score) {
    let mut random = Random::seed_from_u64(number);
    let problem = problem(number, &mut random);
    let work = Workspace::with(&[("p.ron", &problem.scenario)]);
    let sets = sweep_every_set(&work, &problem);
    // As a sweep does, this passes over the sets that serve fewer members.
    let most_served = sets.iter().map(|set| set.served).fold(0.0, f64::max);
    let serving = || sets.iter().filter(|set| set.served >= most_served - 0.01);
    let best_with = |count: usize| {
        let small = sets.iter().filter(|set| set.relays.len() <= count);
        small.map(|set| set.high).fold(f64::INFINITY, f64::min)
    };
    // The limit lies anywhere between what two successive numbers of relays can reach.
    let count = random.random_range(1..MOST_RELAYS);
    let limit =
        best_with(count) + random.random::<f64>() * (best_with(count - 1) - best_with(count));
    let limit = limit.max(serving().map(|set| set.high).fold(f64::INFINITY, f64::min));
    let mut meeting = Vec::from_iter(serving().filter(|set| set.high <= limit));
    meeting.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    // The best of many sets looks better than it is here too, so it must pass again on other seeds.
    let passes_again = |set: &&&Set| {
        let relays = set.relays.join(",");
        let line = format!("p.ron --set 'relays=[{relays}]' --vary seed=3000 --replications 100");
        let [mean, half] = estimate(&work, &line, problem.metric);
        mean + half <= limit
    };
    let cheapest = meeting.iter().find(passes_again).unwrap_or(&meeting[0]);

    let machines: String = problem
        .machines
        .iter()
        .map(|it| format!(" --relay '({it})'"))
        .collect();
    let design = work.json(&format!(
        "design p.ron --goal '{} <= {limit}' --sites '{}'{machines} --max-relays {MOST_RELAYS} --no-charts",
        problem.metric,
        problem.sites.join(","),
    ));
    if design["meets_goal"] == false {
        println!(
            "{number}: no answer, where {:?} meets {} <= {limit}",
            cheapest.relays, problem.metric
        );
        return;
    }
    let chosen = design["answer"]["relays"].as_array().unwrap().iter();
    let mut chosen = Vec::from_iter(chosen.map(|it| {
        relay(
            it["host"].as_str().unwrap(),
            it["machine"].as_str().unwrap(),
        )
    }));
    chosen.sort();
    let answer = sets.iter().find(|set| set.relays == chosen).unwrap();
    // Egress is measured, so equal sets differ a little in cost.
    score.as_cheap += usize::from(answer.cost <= 1.01 * cheapest.cost);
    score.as_cheap_as_unconfirmed += usize::from(answer.cost <= 1.01 * meeting[0].cost);
    let extra = chosen.len().saturating_sub(cheapest.relays.len());
    score.most_extra_relays = score.most_extra_relays.max(extra);

    let line = "output/p/design.ron --vary seed=2000 --replications 20";
    let [mean, half] = estimate(&work, line, problem.metric);
    score.hold += usize::from(mean <= limit);
    let runs = work.rows("again/runs.csv").into_iter();
    let values = runs.map(|row| row[problem.metric].parse::<f64>().unwrap());
    score.single_runs_that_hold += values.filter(|&value| value <= limit).count();
    score.hold_with_interval += usize::from(mean + half <= limit);
    println!(
        "{number}: {} relays for {:.3}, against {} for {:.3}; {} is {mean:.5} ± {half:.5} on other seeds, against {limit:.5}",
        chosen.len(),
        answer.cost,
        cheapest.relays.len(),
        cheapest.cost,
        problem.metric
    );
}

fn score(numbers: Range<u64>) -> Score {
    let mut score = Score::default();
    numbers.for_each(|number| score_one(number, &mut score));
    println!("{score:?}");
    score
}

#[test]
fn a_random_problem_gets_an_answer_that_holds_and_is_near_the_cheapest() {
    let score = score(2..3);
    assert!(score.hold == 1 && score.most_extra_relays <= 1, "{score:?}");
}

/// `SIM_FIRST_PROBLEM` chooses another twenty.
#[test]
#[ignore = "it takes minutes"]
fn twenty_designs_are_as_cheap_as_trying_every_set_and_hold_on_other_seeds() {
    let first = std::env::var("SIM_FIRST_PROBLEM").map_or(1, |text| text.parse().unwrap());
    let score = score(first..first + 20);
    assert!(
        score.as_cheap >= 18 && score.most_extra_relays <= 1 && score.hold >= 19,
        "{score:?}"
    );
}
