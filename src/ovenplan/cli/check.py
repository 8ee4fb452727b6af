"""`ovenplan check`."""

from typing import Annotated

import typer

from ovenplan import files, replanning
from ovenplan.cli import inputs, outputs
from ovenplan.cli.options import AsJson, Jobs, ObjectiveOption, with_read_options
from ovenplan.cli.terminal import emit, say
from ovenplan.files.json_text import FORMAT_VERSION
from ovenplan.model import Clock, Objective, Plan, Verdict, checker
from ovenplan.model.names import listing
from ovenplan.model.numbers import show
from ovenplan.model.warnings import warnings_for
from ovenplan.model.words import counted
from ovenplan.replanning.handover import hand_over
from ovenplan.replanning.next_plan import with_history


@with_read_options
def check(
    jobs: Jobs,
    plan: Annotated[str, typer.Argument(metavar="PLAN", help="A saved plan: JSON, CSV or a workbook.")],
    *,
    objective: ObjectiveOption = None,
    output: outputs.Outputs = None,
    as_json: AsJson = False,
    reading: files.ReadOptions,
) -> None:
    """List every rule that a plan breaks, and give its value.

    The start and the objective default to those saved in the plan. With -o, a valid plan is saved in
    another form, such as load sheets for a workbook that was edited.
    """
    sources = [jobs, reading.plant, plan]
    outputs.check_paths(output or [], sources)
    chosen = None if objective is None else Objective(objective)
    inputs.await_stdin(*sources)
    loaded, saved = inputs.load_with_plan(jobs, plan, reading, carry_on=False)
    problem = loaded.problem
    sources += inputs.looked_up(loaded)
    chosen = chosen or inputs.saved_objective(problem, saved)
    problem, given = with_history(problem, saved)
    if begun := sum(batch.start < problem.start for batch in problem.fixed):
        say(f"Pinned batches that began before the start are taken as they are: {begun}.")
    verdict = checker.check(problem, given, chosen)
    warnings = warnings_for(problem, given)
    if as_json:
        emit(files.dumps(_data(verdict, problem.clock) | {"warnings": warnings}))
    else:
        emit("\n".join([_text(verdict), *(f"Warning: {warning}" for warning in warnings)]))
    if output and verdict.valid:
        problem = hand_over(problem, Plan(saved.pinned), saved.pinned).problem
        outputs.save(replanning.assess(problem, given, chosen), output, sources)
    elif output:
        say("Nothing was written, as the plan is not valid.")
    raise typer.Exit(0 if verdict.valid else 1)


def _text(verdict: Verdict) -> str:
    value = f"{verdict.objective}: {', '.join(map(show, verdict.values))}"
    if verdict.valid:
        waiting = f"\nThese orders wait, whole or in part: {listing(verdict.waiting)}." * bool(
            verdict.waiting
        )
        return f"The plan is valid.\n{value}{waiting}"
    faults = [f"  {fault.rule}: {fault.message}".replace("\n", "\\n") for fault in verdict.violations]
    headline = f"The plan is not valid. It has {counted(len(faults), 'broken rule')}:"
    advice = ["If the missing orders were meant to wait, add --may-wait."]
    only_missing = all(fault.rule == "missing" for fault in verdict.violations)
    return "\n".join([headline, *faults, f"{value} (as the plan stands)", *advice * only_missing])


def _data(verdict: Verdict, clock: Clock) -> dict[str, object]:
    return {
        "format_version": FORMAT_VERSION,
        "valid": verdict.valid,
        "objective": str(verdict.objective),
        "value": verdict.value,
        "values": verdict.values,
        "waiting": verdict.waiting,
        "violations": [
            {
                "rule": fault.rule,
                "message": fault.message,
                "batch": fault.batch and outputs.place_data(fault.batch, clock),
                "jobs": fault.jobs,
            }
            for fault in verdict.violations
        ],
    }
