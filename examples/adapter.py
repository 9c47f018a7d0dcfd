"""Serves a Python function over JSON Lines, from an environment in which this project is not installed.

gaffke-verify numerics --command 'OTHER/bin/python examples/adapter.py MODULE:FUNCTION' --kind pvalue
"""

import json
import pkgutil
import sys

function = pkgutil.resolve_name(sys.argv[1])


def reply(request):
    if request["kind"] == "pvalue":
        return {"pvalue": float(function(request["e"]))}
    keywords = {name: request[name] for name in ("bounds", "counts") if name in request}
    result = function(request["x"], request["confidence_level"], **keywords)
    if request["kind"] == "interval":
        low, high = result
        return {"low": float(low), "high": float(high)}
    return {"low" if request["kind"] == "lower" else "high": float(result)}


for line in sys.stdin:
    request = json.loads(line)
    try:
        answer = reply(request)
    except Exception as error:
        answer = {"error": repr(error)}
    print(json.dumps({"id": request["id"], **answer}), flush=True)
