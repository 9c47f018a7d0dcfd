"""The paper's mathematics in exact arithmetic. Nothing here sees production code."""

import sys

from proofs._moved import Forwarder

sys.meta_path.append(Forwarder())
