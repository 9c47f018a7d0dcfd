"""The paper's mathematics in exact arithmetic. Nothing here sees production code."""
