"""Solves an LP file with native HiGHS at its own settings: milp.py FILE SECONDS."""

import json
import sys

import highspy

highs = highspy.Highs()
highs.setOptionValue("output_flag", False)
highs.setOptionValue("time_limit", float(sys.argv[2]))
highs.readModel(sys.argv[1])

found = []
highs.cbMipImprovingSolution.subscribe(
    lambda event: found.append(
        {"seconds": event.data_out.running_time, "cost": event.data_out.objective_function_value}
    )
)
highs.run()
proven = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
print(json.dumps({"proven": proven, "seconds": highs.getRunTime(), "found": found}))
