"""The Coq development. `Definitions.v` and `Statements.v` say what is proved; `verify.formal` compiles it."""
