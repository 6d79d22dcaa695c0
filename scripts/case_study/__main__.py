"""Runs the paper's case study against a throwaway service, and rewrites docs/case-study.md's tables and charts."""

from benches.service import ROOT, serving
from scripts.case_study import charts, tables
from scripts.case_study.runs import Client, run_all
from scripts.case_study.year import tana_year

PAGE = ROOT / "docs/case-study.md"

with serving() as service:
    runs = run_all(Client(service.url), tana_year())
PAGE.write_text(tables.filled_in(PAGE.read_text(encoding="utf-8"), runs), encoding="utf-8")
charts.draw_all(runs, PAGE.with_suffix(""))
print(f"Wrote {PAGE.relative_to(ROOT)} and its charts.")
