"""Run the oven solver of the discrete-optimization package. peers.py starts this in that package's Python.

It reads a problem as JSON from stdin, and writes its batches to the file named by its argument.
"""

import json
import sys
from pathlib import Path

from discrete_optimization.generic_tools.cp_tools import ParametersCp
from discrete_optimization.ovensched.problem import MachineData, OvenSchedulingProblem, TaskData
from discrete_optimization.ovensched.solvers.cpsat import OvenSchedulingCpSatSolver


def main() -> None:
    given = json.load(sys.stdin)
    tasks = [
        TaskData(**task | {"eligible_machines": set(task["eligible_machines"])}) for task in given["tasks"]
    ]
    machines = [MachineData(**machine) for machine in given["machines"]]
    problem = OvenSchedulingProblem(
        len(tasks), len(machines), tasks, machines, given["setup_costs"], given["setup_times"]
    )
    problem.additional_data = given["weights"]
    parameters = ParametersCp.default_cpsat()
    parameters.nb_process = given["threads"]
    solver = OvenSchedulingCpSatSolver(problem)
    solver.init_model()
    solution = solver.solve(parameters_cp=parameters, time_limit=given["seconds"]).get_best_solution()
    batches = solution and [
        [machine, batch.start_time, batch.end_time, sorted(batch.tasks)]
        for machine, lane in solution.schedule_per_machine.items()
        for batch in lane
    ]
    Path(sys.argv[1]).write_text(json.dumps(batches), encoding="utf-8")


if __name__ == "__main__":
    main()
