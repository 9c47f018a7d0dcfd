"""Serves a Python function over JSON Lines, from an environment in which this project is not installed.

gaffke-verify numerics --command 'OTHER/bin/python examples/adapter.py MODULE:FUNCTION' --kind pvalue
"""

import json
import pkgutil
import sys

function = pkgutil.resolve_name(sys.argv[1])

for line in sys.stdin:
    request = json.loads(line)
    try:
        if request["kind"] == "pvalue":
            answer = {"pvalue": float(function(request["e"]))}
        else:
            low, high = function(request["x"], request["confidence_level"])
            answer = {"low": float(low), "high": float(high)}
    except Exception as error:
        answer = {"error": repr(error)}
    print(json.dumps({"id": request["id"], **answer}), flush=True)
