// An implementation in JavaScript, and the JSON Lines loop that lets `gaffke-verify numerics` test it:
//   gaffke-verify numerics --command 'node examples/adapter.js' --kind pvalue
// To test your own code, replace `pvalue`, `lower` and `upper`.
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

function lower(x, alpha) {
  return crossing((t) => atMostZero([0, ...x].map((a) => a - t)), alpha, 0, Math.max(...x));
}

function upper(x, alpha) {
  return crossing((t) => atMostZero([1, ...x].map((a) => t - a)), alpha, 1, Math.min(...x));
}

function reply({ kind, e, x, confidence_level: level, bounds: [from, to] = [0, 1], counts }) {
  if (kind === "pvalue") return { pvalue: pvalue(e) };
  if (counts) {
    if (counts.reduce((a, b) => a + b) > 30000) throw RangeError("too many observations to list");
    x = x.flatMap((value, i) => Array(counts[i]).fill(value));
  }
  // Halving first keeps the widest range from overflowing.
  const unit = x.map((value) => (value / 2 - from / 2) / (to / 2 - from / 2));
  const alpha = (1 - level) / (kind === "interval" ? 2 : 1);
  const back = (u) => from * (1 - u) + to * u;
  const ends = {};
  if (kind !== "upper") ends.low = back(lower(unit, alpha));
  if (kind !== "lower") ends.high = back(upper(unit, alpha));
  return ends;
}

readline.createInterface({ input: process.stdin }).on("line", (line) => {
  const request = JSON.parse(line);
  let answer;
  try {
    answer = reply(request);
  } catch (error) {
    answer = { error: String(error) };
  }
  console.log(JSON.stringify({ id: request.id, ...answer }));
});
