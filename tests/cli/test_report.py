from pathlib import Path

from panoplace.cli import report
from panoplace.core.model import Coverage, Plan, Remark
from panoplace.core.settings import make_settings

DOUBT = Remark("The outline may leak.", place=(1.0, 2.0), warning=True)
NOTES = tuple(Remark(f"Closed gap {number}.") for number in range(40))
PLAN = Plan(make_settings(), (), (), Coverage(), remarks=(DOUBT, *NOTES), timings={"total": 1.0})


def test_a_warning_ends_the_report_however_many_remarks_follow_it():
    last = report.input_text(Path("a.dxf"), (), PLAN.remarks).splitlines()[-1]
    assert last.startswith("  WARNING: The outline may leak.")


def test_only_warnings_are_repeated_beside_the_result():
    text = report.result_text(Path("a.dxf"), PLAN, shown=PLAN.remarks)
    assert "WARNING: The outline may leak." in text and "Closed gap" not in text


def test_a_batch_counts_the_warnings_of_each_input():
    assert "best found, 1 warning" in report.summary_table([Path("a.dxf")], [PLAN])
