//! Arguments, progress and exit codes.

mod check;
mod companion;
mod compare;
mod design;
mod flags;
mod init;
mod interrupt;
mod paper;
mod plot;
mod run;
mod solve;
mod sweep;
mod terminal;
mod watcher;

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::input::{InputError, nearest_name};
use crate::scenario::Registry;

const EXAMPLES: &str = "\
Examples:
  sim init                                  write the example scenarios
  sim scenarios/churn.ron                   simulate one session and draw it
  sim scenarios/churn.ron --set churn.joins_per_second=1 --seed 7
  sim sweep scenarios/churn.ron             sweep the churn rate
  sim compare a.ron b.ron                   compare scenarios
  sim design scenarios/operator.ron --relay '(upload_mbps: 200)'
                                            find the cheapest relays that meet a goal
  sim solve delays.csv --degrees 3          find the best tree for fixed members
  sim check delays.csv                      see how a file is understood

Exit codes: 0 done, 1 failed, 2 bad input.";

/// Simulates a live overlay multicast session: members come and go, and the tree is repaired and rebuilt
#[derive(Parser)]
#[command(name = "sim", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true, subcommand_negates_reqs = true, arg_required_else_help = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    run: run::Arguments,
}

#[derive(Subcommand)]
enum Command {
    /// Run a scenario over a grid of values, with confidence intervals
    Sweep(sweep::Arguments),
    /// Compare scenario files, run by run where they share network and churn
    Compare(compare::Arguments),
    /// Find the cheapest relays that meet a goal
    Design(design::Arguments),
    /// Find the best tree for one fixed set of hosts, and a lower bound
    Solve(solve::Arguments),
    /// Say how a scenario or a data file is understood
    Check(check::Arguments),
    /// Redraw the charts of a folder of results, as for a journal
    Plot(plot::Arguments),
    /// Repeat the study of Lee and Baik on fresh instances
    Paper(paper::Arguments),
    /// Write the example scenarios
    Init(init::Arguments),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

enum Failure {
    BadInput(InputError),
    Other(String),
}

type Outcome<T = ()> = Result<T, Failure>;

impl From<InputError> for Failure {
    fn from(error: InputError) -> Self {
        Self::BadInput(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.downcast::<InputError>() {
            Ok(error) => Self::BadInput(error),
            Err(error) => Self::Other(error.to_string()),
        }
    }
}

/// A mistyped command would be taken for a scenario, and what follows it blamed.
fn unknown_command() -> Option<clap::Error> {
    let word = std::env::args_os().nth(1)?.into_string().ok()?;
    let mut command = Arguments::command();
    if !word.chars().all(char::is_alphabetic)
        || word == "help"
        || command.find_subcommand(&word).is_some()
        || std::path::Path::new(&word).exists()
    {
        return None;
    }
    let guess = nearest_name(
        &word,
        command.get_subcommands().map(clap::Command::get_name),
    );
    let remedy = guess.map_or(
        "to simulate, give just the scenario: sim FILE.ron".to_owned(),
        |name| format!("did you mean `{name}`?"),
    );
    Some(command.error(
        clap::error::ErrorKind::InvalidSubcommand,
        format!("there is no command `{word}`\n  help: {remedy}"),
    ))
}

/// A flag of `sim sweep`, given to a single run.
fn flag_of_sweep(error: &clap::Error) -> Option<clap::Error> {
    let flag = error.get(clap::error::ContextKind::InvalidArg)?.to_string();
    let mut command = Arguments::command();
    let first = std::env::args_os().nth(1)?;
    let mut flags = command
        .find_subcommand("sweep")?
        .get_arguments()
        .filter_map(clap::Arg::get_long);
    let is_misplaced = error.kind() == clap::error::ErrorKind::UnknownArgument
        && command.find_subcommand(first).is_none()
        && flags.any(|name| flag.strip_prefix("--") == Some(name));
    drop(flags);
    is_misplaced.then(|| {
        command.error(
            error.kind(),
            format!("a single run takes no `{flag}`\n  help: write `sim sweep FILE.ron {flag} …`"),
        )
    })
}

/// The `sim` command.
pub fn main() -> ExitCode {
    Registry::new().main()
}

impl Registry {
    /// Runs the `sim` command on this process's arguments, with these names.
    ///
    /// A sweep keeps the runs that use one of your names apart for each build of your program, so
    /// those of a rule that you have since changed are computed again.
    pub fn main(self) -> ExitCode {
        run_command(&self)
    }
}

fn run_command(registry: &Registry) -> ExitCode {
    let arguments = Arguments::try_parse().unwrap_or_else(|error| {
        unknown_command()
            .or_else(|| flag_of_sweep(&error))
            .unwrap_or(error)
            .exit()
    });
    let run = || match arguments.command {
        None => run::run(&arguments.run, registry),
        Some(Command::Sweep(arguments)) => sweep::run(&arguments, registry),
        Some(Command::Compare(arguments)) => compare::run(&arguments, registry),
        Some(Command::Design(arguments)) => design::run(&arguments, registry),
        Some(Command::Solve(arguments)) => solve::run(&arguments),
        Some(Command::Check(arguments)) => check::run(&arguments, registry),
        Some(Command::Plot(arguments)) => plot::run(&arguments),
        Some(Command::Paper(arguments)) => paper::run(&arguments),
        Some(Command::Init(arguments)) => init::run(&arguments),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "sim", &mut script);
            terminal::print(&String::from_utf8_lossy(&script))
        }
    };
    // A snapshot that fails in mid-run unwinds with its error.
    let outcome = catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(|panic| {
        match panic.downcast::<InputError>() {
            Ok(error) => Err(Failure::BadInput(*error)),
            Err(panic) => resume_unwind(panic),
        }
    });
    let (message, code) = match outcome {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::BadInput(error)) => (error.to_string(), 2),
        Err(Failure::Other(message)) => (message, 1),
    };
    terminal::say(&format!("error: {message}"));
    ExitCode::from(code)
}
