"""`h2desk size`: chooses the capacities that give the best NPV or the least cost."""

import argparse
from typing import Any

from h2desk.cli.options import add_project_options, add_scenario_option, load_project
from h2desk.cli.study import add_study_options, run_and_report
from h2desk.errors import InputError
from h2desk.project.studies import Study
from h2desk.project.validation import validated

_SPELLING = "PATH=LOWEST:HIGHEST"


def add_parser(commands: Any) -> None:
    parser = commands.add_parser("size", help="choose the best capacities")
    add_project_options(parser)
    parser.add_argument(
        "--choose",
        action="append",
        default=[],
        metavar=_SPELLING,
        help="a capacity to size; repeats; default: those of the project's first sizing study",
    )
    parser.add_argument("--goal", choices=("npv", "cost"), help="default: that study's, or npv")
    add_scenario_option(parser)
    add_study_options(parser, many_cases=False)
    parser.set_defaults(handler=_size)


def _size(options: argparse.Namespace) -> None:
    project = load_project(options)
    saved = next((study for study in project.studies if study.kind == "sizing"), None)
    values: dict[str, Any]
    if options.choose:
        values = {"sizes": list(map(_choice, options.choose)), "goal": options.goal or "npv"}
    elif saved:
        values = {"sizes": saved.sizes, "goal": options.goal or saved.goal}
    else:
        raise InputError(
            "The project has no sizing study. Add one in the window, or name the capacities, "
            "such as --choose electrolyser.capacity_mw=0:200."
        )
    values |= {"id": "sizing", "name": "Sizing", "kind": "sizing", "figure": "added_npv_eur"}
    study = validated(Study, {**values, "scenarios": [options.scenario]})
    run_and_report(project, study, options, lambda rows: rows[0])


def _choice(text: str) -> dict[str, Any]:
    path, _, span = text.partition("=")
    try:
        lowest, highest = map(float, span.split(":"))
    except ValueError:
        raise InputError(f"--choose {text}: write it as {_SPELLING}.") from None
    return {"path": path.strip(), "lowest": lowest, "highest": highest}
