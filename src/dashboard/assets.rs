//! The files that the page loads, compiled into the binary.

macro_rules! embed {
    ($($path:literal,)*) => {
        &[$(($path, include_str!($path))),*]
    };
}

/// Each file's path, here and under `/assets/`, and its text.
pub const ASSETS: &[(&str, &str)] = embed![
    "css/base.css",
    "css/editor.css",
    "css/results.css",
    "css/shell.css",
    "icon.svg",
    "js/api.js",
    "js/charts/chart.js",
    "js/charts/clock.js",
    "js/charts/colors.js",
    "js/charts/controls.js",
    "js/charts/plot.js",
    "js/charts/timeline.js",
    "js/dom.js",
    "js/editor/code.js",
    "js/editor/draft.js",
    "js/editor/drop.js",
    "js/editor/faults.js",
    "js/editor/files.js",
    "js/editor/locate.js",
    "js/editor/view.js",
    "js/format.js",
    "js/home.js",
    "js/jobs/list.js",
    "js/jobs/status.js",
    "js/jobs/view.js",
    "js/key.js",
    "js/main.js",
    "js/results/comparison.js",
    "js/results/figures.js",
    "js/results/hosting.js",
    "js/results/plants.js",
    "js/results/power.js",
    "js/results/river-layout.js",
    "js/results/river.js",
    "js/results/schedule.js",
    "js/results/storage.js",
    "js/results/summary.js",
    "js/widgets.js",
    "vendor/uPlot.LICENSE",
    "vendor/uPlot.iife.min.js",
    "vendor/uPlot.min.css",
];
