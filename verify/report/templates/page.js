const form = document.getElementById("filters");
const claims = [...document.querySelectorAll("article")];

function filter() {
  const { verdict, grade, established } = Object.fromEntries(new FormData(form));
  for (const claim of claims) {
    const checks = [...claim.querySelectorAll(".check")];
    for (const check of checks) check.hidden = Boolean(grade) && check.dataset.grade !== grade;
    claim.hidden =
      (Boolean(verdict) && claim.dataset.verdict !== verdict) ||
      (Boolean(established) && claim.dataset.established !== established) ||
      checks.every((check) => check.hidden);
  }
  for (const part of document.querySelectorAll(".part")) {
    part.hidden = !part.querySelector("article:not([hidden])");
  }
  form.querySelector("output").value = `${claims.filter((claim) => !claim.hidden).length} of ${claims.length} claims`;
}

// MathML does not break across lines, so a formula wider than its column scrolls instead.
function scrollLongFormulas() {
  const long = [...document.querySelectorAll(".formula:not(.long)")].filter((f) => f.scrollWidth > f.clientWidth + 4);
  for (const formula of long) formula.classList.add("long");
}

// A link must reach its claim even when a filter hides it.
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href^='#']");
  if (link && document.getElementById(link.getAttribute("href").slice(1))?.hidden) {
    form.reset();
    filter();
  }
});
addEventListener("beforeprint", () => {
  for (const steps of document.querySelectorAll(".steps")) steps.open = true;
});
addEventListener("resize", scrollLongFormulas);
document.addEventListener("toggle", scrollLongFormulas, true);
form.addEventListener("change", filter);
form.hidden = false;
filter();
scrollLongFormulas();
