// An implementation in JavaScript, and the JSON Lines loop that lets `gaffke-verify numerics` test it:
//   gaffke-verify numerics --command 'node examples/adapter.js' --kind pvalue
// To test your own code, replace `pvalue` and `interval`.
"use strict";
const readline = require("node:readline");

// P(sum of gap * weight <= 0) for flat Dirichlet weights, by a recurrence that subtracts nothing.
function atMostZero(gaps) {
  const above = gaps.filter((gap) => gap > 0);
  const race = new Float64Array(above.length + 1);
  race[0] = 1;
  for (const gap of gaps.filter((gap) => gap < 0)) {
    for (let k = 1; k <= above.length; k++) {
      const y = above[k - 1];
      race[k] = (y / (y - gap)) * race[k] + (-gap / (y - gap)) * race[k - 1];
    }
  }
  return Math.min(1, race[above.length]);
}

// The point between `outer` and `inner` where a tail that grows inward reaches `level`.
function crossing(tail, level, outer, inner) {
  for (;;) {
    const middle = (outer + inner) / 2;
    if (middle === outer || middle === inner) return outer;
    if (tail(middle) <= level) outer = middle;
    else inner = middle;
  }
}

function pvalue(e) {
  return atMostZero([0, ...e].map((value) => value - 1));
}

function interval(x, confidenceLevel) {
  const level = (1 - confidenceLevel) / 2;
  return {
    low: crossing((t) => atMostZero([0, ...x].map((a) => a - t)), level, 0, Math.max(...x)),
    high: crossing((t) => atMostZero([1, ...x].map((a) => t - a)), level, 1, Math.min(...x)),
  };
}

readline.createInterface({ input: process.stdin }).on("line", (line) => {
  const request = JSON.parse(line);
  let answer;
  try {
    answer = request.kind === "pvalue" ? { pvalue: pvalue(request.e) } : interval(request.x, request.confidence_level);
  } catch (error) {
    answer = { error: String(error) };
  }
  console.log(JSON.stringify({ id: request.id, ...answer }));
});
