"""What a plan may claim, in words."""

from .model import Plan, Progress


def counted(number: int, noun: str = "camera") -> str:
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def headline(plan: Plan) -> str:
    """A proof holds only for the floor that was read, so any warning stands beside it."""
    warnings = sum(remark.warning for remark in plan.remarks)
    return f"{_claim(plan)}; see {counted(warnings, 'warning')}" if warnings else _claim(plan)


def _claim(plan: Plan) -> str:
    cameras = counted(len(plan.cameras))
    if plan.checked:
        return f"{cameras} checked"
    if plan.seen_bound is not None:
        sees = f"{cameras}, {plan.coverage.seen:.1f} m seen"
        if plan.optimal:
            return f"{sees}, proven most among the candidate positions"
        return f"{sees}, at most {plan.seen_bound:.1f} m possible"
    samples = " for the wall samples" if plan.settings.method == "sampled" else ""
    bound = plan.lower_bound_anywhere
    if bound == len(plan.cameras):
        return f"{cameras}, proven fewest{samples} anywhere on the floor"
    anywhere = "" if bound is None else f"; at least {bound} needed anywhere on the floor"
    if plan.optimal:
        return f"{cameras}, proven fewest{samples} among the candidate positions{anywhere}"
    added = plan.sampled_3d.cameras_added if plan.sampled_3d else 0
    why = f" ({added} to see past furniture)" if added else ""
    if bound is None:
        return f"{cameras}{why}, at least {plan.lower_bound} needed"
    if bound >= plan.lower_bound:
        return f"{cameras}{why}{anywhere}"
    return f"{cameras}{why}, at least {plan.lower_bound} needed among the candidates{anywhere}"


def coverage_line(plan: Plan) -> str:
    cover = plan.coverage
    ignored = f", {cover.ignored:.2f} m ignored" if cover.ignored else ""
    return (
        f"{cover.seen:.2f} of {cover.wall_length:.2f} m of wall seen, "
        f"{cover.missed:.2f} m missed, {cover.unreachable:.2f} m unreachable{ignored}"
    )


def cramped_line(plan: Plan) -> str | None:
    """For a `tour` that few would publish, what to use instead."""
    settings = plan.settings
    if not plan.cramped or plan.checked or settings.preset != "tour" or settings.stand_off:
        return None
    return (
        f"Cramped against a wall or in a doorway: {len(plan.cramped)} of "
        f"{counted(len(plan.cameras))}. The walkthrough preset uses good spots only."
    )


def progress_line(progress: Progress) -> str:
    if progress.cameras is None:
        return progress.stage
    return f"{progress.stage}: {counted(progress.cameras)}, at least {progress.lower_bound} needed"
