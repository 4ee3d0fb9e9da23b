//! A last word at Ctrl-C.

use std::path::Path;

/// From now on, says how to resume before the process dies of an interrupt as it otherwise would.
#[cfg(unix)]
pub(super) fn hint_at_interrupt(folder: &Path) {
    use signal_hook::consts::SIGINT;
    use signal_hook::iterator::Signals;

    // Without the hint nothing is lost, so a failure here is no reason to stop.
    let Ok(mut signals) = Signals::new([SIGINT]) else {
        return;
    };
    let hint = format!(
        "Interrupted. The finished runs are kept in {}: run the same command again to resume.",
        folder.display()
    );
    let watch = move || {
        if signals.forever().next().is_some() {
            super::terminal::say(&format!("\n{hint}"));
            let _ = signal_hook::low_level::emulate_default_handler(SIGINT);
        }
    };
    std::thread::spawn(watch);
}

#[cfg(not(unix))]
pub(super) fn hint_at_interrupt(_: &Path) {}
