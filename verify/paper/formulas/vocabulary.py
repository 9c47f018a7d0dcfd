"""What each command of mathematical LaTeX stands for. Commands that print alike have one entry."""


def _table(entries: dict[str, str]) -> dict[str, str]:
    return {spelling: meaning for meaning, spellings in entries.items() for spelling in spellings.split()}


RELATIONS = _table(
    {
        "=": r"= := =: \coloneqq \eqqcolon \triangleq",
        "<": r"< \lt",
        ">": r"> \gt",
        "<=": r"\le \leq \leqslant \leqq ≤",
        ">=": r"\ge \geq \geqslant \geqq ≥",
        "!=": r"\ne \neq ≠",
        "in": r"\in ∈",
        "notin": r"\notin",
        "subset": r"\subseteq",
        "supset": r"\supseteq",
        "proper subset": r"\subset \subsetneq",
        "proper supset": r"\supset \supsetneq",
        "~": r"\sim",
        "approx": r"\approx",
        "equiv": r"\equiv",
        "to": r"\to \rightarrow \longrightarrow",
        "=>": r"\Rightarrow \Longrightarrow \implies",
        "mapsto": r"\mapsto \longmapsto",
    }
)

KINDS: dict[str, tuple[str, str]] = {
    **{spelling: ("RELATION", meaning) for spelling, meaning in RELATIONS.items()},
    **{
        spelling: (meaning.partition(" ")[0], meaning.partition(" ")[2])
        for spelling, meaning in _table(
            {
                "IFF iff": r"\iff \Longleftrightarrow \Leftrightarrow",
                "SIGN +": "+",
                "SIGN -": "- \N{MINUS SIGN}",
                "JOIN union": r"\cup",
                "JOIN intersection": r"\cap",
                "JOIN tensor": r"\otimes",
                "TIMES *": r"\cdot \times * \ast",
                "SLASH /": "/",
                "COMMA ,": ", ;",
                "COLON :": r": \colon \mid",
                "DOTS ...": r"... \ldots \dots \cdots \dotsc \dotsb",
                "OPEN (": r"( \lparen",
                "OPEN [": r"[ \lbrack",
                "OPEN {": r"\{ \lbrace",
                "OPEN |": r"\lvert",
                "CLOSE )": r") \rparen",
                "CLOSE ]": r"] \rbrack",
                "CLOSE }": r"\} \rbrace",
                "CLOSE |": r"\rvert",
                "BAR |": r"| \vert",
                "MARK '": r"' \prime",
                "MARK !": "!",
                "STOP .": ".",
                "TAB &": "&",
                "NAME Pr": r"\Pr",
                "NAME phi": r"\varphi",
                "NAME log": r"\ln",
                "NAME ell": r"\ell",
            }
        ).items()
    },
}


def _set(spellings: str) -> frozenset[str]:
    return frozenset(spellings.split())


SILENT = _set(
    r"""\, \; \: \! \> ~ \% \enspace \thinspace \medspace \thickspace \negthinspace \displaystyle \textstyle
    \scriptstyle \limits \nolimits \nonumber \notag \qedhere \allowbreak \nobreak \mathstrut \strut \relax
    \xspace \protect \mathop \mathrel \mathbin \mathord \mathopen \mathclose \ensuremath \boxed \smash
    \mathclap \substack \mathit \mathnormal \hfill \small $"""
) | {"\\ ", "\\\n"}
SIZES = frozenset(
    [r"\left", r"\right", r"\middle", r"\mleft", r"\mright"]
    + [f"\\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")]
)
SILENT_WITH_ARGUMENT = _set(r"\hspace \vspace \phantom \hphantom \vphantom \tag \color \textcolor")
WRAPPERS = _set("aligned split gathered multlined")

UPRIGHT = _set(r"\mathrm \operatorname \mathsf")
TEXT = _set(r"\text \mbox \textrm \textnormal \textup \textit \hbox \intertext")
DECORATIONS = _table(
    {
        "bf": r"\mathbf \boldsymbol \bm \bf",
        "bb": r"\mathbb \mathbbm \mathds",
        "cal": r"\mathcal \mathscr \cal",
        "bar": r"\bar \overline",
        "tilde": r"\tilde \widetilde",
        "hat": r"\hat \widehat",
    }
)
SAME_NAMES = {"bb P": "Pr", "bb E": "Ex", "bb 1": "bf 1", "Dirichlet": "Dir", "cal N": "N"}
PAIRS = _table({"FRAC": r"\frac \dfrac \tfrac \cfrac \nicefrac", "BINOM": r"\binom \dbinom \tbinom"})
INFIXES = {r"\over": "FRAC", r"\choose": "BINOM"}

TAGS = frozenset({"K", "L", "U", "SP", "bet", "prod", "max", "*", "+", "-", "<=", ">="})
"""Subscripts that are part of a name, and no index."""
UPPER_TAGS = frozenset({"ad", "cal", "Pi", "top", "Q", "*"})
"""Superscripts that are part of a name, and no power."""
UPPER_INDEXED = frozenset({"A", "D", "bf D"})
"""Names whose superscript in parentheses is an index."""
OPERATORS = frozenset({"Beta", "Dir", "Exp", "Unif", "Var", "Bernoulli", "Width", "cap", "d", "e", "iid"})
"""Names that may be set as text."""
