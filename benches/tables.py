"""Figures as Markdown."""

from collections.abc import Iterable


def print_table(title: str, columns: list[str], rows: Iterable[list[str]]) -> None:
    """Row by row, so that a long benchmark shows its progress."""
    print(f"\n### {title}\n\n| {' | '.join(columns)} |\n| --- |{' ---: |' * (len(columns) - 1)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(row + [''] * (len(columns) - len(row)))} |", flush=True)


def duration(seconds: float) -> str:
    return f"{1000 * seconds:.1f} ms" if seconds < 1 else f"{seconds:.2f} s"


def ratio(value: float) -> str:
    return f"{value:.2f}" if value < 10 else f"{value:.0f}"


def megabytes(value: float | None) -> str:
    return "–" if value is None else f"{value:.0f} MB"
